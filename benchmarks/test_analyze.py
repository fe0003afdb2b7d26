"""`analyze` on a small network, where overhead is everything, against a plain script."""

import math

import networkx as nx
import numpy as np
import pytest

from fastbta import Graph, analyze
from tests import plain_workflow

NETWORKS = {
    "ER": nx.gnm_random_graph(200, 600, seed=1),
    "WS": nx.watts_strogatz_graph(200, 6, 0.3, seed=1),
    "BA": nx.barabasi_albert_graph(200, 3, seed=1, initial_graph=nx.complete_graph(7)),
}


def measures_by_networkx(network):
    """With NetworkX's own function for each measure, where it has one."""
    degree, n_links = dict(network.degree), network.number_of_edges()
    r, cc = nx.average_neighbor_degree(network), nx.clustering(network)
    rows = np.zeros((len(network), 6))
    for node, neighbours in network.adjacency():
        if neighbours:
            degrees, k = [degree[other] for other in neighbours], degree[node]
            triangles = cc[node] * k * (k - 1) / 2
            loc = (k + triangles) / (sum(degrees) - triangles)
            cc2 = nx.density(network.subgraph(nx.descendants_at_distance(network, node, 2)))
            rows[node] = r[node], np.std(degrees) / r[node], cc[node], loc, cc2, k / n_links
    return rows


def measures_by_sets(network):
    """Tuned by hand: no longer a plain script, but the same answer several times sooner."""
    around = {node: set(neighbours) for node, neighbours in network.adjacency()}
    n_links = network.number_of_edges()

    def links_and_density(nodes):
        ends = sum(len(around[node] & nodes) for node in nodes)
        return ends / 2, ends / max(1, len(nodes) * (len(nodes) - 1))

    rows = np.zeros((len(network), 6))
    for node, neighbours in around.items():
        if neighbours:
            degrees, k = [len(around[other]) for other in neighbours], len(neighbours)
            r = sum(degrees) / k
            cv = math.sqrt(sum((degree - r) ** 2 for degree in degrees) / k) / r
            triangles, cc = links_and_density(neighbours)
            loc = (k + triangles) / (sum(degrees) - triangles)
            ring = set().union(*(around[other] for other in neighbours)) - neighbours - {node}
            rows[node] = r, cv, cc, loc, links_and_density(ring)[1], k / n_links
    return rows


PEERS = {
    "NetworkX + scikit-learn + SciPy": measures_by_networkx,
    "the same, tuned with Python sets": measures_by_sets,
}


@pytest.mark.parametrize("model", NETWORKS)
@pytest.mark.parametrize("peer", PEERS, ids=["plain", "tuned"])
def test_analyze(race, peer, model):
    network = NETWORKS[model]
    links = np.array(network.edges)
    assert links.shape == (600, 2)
    ours, theirs = race(
        "analyze, 200 nodes and 600 links",
        model,
        analyze,
        {peer: lambda: plain_workflow.analyze(PEERS[peer](network))},
        setup=lambda: Graph.from_edges(links, n_nodes=200),
    )
    np.testing.assert_allclose(ours.probability, theirs[peer].probability, rtol=1e-8)
    np.testing.assert_array_equal(ours.groups, theirs[peer].groups)


@pytest.mark.parametrize("model", NETWORKS)
def test_analyze_against_the_baseline(race_baseline, model):
    ours, theirs = race_baseline(
        "analyze, 200 nodes and 600 links, against the baseline",
        model,
        "fastbta.analyze(graph)",
        setup=f"links = np.array({list(NETWORKS[model].edges)})",
        prepare="graph = fastbta.Graph.from_edges(links, n_nodes=200)",
        answer="result.probability, result.groups",
    )
    np.testing.assert_allclose(ours[0], theirs[0], rtol=1e-9)
    assert ours[1] == theirs[1]
