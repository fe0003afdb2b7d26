"""`analyze` as a whole: degenerate networks, invariances, and what an Analysis offers."""

import pickle
import re
from dataclasses import FrozenInstanceError

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from fastbta import Graph, InputError, analyze, examples, node_features
from fastbta.measures.traits import describe
from tests import naive
from tests import plain_workflow as plain

RULES = ["gap", "ratio", "hotelling"]


def graph_of(network):
    directed = network.is_directed()
    return Graph.from_edges(list(network.edges), n_nodes=len(network), directed=directed)


def assert_presentable(result):
    """Everything that an Analysis offers can be had, and holds no NaN."""
    assert result.probability.sum() == pytest.approx(1)
    assert result.fingerprint.sum() == pytest.approx(1)
    assert len(result.motifs) == len(result.motif_frame()) == result.k
    assert len(result.region_frame()) == len(result.fingerprint)
    assert not result.to_frame().isna().any(axis=None)
    assert f"w={result.w} " in result._repr_html_()


ALL_ALIKE = {
    "one node": nx.empty_graph(1),
    "no links": nx.empty_graph(5),
    "one link": nx.path_graph(2),
    "ring": nx.cycle_graph(30),
    "directed ring": nx.cycle_graph(30, nx.DiGraph),
    "lattice ring": nx.watts_strogatz_graph(101, 6, 0),
    "clique": nx.complete_graph(7),
}


@pytest.mark.parametrize(
    "options", [{}, {"rule": "ratio"}, {"rule": "hotelling"}, {"components": "auto", "k": 2}]
)
@pytest.mark.parametrize("name", ALL_ALIKE)
def test_no_node_is_singular_where_all_are_alike(name, options):
    n_nodes = len(ALL_ALIKE[name])
    result = analyze(graph_of(ALL_ALIKE[name]), symmetric=True, **options)
    assert (result.w, result.k, result.margin, result.scores.shape) == (0, 0, None, (n_nodes, 0))
    assert_allclose(result.probability, 1 / n_nodes)
    assert result.fingerprint.tolist() == [1]
    assert_presentable(result)


@pytest.mark.parametrize("w", [2, 30])
def test_a_given_w_among_equals_takes_the_first_nodes(w):
    result = analyze(graph_of(nx.cycle_graph(30)), w=w)
    assert (result.singular.tolist(), result.k) == (list(range(w)), 1)
    assert_presentable(result)


@pytest.mark.parametrize("rule", RULES)
def test_a_star_has_rank_one_and_a_singular_hub(rule):
    result = analyze(graph_of(nx.star_graph(20)), rule=rule)
    assert (result.singular.tolist(), result.k, result.scores.shape) == ([0], 1, (21, 1))
    assert result.explained == 1
    assert_allclose(result.fingerprint, [1 / 21, 20 / 21])
    assert_presentable(result)


@pytest.mark.parametrize("rule", RULES)
def test_isolated_nodes_stay_the_last_one_included(rule):
    ring = [(node, node % 40 + 1) for node in range(1, 41)]
    result = analyze(Graph.from_edges(ring, n_nodes=42), rule=rule)
    assert (result.singular.tolist(), result.k) == ([0, 41], 1)


@pytest.mark.parametrize("extra_link", [(0, 0), (0, 1), (1, 0)])
def test_a_triangle_with_a_loop_or_a_repeat(extra_link):
    result = analyze(Graph.from_edges([(0, 1), (1, 2), (2, 0), extra_link]))
    assert (result.features["cc"].tolist(), result.w) == ([1, 1, 1], 0)


def test_a_hub_of_degree_100_000_with_one_triangle():
    degree = 100_000
    star = Graph.from_edges(
        np.append(np.zeros(degree, int), 1), np.append(np.arange(degree) + 1, 2)
    )
    result = analyze(star)
    assert result.features["cc"][0] == pytest.approx(2 / (degree * (degree - 1)), rel=1e-12)
    assert result.singular[0] == 0
    assert result.groups[:4].tolist() == [1, 0, 0, -1]


@pytest.mark.parametrize("rule", RULES)
@given(st.integers(1, 6), st.floats(0, 1), st.booleans(), st.integers(0, 999))
def test_tiny_networks_of_any_rank(rule, n_nodes, density, directed, seed):
    graph = graph_of(nx.gnp_random_graph(n_nodes, density, seed, directed))
    result = analyze(graph, rule=rule, components=4)
    assert result.scores.shape[1] < n_nodes
    assert_presentable(result)


@pytest.mark.parametrize(
    "matrix",
    [np.zeros((0, 0)), np.ones((2, 5)), np.array([[0, np.nan], [1, 0]]), sparse.eye(3, 4), None],
    ids=["no nodes", "not square", "NaN", "sparse and not square", "None"],
)
def test_what_is_no_network_is_refused(matrix):
    with pytest.raises(InputError):
        analyze(matrix)


