import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from fastbta import Graph, InputError, InputWarning
from tests.graphs import build, raw_graphs


def links_of(graph):
    return [tuple(pair) for pair in graph.edges().tolist()]


@given(raw_graphs())
def test_links_are_simplified_and_what_goes_is_counted(raw):
    n_nodes, pairs, directed = raw
    kept = [(a, b) if directed or a < b else (b, a) for a, b in pairs if a != b]
    graph = build(*raw)
    assert (graph.n_nodes, graph.n_edges, graph.directed) == (n_nodes, len(set(kept)), directed)
    assert links_of(graph) == sorted(set(kept))
    assert graph.dropped_self_loops == len(pairs) - len(kept)
    assert graph.merged_repeats == len(kept) - len(set(kept))


@given(raw_graphs(most_nodes=5), st.sampled_from([None, False, True]), st.booleans())
def test_untidy_csr(raw, directed, mirrored):
    n_nodes, pairs, _ = raw
    pairs = sorted(pairs + [pair[::-1] for pair in pairs if mirrored], key=lambda pair: pair[0])
    indptr = np.searchsorted([a for a, _ in pairs], np.arange(n_nodes + 1))
    graph = Graph.from_csr(indptr, [b for _, b in pairs], directed=directed)

    arcs = {(a, b) for a, b in pairs if a != b}
    is_directed = arcs != {(b, a) for a, b in arcs} if directed is None else directed
    assert graph.directed == is_directed
    assert links_of(graph) == sorted(arcs if is_directed else {tuple(sorted(arc)) for arc in arcs})


def test_weights_add_in_one_direction_and_average_over_both():
    pairs, weights = [(0, 1), (0, 1), (1, 0), (1, 2), (2, 3)], [1, 2, 5, 7, 0]
    graph = Graph.from_edges(pairs, weights=weights)
    assert (links_of(graph), graph.weights.tolist()) == ([(0, 1), (1, 2)], [4, 4, 7, 7])
    assert Graph.from_edges(pairs, weights=weights, directed=True).weights.tolist() == [3, 5, 7]
    assert Graph.from_csr([0, 1, 2], [1, 0], weights=[1, 2]).weights.tolist() == [1.5, 1.5]


def test_clean_csr_is_shared_and_left_as_it_was():
    matrix = sparse.csr_array(np.ones((4, 4)) - np.eye(4))
    graph = Graph.from_csr(matrix.indptr, matrix.indices, weights=matrix.data)
    assert np.shares_memory(graph.indices, matrix.indices)
    assert matrix.indices.flags.writeable
    assert (graph.to_scipy() != matrix).nnz == 0


def test_links_by_label_keep_each_labels_identity():
    graph = Graph.from_edges([("7", 7), ("007", (1, 2)), (2**70, "7")])
    assert graph.labels.tolist() == ["7", 7, "007", (1, 2), 2**70]
    assert links_of(Graph.from_edges([("c", "a")], labels=["a", "b", "c"])) == [(0, 2)]


@pytest.mark.parametrize(
    "pairs", [[(0.0, 3.0)], np.array([[0.0, 3.0]]), np.array([[0, 3]], object)]
)
def test_whole_numbers_are_positions_whatever_their_type(pairs):
    assert links_of(Graph.from_edges(pairs)) == [(0, 3)]


def test_a_graph_is_immutable_also_after_pickling():
    original = Graph.from_edges([("a", "b")], weights=[2], coordinates=[[0], [1]], name="pair")
    for graph in original, pickle.loads(pickle.dumps(original)):
        assert repr(graph) == "Graph('pair': 2 nodes, 1 link, undirected)"
        for array in graph.indptr, graph.indices, graph.labels, graph.weights, graph.coordinates:
            assert not array.flags.writeable
        with pytest.raises(dataclasses.FrozenInstanceError):
            graph.directed = True
    with pytest.raises(TypeError, match="from_edges"):
        Graph([0, 1], [5])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Graph.from_edges([]), "no nodes"),
        (lambda: Graph.from_csr([0], []), "no nodes"),
        (lambda: Graph.from_edges([(0, -1)]), r"targets\[0\] is -1"),
        (lambda: Graph.from_edges([(0, 5)], n_nodes=5), "0 to 4"),
        (lambda: Graph.from_edges([(0, 2**40)]), "limit"),
        (lambda: Graph.from_edges([(0, 1.5)]), "whole numbers"),
        (lambda: Graph.from_edges([(0, 1, 2)]), "pair"),
        (lambda: Graph.from_edges([0, 1], [1]), "2 sources but 1 targets"),
        (lambda: Graph.from_edges([("a", None)]), "missing"),
        (lambda: Graph.from_edges([("a", "b")], labels=["a"]), "'b'"),
        (lambda: Graph.from_edges([(0, 1)], weights=[np.nan]), "finite"),
        (lambda: Graph.from_edges([(0, 1)], weights=[1, 2]), "1 weights"),
        (lambda: Graph.from_edges([(0, 1)], directed="no"), "True or False"),
        (lambda: Graph.from_edges([(0, 1)], n_nodes=3, labels="ab"), "labels"),
        (lambda: Graph.from_edges([(0, 1)], coordinates=[[0, 0]]), "one row for each"),
        (lambda: Graph.from_csr([0, 1, 2], [1, 2]), r"indices\[1\] is 2"),
        (lambda: Graph.from_csr([0, 1, 2], [1, 2**32]), r"indices\[1\]"),
        (lambda: Graph.from_csr([0, 2, 1, 2], [1, 0]), "never fall"),
        (lambda: Graph.from_csr([0, 1, 3], [1, 0]), "end at"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("n_links", [1, 3, 4])
def test_an_edge_index(n_links):
    edge_index = np.array([range(n_links), range(1, n_links + 1)])
    assert links_of(Graph.from_edges(edge_index)) == [(n, n + 1) for n in range(n_links)]


def test_two_weighted_links_are_no_edge_index():
    with pytest.raises(InputError, match="weights="):
        Graph.from_edges(np.array([[0, 1, 2.0], [1, 2, 3.0]]))


def test_ids_never_pass_through_floats():
    ids = np.array([2**60, 2**60 + 1], dtype=object)
    assert Graph.from_edges(ids, ["a", "a"]).labels.tolist() == [2**60, "a", 2**60 + 1]
    with pytest.raises(InputError, match=f"{2**60 + 2:,} nodes.*DataFrame"):
        Graph.from_edges(ids, ids[::-1])


def test_ids_taken_for_positions_are_pointed_out():
    with pytest.warns(InputWarning, match="98 of the 101 nodes.*n_nodes=101") as caught:
        assert Graph.from_edges([(3, 50), (50, 100)]).notices == (str(caught[0].message),)
    assert Graph.from_edges([(3, 50), (50, 100)], n_nodes=101).notices == ()
