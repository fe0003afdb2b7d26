"""What the specifications of GDF, JGF, graphology, VNA, DL, TNTP and DOT say, beyond the usual."""

import json

import pytest

from fastbta import InputError, InputWarning, read_graphs
from tests.io.views import links, says, weights

GDF_NODES = "nodedef>name VARCHAR\na\nb\nc\n"


@pytest.mark.parametrize(
    "type", ["REAL", "DECIMAL(10,2)", "double precision", "FLOAT NOT NULL", "FLOAT8", "Numeric (4)"]
)
def test_gdf_types(read, type):
    head = f"edgedef>node1 VARCHAR,node2 VARCHAR,weight {type},directed BOOL\n"
    assert weights(read(f"{GDF_NODES}{head}a,b,2.5,true\nb,c,3,TRUE\n")) == {"a>b": 2.5, "b>c": 3}


def test_gdf_types_of_node_attributes(read):
    head = "nodedef>name,old BOOL,age TINYINT,size REAL,Number of Posts INT\n"
    graph = read(f"{head}a,true,7,1,2\nb,false,8,2,NULL\nedgedef>node1,node2\na,b\n")
    found = {name: (it.dtype.kind, it.tolist()) for name, it in graph.attributes.items()}
    assert found == {
        "old": ("b", [True, False]),
        "age": ("i", [7, 8]),
        "size": ("f", [1, 2]),
        "Number of Posts": ("O", [2, None]),
    }


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ("label,node1,node2\nx,a,b", {"a>b": 1}),
        ("NODE2 VARCHAR,weight DOUBLE,Node1 VARCHAR\nb,2,a", {"a>b": 2}),
        ("node1,node2,weight,directed\na,b,null,null\nb,c,2,true", {"a>b": 1, "b>c": 2}),
        ("node1,node2\na,b\nedgedef>weight,node1,node2\n3,b,c", {"a>b": 1, "b>c": 3}),
    ],
)
def test_gdf_columns_go_by_name(read, edges, expected):
    found = weights(read(f"{GDF_NODES}edgedef>{edges}\n", directed=True))
    assert {link: weight for link, weight in found.items() if link != "b>a"} == expected


@pytest.mark.parametrize("head", ["label,name\nA,1\nB,2", "id,name,label\n1,x,A\n2,y,B"])
def test_gdf_ids_are_what_the_links_name(read, head):
    assert list(read(f"nodedef>{head}\nedgedef>node1,node2\n1,2\n").labels) == ["A", "B"]


def test_a_quoted_value_in_gdf_may_span_lines(read):
    text = "nodedef>name,label\n1,'two\nlines'\n2,'t Hart\n3,'c'\nedgedef>node1,node2\n1,2\n"
    assert list(read(text).labels) == ["two\nlines", "'t Hart", "c"]
    with pytest.raises(InputError, match="line 8"):
        read(text + "3\n")


def test_sif_from_r_and_from_spreadsheets(read):
    assert links(read('"a b"\t"pp"\t"c"\n', "a.sif")) == {"a b-c"}
    with pytest.raises(InputError, match="format='edgelist'"):
        read("a,pp,b\nb,pp,c\n", "a.sif")


EDGES = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
KEYED = [{"key": key} for key in "abc"]
JGF = {"nodes": {id: {} for id in "abc"}, "edges": EDGES}


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        ({"graph": JGF}, "a>b b>c"),
        ({"graphs": [JGF]}, "a>b b>c"),
        ({"graph": {"nodes": [{"id": id} for id in "abc"], "edges": EDGES}}, "a>b b>c"),
        ({"graph": JGF | {"directed": False}}, "a-b b-c"),
        ({"graph": JGF | {"edges": [EDGES[0], EDGES[1] | {"directed": False}]}}, "a>b b>c c>b"),
        ({"graph": {"nodes": list("abc"), "links": EDGES}}, "a-b b-c"),
        ({"attributes": {}, "nodes": KEYED, "edges": EDGES}, "a>b b>c"),
        ({"options": {"multi": False}, "nodes": KEYED, "edges": EDGES}, "a>b b>c"),
        ({"options": {"type": "mixed"}, "edges": EDGES}, "a>b b>c"),
        ({"nodes": KEYED, "edges": [it | {"undirected": True} for it in EDGES]}, "a-b b-c"),
        ({"nodes": KEYED, "edges": [EDGES[0], EDGES[1] | {"undirected": True}]}, "a>b b>c c>b"),
    ],
)
def test_default_directions_in_json(read, document, expected):
    assert links(read(json.dumps(document))) == set(expected.split())


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": KEYED, "edges": EDGES},
        {"graph": {"nodes": list("abc"), "edges": [it | {"colour": 1} for it in EDGES]}},
    ],
)
def test_a_likeness_to_a_directed_dialect_is_a_guess(read, document):
    with pytest.warns(InputWarning, match="directed=False"):
        assert read(json.dumps(document)).directed
    assert links(read(json.dumps(document), directed=False)) == {"a-b", "b-c"}


def test_graphology_links_name_keys(read):
    nodes = [{"key": at, "attributes": {"id": 2 - at, "label": "abc"[at]}} for at in range(3)]
    assert links(read(json.dumps({"nodes": nodes, "edges": [{"source": 0, "target": 1}]}))) == {
        "a>b"
    }


