"""Matrices of which one triangle is filled: half of a symmetric one, or an acyclic network."""

import numpy as np
import pandas as pd
import pytest

from fastbta import InputError, InputWarning, as_graph, read_graph
from tests.io.views import links, says, weights

HALF = {"a-b": 1, "a-d": 4, "b-c": 2, "c-d": 3}
FULL_UPPER = np.triu(np.arange(1.0, 37).reshape(6, 6), 1)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,d\na,,,,\nb,1,,,\nc,0,2,,\nd,4,0,3,\n",
        ",a,b,c,d\na,0,1,0,4\nb,,0,2,0\nc,,,0,3\nd,,,,0\n",
        ",a,b,c,d\na,NA,1,0,4\nb,NA,NA,2,0\nc,NA,NA,NA,3\nd,NA,NA,NA,NA\n",
        "  a b c\nb 1\nc 0 2\nd 4 0 3\n",
        ",b,c,d\na,1,0,4\nb,,2,0\nc,,,3\n",
        "4\na\nb 1\nc 0 2\nd 4 0 3\n",
        "Distances in km\n\na\nb 1\nc 0 2\nd 4 0 3\n",
        "a\nb 1\nc 0 2\nd 4 0 3\n",
        "a b c d\n1\n1 1\n0 2 1\n4 0 3 1\n",
    ],
)
def test_a_half_that_is_left_out_mirrors_the_other(read, text):
    graph = read(text)
    assert (weights(graph), list(graph.labels)) == (HALF, list("abcd"))
    assert says(graph, "taken to stand for both")
    assert read(text, directed=True).n_edges == 4


def test_a_sheet_without_names_or_diagonal(tmp_path):
    path = tmp_path / "a.xlsx"
    pd.DataFrame([[1, None, None], [0, 2, None], [4, 0, 3]]).to_excel(
        path, header=False, index=False
    )
    with pytest.raises(InputError, match="without its diagonal, pass format='triangle'"):
        read_graph(path)
    assert weights(read_graph(path, format="triangle")) == {"0-1": 1, "0-3": 4, "1-2": 2, "2-3": 3}


def test_mrtrix_says_that_it_writes_a_half(read):
    text = "# command_history: tck2connectome a.tck b.mif c.csv\n9,5.5,0\n0,0,2\n0,0,7\n"
    assert weights(read(text)) == {"0-1": 5.5, "1-2": 2}


@pytest.mark.parametrize("matrix", [FULL_UPPER, FULL_UPPER.T, np.eye(6) + 2 * np.eye(6, k=1)])
def test_zeros_beside_a_full_or_looped_triangle_are_asked_about(tmp_path, matrix):
    np.save(path := tmp_path / "a.npy", matrix)
    with pytest.raises(InputError, match=r"one triangle.*directed=False.*directed=True"):
        read_graph(path)
    half = matrix - np.diag(matrix.diagonal())
    for directed, expected in (False, half + half.T), (True, half):
        graph = read_graph(path, directed=directed, threshold=0.1)
        np.testing.assert_array_equal(graph.to_scipy().toarray(), expected)


def test_nan_beside_a_triangle(tmp_path):
    np.save(path := tmp_path / "a.npy", np.where(FULL_UPPER > 0, FULL_UPPER, np.nan))
    assert links(read_graph(path, threshold=20)) == {"3-4", "3-5", "4-5"}


@pytest.mark.parametrize("matrix", [3 * np.eye(6, k=1), FULL_UPPER > 0])
def test_an_acyclic_network_stays_directed(tmp_path, matrix):
    np.save(path := tmp_path / "a.npy", matrix)
    with pytest.warns(InputWarning, match="one triangle.*read as directed"):
        assert read_graph(path).directed


def test_an_object_is_taken_at_its_word():
    graph = as_graph(FULL_UPPER)
    assert graph.directed
    assert says(graph, "only one triangle")
