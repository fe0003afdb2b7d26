"""Pajek, METIS, DIMACS and Matrix Market; and the two formats that list neighbours by label."""

import pytest

from fastbta import InputError, read_graphs
from tests.io.views import links, weights

BANNER = "%%MatrixMarket matrix"
PATH = {"1-2": 1, "2-3": 1}
HEAVY_PATH = {"1-2": 5, "2-3": 7}
FILES = [
    (".net", "*Vertices 4\n*Edges\n1 2\n2 3\n", PATH),
    (".net", "% note\n*Network x\n*vertices 4\n*arcs\n*edges\n1 2 5\n*Edges\n2 3 7\n", HEAVY_PATH),
    (".net", "*Vertices 4\n*Edgeslist\n2 1 3\n4\n*Arcslist\n", PATH),
    (".net", "*Vertices 4\n*Arcs\n1 2\n*Edges\n2 3 7\n", {"1>2": 1, "2>3": 7, "3>2": 7}),
    (".net", '*Vertices 4\n*Edges :1 "x"\n1 2 5 c Blue l "a b"\n2: 2 3 7 [1-5]\n', HEAVY_PATH),
    (".net", "*Vertices 4\n*Edges 2\n1 2 c Red\n2 3\n", PATH),
    (".net", "*Vertices 4\n*Matrix\n0 5 0 0\n5 0 7 0\n0 7 0 0\n0 0 0 0\n", HEAVY_PATH),
    (".net", "*Vertices 4\n*Matrix\n0 5 0 0\n0 0 0 0\n0 0 0 0\n0 0 0 0\n", {"1>2": 5}),
    (".net", "*Vertices 4 1\n*Matrix\n5 0 7\n", {"1-2": 5, "1-4": 7}),
    (".paj", "*Network x\n*Vertices 4\n*Edges\n1 2\n2 3\n*Partition p\n*Vertices 4\n1\n2\n", PATH),
    (".graph", "4 2\n2\n1 3\n2\n\n", PATH),
    (".graph", "% note\n4 2 0\n2\n% more\n1 3\n2\n\n\n\n", PATH),
    (".graph", "4 2\n3\n\n1 4\n3", {"1-3": 1, "3-4": 1}),
    (".graph", "4 2 1\n2 5\n1 5 3 7\n2 7\n\n", HEAVY_PATH),
    (".graph", "4 2 010\n9 2\n9 1 3\n9 2\n9\n", PATH),
    (".graph", "4 2 111 2\n1 9 9 2 5\n1 9 9 1 5 3 7\n1 9 9 2 7\n1 9 9\n", HEAVY_PATH),
    (".gr", "c note\np tw 4 2\n1 2\nc more\n2 3\n", PATH),
    (".col", "p edge 4 2\nn 1 9\ne 1 2\ne 2 3\n", PATH),
    (".net", "*Vertices 4\n*Edges\n1 2 5,0\n/* note */\n2 3 7\n*End\n", HEAVY_PATH),
    (".mtx", f"{BANNER} coordinate pattern symmetric\n% 4 4 2\n2 1\n3 2\n", PATH),
    (".gr", "p sp 4 2\na 1 2 5\na 2 3 7\n", {"1>2": 5, "2>3": 7}),
    (".mtx", f"{BANNER} coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n", PATH),
    (".mtx", f"{BANNER[1:]} coordinate real symmetric \n4 4 2\n2 1 5\n3 2 7e0\n", HEAVY_PATH),
    (".mtx", f"{BANNER} coordinate integer skew-symmetric\n4 4 2\n2 1 5\n3 2 -7\n", HEAVY_PATH),
    (".mtx", f"{BANNER} coordinate pattern general\n4 4 4\n2 1\n1 2\n3 2\n2 3\n", PATH),
    (".mtx", f"{BANNER} coordinate real general\n4 4 1\n2 1 0.5\n", {"2>1": 0.5}),
    (".mtx", f"{BANNER} array real general\n4 4\n0\n5\n" + "0\n" * 14, {"2>1": 5}),
    (".mtx", f"{BANNER} array real symmetric\n4 4\n0\n5\n0\n0\n0\n7\n0\n0\n0\n0\n", HEAVY_PATH),
]


