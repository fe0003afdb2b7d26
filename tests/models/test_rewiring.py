"""`models.rewired` keeps the degrees, and makes every network that has them equally likely."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from fastbta import Graph, InputError, InputWarning, models
from fastbta.kernels.graph.swaps import enter_links, swap_ends
from fastbta.models.rewiring import swapped
from tests.graphs import build, raw_graphs, skewed_pairs


def plain_swaps(links, directed, attempts):
    def key(link):
        return tuple(link if directed else sorted(link))

    n_swaps = 0
    for one, other in attempts:
        tried = [list(link) for link in links]
        tried[one // 2][one % 2] = links[other // 2][other % 2]
        tried[other // 2][other % 2] = links[one // 2][one % 2]
        made = [tried[one // 2], tried[other // 2]]
        if all(a != b and key((a, b)) not in map(key, links) for a, b in made):
            links, n_swaps = tried, n_swaps + 1
    return links, n_swaps


@settings(max_examples=40)
@given(raw_graphs(most_nodes=14))
def test_the_kernel_makes_exactly_the_allowed_swaps_even_in_a_full_table(raw):
    graph = build(*raw)
    ends, n_attempts = graph.edges().ravel(), 5 * graph.n_edges
    attempts = np.random.default_rng(0).integers(len(ends), size=(n_attempts, 2)) | graph.directed
    table = np.zeros(1 << graph.n_edges.bit_length(), np.int64)
    enter_links(ends, graph.directed, table)
    n_swaps = swap_ends(ends, graph.directed, table, attempts)
    expected = plain_swaps(graph.edges().tolist(), graph.directed, attempts.tolist())
    assert (ends.reshape(-1, 2).tolist(), n_swaps) == expected


@pytest.mark.parametrize("directed", [False, True])
def test_degrees_stay_and_links_move(directed):
    graph = build(3000, skewed_pairs(3000, 8000, seed=0), directed)
    before, copy = graph.edges(), models.rewired(graph, seed=1)
    old, new = graph.to_scipy(), copy.to_scipy()
    for axis in (0, 1):
        assert np.array_equal(old.sum(axis=axis), new.sum(axis=axis))
    assert (old * new).sum() < 0.1 * old.sum()
    assert (copy.directed, copy.notices) == (directed, ())
    assert np.array_equal(graph.edges(), before)
    assert np.array_equal(models.rewired(graph, seed=1).indices, copy.indices)
    assert not np.array_equal(models.rewired(graph, seed=2).indices, copy.indices)


@pytest.mark.parametrize(
    ("links", "directed", "n_networks"),
    [([(0, 1), (1, 2), (2, 3), (3, 4)], False, 7), ([(0, 1), (1, 2), (2, 3), (3, 0)], True, 9)],
)
def test_all_networks_with_the_degrees_are_equally_likely(links, directed, n_networks):
    graph = Graph.from_edges(links, directed=directed)
    counts = Counter(swapped(graph, None, seed)[0].indices.tobytes() for seed in range(700))
    assert len(counts) == n_networks
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_the_nodes_keep_what_describes_them():
    ring = models.ring(30, 4)
    labels, places = [f"n{node}" for node in range(30)], np.arange(60.0).reshape(30, 2)
    graph = Graph.from_edges(
        ring.edges(), labels=labels, coordinates=places, weights=np.ones(60), name="mine"
    )
    copy = models.rewired(graph)
    assert (copy.labels.tolist(), copy.name, copy.weights) == (labels, "mine", None)
    assert np.array_equal(copy.coordinates, places)


@pytest.mark.parametrize(
    "links", [[], [(0, 1)], [(0, leaf) for leaf in range(1, 40)], list(combinations(range(40), 2))]
)
def test_a_network_that_cannot_be_shuffled_says_so(links):
    graph = build(40, links)
    with pytest.warns(InputWarning, match="too few link swaps"):
        copy = models.rewired(graph)
    assert np.array_equal(copy.edges(), graph.edges())
    assert "too few link swaps" in copy.notices[0]


def test_a_bad_seed_is_refused():
    with pytest.raises(InputError, match="seed"):
        models.rewired(models.ring(10, 2), seed=-1)
