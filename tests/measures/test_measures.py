import itertools
from contextlib import nullcontext

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastbta
from fastbta import Graph, InputError, InputWarning, node_features
from fastbta.measures.naming import all_nodes
from fastbta.measures.plan import Method, make_plan
from fastbta.measures.selection import MeasureOptions
from fastbta.runtime import costs, progress
from tests.graphs import build, raw_graphs, skewed_pairs

KARATE = fastbta.examples.karate()


def row(graph, node):
    features = node_features(graph)
    return dict(zip(features.names, features.values[node], strict=True))


def by_sparse_products(graph):
    """cc and cc2 from SciPy's matrix products: an oracle for graphs too large for the naive one."""
    arcs = graph.to_scipy()
    near = (arcs + arcs.T).astype(bool).astype(float)
    ring = (near @ near).astype(bool).astype(float)
    ring.setdiag(0)
    ring = ring - ring.multiply(near)

    def density(members):
        size = members.sum(axis=1)
        return (members @ arcs).multiply(members).sum(axis=1) / np.maximum(size * (size - 1), 1)

    return np.column_stack([density(near), density(ring)])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("n_nodes", "n_pairs", "skew"),
    [(3000, 9000, 1), (3000, 12_000, 6), (1100, 150_000, 1), (60_000, 300_000, 1.3)],
)
def test_larger_graphs_are_exact_on_any_number_of_threads(n_nodes, n_pairs, skew, directed):
    graph = build(n_nodes, skewed_pairs(n_nodes, n_pairs, 0, skew), directed)
    values = node_features(graph, threads=1).values
    np.testing.assert_allclose(values[:, [2, 4]], by_sparse_products(graph), rtol=1e-13)
    for threads in (2, 5):
        assert np.array_equal(node_features(graph, threads=threads).values, values)


@given(raw_graphs(), st.randoms(use_true_random=False))
def test_relabelling_changes_no_bit(raw, random):
    n_nodes, pairs, directed = raw
    new = random.sample(range(n_nodes), n_nodes)
    moved = build(n_nodes, [(new[a], new[b]) for a, b in pairs], directed)
    assert np.array_equal(node_features(moved).values[new], node_features(build(*raw)).values)


def test_a_digraph_with_both_arcs_gives_the_undirected_values_but_doubles_r():
    both = Graph.from_csr(KARATE.indptr, KARATE.indices, directed=True)
    expected = node_features(KARATE).values * [2, 1, 1, 1, 1, 1]
    np.testing.assert_allclose(node_features(both).values, expected, rtol=1e-15)


@pytest.mark.parametrize("n_nodes", [1, 5])
def test_no_links_give_zeros(n_nodes):
    assert np.array_equal(node_features(build(n_nodes, [])).values, np.zeros((n_nodes, 6)))


@pytest.mark.parametrize("extra", [(1, 1), (1, 0)])
def test_a_triangle_with_a_loop_or_a_repeat_and_an_isolated_last_node(extra):
    graph = build(4, [(0, 1), (1, 2), (2, 0), extra])
    assert node_features(graph)["cc"].tolist() == [1, 1, 1, 0]


def test_ring_and_clique():
    ring = build(50, [(node, (node + step) % 50) for node in range(50) for step in (1, 2)])
    assert row(ring, 7) == {"r": 4, "cv": 0, "cc": 0.5, "loc": 7 / 13, "cc2": 1 / 3, "K": 0.04}
    clique = build(9, itertools.combinations(range(9), 2))
    assert row(clique, 0) == {"r": 8, "cv": 0, "cc": 1, "loc": 1, "cc2": 0, "K": 8 / 36}


@pytest.mark.parametrize("degree", [100_000, 1_000_000])
def test_a_huge_hub_with_one_triangle(degree):
    leaves = np.arange(1, degree + 1)
    graph = Graph.from_edges(np.append(0 * leaves, 1), np.append(leaves, 2))
    features = node_features(graph)
    assert features["cc"][:4].tolist() == [2 / (degree * (degree - 1)), 1, 1, 0]
    assert features["cc2"][:3].tolist() == [0, 0, 0]
    assert (features["cc2"][3:] == 2 / ((degree - 1) * (degree - 2))).all()
    assert features["cv"][0] == pytest.approx(np.sqrt(2 * (degree - 2)) / (degree + 2), rel=1e-14)


