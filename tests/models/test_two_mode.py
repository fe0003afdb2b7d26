"""Two-mode networks: how they are recognised, rewired and tested."""

from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta import Graph, InputError, InputWarning, models, significance
from fastbta.graph.sides import sides_of
from tests.inference.test_significance import plain_p_values

N_FIRST = 200

pytestmark = pytest.mark.filterwarnings("error::fastbta.InputWarning")


def memberships(seed=0, directed=False, n_links=900):
    """200 users, and 60 forums of very different sizes. If directed, a third of the arcs return."""
    random = np.random.default_rng(seed)
    forums = N_FIRST + (60 * random.random(n_links) ** 2).astype(int)
    pairs = np.column_stack([random.integers(N_FIRST, size=n_links), forums])
    pairs[::3] = pairs[::3, ::-1]
    return Graph.from_edges(pairs, n_nodes=N_FIRST + 60, directed=directed)


def as_networkx(graph):
    plain = nx.empty_graph(graph.n_nodes)
    plain.add_edges_from(graph.edges().tolist())
    return plain


def nearly_two_mode(seed, directed):
    random = np.random.default_rng(seed)
    n_nodes, n_links = int(random.integers(8, 40)), int(random.integers(20, 160))
    sides, pairs = random.integers(2, size=n_nodes), random.integers(n_nodes, size=(n_links, 2))
    is_kept = (sides[pairs].sum(axis=1) == 1) | (random.random(n_links) < 0.005)
    return Graph.from_edges(pairs[is_kept], n_nodes=n_nodes, directed=directed)


@pytest.mark.parametrize("directed", [False, True])
def test_detection_agrees_with_networkx_alone_and_in_a_batch(directed):
    graphs, expected = [nearly_two_mode(seed, directed) for seed in range(200)], []
    for graph in graphs:
        plain, sides = as_networkx(graph), sides_of(graph)
        expected.append(nx.is_bipartite(plain) and len(nx.cycle_basis(plain)) >= 20)
        assert (sides is not None) == expected[-1]
        if expected[-1]:
            assert (sides[graph.edges()].sum(axis=1) == 1).all()
            assert not any(sides[min(part)] for part in nx.connected_components(plain))
    with pytest.warns(InputWarning, match="two-mode"):
        comparison = fastbta.compare(fastbta.GraphBatch.from_graphs(graphs))
    assert comparison.warnings[0].networks == tuple(map(str, np.flatnonzero(expected)))
    assert 20 < sum(expected) < 180


def test_twenty_cycles_are_needed_and_mutual_arcs_make_none():
    complete = [(a, b) for a in range(5) for b in range(5, 11)]
    assert sides_of(Graph.from_edges(complete)).tolist() == [0] * 5 + [1] * 6
    assert sides_of(Graph.from_edges([*complete[1:], (5, 11)])) is None
    assert sides_of(fastbta.as_graph(nx.balanced_tree(3, 4).to_directed())) is None


SOURCES = {
    "konect": ("out.a", "% bip unweighted\n% 3 2 3\n1 1\n2 1\n2 2\n"),
    "biadjacency": ("a.csv", ",x,y,z\na,1,0,0\nb,1,1,0\n"),
    "pajek": ("a.net", '*Vertices 5 2\n1 "a"\n2 "b"\n3 "x"\n4 "y"\n5 "z"\n*Edges\n1 3\n2 3\n2 4\n'),
    "dl": ("a.dl", "dl nr=2 nc=3\nrow labels:\na b\ncol labels:\nx y z\ndata:\n1 0 0\n1 1 0\n"),
}


@pytest.mark.parametrize("source", SOURCES)
def test_declared_sides_are_an_attribute_that_survives_saving(tmp_path, source):
    name, text = SOURCES[source]
    (tmp_path / name).write_text(text)
    graph = fastbta.read_graph(tmp_path / name, format=None if source == "konect" else source)
    graph.save(tmp_path / "saved.npz")
    with pytest.warns(InputWarning, match=r"side 0 has 2 nodes.*side 1 has 3 nodes"):
        fastbta.write_results(fastbta.analyze(graph), tmp_path / "saved.graphml")
    for each in graph, *(fastbta.read_graph(tmp_path / f"saved.{it}") for it in ("npz", "graphml")):
        expected = [int(label[0] in "xyzr") for label in each.labels]
        assert each.attributes["bipartite"].tolist() == sides_of(each).tolist() == expected
        assert Counter(expected) == {0: 2, 1: 3}


@pytest.mark.parametrize("marks", [(0, 1), (False, True), ("film", "user")])
def test_networkx_declares_sides_with_any_two_values(marks):
    path = nx.path_graph(4)
    nx.set_node_attributes(path, {node: marks[node % 2 == 0] for node in path}, "bipartite")
    assert sides_of(fastbta.as_graph(path)).tolist() == [1, 0, 1, 0]
    path.add_node("unmarked")
    assert sides_of(fastbta.as_graph(path)) is None


@pytest.mark.parametrize("directed", [False, True])
def test_rewiring_keeps_the_sides_and_the_degrees(directed):
    graph = memberships(directed=directed)
    copy = models.rewired(graph)
    assert ((copy.edges() < N_FIRST).sum(axis=1) == 1).all()
    for axis in 0, 1:
        np.testing.assert_array_equal(copy.to_scipy().sum(axis), graph.to_scipy().sum(axis))
    assert (copy.to_scipy() * graph.to_scipy()).sum() < 0.3 * graph.to_scipy().sum()
    np.testing.assert_array_equal(copy.attributes["bipartite"], sides_of(graph))