@pytest.mark.parametrize(("suffix", "text", "expected"), FILES)
@pytest.mark.parametrize("is_named", [True, False])
def test_by_name_and_by_content(read, suffix, text, expected, is_named):
    graph = read(text, "network" + suffix * is_named)
    assert weights(graph) == expected
    assert list(graph.labels) == ["1", "2", "3", "4"]
    assert (graph.name, graph.notices) == ("network", ())


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        (".net", "*Vertices 2\n*Edges\n1 2\n\n2 3\n", "line 5: there is no node 3"),
        (".net", "*Vertices 2\n*Edgeslist\n1 0\n", "line 3: there is no node 0"),
        (".net", "*Vertices 2\n*Edges\n1 1.5\n", "line 3: there is no node 1.5"),
        (".net", "*Vertices 2\n*Edges\n1 2\n2", "line 4.*truncated"),
        (".net", "*Vertices 2\n*Edges\n1 b\n", "line 3.*'b'"),
        (".net", '*Vertices 3\n1 "a"\n2 "b"\n', "line 3.*truncated"),
        (".net", '*Vertices 1\n1 "a"\n2 "b"\n*Edges\n', "line 3: there is no node 2"),
        (".net", "*Vertices 2\n*Matrix\n0 1\n", "line 2.*declares 2 rows"),
        (".net", "*Vertices many\n*Edges\n", "line 1"),
        (".net", "*Vertices 0\n*Edges\n", "no nodes"),
        (".net", "1 2\n2 3\n", "format='edgelist'"),
        (".graph", "4 2\n2\n1 3\n", "line 1.*declares 4 nodes.*holds 2"),
        (".graph", "3 3\n2\n1 3\n2\n", "line 1.*declares 3 links"),
        (".graph", "3 2\n2\n1 4\n2\n", "line 3: there is no node 4"),
        (".graph", "3 2\n2\n1 3\n1\n", "line 3: node 2 lists 3"),
        (".graph", "2 1 1\n2 5\n1\n", "line 3.*a weight"),
        (".gr", "p tw 3 3\n1 2\n2 3\n", "line 1.*declares 3 links"),
        (".gr", "c\np sp 3 1\na 1 4 2\n", "line 3: there is no node 4"),
        (".mtx", f"{BANNER} coordinate pattern general\n3 3 2\n1 2\n", "line 2.*declares 2"),
        (".mtx", f"{BANNER} coordinate pattern general\n3 4 1\n1 2\n", "line 2.*square"),
        (".mtx", f"{BANNER} coordinate real general\n3 3 1\n1 2 nan\n", "line 3.*finite"),
        (".mtx", f"{BANNER} coordinate complex general\n3 3 1\n1 2 1 1\n", "line 1.*real"),
        (".sif", "a pp b\nb pp", "line 2.*truncated"),
    ],
)
def test_refusals(read, suffix, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "network" + suffix)


def test_pajek_labels_and_coordinates(read):
    text = '*Vertices 3\n 3 "St Mary\'s #2" 0.1 0.2 box\n1 bare 0.3 0.4 0.5\n2 "" 0.6 0.7\n*Edges\n'
    graph = read(text)
    assert list(graph.labels) == ["bare", "2", "St Mary's #2"]
    assert graph.coordinates.tolist() == [[0.3, 0.4], [0.6, 0.7], [0.1, 0.2]]
    assert read('*Vertices 2\n1 "a" 0.0 0.0\n2 "b" 0.0 0.0\n*Edges\n').coordinates is None


def test_a_pajek_project_with_two_networks(read, save):
    text = "*Network x\n*Vertices 2\n*Edges\n1 2\n*Network y\n*Vertices 3\n*Arcs\n3 1\n"
    with pytest.raises(InputError, match=r"'x', 'y'.*variable="):
        read(text)
    assert links(read(text, variable="y")) == {"3>1"}
    assert read_graphs(save(text, "both.paj")).names == ("both/x", "both/y")


def test_direction_can_be_overruled(read):
    assert links(read("*Vertices 2\n*Arcs\n2 1\n", directed=False)) == {"1-2"}
    assert links(read("2 1\n2\n1\n", "a.graph", directed=True)) == {"1>2", "2>1"}


def test_sif(read):
    graph = read("gene A\tbinds\tgene B\tC\nalone\n", "a.sif")
    assert list(graph.labels) == ["gene A", "gene B", "C", "alone"]
    assert links(graph) == {"gene A-gene B", "C-gene A"}
    assert links(read("a pp b c\nb pd c\n")) == {"a-b", "a-c", "b-c"}


def test_adjacency_list(read):
    graph = read("1 2 3\n2 3\n4\n", format="adjlist")
    assert (links(graph), graph.n_nodes) == ({"1-2", "1-3", "2-3"}, 4)


def test_matrix_market_without_a_banner(read):
    assert (
        links(read("3 3 2\n2 1\n3 2\n", "a.mtx")) == links(read("2 1\n3 2\n", "a.mtx")) == {*PATH}
    )
    with pytest.raises(InputError, match=r"line 1.*declares 3"):
        read("3 3 3\n2 1\n3 2\n", "a.mtx")


def test_dimacs_links_that_are_listed_from_both_ends(read):
    assert links(read("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n")) == {*PATH}


def test_pajek_lists_may_put_a_minus_before_a_node(read):
    assert links(read("*Vertices 3\n*Arcslist\n-1 2 -3\n")) == {"1>2", "1>3"}
    with pytest.raises(InputError, match="no node -1"):
        read("*Vertices 3\n*Arcs\n-1 2\n")


def test_pajek_node_attributes(read):
    graph = read(
        '*Network n\n*Vertices 3 1\n1 "a" 0.1 0.2 box ic Red [1-3, 5]\n2 "b" town "New York"\n'
        "*Edges\n1 2\n*Partition party\n*Vertices 3\n1\n2\n1\n*Vector age\n*Vertices 3\n.5\n1\n2\n"
        "*Vector of another network\n*Vertices 1\n7\n"
    )
    assert {name: values.tolist() for name, values in graph.attributes.items()} == {
        "shape": ["box", None, None],
        "ic": ["Red", None, None],
        "town": [None, "New York", None],
        "party": [1, 2, 1],
        "age": [0.5, 1, 2],
        "mode": [1, 2, 2],
        "bipartite": [0, 1, 1],
    }


@pytest.mark.parametrize(("rows", "isolated"), [("2 1\n3 2\n", "45"), ("2 1\n0 2\n", "34")])
def test_matrix_market_without_a_banner_keeps_its_isolated_nodes(read, rows, isolated):
    assert list(read("5 5 2\n" + rows, "a.mtx").labels[3:]) == list(isolated)
