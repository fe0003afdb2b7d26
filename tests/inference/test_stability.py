import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fastbta import Graph, InputError, analyze, examples, node_features, stability
from tests import naive
from tests import plain_workflow as plain


class Spy:
    """A constant measure, which changes no result, that keeps the graphs that it is shown."""

    def __init__(self):
        self.graphs = []

    def __call__(self, graph):
        self.graphs.append(graph)
        return np.zeros(graph.n_nodes)


def thinned_graphs(graph, **options):
    stability(graph, measures=["K", spy := Spy()], **options)
    return spy.graphs[1:]


def weight_of_links(graph):
    return dict(graph.to_scipy().todok().items())


def test_frequencies_and_overlaps_against_plain_analyses():
    graph, spy = examples.karate(), Spy()
    result = stability(graph, drop=0.05, repeats=8, measures=[*node_features(graph).names, spy])
    whole, *repeats = (
        set(plain.analyze(naive.measures(34, seen.edges().tolist(), False)).singular)
        for seen in spy.graphs
    )
    assert set(result.analysis.singular) == whole
    assert result.w.tolist() == [len(found) for found in repeats]
    assert_allclose(result.overlaps, [len(whole & found) / len(whole | found) for found in repeats])
    counts = [sum(node in found for found in repeats) for node in range(34)]
    assert_allclose(result.frequency, np.array(counts) / 8)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("drop", "n_left"), [(1e-9, 77), (0.1, 70), (0.999, 0)])
def test_only_links_go_and_at_least_one(directed, drop, n_left):
    graph = Graph.from_edges(
        examples.karate().edges()[:, ::-1],
        directed=directed,
        weights=np.arange(78) + 1.5,
        labels=[f"n{node}" for node in range(36)],
        coordinates=np.arange(72).reshape(36, 2),
    )
    for thinned in thinned_graphs(graph, drop=drop, repeats=3):
        assert (thinned.n_edges, thinned.directed) == (n_left, directed)
        assert weight_of_links(thinned).items() <= weight_of_links(graph).items()
        assert_array_equal(thinned.labels, graph.labels)
        assert_array_equal(thinned.coordinates, graph.coordinates)


def test_every_link_is_equally_likely_to_go():
    graph = examples.simpsons()
    kept = sum(thinned.to_scipy() for thinned in thinned_graphs(graph, drop=0.25, repeats=400))
    assert kept.nnz == 16
    assert_allclose(kept.data / 400, 0.75, atol=0.08)


def test_the_seed_alone_decides():
    first, again, other = (
        stability(examples.karate(), seed=seed, threads=threads).overlaps
        for seed, threads in [(1, 1), (1, 2), (2, 1)]
    )
    assert_array_equal(first, again)
    assert (first != other).any()


@pytest.mark.parametrize(
    "options",
    [
        {"rule": "ratio", "bandwidth": 0.5},
        {"rule": "hotelling", "alpha": 0.1, "components": 3},
        {"share": 0.2, "cc2_sample": 2, "seed": 3},
    ],
)
def test_every_repeat_uses_the_options(options):
    names, spy = ["cc2", "cc", "r", "coreness"], Spy()
    result = stability(examples.karate(), repeats=5, measures=iter([*names, spy]), **options)
    again = [analyze(seen, measures=names, **options).groups >= 0 for seen in spy.graphs[1:]]
    assert_allclose(result.frequency, np.mean(again, axis=0))


def test_no_singular_nodes_on_either_side_is_full_overlap():
    result = stability(Graph.from_edges([], n_nodes=3), repeats=2)
    assert (result.overlaps.tolist(), result.frequency.tolist()) == ([1, 1], [0, 0, 0])


def test_a_ring_gains_singular_nodes_when_cut():
    result = stability(Graph.from_edges(np.arange(50), (np.arange(50) + 1) % 50), repeats=2)
    assert (result.analysis.w, result.overlaps.tolist()) == (0, [0, 0])


def test_table_text_and_pickle():
    labels = ["<b>hub", *range(30)]
    star = Graph.from_edges(np.zeros(30, int), np.arange(30) + 1, labels=labels)
    result = pickle.loads(pickle.dumps(stability(star, repeats=4, w=2)))
    assert result.to_frame().iloc[0].tolist() == ["<b>hub", True, 1]
    assert "&lt;b&gt;hub" in result._repr_html_()
    assert repr(result).startswith("Stability(4 repeats without 1% of the links: mean overlap")


@pytest.mark.parametrize(
    "options",
    [{"drop": 0}, {"drop": 1}, {"drop": "1%"}, {"repeats": 0}, {"repeats": 10**20}, {"rule": "x"}],
)
def test_bad_values(options):
    with pytest.raises(InputError, match=f"^{next(iter(options))} must"):
        stability(examples.karate(), **options)


def test_features_alone_are_not_enough():
    with pytest.raises(InputError, match=r"\.graph"):
        stability(node_features(examples.karate()))
