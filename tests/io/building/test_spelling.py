import pandas as pd
import pytest

from fastbta import InputError, InputWarning, as_graph
from tests.io.views import links, says, weights

HEADER = "source,target\n"


@pytest.fixture(autouse=True, params=["by row", "in bulk"])
def both_paths(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr("fastbta.io.tables.text_columns.BULK_READING_BYTES", 0)


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        ("5,1e+05\n100000,6\n", ["5", "100000", "6"]),
        ("5,3e3\n3000,6\n", ["5", "3000", "6"]),
        ("5,1.5e6\n1500000,6\n", ["5", "1500000", "6"]),
        ("1,2\n2.0,3.0\n", ["1", "2", "3"]),
        ("-1,-2.0\n-2,0.0\n", ["-1", "-2", "0"]),
        ("x,7.0\n7,8.0\n", ["x", "7", "8"]),
        ("1,4100000001234567.0\n4100000001234567,2.0\n", ["1", "4100000001234567", "2"]),
        ("a,Old\u00a0Quay\nOld Quay,b\n", ["a", "Old Quay", "b"]),
        ("a,Old  Quay\nOld\u202fQuay,b\n", ["a", "Old Quay", "b"]),
        ("a,Bo\u200b\n\ufeffBo,b\n", ["a", "Bo", "b"]),
    ],
)
def test_two_spellings_are_one_node(read, rows, labels):
    graph = read(HEADER + rows)
    assert (list(graph.labels), graph.edges().tolist()) == (labels, [[0, 1], [1, 2]])
    assert says(graph, "read ")


@pytest.mark.parametrize(
    "labels",
    [
        ["1.1", "1.10", "1", "1.0"],
        ["1e5", "100000", "2310009E13", "2E3"],
        ["Old\u00a0Quay", "a", "b", "c"],
        ["5", "1e+05", "6", "7"],
        ["US", "NA", "NA", "ZA"],
        ["well", "-", "-", "!"],
        ["1234567890123456700", "1234567890123450000", "1", "2"],
    ],
)
def test_other_labels_stay_as_typed(read, labels):
    graph = read(HEADER + "{},{}\n{},{}\n".format(*labels))
    assert list(graph.labels) == list(dict.fromkeys(labels))


@pytest.mark.parametrize(
    "rounded",
    [
        "1.23457E+17",
        '"1,23457E+17"',
        "1.2E+17",
        "1.23457e+06",
        "9007199254740992.0",
        "123456789012345000",
    ],
)
def test_rounded_ids_are_pointed_out(read, rounded):
    with pytest.warns(InputWarning, match="look rounded"):
        assert read(f"{HEADER}1,{rounded}\n2,3\n").n_nodes == 4


@pytest.mark.parametrize(
    ("mark", "names"),
    [
        *((mark, ("ann", "bo", "cy", "di")) for mark in ("-", "?", "#N/A", "#REF!", "n/a", "\\N")),
        *((mark, "1234") for mark in ("NA", "nan", "NULL", "None")),
        ("NA", ('"ann"', '"bo"', '"cy"', '"di"')),
    ],
)
def test_a_placeholder_is_no_node(read, mark, names):
    rows = "{3},{mark},1\n{0},{1},2\n{mark},{1},3\n{1},{2},4\n".format(*names, mark=mark)
    with pytest.warns(InputWarning, match="left out 2 links with a placeholder"):
        graph = read("source,target,weight\n" + rows)
    assert list(graph.labels) == [name.strip('"') for name in names[:3]]
    assert sorted(set(weights(graph).values())) == [2, 4]


def test_a_word_that_may_be_a_name_stays_a_node(read):
    assert links(read(HEADER + "ann,null\nann,bo\n")) == {"ann-null", "ann-bo"}
    with pytest.warns(InputWarning, match="'NA' was read as a node, with 2 links"):
        assert links(read(HEADER + "HA,NA\nNA,PB2\n")) == {"HA-NA", "NA-PB2"}


def test_each_row_keeps_its_direction_when_another_goes(read):
    with pytest.warns(InputWarning, match="placeholder"):
        graph = read("Source,Target,Type\na,-,Directed\na,b,Undirected\nb,c,Directed\n")
    assert links(graph) == {"a>b", "b>a", "b>c"}


def test_nothing_but_placeholders(read):
    with pytest.raises(InputError, match="no link is left"):
        read(HEADER + "ann,-\n")


@pytest.mark.parametrize("label", ["-", "?", ".", "N/A"])
def test_a_real_node_with_such_a_name_is_kept_as_advised(read, label):
    text = f"{HEADER}ann,{label}\nann,bo\n"
    with pytest.warns(InputWarning, match="keep_placeholders=True"):
        assert links(read(text)) == {"ann-bo"}
    assert list(read(text, keep_placeholders=True).labels) == ["ann", label, "bo"]
    frame = pd.DataFrame({"source": ["ann", "ann"], "target": [label, "bo"]})
    assert as_graph(frame, keep_placeholders=True).n_edges == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.sif", "ann pp bo\nbo\u200b pp cy\ndi pp -\n"),
        ("a.adjlist", "ann bo\nbo\u200b cy\ndi -\n"),
        ("a.txt", "ann: bo\nbo\u200b: cy\ndi: -\n"),
    ],
)
def test_lists_of_neighbours_are_cleaned_too(read, name, text):
    with pytest.warns(InputWarning, match="placeholder"):
        graph = read(text, name)
    assert (list(graph.labels), links(graph)) == (["ann", "bo", "cy", "di"], {"ann-bo", "bo-cy"})
