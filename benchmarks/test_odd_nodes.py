"""The cost of the anomaly scores, and rewiring against igraph. Accuracy: planted_table.py."""

import numpy as np
import pytest

from benchmarks.planted import read
from fastbta import Graph, anomaly_scores, models, node_features
from fastbta.models.rewiring import ATTEMPTS_PER_LINK

REAL_NETWORKS = (
    "classic/USAir97.net",
    "bench/power.graph",
    "bench/facebook_combined.txt.gz",
    "bench/email-Enron.txt.gz",
)


@pytest.mark.parametrize("threads", [1, None])
def test_anomaly_scores(race, smoke, threads):
    n_nodes = 2000 if smoke else 10**6
    graph = models.erdos_renyi(n_nodes, 5 * n_nodes)
    scores, _ = race(
        "anomaly_scores, against the six measures",
        f"ER, {n_nodes:,} nodes, {'one thread' if threads else 'all threads'}",
        lambda: anomaly_scores(graph, threads=threads),
        {"node_features": lambda: node_features(graph, threads=threads)},
    )
    np.testing.assert_array_equal(scores > 0, np.diff(graph.indptr) > 0)


@pytest.mark.parametrize("path", REAL_NETWORKS)
def test_rewiring_real_networks(race, smoke, data, path):
    graph = read(data / path)
    if smoke and graph.n_edges > 10_000:
        pytest.skip("too large for --smoke")
    race_rewiring(race, graph, graph.name)


@pytest.mark.parametrize("directed", [False, True])
def test_rewiring_random_networks(race, smoke, directed):
    n_nodes = 1000 if smoke else 100_000
    pairs = np.random.default_rng(0).integers(n_nodes, size=(5 * n_nodes, 2))
    graph = Graph.from_edges(pairs, n_nodes=n_nodes, directed=directed)
    race_rewiring(race, graph, f"ER, {n_nodes:,} nodes{', directed' * directed}")


def race_rewiring(race, graph, name):
    """igraph rewires in place, and is spared the copying. Both must move about as many links."""
    igraph = pytest.importorskip("igraph")
    theirs = igraph.Graph(graph.n_nodes, graph.edges().tolist(), directed=graph.directed)
    igraph.set_random_number_generator(None)  # its own, which is faster than Python's
    ours, _ = race(
        f"models.rewired, {ATTEMPTS_PER_LINK} attempts for each link",
        name,
        lambda: models.rewired(graph),
        {"igraph": lambda: theirs.rewire(ATTEMPTS_PER_LINK * graph.n_edges)},
        averaged=True,
    )
    assert np.diff(ours.indptr).tolist() == theirs.outdegree()
    original = set(map(tuple, graph.edges().tolist()))
    we_kept = len(original.intersection(map(tuple, ours.edges().tolist())))
    they_kept = len(original.intersection(theirs.get_edgelist()))
    assert abs(we_kept - they_kept) < 0.05 * graph.n_edges
