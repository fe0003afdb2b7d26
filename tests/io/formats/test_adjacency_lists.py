import networkx as nx
import pytest

from fastbta import InputError, as_graph, read_graph
from tests.io.tables.test_readings import read_as_advised
from tests.io.views import links, networkx_weights, weights


@pytest.mark.parametrize("name", ["a.txt", "a.adjlist"])
@pytest.mark.parametrize("labels", ["1234", ("ann", "bob", "cy", "di")])
@pytest.mark.parametrize(
    "pattern",
    [
        "{0}: {1} {2}\n{1}: {2}\n{3}:\n",
        "{0}:{1},{2}\n{1}:{2}\n{3}:\n",
        "{0}:{1} {2}\n{1}:{2}\n{3}\n",
        "{0} : {1}, {2}\n{1} : {2}\n{3} :\n",
        "{0}:\t{1}\t{2}\n{1}:\t{2}\n{3}:\n",
        "{0}:{1}\n{0}:{2}\n{1}:{2}\n{3}:\n",
        "# friends\n{0}: {1}; {2};\n\n{1}: {2};\n{3}:",
        "{0}: ['{1}', '{2}']\n{1}: ['{2}']\n{3}: []\n",
    ],
)
def test_every_spelling_of_the_colon(read, name, labels, pattern):
    graph = read(pattern.format(*labels), name)
    assert list(graph.labels) == list(labels)
    assert graph.edges().tolist() == [[0, 1], [0, 2], [1, 2]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("New York: Boston, San José\nBoston:\n", {"Boston-New York", "New York-San José"}),
        ("GO:1: GO:2 GO:3\nGO:2:\n", {"GO:1-GO:2", "GO:1-GO:3"}),
        ("GO:1 GO:2 GO:3\nGO:2\n", {"GO:1-GO:2", "GO:1-GO:3"}),
        ("a -> b, c\nb ->\n", {"a-b", "a-c"}),
        ("a b c,d e\nb e f\ne f\n", {"a-b", "a-c,d", "a-e", "b-e", "b-f", "e-f"}),
        ("a: x y\n", {"a-x", "a-y"}),
        ("a:b\nc:d\n", {"a-b", "c-d"}),
    ],
)
def test_labels_with_spaces_and_colons(read, text, expected):
    assert links(read(text, "a.adjlist")) == expected


@pytest.mark.parametrize(
    "text", ["chr1:100 TP53\nchr2:200 TP53\n", "Alien: Covenant,ann\nAlien: Romulus,ann\n"]
)
def test_a_colon_within_a_label_makes_no_adjacency_list(read, text):
    assert read(text).n_nodes == 3


@pytest.mark.parametrize("network", [nx.grid_2d_graph(3, 3), nx.line_graph(nx.grid_2d_graph(2, 3))])
def test_tuples_as_networkx_writes_them(tmp_path, network):
    nx.write_adjlist(network, tmp_path / "grid")
    assert weights(read_graph(tmp_path / "grid")) == networkx_weights(network)


def test_as_many_neighbours_on_every_line(read):
    text = "".join(f"{n},{(n + 1) % 9},{(n + 3) % 9}\n" for n in range(9))
    with pytest.raises(InputError, match="format='adjlist'"):
        read(text)
    assert read(text, format="adjlist").n_edges == 18


@pytest.mark.parametrize(
    "text",
    [
        "1\t2,3\n2\t3,4\n3\t4\n",
        "node,neighbours\n1,2;3\n2,3;4\n3,4\n",
        'node,neighbours\n1,"[2, 3]"\n2,"[3, 4]"\n3,[4]\n4,[]\n',
        "node,neighbours\n1,2,3\n2,3,4\n3,4\n",
    ],
)
def test_neighbours_in_one_cell_or_below_a_header(read, text):
    graph = read_as_advised(read, text, "adjacency list")
    assert links(graph) == {"1-2", "1-3", "2-3", "2-4", "3-4"}


@pytest.mark.parametrize("text", ["1\xa02\xa03\n2\xa03\n", "1 2\xa03\n2 3\n"])
def test_no_break_spaces_between_labels(read, text):
    assert links(read(text, "a.adjlist")) == {"1-2", "1-3", "2-3"}
    assert links(read_as_advised(read, text, "adjacency list")) == {"1-2", "1-3", "2-3"}


def test_no_break_spaces_within_labels_and_numbers(read):
    graph = read("Old\xa0Quay a 1\xa0200\na b 1\n")
    assert weights(graph) == {"Old\xa0Quay-a": 1200, "a-b": 1}


@pytest.mark.parametrize("name", ["a.txt", "a.adjlist"])
@pytest.mark.parametrize(
    "printed", [{1: [2], 2: [3]}, {"1": {"2": {}}, "2": {"3": {}}}, [(1, 2), (2, 3)]]
)
def test_printed_python_objects(read, name, printed):
    with pytest.raises(InputError, match=r"printed Python.*networkx\.Graph\(x\)"):
        read(str(printed), name)
    assert links(as_graph(nx.Graph(printed))) == {"1-2", "2-3"}
