import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from fastbta import Graph, InputError, InputWarning, as_graph
from fastbta.io.writers.graphml import write_graphml
from tests.io.views import links, says, weights


def correlations(size, seed=0):
    return np.corrcoef(np.random.default_rng(seed).normal(size=(size, 40)))


@given(st.integers(6, 25), st.floats(0.05, 0.3), st.booleans(), st.booleans(), st.integers(0, 99))
def test_a_cut_keeps_the_strongest_links(size, density, directed, is_sparse, seed):
    matrix = np.random.default_rng(seed).random((size, size)) - 0.1
    matrix = matrix if directed else (matrix + matrix.T) / 2
    pairs = [(i, j) for i in range(size) for j in range(size) if (i != j if directed else i < j)]
    strongest = sorted(pairs, key=matrix.__getitem__)[-round(density * len(pairs)) :]
    obj = sparse.csr_array(matrix) if is_sparse else matrix
    for cut in ({"density": density}, {"threshold": matrix[strongest[0]]}):
        graph = as_graph(obj, **cut)
        assert graph.directed == directed
        assert graph.edges().tolist() == sorted(map(list, strongest))


def test_rounding_noise_at_the_cut_does_not_make_a_direction():
    matrix = np.array([[0, 0.5 + 2e-9, 0.1], [0.5 - 1e-9, 0, 0.9], [0.1, 0.9, 0]])
    assert links(as_graph(matrix, threshold=0.5)) == {"0-1", "1-2"}
    assert links(as_graph(matrix, density=2 / 3)) == {"0-1", "1-2"}


@pytest.mark.parametrize("convert", [np.array, sparse.csr_array])
def test_rounding_noise_in_place_of_a_zero(convert):
    graph = as_graph(convert([[0, 1, 1e-17], [1, 0, 1], [0, 1, 0]]))
    assert links(graph) == {"0-1", "1-2"}
    assert says(graph, "rounding noise")
    assert as_graph(convert([[0, 1e9, 1.0], [1e9, 0, 0], [0, 0, 0]])).directed
    assert as_graph(convert([[0, 1e-20, 1e-20], [1e-20, 0, 0], [0, 0, 0]])).directed


@pytest.mark.parametrize(
    ("matrix", "why"),
    [(np.abs(correlations(8)), "100% of all pairs"), (np.array([[0, -1], [-1, 0]]), "negative")],
)
def test_a_matrix_that_needs_a_cut_loads_and_says_so(matrix, why):
    with pytest.warns(InputWarning, match=f"{why}.*mean nothing.*threshold=.*density=0.1"):
        graph = as_graph(matrix)
    assert says(graph, why)
    assert graph.n_edges == len(matrix) * (len(matrix) - 1) // 2


def test_a_clique_is_just_a_clique():
    assert as_graph(np.ones((6, 6)) - 9 * np.eye(6)).n_edges == 15


def test_ties_shortfalls_and_empty_cuts_are_told():
    ring = Graph.from_edges(range(5), [1, 2, 3, 4, 0], weights=[1, 1, 1, 2, -1], labels="abcde")
    with pytest.warns(InputWarning, match="3 links tie"):
        assert links(as_graph(ring, density=0.2)) == {"d-e", "a-b"}
    with pytest.warns(InputWarning, match="only 4 are positive"):
        assert as_graph(ring, density=1).n_edges == 4
    with pytest.warns(InputWarning, match="no link is left"):
        assert as_graph(ring, threshold=3).n_nodes == 5
    with pytest.warns(InputWarning, match="no link is left"):
        assert as_graph(correlations(5), threshold=3).n_edges == 0


def test_a_cut_keeps_all_else(read):
    graph = read("a,b,1\nb,c,2\nc,c,5\nc,d,3\n", threshold=2)
    assert (links(graph), graph.name, graph.dropped_self_loops) == ({"b-c", "c-d"}, "network", 1)


@pytest.mark.parametrize(
    "options",
    [
        {"threshold": 0.1, "density": 0.1},
        {"threshold": float("nan")},
        {"threshold": "0.3"},
        {"density": 0},
        {"density": 10},
        {"directed": "no"},
        {"weight": True},
        {"weight": False, "threshold": 1},
        {"format": "docx"},
        {"encoding": "rot13"},
    ],
)
def test_bad_options(read, options):
    with pytest.raises(InputError, match=list(options)[-1]):
        read("a,b,1\n", **options)


VOTES = [(1, 2, 1), (1, 2, -1), (2, 3, 5)]
VOTE_ROWS = "1 2 1\n1 2 -1\n2 3 5\n"


@pytest.mark.parametrize(
    "source",
    [
        "source target weight\n" + VOTE_ROWS,
        "1 2 1\n2 1 -1\n2 3 5\n3 2 5\n",
        "% sym multisigned\n" + VOTE_ROWS,
        "*Vertices 3\n*Edges\n" + VOTE_ROWS,
        nx.MultiGraph([(a, b, {"weight": weight}) for a, b, weight in VOTES]),
    ],
)
def test_weights_that_cancel_leave_the_link(save, source):
    with pytest.warns(InputWarning, match="kept 1 link whose weights of opposite sign cancel"):
        graph = as_graph(save(source) if isinstance(source, str) else source)
    assert weights(graph) == pytest.approx({"1-2": 0, "2-3": 5})


@pytest.mark.parametrize("directed", [False, True])
def test_a_cancelled_link_survives_every_conversion(tmp_path, directed):
    graph = Graph.from_edges([0, 0, 1], [1, 1, 2], weights=[1, -1, 5], directed=directed)
    write_graphml(graph, pd.DataFrame(), tmp_path / "a.graphml", metadata={})
    for same in graph, graph.to_scipy(), graph.to_scipy().toarray(), tmp_path / "a.graphml":
        assert as_graph(same, directed=directed).edges().tolist() == [[0, 1], [1, 2]]
    assert as_graph(as_graph(graph, directed=True), directed=False).n_edges == 2
    assert [as_graph(graph, threshold=least).n_edges for least in (0, 1e-9)] == [2, 1]


def test_opposite_entries_of_a_matrix_leave_the_link(read):
    assert read("*Vertices 2\n*Matrix\n0 1\n-1 0\n").n_edges == 1
    graph = Graph.from_csr([0, 1, 2], [1, 0], weights=[1, -1])
    assert as_graph(graph.to_scipy()).n_edges == 1


def test_sums_neither_overflow_nor_wrap(read):
    assert weights(read("a,b,1.5e308\nb,a,1.5e308\n")) == {"a-b": 1.5e308}
    for kind in np.int8, np.uint8, np.int64, np.float16, np.float32:
        most = (np.iinfo if issubclass(kind, np.integer) else np.finfo)(kind).max
        graph = Graph.from_edges([(0, 1)] * 2, weights=np.array([most, most], kind))
        assert graph.weights.tolist() == [2 * float(most)] * 2
    with pytest.raises(InputError, match=r"more than a float.*weight=False"):
        read("a,b,1e308\na,b,1e308\n")
    assert read("a,b,1e308\na,b,1e308\n", weight=False).n_edges == 1


def test_an_arc_whose_weights_cancel_is_no_noise():
    entries = [1.0, 1.0, 1.0, -1.0], ([0, 1, 1, 1], [1, 0, 2, 2])
    with pytest.warns(InputWarning, match="cancel"):
        assert links(as_graph(sparse.coo_array(entries, shape=(3, 3)))) == {"0>1", "1>0", "1>2"}
