import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from fastbta import Graph, InputError, as_graph
from tests.io.views import links, weights

ARCS = np.array([[0, 2.0, 0, 0], [0, 0, 3, 0], [1, 0, 0, 0], [0, 0, 0, 0]])


@pytest.mark.parametrize("matrix", [ARCS, ARCS + ARCS.T])
@pytest.mark.parametrize(
    "convert",
    [
        *(
            getattr(sparse, f"{layout}_{kind}")
            for layout in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
            for kind in ("array", "matrix")
        ),
        np.asfortranarray,
        np.ndarray.tolist,
        lambda matrix: matrix.view(np.matrix),
        lambda matrix: matrix.astype(np.float16),
        lambda matrix: matrix.astype(np.uint8),
        lambda matrix: np.ma.masked_equal(np.where(matrix, matrix, 9), 9),
        pd.DataFrame,
    ],
)
def test_matrices(matrix, convert):
    graph = as_graph(convert(matrix))
    assert graph.directed == (matrix is ARCS)
    assert graph.notices == ()
    np.testing.assert_array_equal(graph.to_scipy().toarray(), matrix)


def test_a_memory_map_is_read_in_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("fastbta.io.building.matrices._BLOCK_ENTRIES", 12)
    np.save(tmp_path / "a.npy", ARCS)
    graph = as_graph(np.load(tmp_path / "a.npy", mmap_mode="r"))
    np.testing.assert_array_equal(graph.to_scipy().toarray(), ARCS)


def test_a_clean_csr_matrix_is_not_copied():
    matrix = sparse.csr_array(ARCS + ARCS.T)
    assert np.shares_memory(as_graph(matrix).indices, matrix.indices)


@pytest.mark.parametrize("layout", ["coo", "csr", "csc"])
def test_untidy_sparse_matrices_are_cleaned_and_left_alone(layout):
    rows, columns = np.array([0, 0, 0, 1, 1, 2]), np.array([2, 1, 1, 1, 0, 0])
    values = np.int8([0, 100, 100, 1, 1, 0])
    entries = (values, (rows, columns)) if layout == "coo" else (values, columns, [0, 3, 5, 6])
    matrix = getattr(sparse, f"{layout}_array")(entries, shape=(3, 3))
    matrix.data.flags.writeable = False
    graph = as_graph(matrix)
    assert weights(graph) == {"0-1": 100.5}
    assert (graph.dropped_self_loops, graph.merged_repeats, matrix.nnz) == (1, 1, 6)


@pytest.mark.parametrize(
    ("layout", "part", "value"),
    [
        *((layout, "indices", value) for layout in ("csr", "csc", "bsr") for value in (10**9, -1)),
        *((layout, "indptr", value) for layout in ("csr", "csc", "bsr") for value in (10**9, -1)),
        ("coo", "row", 10**9),
        ("coo", "col", -1),
    ],
)
def test_malformed_indices_are_refused(layout, part, value):
    matrix = sparse.csr_array(np.kron(ARCS, np.eye(3))).asformat(layout)
    getattr(matrix, part)[1] = value
    with pytest.raises(InputError):
        as_graph(matrix)


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        (np.zeros((0, 0)), "no nodes"),
        (sparse.csr_array((0, 0)), "no nodes"),
        (nx.Graph(), "no nodes"),
        (np.zeros((3, 2)), "square.*from_edges"),
        (sparse.csr_array((3, 2)), "square"),
        (np.zeros((2, 3, 3)), "read_graphs"),
        (np.diag([np.nan, 0]), r"\[0, 0\] is nan"),
        (sparse.csr_array([[0, np.inf], [0, 0]]), "finite"),
        (np.eye(2) * 1j, "real"),
        ([["a", "b"], ["c", "d"]], "real"),
        ([[0, 1], [1]], "regular"),
        ([(0, 1), (1, 2)], "from_edges"),
        ({"a": ["b"]}, "dict"),
        (None, "NoneType"),
        (pd.DataFrame({"source": ["a", "b"], "target": [None, None]}), "every row has a blank end"),
        (pd.DataFrame({"source": [], "target": []}), "no links"),
        (pd.DataFrame({"from": [1, 2], "to": [2, 3], "weight": ["x", 1]}), "row 0.*weight=False"),
        (pd.DataFrame([[0, 1], [1, 0]]), "matrix or an edge list"),
        (pd.DataFrame(np.full((9, 4), 0.5)), "fractions"),
        (pd.DataFrame(ARCS, list("abcd"), list("wxyz")), "different names"),
    ],
)
def test_refusals(obj, message):
    with pytest.raises(InputError, match=message):
        as_graph(obj)


def test_a_graph_is_kept_or_turned():
    graph = Graph.from_edges([("a", "b"), ("b", "b")], directed=True, name="x")
    assert as_graph(graph) is as_graph(graph, directed=True) is graph
    turned = as_graph(graph, directed=False)
    assert (links(turned), turned.name, turned.dropped_self_loops) == ({"a-b"}, "x", 1)
    assert links(as_graph(turned, directed=True)) == {"a>b", "b>a"}