def test_links_within_a_declared_side_stay_within_it():
    plain = as_networkx(memberships())
    plain.add_edges_from((node, node + 7) for node in range(30))
    nx.set_node_attributes(plain, {node: int(node >= N_FIRST) for node in plain}, "bipartite")
    n_first_ends = (models.rewired(plain).edges() < N_FIRST).sum(axis=1)
    assert np.bincount(n_first_ends).tolist() == [0, len(plain.edges) - 30, 30]


def test_a_complete_two_mode_network_cannot_be_rewired():
    with pytest.warns(InputWarning, match="too few link swaps"):
        models.rewired(nx.complete_bipartite_graph(8, 9))


@pytest.mark.parametrize("directed", [False, True])
def test_a_random_two_mode_network_has_no_significant_nodes(directed):
    results = [significance(memberships(seed, directed), seed=seed) for seed in range(10)]
    assert np.mean([it.p_values <= 0.05 for it in results]) == pytest.approx(0.05, abs=0.015)
    assert sum(it.significant.any() for it in results) <= 2
    assert all(it.warnings == () for it in results)


def test_a_node_is_compared_only_with_its_own_side():
    sides, pairs = [0] * 25 + [1] * 15, np.random.default_rng(0).integers(0, (25, 15), (90, 2))
    graph = Graph.from_edges(pairs + np.array([0, 25]), n_nodes=40)
    p_values = significance(graph, copies=4).p_values.tolist()
    assert p_values == plain_p_values(graph, 4, 0, sides) != plain_p_values(graph, 4, 0)


@pytest.mark.parametrize("measures", [["r", "cv", "cc", "loc", "cc2", "K"], ["r", "K"]])
def test_analyze_warns_and_its_remedy_judges_one_side_alone(measures):
    graph = memberships()
    with pytest.warns(InputWarning, match=r"two-mode.*cc and cc2 are zero.*side=0 or side=1"):
        whole = fastbta.analyze(graph, measures=measures)
    for remedy in whole.warnings[0].remedies:
        nodes = sides_of(graph) == remedy["side"]
        expected = fastbta.analyze(fastbta.node_features(graph, measures=measures, nodes=nodes))
        for given in (
            fastbta.analyze(graph, measures=measures, **remedy),
            fastbta.analyze(whole.features, **remedy),
        ):
            assert given.to_frame().equals(expected.to_frame())
            assert "two-mode" not in [it.kind for it in given.warnings]
    assert expected.features.nodes.min() == N_FIRST


def test_one_side_is_compared_and_tested_for_stability(tmp_path):
    graphs = [memberships(seed) for seed in range(9)]
    expected = fastbta.compare(fastbta.node_features(it, nodes=sides_of(it) == 1) for it in graphs)
    for given in graphs, fastbta.GraphBatch.from_graphs(graphs):
        comparison = fastbta.compare(given, side=1)
        np.testing.assert_array_equal(comparison.fingerprints, expected.fingerprints)
    comparison.regions.save(tmp_path / "regions.json")
    again = fastbta.load_regions(tmp_path / "regions.json").fingerprints(graphs)
    np.testing.assert_array_equal(again, expected.fingerprints)
    frame = fastbta.stability(graphs[0], side=1, w=1).to_frame()
    assert len(frame) == expected.n_nodes[0] and frame["frequency"][frame["singular"]].item() > 0.5


def test_a_small_declared_network_is_named_in_a_comparison():
    for n_others in 1, 9:
        networks = [
            *(models.ring(9, 2) for _ in range(n_others)),
            nx.davis_southern_women_graph(),
            nx.complete_bipartite_graph(1, 4),
        ]
        with pytest.warns(InputWarning, match="two-mode"):
            found = fastbta.compare(dict(enumerate(networks))).warnings[0].networks
        assert found == (str(n_others), str(n_others + 1))


def test_a_side_needs_a_two_mode_network():
    with pytest.raises(InputError, match="needs a two-mode network"):
        fastbta.analyze(fastbta.examples.karate(), side=0)
    with pytest.raises(InputError, match="side must be a whole number from 0 to 1"):
        fastbta.analyze(memberships(), side=2)


def ratings():
    """A log of users and films, of which any tenth falls into many components."""
    random = np.random.default_rng(0)
    users, films = random.integers(100, size=(2, 900))
    ends = {"source": [f"u{it}" for it in users], "target": [f"f{it}" for it in films]}
    return pd.DataFrame(ends | {"time": np.arange(900)})


def test_windows_and_cuts_keep_the_sides_of_the_whole():
    for part in (
        *fastbta.read_windows(ratings(), window=90),
        *fastbta.read_windows(ratings(), window=450, nodes="all"),
        fastbta.as_graph(ratings(), weight="time", threshold=800),
        fastbta.as_graph(ratings(), weight="time", density=0.01),
    ):
        assert sides_of(part).tolist() == [label[0] == "f" for label in part.labels]


def test_a_log_that_is_a_tree_has_no_sides():
    log = pd.DataFrame({"source": "hub", "target": list("abc" * 30), "time": range(90)})
    assert sides_of(fastbta.read_windows(log, window=90)[0]) is None


def test_igraphs_types_are_sides_if_every_link_joins_them():
    graph = igraph.Graph.Bipartite([True, False, False, True], [(0, 1), (2, 3)])
    assert sides_of(fastbta.as_graph(graph)).tolist() == [1, 0, 0, 1]
    graph.add_edge(1, 2)
    assert sides_of(fastbta.as_graph(graph)) is None
