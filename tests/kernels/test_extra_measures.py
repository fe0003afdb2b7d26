"""The measures beyond the six, against NetworkX and plain Python."""

import math
from statistics import fmean, pstdev

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import Graph, InputError, node_features

NAMES = (
    "in_degree",
    "out_degree",
    "coreness",
    "strength",
    "weighted_clustering",
    "link_length",
    "link_length_cv",
)


def dressed(network, seed=0):
    """Give a NetworkX graph weights and positions, and return the same as a Graph."""
    random = np.random.default_rng(seed)
    places = random.normal(size=(len(network), 3))
    weights = random.lognormal(size=network.number_of_edges())
    nx.set_edge_attributes(network, dict(zip(network.edges, weights, strict=True)), "weight")
    return Graph.from_edges(
        list(network.edges),
        n_nodes=len(network),
        directed=network.is_directed(),
        weights=weights,
        coordinates=places,
    )


def oracle(network, places):
    cores, clustering = nx.core_number(network), nx.clustering(network, weight="weight")
    arcs = network.to_directed()
    rows = []
    for node in range(len(network)):
        around = set(nx.all_neighbors(network, node))
        lengths = [math.dist(places[node], places[other]) for other in around]
        rows.append(
            [
                arcs.in_degree(node),
                arcs.out_degree(node),
                cores[node],
                network.degree(node, weight="weight"),
                clustering[node],
                fmean(lengths) if lengths else 0,
                pstdev(lengths) / fmean(lengths) if lengths else 0,
            ]
        )
    return np.array(rows)


def assert_matches_oracle(network, seed=0):
    graph = dressed(network, seed)
    measured = node_features(graph, measures=NAMES).values
    np.testing.assert_allclose(measured, oracle(network, graph.coordinates), rtol=1e-10)


@given(st.integers(2, 22), st.floats(0, 1), st.booleans(), st.integers(0, 999))
def test_random_networks(n_nodes, density, directed, seed):
    assert_matches_oracle(nx.gnp_random_graph(n_nodes, density, seed, directed), seed)


@pytest.mark.parametrize("directed", [False, True])
def test_hubs_whose_rows_are_searched(directed):
    network = nx.gnm_random_graph(120, 200, seed=1, directed=directed)
    for hub in (0, 60, 119):
        network.add_edges_from((hub, node) for node in range(120) if node != hub and node % 7)
    assert_matches_oracle(network)


@pytest.mark.parametrize("directed", [False, True])
def test_subsets_chunks_and_threads_change_no_bit(directed, monkeypatch):
    network = nx.gnm_random_graph(80, 500, seed=2, directed=directed)
    whole = node_features(dressed(network), measures=NAMES, threads=1).values
    monkeypatch.setattr("fastbta.runtime.threads.WORTH_A_THREAD_NS", 100)
    threaded = node_features(dressed(network), measures=NAMES, threads=3).values
    subset = node_features(dressed(network), measures=NAMES, nodes=[79, 3, 3, 40]).values
    np.testing.assert_array_equal(threaded, whole)
    np.testing.assert_array_equal(subset, whole[[79, 3, 3, 40]])


@pytest.mark.parametrize("directed", [False, True])
def test_one_node_and_no_nodes_asked_for(directed):
    alone = Graph.from_edges([], n_nodes=1, directed=directed, coordinates=[[1.0, 2.0]])
    assert node_features(alone, measures=NAMES).values.tolist() == [[0] * 7]
    assert node_features(alone, measures=NAMES, nodes=[]).values.shape == (0, 7)


def test_equal_lengths_have_a_cv_of_exactly_zero():
    angles = np.arange(50) * 2 * np.pi / 50
    circle = np.column_stack([np.cos(angles), np.sin(angles)]) + 10
    ring = Graph.from_edges(list(nx.cycle_graph(50).edges), coordinates=circle)
    assert not node_features(ring, measures="link_length_cv").values.any()


def test_strength_adds_negative_weights_too():
    graph = Graph.from_edges([(0, 1), (1, 0), (1, 2)], weights=[2, -2, -1], directed=True)
    assert node_features(graph, measures="strength")["strength"].tolist() == [0, -1, -1]


@pytest.mark.parametrize("weight", [1e-300, 1.0, 1e300])
def test_clustering_does_not_depend_on_the_unit_of_weight(weight):
    triangle = Graph.from_edges([(0, 1), (1, 2), (0, 2)], weights=[weight, weight, weight / 8])
    assert node_features(triangle, measures="weighted_clustering").values == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("measure", "extras", "message"),
    [
        ("strength", {}, "needs link weights.*--weight"),
        ("weighted_clustering", {}, "needs link weights"),
        ("weighted_clustering", {"weights": [1, -0.5]}, "one is -0.5.*threshold"),
        ("strength", {"weights": [1e308, 1e308]}, "overflows"),
        ("link_length", {}, "has none.*--coordinates"),
        ("link_length_cv", {"coordinates": np.full((3, 2), 0.5)}, "same place"),
        ("link_length", {"coordinates": [[0], [1], [1e200]]}, "too large"),
    ],
)
def test_missing_or_unusable_weights_and_coordinates(measure, extras, message):
    with np.errstate(over="ignore"), pytest.raises(InputError, match=message):
        node_features(Graph.from_edges([(0, 1), (1, 2)], **extras), measures=measure)