def test_a_path_is_read(save):
    assert links(as_graph(str(save("a b\n")), directed=True)) == {"a>b"}


def test_networkx():
    network = nx.MultiGraph([((0, 1), 7, {"weight": 2}), ((0, 1), 7), (7, "7")], name="x")
    nx.set_node_attributes(network, {(0, 1): (0, 1), 7: (2, 3), "7": (4, 5)}, "pos")
    graph = as_graph(network)
    assert list(graph.labels) == [(0, 1), 7, "7"]
    assert graph.to_scipy().toarray().tolist() == [[0, 3, 0], [3, 0, 1], [0, 1, 0]]
    assert (graph.name, graph.merged_repeats) == ("x", 1)
    assert graph.coordinates.tolist() == [[0, 1], [2, 3], [4, 5]]
    assert as_graph(network, directed=True).n_edges == 4
    assert weights(as_graph(nx.DiGraph([(2, 1, {"flow": 5})]), weight="flow")) == {"2>1": 5}
    assert as_graph(nx.empty_graph(3)).n_nodes == 3
    with pytest.raises(InputError, match="no link has an attribute called 'flow'"):
        as_graph(network, weight="flow")


def test_igraph():
    nodes = {"name": ["a", "b", "c"], "x": [0, 1, 2], "y": [3, 4, 5]}
    theirs = igraph.Graph(3, [(1, 0)], True, {"name": "x"}, nodes, {"weight": [2.5]})
    graph = as_graph(theirs)
    assert (weights(graph), graph.coordinates[2].tolist()) == ({"b>a": 2.5}, [2, 5])
    assert as_graph(igraph.Graph.Ring(5)).n_edges == 5


def test_networkit():
    theirs = networkit.Graph(4, weighted=True)
    theirs.addEdge(0, 3, 2.5)
    theirs.removeNode(1)
    graph = as_graph(theirs)
    assert (weights(graph), list(graph.labels)) == ({"0-3": 2.5}, [0, 2, 3])
    assert as_graph(networkit.Graph(2, directed=True)).directed


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"weight": [2, 3], "Target": [10**15, 5], "Source": [7, 10**15]}),
        pd.DataFrame([[7, 10**15, 2], [10**15, 5, 3]]),
        pd.DataFrame({"u": [7, 10**15], "v": [10**15, 5], "w": [2, 3]}, dtype="Int64"),
        pd.DataFrame({"x": [7, 10**15], "y": [10**15, 5], "count": [2, 3]}).set_index(["x", "y"]),
        pd.DataFrame({"from": pd.Categorical([7, 10**15]), "to": [10**15, 5], "weight": [2, 3]}),
    ],
)
def test_edge_frames(frame):
    graph = as_graph(frame)
    assert graph.labels.tolist() == [7, 10**15, 5]
    assert graph.to_scipy().toarray().tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]


def test_frames_with_named_columns_or_directions():
    frame = pd.DataFrame({"a": ["x"], "b": ["y"], "c": ["z"], "Type": ["Directed"]})
    assert links(as_graph(frame, source="c", target="a")) == {"z>x"}


def test_matrix_frames():
    frame = pd.DataFrame(ARCS, list("abcd"), list("abcd"))
    for shape in (frame, frame[list("dcab")], frame.reset_index(), frame.reset_index(drop=True)):
        assert weights(as_graph(shape)) == {"a>b": 2, "b>c": 3, "c>a": 1}


@pytest.mark.parametrize(
    ("obj", "remedy"),
    [
        ([(0, 1, 0.5), (1, 2, 0.3), (2, 0, 1)], "from_edges"),
        ([as_graph(np.ones((2, 2)))] * 2, "compare"),
    ],
)
def test_lists_that_only_resemble_a_matrix(obj, remedy):
    with pytest.raises(InputError, match=remedy):
        as_graph(obj)


def test_node_attributes_are_kept():
    network = nx.path_graph(2)
    network.add_nodes_from([(0, {"age": 7, "town": "Ulm"}), (1, {"age": 9})])
    attributes = as_graph(network).attributes
    assert (attributes["age"].tolist(), attributes["town"].tolist()) == ([7, 9], ["Ulm", None])


def test_igraphs_nan_is_no_value():
    theirs = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"age": [7.0, np.nan, 9.0]})
    theirs.es["weight"] = [np.nan, 2.5]
    graph = as_graph(theirs)
    assert weights(graph) == {"0-1": 1, "1-2": 2.5}
    assert graph.notices == ("gave the weight 1 to 1 link without one",)
    assert graph.attributes["age"].tolist() == [7, None, 9]
    theirs.es["weight"] = np.nan
    assert as_graph(theirs).weights is None


def test_the_advice_for_an_array_of_ids_leads_to_its_graph():
    pairs = np.array([[10, 500], [500, 70], [70, 10], [70, 9000]])
    for array, rows, advice in (pairs, pairs, "links"), (pairs.T, pairs, "edge_index.T"):
        with pytest.raises(InputError, match=rf"DataFrame\({advice}\)"):
            as_graph(array)
        assert links(as_graph(pd.DataFrame(rows))) == {"10-500", "500-70", "10-70", "70-9000"}
