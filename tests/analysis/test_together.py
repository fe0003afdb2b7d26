"""The kernel for a batch, and its public form, must give the bits that `analyze` gives."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from fastbta import (
    Graph,
    GraphBatch,
    InputError,
    analyze,
    as_graph,
    embed,
    models,
    node_features,
    stability,
)
from fastbta.analysis import Options
from fastbta.analysis.together import analyze_together
from fastbta.measures import DEFAULT_MEASURES
from fastbta.measures.adjacency import adjacency_of
from tests.graphs import build, raw_graphs

OPTIONS = [{}, {"components": "auto", "symmetric": True}, {"components": 1, "bandwidth": 0.01}]


def assert_as_alone(graphs, names, options):
    batch = GraphBatch.from_graphs(graphs)
    values, starts = node_features(batch, measures=names).values, batch.offsets
    findings = analyze_together(values, starts, Options(**options), threads=2)
    for index, graph in enumerate(graphs):
        alone = analyze(graph, measures=names, **options)
        rows = slice(starts[index], starts[index + 1])
        assert_array_equal(values[rows], alone.features.values)
        assert_array_equal(findings.groups[rows], alone.groups)
        assert findings.explained[index] == alone.explained
        assert_array_equal(findings.margins[index], np.array(alone.margin, float))


@given(
    st.lists(raw_graphs(), min_size=1, max_size=5),
    st.booleans(),
    st.sampled_from([DEFAULT_MEASURES, ("K", "cc2", "r")]),
    st.sampled_from(OPTIONS),
)
def test_any_small_networks(raws, directed, names, options):
    graphs = [build(n_nodes, pairs, directed) for n_nodes, pairs, _ in raws]
    assert_as_alone(graphs, names, options)


@pytest.mark.parametrize("options", OPTIONS)
def test_networks_of_low_rank_with_equal_eigenvalues_or_tied_gaps(options):
    networks = [*nx.graph_atlas_g()[1:209], *(nx.grid_2d_graph(n, 20) for n in range(1, 21))]
    assert_as_alone(list(map(as_graph, networks)), DEFAULT_MEASURES, options)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n_nodes", "n_links"), [(64, 2000), (65, 90), (300, 20_000), (512, 3000)])
def test_measuring_all_nodes_at_once_agrees_with_measuring_some(n_nodes, n_links, directed):
    ends = np.random.default_rng(n_nodes).integers(n_nodes, size=(2, n_links))
    graph = Graph.from_edges(*ends, n_nodes=n_nodes, directed=directed)
    backwards = node_features(graph, nodes=np.arange(n_nodes)[::-1])
    assert_array_equal(node_features(graph).values, backwards.values[::-1])


def test_stability_is_the_same_in_one_kernel(monkeypatch):
    graph = models.barabasi_albert(60, 150)
    together = stability(graph, repeats=40, drop=0.05)
    monkeypatch.setattr("fastbta.inference.stability.FEWEST_NETWORKS_TOGETHER", 41)
    apart = stability(graph, repeats=40, drop=0.05)
    assert_array_equal(together.frequency, apart.frequency)
    assert_array_equal(together.overlaps, apart.overlaps)


@pytest.mark.parametrize("options", OPTIONS)
def test_one_workspace_serves_networks_of_any_size(options):
    workspace = embed.new_workspace(1100, **options)
    for n_nodes in (1100, 7, 128, 129, 263, 400):
        graph = models.barabasi_albert(n_nodes, 2 * n_nodes)
        measures, probability, groups = embed.analyze_csr(graph.indptr, graph.indices, workspace)
        alone = analyze(graph, **options)
        assert_array_equal(measures, alone.features.values)
        assert_allclose(probability, alone.probability, rtol=0 if n_nodes <= 400 else 1e-9)
        assert_array_equal(groups, alone.groups)


def test_a_directed_network_in_a_workspace():
    graph = Graph.from_edges(*np.random.default_rng(0).integers(50, size=(2, 300)), directed=True)
    neighbours, arcs, _, degree_sums, _ = adjacency_of(graph)
    found = embed.directed_analyze_csr(*neighbours, *arcs, degree_sums, embed.new_workspace(50))
    alone = analyze(graph)
    for ours, theirs in zip(
        found, (alone.features.values, alone.probability, alone.groups), strict=True
    ):
        assert_array_equal(ours, theirs)


def test_a_workspace_refuses_what_it_cannot_do():
    graph = models.ring(10, 2)
    with pytest.raises(ValueError, match="no more than the workspace holds"):
        embed.analyze_csr(graph.indptr, graph.indices, embed.new_workspace(9))
    with pytest.raises(InputError, match="bandwidth must be above 0"):
        embed.new_workspace(10, bandwidth=0)
