"""UCINET's DL and NetDraw's VNA."""

import pickle

import pytest

from fastbta import InputError, InputWarning, read_graphs
from tests.io.views import links, says, weights

NAMES = "labels:\na,b,c,d\n"
DL_FILES = [
    f"DL N = 4\n{NAMES}Data:\n0 2 0 0\n2 0 3 0\n0 3 0 0\n0 0 0 0\n",
    f"dl n 4 format=fm diagonal absent\n{NAMES}data:\n2 0 0 2 3\n0 0 3 0 0 0 0\n",
    'DL\nNR=4, NC=4\nROW LABELS:\n"a"\n"b"\n"c"\n"d"\nCOLUMN LABELS:\nd c b a\nDATA:\n'
    "0 0 2 0\n0 3 0 2\n0 0 3 0\n0 0 0 0\n",
    "dl n=4 labels embedded\ndata:\na b c d\na 0 2 0 0\nb 2 0 3 0\nc 0 3 0 0\nd 0 0 0 0\n",
    f"dl n=4 format=lowerhalf\n{NAMES}data:\n0\n2 0\n0 3 0\n0 0 0 0\n",
    f"dl n=4\n{NAMES}format = upperhalf\ndiagonal = absent\ndata:\n2 0 0\n3 0\n0\n",
    "dl n=4 format=lh diagonal=no row labels embedded data:\na\nb 2\nc 0 3\nd 0 0 0\n",
    f"dl\nformat=edgelist1\nn=4\n{NAMES}data:\n1 2 2\n2 1 2\n2,3,3\n3 2 3\n",
    "dl n=4 format=el1\nlabels embedded:\ndata:\na b 2\nb a 2\nb c 3\nc b 3\nd\n",
]
DL_LINKS = {
    "dl n=3 data: 0 1 0 0 0 1 1 0 0": {"1>2", "2>3", "3>1"},
    "dl n=3 format=nodelist1 data:\n1 2 3\n2\n": {"1>2", "1>3"},
    "dl n=3 format=nl1 labels embedded data:\n3 2\n2 1\n": {"3>2", "2>1"},
    "dl n=2 format=el1 labels:\nAnn Lee\nn\ndata:\n1 2\n": {"Ann Lee>n"},
    'dl n=2 format=el1 labels: "data:" labels\ndata:\n1 2\n': {"data:>labels"},
    "dl nr=1 nc=2 row labels: a col labels: x y data: 1 1": {"a-x", "a-y"},
    "dl n=2 row labels: a b col labels: x y data: 1 1 0 1": {"a-x", "a-y", "b-y"},
    "dl nr=2 nc=2 format=edgelist2 data:\n1 1\n": {"left:1-right:1"},
    "dl nr=2 nc=1 format=nodelist2 labels embedded data:\na x\nb x\n": {"a-x", "b-x"},
}
VNA = (
    '*Node data\nID Age\n"a b" 30\nc 40\nd 50\n*Node properties\nID x y\n"a b" 1 2\nc 3 4\nd 5 6\n'
    '*Tie data\nFROM TO talk strength\n"a b" c 1 2\nc, d, 0, 3\n'
    '*Tie properties\nFROM TO size\n"a b" c 9\n'
)


@pytest.mark.parametrize("text", DL_FILES)
def test_layouts(read, text):
    graph = read(text)
    assert (list(graph.labels), weights(graph)) == (list("abcd"), {"a-b": 2, "b-c": 3})


@pytest.mark.parametrize(("text", "expected"), DL_LINKS.items())
def test_direction_labels_and_two_modes(read, text, expected):
    assert links(read(text)) == expected


@pytest.mark.parametrize(
    "data", ["data:\n0 1\n1 0\n0 0\n0 0\n", "format=edgelist1 data:\n1 2\n2 1\n!\n1 1\n"]
)
def test_several_matrices(read, save, data):
    text = f"DL\nN=2 NM=2\nLEVEL LABELS:\nLIKES\nHATES\n{data}"
    graphs = pickle.loads(pickle.dumps(read_graphs(save(text, "a.dl"))))
    assert graphs.names == ("a/LIKES", "a/HATES")
    assert list(map(links, graphs)) == [{"1-2"}, set()]
    assert links(read(text, variable="LIKES")) == {"1-2"}
    with pytest.raises(InputError, match=r"'LIKES', 'HATES'.*variable="):
        read(text)


def test_missing_values_and_unnamed_nodes(read):
    graph = read("dl n=3 format=lowerhalf data: na 1 0 1E38 0 0")
    assert links(graph) == {"1-2"} and says(graph, "2 missing values")
    with pytest.warns(InputWarning, match="1 node more"):
        assert read("dl n=3 format=el1 labels embedded data:\na b\n").n_nodes == 3


def test_vna(read):
    graph = read(VNA)
    assert weights(graph) == {"a b>c": 2, "c>d": 3}
    assert graph.coordinates.tolist() == [[1, 2], [3, 4], [5, 6]]
    assert graph.attributes["Age"].tolist() == [30, 40, 50]
    with pytest.warns(InputWarning, match="weight 0"):
        assert links(read(VNA, weight="talk", directed=True)) == {"a b>c"}
        assert links(read("*tie data\nfrom to kin work\na b 0 1\nb c 0 0\n")) == {"a>b"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dl n=2\ndata:\n0 1\n1\n", "line 2.*4 values.*3"),
        ("dl n=2\ndata:\n0 1\n1 x\n", "line 4.*'x'"),
        ("dl n=2\nlabels:\na b c\ndata:\n0 1 1 0\n", "2 labels"),
        ("dl n=2\n0 1\n1 0\n", "line 2.*DATA:"),
        ("dl n=2 format=blockmatrix data:", "blockmatrix"),
        ("dl n=2 format=nodelist1b data:\n1 2\n", "2 rows"),
        ("dl n=2 format=nodelist1b data:\n1 2\n2 1\n", "line 3.*a count"),
        ("dl n=2 format=el1 data:\n1 3\n", "line 2.*no node 3"),
        ("dl n=2 format=el1 data:\na b\n", "LABELS EMBEDDED"),
        ("dl n=2 format=el1 labels embedded data:\na b\nb c\n", "line 3.*'c'"),
        ("dl n=2 nm=2 format=el1 data:\n1 2\n", "2 matrices"),
        ("dl n=2 row labels: a b col labels: b c data: 0 1 1 0", "only some"),
        ("*Node data\nID\na\n", "no .Tie data"),
        ("*Tie data\na b\nb c\n", "line 2.*from to"),
        ("*Tie data\nfrom to\nAnn Lee Bob\n", "line 3.*quotes"),
        ('*Tie data\nfrom to\na "b\n', "line 3.*not closed"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