def test_json_graph_format_with_several_graphs_or_hyperedges(read, save):
    text = json.dumps({"graphs": [JGF, JGF | {"directed": False}]})
    assert [graph.directed for graph in read_graphs(save(text, "a.json"))] == [True, False]
    with pytest.raises(InputError, match="hyperedges"):
        read(json.dumps({"graph": {"nodes": {}, "hyperedges": [{"nodes": ["a"]}]}}))


@pytest.mark.parametrize(
    ("ties", "expected"),
    [
        ("a b 1\nb c 2", {"a>b": 1, "b>c": 2}),
        ("a b 1\nb a 3", {"a-b": 2}),
        ("a,x b 1,5\nb,c,2", {"a,x>b": 1.5, "b>c": 2}),
    ],
)
def test_vna_ties_are_arcs(read, ties, expected):
    assert weights(read(f"*Tie data\nfrom to strength\n{ties}\n")) == expected


def test_vna_values_may_hold_commas(read):
    graph = read("*Node data\nID site\na wood,hedge\nb, moor\n*Tie data\nfrom to\na b\n")
    assert graph.attributes["site"].tolist() == ["wood,hedge", "moor"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dl n=2 row labels: A B col labels: b a data: 1 0 0 0", "A>B"),
        ("dl n=2 labels embedded data:\nA B\na 0 1\nb 1 0\n", "a-b"),
        ("dl n=3 format=el1 labels embedded data:\nAnn Bo\nBO Cy\nann cy\n", "Ann>Bo Bo>Cy Ann>Cy"),
        ("dl n=2 format=nl1 labels: Ann Bo labels embedded data:\nBO ANN\n", "Bo>Ann"),
        ("dl n=2 format=el1 labels: a A labels embedded data:\nA a\n", "A>a"),
        ("dl nr=1 nc=2 format=el2 labels embedded data:\na x\nA y\n", "a-x a-y"),
        ("dl n=2 labels: a=b data: 0 1 1 0", "a-b"),
        ("dl n=3 format=nodelist1b data:\n2 2 3\n0\n1 2\n", "1>2 1>3 3>2"),
    ],
)
def test_dl_labels_and_counted_lists(read, text, expected):
    assert links(read(text)) == set(expected.split())


def test_dl_keeps_the_spellings_that_its_header_counts(read):
    with pytest.warns(InputWarning, match="only in case"):
        assert links(read("dl n=3 format=el1 labels embedded data:\na A\nA b\n")) == {"a>A", "A>b"}


def test_dl_lists_share_their_labels(save):
    text = "dl n=4 nm=2 format=edgelist1 labels embedded data:\na b\n!\nd c 2\nB d\n"
    first, second = read_graphs(save(text))
    assert list(first.labels) == list(second.labels) == list("abdc")
    assert (weights(first), weights(second)) == ({"a>b": 1}, {"d>c": 2, "b>d": 1})


def tntp(header, row="\t1\t2\t30\t40\t;"):
    return f"<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n{header}\n{row}\n"


@pytest.mark.parametrize(
    ("header", "weight", "expected"),
    [
        ("~\tinit_node\tterm_node\tlanes\tcapacity\t;", "lanes", {"1>2": 30}),
        ("~\tinit_node\tterm_node\tlanes\tcapacity\t;\n~ 2 by 2", "capacity", {"1>2": 40}),
        ("~ Init node Term node Free Flow Time (min) Speed limit ;", "speed", {"1>2": 40}),
        ("~\tTail\tHead\tfftt(min)\tCapacity (veh/h)\tToll\t;", "free_flow_time", {"1>2": 30}),
        ("~\tterm_node\tinit_node\tlength\ttoll\t;", 4, {"2>1": 40}),
    ],
)
def test_tntp_columns_go_by_the_header(read, header, weight, expected):
    assert weights(read(tntp(header), weight=weight)) == expected


def test_tntp_columns_that_the_header_lacks(read):
    with pytest.raises(InputError, match=r"'length'.*'lanes'"):
        read(tntp("~\tinit_node\tterm_node\tlanes\tspeed\t;"), weight="length")
    with pytest.warns(InputWarning, match="column 4"):
        assert weights(read(tntp("~ made by a script"), weight="length")) == {"1>2": 40}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r'digraph { "a\\b" -> "a\b" }', r"a\\b>a\b"),
        ('digraph { "a\\\\" -> "b\\\\\nc" }', "a\\\\>b\\\\\nc"),
        (r'digraph { 0 [label="C:\\new"]; 1 [name="a\\b"; label=x]; 0 -> 1 }', r"C:\new>x"),
        ('digraph { "a" /* c */ + // d\n "b" -> c }', "ab>c"),
    ],
)
def test_dot_strings(read, text, expected):
    assert links(read(text)) == {expected}


def test_dot_weight_0_is_a_hint_for_the_layout(read):
    text = "graph { a -- b [weight=0]; b -- c [weight=5] }"
    assert weights(read(text)) == {"a-b": 1, "b-c": 5}
    assert says(read(text), "weight='weight'")
    with pytest.warns(InputWarning, match="weight 0"):
        assert links(read(text, weight="weight")) == {"b-c"}
