import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from fastbta import Graph, InputError, InputWarning, as_graph
from tests.io.views import links, says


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
    with pytest.warns(InputWarning, match=f"{why}.*mean nothing.*threshold=.*--density"):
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
