import pytest

from fastbta import InputError
from tests.io.views import links, weights

GDF = (
    "nodedef> name VARCHAR,label VARCHAR(32),x DOUBLE,y DOUBLE default 7,color VARCHAR\n"
    "1,'O'Neil, A',0,1,'1,2,3'\n"
    '2, "say ""hi""" ,2,,\n'
    "3,'t Hart,4\n"
    "edgedef> node1 VARCHAR,node2 VARCHAR,weight DOUBLE,directed BOOLEAN\n"
    "1,2,2.5,true\n2,3,,false\n"
)
TNTP = (
    "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 4\t\n<NUMBER OF LINKS> 2\n<ORIGINAL HEADER>~ Tail ;\n"
    "<END OF METADATA>\n\n~\tInit node\tTerm node\tCapacity\tLength\t;\n"
    "\t1\t2\t900.5\t0\t;\n\t3\t2\t100\t6;\n"
)


def test_gdf(read):
    graph = read(GDF)
    a, b, c = graph.labels
    assert (a, b, c) == ("O'Neil, A", 'say "hi"', "'t Hart")
    assert weights(graph) == {f"{a}>{b}": 2.5, f"{b}>{c}": 1, f"{c}>{b}": 1}
    assert graph.coordinates.tolist() == [[0, 1], [2, 7], [4, 7]]
    assert (graph.attributes["color"][0], graph.attributes["y"][1]) == ("1,2,3", 7)


def test_gdf_may_leave_out_nodes_and_direction(read):
    text = "nodedef>name\nc\nedgedef>node1,node2\nb,a\n"
    assert (list(read(text).labels), links(read(text))) == (["c", "b", "a"], {"a-b"})
    assert links(read(text, directed=True)) == {"b>a"}


def test_tntp(read):
    assert (read(TNTP).n_nodes, weights(read(TNTP))) == (4, {"1>2": 1, "3>2": 1})
    assert weights(read(TNTP, weight="Capacity")) == {"1>2": 900.5, "3>2": 100}
    assert links(read("<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n70 9 ;\n")) == {"70>9"}
    assert links(read("From\tTo\tVolume\tCost\n1\t2\t5.5\t6\n", "a_flow.tntp")) == {"1-2"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nodedef>name\na\n", "edgedef"),
        ("nodedef>name,label\na,Lee, Ann\n", "line 2.*quotes"),
        ("nodedef>name\nedgedef>node1,node2\na\n", "line 3.*two names"),
        ("edgedef>node1,node2,directed\na,b,up\n", "true or false"),
        (TNTP[: TNTP.index("\t3")], "line 3.*2 links"),
        (TNTP.replace("\t3", "\t5"), "line 9.*no node 5"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", "_net.tntp"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