@given(st.integers(20, 60), st.booleans(), st.integers(0, 999))
def test_the_whole_way_from_links_to_groups(n_nodes, directed, seed):
    network = nx.gnm_random_graph(n_nodes, 3 * n_nodes, seed, directed)
    ours = analyze(graph_of(network))
    theirs = plain.analyze(naive.measures(n_nodes, network.edges, directed))
    assert_allclose(ours.probability, theirs.probability, rtol=1e-8)
    assert_array_equal(ours.groups, theirs.groups)


@pytest.mark.parametrize("rule", RULES)
@given(st.booleans(), st.integers(0, 999))
def test_relabelling_changes_nothing(rule, directed, seed):
    graph = graph_of(nx.gnm_random_graph(80, 160, seed, directed))
    new = np.random.default_rng(seed).permutation(80)
    shuffled = Graph.from_edges(new[graph.edges()], n_nodes=80, directed=directed)
    before, after = analyze(graph, rule=rule), analyze(shuffled, rule=rule)
    assert_allclose(after.scores[new], before.scores, atol=1e-9)
    assert_allclose(after.probability[new], before.probability, rtol=1e-9)
    assert_array_equal(after.groups[new], before.groups)
    assert_allclose(after.fingerprint, before.fingerprint)


@pytest.mark.parametrize("components", [2, 3])
def test_the_thread_count_changes_no_bit(components):
    graph = graph_of(nx.powerlaw_cluster_graph(6000, 4, 0.3, seed=1))
    one, three = (analyze(graph, components=components, threads=threads) for threads in (1, 3))
    for name in ("scores", "probability", "singular", "groups", "fingerprint"):
        assert_array_equal(getattr(one, name), getattr(three, name))


def test_nodes_with_equal_measures_have_equal_bits():
    twins = [14, 15, 18, 20, 22]
    assert len(set(analyze(examples.karate()).probability[twins])) == 1


@pytest.mark.parametrize("unit", [1e-200, 1e200, -1.0])
def test_the_unit_of_a_measure_does_not_matter(unit):
    graph, column = examples.karate(), np.random.default_rng(0).normal(size=34)
    first, second = (analyze(graph, measures=["cc", "K", {"x": column * x}]) for x in (1, unit))
    assert_allclose(second.probability, first.probability, rtol=1e-9)


def test_a_node_is_explained_by_its_furthest_measures():
    result = analyze(examples.karate())
    deviations = stats.zscore(result.features.values)
    for node in result.singular:
        furthest = np.argsort(-np.abs(deviations[node]))[:3]
        assert re.findall(r"(\w+) (\S+) sd", result.explain(node)) == [
            (result.features.names[column], f"{deviations[node, column]:+.1f}")
            for column in furthest
        ]
    assert result.explain(label=34).startswith("many links")
    with pytest.raises(InputError, match="from 0 to 33"):
        result.explain(34)


def test_words():
    assert str(describe(["age", "K"], [-2, 0.2])) == "low age (age -2.0 sd)"
    assert str(describe(["K"], [0.2])) == "close to the average in every measure"


def test_tables_agree_with_the_arrays():
    result = analyze(examples.karate())
    nodes, motifs = result.to_frame(), result.motif_frame()
    assert nodes["why"].tolist() == [
        result.explain(label=node + 1) if node in result.singular else "" for node in range(34)
    ]
    assert_array_equal(nodes[["pc1", "pc2"]], result.scores)
    by_group = nodes[nodes["singular"]].sort_values("probability").groupby("group")
    assert motifs["size"].tolist() == by_group.size().tolist() == [3, 2, 1]
    assert motifs["rarest"].tolist() == by_group["node"].first().tolist()
    assert_allclose(motifs["mean_cc"], by_group["cc"].mean())
    assert_array_equal(result.region_frame()["share"], result.fingerprint)


def test_a_subset_of_nodes_keeps_its_labels():
    features = node_features(examples.karate(), label=range(34, 11, -1))
    result = analyze(features, w=1)
    [label] = features.labels[result.singular]
    assert result.motif_frame()["rarest"].tolist() == [label]
    assert f">{label}</td>" in result._repr_html_()
    with pytest.raises(InputError, match="no nodes"):
        analyze(node_features(examples.karate(), nodes=[]))


def test_results_are_frozen_and_pickle():
    result = analyze(examples.karate(), rule="hotelling", alpha=0.1)
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())
    with pytest.raises(FrozenInstanceError):
        result.singular = None
    for name in ("scores", "loadings", "probability", "singular", "groups", "fingerprint"):
        assert not getattr(result, name).flags.writeable, name


def test_jupyter_shows_a_short_table_in_which_text_stays_text():
    labels = [f"<script>{node}" for node in range(34)]
    graph = Graph.from_edges(examples.karate().edges(), labels=labels)
    page = analyze(graph, measures=["cc", {"<img>": np.arange(34) ** 4}], w=25)._repr_html_()
    assert "<script" not in page and "<img" not in page
    assert page.count(">&lt;script&gt;") == 10
    assert "and 15 more" in page
