import numpy as np
import pytest

from fastbta import Graph, InputError, InputWarning, as_graph, read_graph


@pytest.fixture(params=["in memory", "saved"])
def again(request, tmp_path):
    """Apply options to a Graph that is already built."""

    def from_file(graph, **options):
        graph.save(tmp_path / "saved.npz")
        return read_graph(tmp_path / "saved.npz", **options)

    return from_file if request.param == "saved" else as_graph


def test_a_cut_ends_the_warning_that_asked_for_it(again):
    matrix = np.add.outer(2.0 ** np.arange(5), 2.0 ** np.arange(5)) * (1 - np.eye(5))
    with pytest.warns(InputWarning, match="100% of all pairs"):
        graph = as_graph(matrix)
    assert again(graph).notices == graph.notices
    cut = again(graph, density=0.2)
    assert cut.notices == ("kept the strongest 2 links, of weight 20 or more",)


def test_weights_are_dropped(again):
    assert again(Graph.from_edges([0], [1], weights=[2]), weight=False).weights is None


def test_links_of_weight_zero_are_not_promised_back(again, save):
    with pytest.warns(InputWarning, match="left out 1 link"):
        graph = read_graph(save("source,target,weight\na,b,1\nb,c,0\nc,d,2\n"))
    with pytest.warns(InputWarning, match="cannot bring back the links of weight 0") as caught:
        assert again(graph, weight=False).notices[-1] == str(caught[0].message)


def test_a_cut_without_weights_points_to_the_source(again):
    with pytest.raises(InputError, match="when you read the original file"):
        again(Graph.from_edges([0], [1]), threshold=1)


def test_arcs_that_were_read_as_links_are_not_silently_doubled(save, tmp_path):
    with pytest.warns(InputWarning, match="looks directed"):
        graph = read_graph(save("a b\nb a\nb c\n"))
    with pytest.warns(InputWarning, match="cannot bring back each link's direction"):
        assert as_graph(graph, directed=True).n_edges == 4
    graph.save(path := tmp_path / "saved.npz")
    assert read_graph(path, directed=False).n_edges == 2
    with pytest.raises(InputError, match=r"directed=True .* cannot apply.* the original file"):
        read_graph(path, directed=True)
