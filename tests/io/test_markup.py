"""GML, GraphML and GEXF as they are written by hand, or by programs that the tests cannot run."""

import pytest

from fastbta import InputError
from tests.io.views import links, weights

NODES = '<node id="a"/><node id="b"/><node id="c"/>'


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">\n{body}\n</graph></graphml>'


def test_gml_without_labels_and_with_repeats(read):
    graph = read(
        'Creator "me"\n# note\ngraph\n[\n edge [ source 7 target 3 value 2 ] node [ id 7 ]\n'
        'node [ id 3 source "x]" ] edge [source 7 target 3 value 1.5] edge [source 3 target 3] ]'
    )
    assert list(graph.labels) == ["7", "3"]
    assert weights(graph) == {"3-7": 3.5}
    assert graph.notices == ("dropped 1 self-loop", "merged 1 repeated link")


def test_gml_labels_and_graphics(read):
    graph = read(
        'graph [ directed 1\nnode [ id 0 label "R&amp;D &#233; &copy" graphics [ x 1 y 2 w 9 ] ]\n'
        'node [ id 1 label "a \\"b\\" c" graphics [ x -3.5 y 4 ] ]\nedge [ source 1 target 0 ] ]'
    )
    assert links(graph) == {'a "b" c>R&D é &copy'}
    assert graph.coordinates.tolist() == [[1, 2], [-3.5, 4]]


def test_labels_that_repeat_or_are_only_classes(read):
    def labels(*names):
        nodes = "".join(f'node [ id {id} label "{name}" ] ' for id, name in enumerate(names))
        return list(read(f"graph [ {nodes} ]").labels)

    assert labels("x", "y", "x", "z", "") == ["x (0)", "y", "x (2)", "z", "4"]
    assert labels("red", "red", "blue", "red") == ["0", "1", "2", "3"]


def test_graphml_defaults_and_mixed_directions(read):
    keys = '<key id="w" for="edge" attr.name="Weight"><default>4</default></key>'
    edges = (
        '<edge source="a" target="b" directed="true"/>'
        '<edge source="b" target="c"><data key="w">2</data></edge>'
    )
    assert weights(read(graphml(edges + NODES, keys))) == {"a>b": 4, "b>c": 2, "c>b": 2}


def test_an_undirected_file_can_be_read_as_listed(read):
    text = graphml(NODES + '<edge source="b" target="a"/>')
    assert links(read(text, directed=True)) == {"b>a"}


def test_yed(read):
    def node(id, label, x, inside=""):
        shape = f'<y:Geometry x="{x}" y="1"/><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel>'
        data = f'<data key="d6"><y:ShapeNode>{shape}</y:ShapeNode></data>'
        return f'<node id="{id}">{data}{inside}</node>'

    inside = f'<graph edgedefault="directed">{node("n1::n0", "inner", 3)}</graph>'
    body = node("n0", "Start", 2) + node("n1", "group", 4, inside)
    graph = read(graphml(body + '<edge source="n0" target="n1::n0"/>', default="directed"))
    assert links(graph) == {"Start>inner"}
    assert graph.coordinates[:, 0].tolist() == [2, 3, 4]


def test_a_declared_encoding(read):
    text = '<?xml version="1.0" encoding="ISO-8859-15"?>' + graphml('<node id="€"/>')
    assert read(text.encode("iso-8859-15")).labels[0] == "€"
    assert read("\n" + text).labels[0] == "€"


def test_gexf(read):
    graph = read(
        '<gexf xmlns:viz="http:///x"><graph defaultedgetype="directed">'
        '<attributes class="edge"><attribute id="0" title="Flow"/></attributes><nodes>'
        '<node id="1" label="a"><viz:position x="1" y="2"/></node>'
        '<node id="2" label="b"><viz:position x="3" y="4"/></node></nodes><edges>'
        '<edge source="1" target="2" type="mutual" weight="2">'
        '<attvalues><attvalue for="0" value="9"/></attvalues></edge></edges></graph></gexf>',
        weight="flow",
    )
    assert weights(graph) == {"a-b": 9}
    assert graph.coordinates.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3.*node '2'"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3.*earlier node"),
        ("graph [\nnode [ id 1 ]\nnode [ id", "line 3.*truncated"),
        ("graph [\nnode [ id 1 ]\n", "line 3.*truncated"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 1 value 1e999 ] ]", "line 2.*weight="),
        (graphml(NODES)[:-12], "line 4.*truncated"),
        (graphml(NODES + '\n<edge source="a" target="z"/>'), "line 4.*node 'z'"),
        (graphml(NODES + '<edge source="a"/>'), "line 3.*target"),
        (graphml(NODES + "<hyperedge/>"), "line 3.*hyperedge"),
        (graphml(NODES + "</graph><graph>"), "second graph"),
        (graphml(""), "no nodes"),
        ("<gexf></gexf>", "no <graph>"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
