import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from fastbta import Graph, GraphBatch, InputError, models
from fastbta.examples import karate, simpsons
from tests.batches import batch_and_loop, raw_batches


def assert_same_graphs(found, expected):
    assert len(found) == len(expected)
    for one, other in zip(found, expected, strict=True):
        assert one.directed == other.directed
        for name in ("indptr", "indices", "weights", "coordinates"):
            assert_array_equal(getattr(one, name), getattr(other, name), strict=True)


@given(raw_batches(), st.booleans())
def test_the_members_are_the_graphs_of_a_loop(raw, has_extras):
    batch, graphs = batch_and_loop(*raw, has_extras)
    for each in (batch, GraphBatch.from_graphs(graphs), pickle.loads(pickle.dumps(batch))):
        assert_same_graphs(each, graphs)
        assert_same_graphs([each[-1]], graphs[-1:])
        assert each.n_nodes.tolist() == [graph.n_nodes for graph in graphs]
        assert each.n_edges.tolist() == [graph.n_edges for graph in graphs]
        assert each.offsets[-1] == sum(each.n_nodes) and not each.offsets.flags.writeable


@given(raw_batches(), st.data())
def test_a_part_is_a_batch(raw, data):
    batch, graphs = batch_and_loop(*raw, has_extras=True)
    places = data.draw(st.lists(st.integers(-len(graphs), len(graphs) - 1)))
    run, mask = data.draw(st.slices(len(graphs))), np.arange(len(graphs)) % 2 == 1
    for each in (batch, GraphBatch.from_graphs(graphs)):
        assert isinstance(each[run], GraphBatch)
        assert_same_graphs(each[run], graphs[run])
        assert_same_graphs(each[places], [graphs[place] for place in places])
        assert_same_graphs(each[mask], graphs[1::2])
        with pytest.raises(IndexError):
            each[len(graphs)]


def test_graphs_keep_their_names_and_labels():
    batch = GraphBatch.from_graphs([karate(), nx.path_graph("abc")])
    assert batch.names == ("karate", "1")
    assert batch[1:][0].labels.tolist() == ["a", "b", "c"]
    assert GraphBatch.from_graphs({0: karate(), "ring": models.ring(5, 2)}).names == ("0", "ring")


class Tensor:
    def __init__(self, values):
        self._values = values

    def __array__(self, dtype=None, copy=None):
        return self._values


@pytest.mark.parametrize("dtype", [np.int64, np.int32, np.uint8, np.float32])
def test_anything_that_converts_to_an_array_serves_and_is_left_alone(dtype):
    links, networks = np.array([[3, 0, 1], [2, 1, 1]], dtype), np.array([0, 0, 1, 1], dtype)
    batch = GraphBatch.from_edges(Tensor(links), batch=Tensor(networks))
    assert [graph.edges().tolist() for graph in batch] == [[[0, 1]], [[0, 1]]]
    assert repr(batch).endswith("2 networks: 4 nodes, 2 links, undirected; dropped 1 self-loop)")
    assert links.tolist() == [[3, 0, 1], [2, 1, 1]]


def test_two_links_are_columns_too():
    batch = GraphBatch.from_edges([[0, 2], [1, 3]], batch=[0, 0, 1, 1])
    assert batch.n_edges.tolist() == [1, 1]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("edge_index", "batch", "message"),
    [
        ([[0, 1], [1, 2]], [0, 0, 1], r"\[:, 1\] links node 1 of network 0 to node 2 of network 1"),
        ([[2], [0]], [0, 0, 1], r"\[:, 0\] links node 2 of network 1 to node 0 of network 0"),
        ([[0], [1]], [0, 0, 2, 1], r"sorted, but batch\[3\] is 1, after 2"),
        ([[0], [1]], [0, 0, 2], r"batch\[2\] is 2, where network 1 is due"),
        ([[0], [1]], [7, 7], r"batch\[0\] is 7, where network 0 is due"),
        ([[0], [1]], [0, 0.5], r"batch\[1\] is 0.5"),
        ([[0, 1], [1, 2]], [0, 0], r"edge_index: targets\[1\] is 2, but the nodes run from 0 to 1"),
        ([[0, -1], [1, 0]], [0, 0], r"edge_index: sources\[1\] is -1"),
        ([[0.5], [1]], [0, 0], "whole numbers"),
        ([[0, 1]] * 3, [0, 0], r"\(2, links\), not \(3, 2\); pass its transpose"),
        ([[], []], [], "batch needs a network's number for each node"),
        ([[0], [1]], None, "batch"),
    ],
)
def test_bad_arrays_are_refused_with_the_place(edge_index, batch, message, directed):
    with pytest.raises(InputError, match=message):
        GraphBatch.from_edges(edge_index, batch=batch, directed=directed)


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        ([], "no networks"),
        (Graph.from_edges([(0, 1)]), "put it in a list"),
        ([karate(), simpsons()], "network 1: it is directed, but the first is undirected"),
        ({"a": karate(), "b": None}, "network b: "),
    ],
)
def test_bad_graphs_are_refused(graphs, message):
    with pytest.raises(InputError, match=message):
        GraphBatch.from_graphs(graphs)