def test_cv_where_its_sums_pass_64_bits():
    hub, size = 2_200_000, 2_200_000
    leaves = np.arange(2, hub + 1)
    graph = Graph.from_edges(np.r_[0, 0 * leaves, 0 * leaves + 1], np.r_[1, leaves, leaves + size])
    expected = np.r_[hub, np.ones(size - 1)]
    cv = node_features(graph, measures="cv", nodes=[0]).values[0, 0]
    assert cv == pytest.approx(expected.std() / expected.mean(), rel=1e-12)


def test_only_what_is_asked_for_is_computed(monkeypatch):
    expected = node_features(KARATE).values[:, [5, 0]]
    monkeypatch.setattr("fastbta.measures.counting._count_directly", None)
    monkeypatch.setattr("fastbta.measures.counting.small", None)
    features = node_features(KARATE, measures=["K", "r"])
    assert features.names == ("K", "r")
    assert np.array_equal(features.values, expected)


@pytest.mark.parametrize("directed", [False, True])
def test_a_few_nodes_need_no_pass_over_the_graph(directed, monkeypatch):
    graph = build(20_000, skewed_pairs(20_000, 80_000, 0, skew=1), directed)
    expected = node_features(graph).values
    monkeypatch.setattr("fastbta.measures.plan.lay_out", None)
    features = node_features(graph, nodes=[19_999, 3, 3])
    assert np.array_equal(features.values, expected[[19_999, 3, 3]])
    assert features.to_frame()["node"].tolist() == [19_999, 3, 3]


def test_nodes_as_flags_or_none_at_all():
    assert node_features(KARATE, nodes=KARATE.labels == "5").labels.tolist() == ["5"]
    assert node_features(KARATE, nodes=[]).values.shape == (0, 6)


def test_own_columns_and_functions():
    def twice_the_degree(graph):
        return 2 * np.diff(graph.indptr)

    by_label = {str(member): member for member in range(34, 0, -1)}
    own = {"array": np.arange(34), "dict": by_label, "series": pd.Series(by_label)}
    features = node_features(KARATE, measures=[twice_the_degree, "cc", own])
    assert features.names == ("twice_the_degree", "cc", "array", "dict", "series")
    assert features.values[0].tolist() == [32, 0.15, 0, 1, 1]


