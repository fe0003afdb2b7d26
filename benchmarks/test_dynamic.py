"""Editing a network against measuring it afresh."""

import itertools

import numpy as np
import pytest

from fastbta import DynamicGraph, models, node_features

MOVES_PER_ROUND = 200

NETWORKS = {
    "WS": lambda smoke: models.watts_strogatz(*((2000, 10_000) if smoke else (200_000, 10**6))),
    "BA": lambda smoke: models.barabasi_albert(*((2000, 10_000) if smoke else (200_000, 10**6))),
    "R-MAT": lambda smoke: models.rmat(8 if smoke else 16),
}


def moves(graph):
    """Each takes one end of a random link to a random node. Further rounds move them back."""
    random = np.random.default_rng(0)
    links = random.permutation(graph.edges())[:100_000]
    ends = np.column_stack((links, random.integers(graph.n_nodes, size=len(links))))
    return itertools.cycle(np.vstack((ends, ends[:, [0, 2, 1]])).tolist())


@pytest.mark.parametrize("model", NETWORKS)
def test_moving_links(race, smoke, model):
    """Many moves a round, since the best time of a single one would be that of the easiest."""
    graph = NETWORKS[model](smoke)
    live, pending = DynamicGraph(graph), moves(graph)

    def move():
        for node, old, new in itertools.islice(pending, MOVES_PER_ROUND):
            live.remove_edges([(node, old)])
            live.add_edges([(node, new)])
            features = live.features([node, old, new])
        return features

    group = (
        f"{MOVES_PER_ROUND} moves of a link, each with its ends' measures, against measuring once"
    )
    name = f"{model}, {graph.n_nodes:,} nodes, {graph.n_edges:,} links"
    features, _ = race(group, name, move, {"node_features": lambda: node_features(graph)})
    expected = node_features(features.graph, nodes=features.nodes)
    np.testing.assert_array_equal(features.values, expected.values)
    np.testing.assert_array_equal(live.features().values, node_features(live.graph()).values)
