"""A guess is a warning, or under `strict` an error."""

import numpy as np
import pytest

from fastbta import Graph, InputError, InputWarning, read_graph, read_graphs


def test_strict_refuses_a_guess_and_takes_its_remedy(save):
    path = save("1 2\n2 1\n2 3\n")
    with pytest.raises(InputError, match=r"no guess.*directed=True \(--directed\)"):
        read_graph(path, strict=True)
    with pytest.raises(InputError, match="no guess"):
        read_graphs([path], strict=True)[0]
    assert read_graph(path, strict=True, directed=True).n_edges == 3


def test_strict_lets_other_warnings_pass(read):
    with pytest.warns(InputWarning, match="weight 0"):
        assert read("from,to,weight\na,b,1\nb,c,0\n", strict=True).n_edges == 1


def test_an_edge_index_of_two_links_is_not_silently_transposed():
    edge_index = np.array([[0, 1], [2, 3]])
    with pytest.warns(InputWarning, match="edge_index.*two arguments"):
        assert Graph.from_edges(edge_index).edges().tolist() == [[0, 1], [2, 3]]
    assert Graph.from_edges(*edge_index).edges().tolist() == [[0, 2], [1, 3]]
    assert Graph.from_edges(np.array([[0, 1], [1, 2]])).notices == ()
    assert Graph.from_edges([(0, 1), (2, 3)]).notices == ()