def test_the_examples_are_the_published_networks():
    assert KARATE.edges().tolist() == sorted(map(sorted, nx.karate_club_graph().edges))
    family = fastbta.examples.simpsons()
    parents = [parent for parent, child in family.labels[family.edges()] if child == "Lisa"]
    assert sorted(parents) == ["Homer", "Marge"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measures": ["cc", "CC"]}, "unknown measure 'CC'"),
        ({"measures": ["cc", "cc"]}, "twice"),
        ({"measures": []}, "empty"),
        ({"measures": {"group": np.zeros(34)}}, "taken"),
        ({"measures": {"age": [1, 2]}}, "each of the 34 nodes"),
        ({"measures": {"age": np.full(34, np.nan)}}, "finite"),
        ({"measures": {"age": {"1": 3}}}, "labelled '2'"),
        ({"nodes": [34]}, "0 to 33"),
        ({"nodes": [-1]}, "0 to 33"),
        ({"nodes": ["1"]}, "positions"),
        ({"threads": 0}, "threads"),
        ({"threads": 1.5}, "threads"),
        ({"cc2_sample": 1}, "cc2_sample"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        node_features(KARATE, **options)


@pytest.mark.parametrize("directed", [False, True])
def test_sampled_cc2_is_unbiased_and_within_its_stated_error(directed):
    graph, least = build(1500, skewed_pairs(1500, 30_000, 4), directed), 100
    exact = node_features(graph)
    runs = [node_features(graph, cc2_sample=least, seed=seed) for seed in range(60)]
    errors = np.array([run["cc2"] for run in runs]) - exact["cc2"]
    bound = np.sqrt(2 * exact["cc2"] * (1 - exact["cc2"]) / least)
    assert errors.any()
    assert (np.sqrt(np.square(errors).mean(axis=0)) <= bound).all()
    by_run = errors.mean(axis=1)
    assert abs(by_run.mean()) < 3 * by_run.std() / np.sqrt(len(runs))
    assert np.array_equal(np.delete(runs[0].values, 4, axis=1), np.delete(exact.values, 4, axis=1))
    assert np.array_equal(node_features(graph, cc2_sample=least, threads=1).values, runs[0].values)


def test_a_sample_larger_than_any_integer_type_is_exact():
    assert np.array_equal(
        node_features(KARATE, cc2_sample=10**23)["cc2"], node_features(KARATE)["cc2"]
    )


def test_large_graphs_match_the_direct_count_of_some_nodes():
    """A lattice, and a graph with degrees past a byte."""
    for graph in fastbta.models.ring(9000, 6), fastbta.models.barabasi_albert(120_000, 300_000):
        matrix, nodes = graph.to_scipy(), np.arange(0, graph.n_nodes, 997)
        features, degrees = node_features(graph), matrix.sum(axis=1)
        np.testing.assert_allclose(features["r"], matrix @ degrees / degrees, rtol=1e-14)
        assert np.array_equal(features.values[nodes], node_features(graph, nodes=nodes).values)


@pytest.mark.parametrize("directed", [False, True])
def test_a_large_graph_with_hubs_agrees_with_counting_node_by_node(directed):
    """Large enough to fill the buckets of the bundles, and to have them fetch in advance."""
    graph = build(70_000, skewed_pairs(70_000, 400_000, 0, 3), directed)
    values = node_features(graph, threads=2).values
    for node in [0, 1, *range(2, graph.n_nodes, 997)]:
        assert np.array_equal(values[node], node_features(graph, nodes=[node]).values[0])
    assert np.array_equal(values, node_features(graph, threads=1).values)


@pytest.mark.parametrize(("n_nodes", "skew"), [(5000, 4), (1000, 1)])
def test_a_long_cc2_is_announced_with_the_way_out(n_nodes, skew, monkeypatch):
    graph = build(n_nodes, skewed_pairs(n_nodes, 50_000, 0, skew))
    monkeypatch.setattr(costs, "CC2_LONG_WAIT_SECONDS", 1e-6)
    with pytest.warns(InputWarning, match="minutes.*cc2_sample") as caught:
        node_features(graph)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("n_sources", [8000, 100_000])
def test_the_neighbours_of_a_lone_hub_are_counted_in_bundles(n_sources):
    """Scanning their rings would take quadratic time, and they are easy for a survey to miss."""
    spokes = np.column_stack([np.full(2000, 99_999), np.arange(2000)])
    graph = Graph.from_edges(
        np.vstack([fastbta.models.erdos_renyi(100_000, 300_000).edges(), spokes])
    )
    task = make_plan(graph, ("cc2",), MeasureOptions(), all_nodes(n_sources), threads=1).task
    places = np.arange(2000) if task.places is None else task.places[:2000]
    assert task.steps[0].method is Method.BUNDLE
    assert np.mean(places < task.steps[0].stop) > 0.7


def test_progress_adds_up():
    done = {}

    def listener(description, total):
        shares = done.setdefault((description, len(done)), [])
        return nullcontext(lambda units: shares.append(units / total))

    with progress.reporting_to(listener):
        node_features(build(20_000, skewed_pairs(20_000, 100_000, 0)))
    assert any("rings" in description for description, _ in done)
    assert [sum(shares) for shares in done.values()] == pytest.approx([1] * len(done))


def test_the_jupyter_table_keeps_labels_as_text():
    page = node_features(Graph.from_edges([("<b>", "x")]))._repr_html_()
    assert "&lt;b&gt;" in page
