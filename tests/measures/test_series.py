import numpy as np
import pytest

from fastbta import Graph, compare, models, node_features
from fastbta.comparison import batch
from fastbta.measures import DEFAULT_MEASURES, series
from fastbta.runtime import costs


@pytest.fixture
def n_afresh(monkeypatch):
    """Checks a series of graphs, and counts those that it did not reach by editing."""

    def run(graphs):
        calls, measuring = [], series.Series(threads=1)

        def counted(function):
            return lambda *given, **options: calls.append(1) or function(*given, **options)

        for name in "node_features", "DynamicGraph":
            monkeypatch.setattr(series, name, counted(getattr(series, name)))
        for graph in graphs:
            features = measuring.features(graph)
            assert features.graph is graph
            np.testing.assert_array_equal(features.values, node_features(graph).values)
        return len(calls)

    return run


def windows(pairs, length, step, directed=False):
    """Labelled, with only their active nodes, in an order that changes."""
    names = np.char.add("n", pairs.astype(str))
    for start in range(0, len(pairs) - length, step):
        yield Graph.from_edges(names[start : start + length], directed=directed)


@pytest.mark.parametrize("directed", [False, True])
def test_overlapping_windows_are_edited_although_their_nodes_come_and_go(
    n_afresh, monkeypatch, directed
):
    monkeypatch.setattr(costs, "SERIES_PER_LABEL_NS", 0)
    pairs = np.random.default_rng(0).integers(6000, size=(24_070, 2))
    pairs[::17, 0] = 6000 + np.arange(len(pairs[::17]))  # nodes with a single link
    graphs = list(windows(pairs, 24_000, 10, directed))
    assert len({graph.n_nodes for graph in graphs}) > 1
    assert n_afresh(graphs) == 3


def test_labels_are_not_matched_where_that_alone_takes_longer_than_measuring(n_afresh, monkeypatch):
    monkeypatch.delattr(series.Series, "_slots_of")
    pairs = np.random.default_rng(0).integers(6000, size=(15_040, 2))
    assert n_afresh(windows(pairs, 15_000, 10)) == 4


def test_networks_with_equal_degrees_but_other_links_are_measured_afresh(n_afresh):
    pairs, random = models.ring(3000, 12).edges(), np.random.default_rng(0)
    assert n_afresh(Graph.from_edges(random.permutation(3000)[pairs]) for _ in range(5)) == 5


def test_editing_is_tried_again_some_networks_after_it_did_not_pay(n_afresh):
    unrelated = [models.erdos_renyi(8000, 32_000, seed=seed) for seed in range(4)]
    graphs = unrelated + [unrelated[-1]] * 20
    assert n_afresh(graphs) == costs.SERIES_RETRY_AFTER + 3


def test_any_series_is_measured_rightly_even_if_editing_always_seems_to_pay(n_afresh, monkeypatch):
    monkeypatch.setattr(costs, "SERIES_PER_ENTRY_NS", -1e9)
    monkeypatch.setattr(costs, "SERIES_MOST_CHANGE_SHARE", 100)
    random, graphs = np.random.default_rng(0), []
    for index in range(120):
        n_nodes = int(random.integers(5, 12 + index // 4))
        labels = [None, random.permutation(40)[:n_nodes], random.integers(30, size=n_nodes)]
        options = {"labels": labels[random.integers(3)], "directed": index % 30 > 15}
        pairs = random.integers(n_nodes, size=(20, 2))
        graphs.append(Graph.from_edges(pairs, n_nodes=n_nodes, **options))
    assert n_afresh(graphs) < 100


@pytest.mark.parametrize(
    ("options", "n_edited"),
    [
        ({}, 3),
        ({"measures": DEFAULT_MEASURES, "seed": 1}, 3),
        ({"measures": ["cc", "r"]}, 0),
        ({"cc2_sample": 5}, 0),
    ],
)
def test_compare_edits_large_networks_if_it_wants_the_six(monkeypatch, options, n_edited):
    pairs, edited, follow = models.erdos_renyi(8000, 32_000).edges(), [], series.Series._follow
    graphs = [Graph.from_edges(pairs[first:], n_nodes=8000) for first in range(5)]
    expected = compare([node_features(graph, **options) for graph in graphs], **options)
    monkeypatch.setattr(batch, "LARGE_NETWORK_ENTRIES", 1000)
    monkeypatch.setattr(series.Series, "_follow", lambda *given: edited.append(1) or follow(*given))
    found = compare(graphs, threads=1, **options)
    np.testing.assert_array_equal(found.fingerprints, expected.fingerprints)
    assert len(edited) == n_edited
