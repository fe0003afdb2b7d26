"""GML, GraphML and GEXF as they are written by hand, or by programs that the tests cannot run."""

import pytest

from fastbta import InputError
from tests.io.views import links, says, weights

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


def test_graphml_ports_and_foreign_xml_say_nothing_of_the_node(read):
    keys = '<key id="k" for="node" attr.name="name"/><key id="k" for="edge" attr.name="weight"/>'
    nodes = "".join(
        f'<node id="n{at}"><data key="k">{name}</data><data key="svg"><node id="x"/></data>'
        f'<port name="p"><data key="k">port {at}</data></port></node>'
        for at, name in enumerate("ab")
    )
    edge = '<edge source="n0" target="n1" sourceport="p"><data key="k">3</data></edge>'
    graph = read(graphml(nodes + edge, keys))
    assert (graph.n_nodes, weights(graph)) == (2, {"a-b": 3})


def hyperedge(members):
    return "<hyperedge>" + "".join(f'<endpoint node="{id}"/>' for id in members) + "</hyperedge>"


def test_a_hyperedge_of_two_nodes_is_a_link(read):
    assert links(read(graphml(NODES + hyperedge("ab") + hyperedge("bc")))) == {"a-b", "b-c"}


def gexf(declarations, edges="", nodes=NODES):
    return f"<gexf><graph>{declarations}<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"


def test_gexf_default_weights(read):
    declaration = '<attribute id="0" title="Weight"><default>2.5</default></attribute>'
    edges = (
        '<edge source="a" target="b"/><edge source="a" target="c" weight="3"/>'
        '<edge source="b" target="c"><attvalues><attvalue for="0" value="4"/></attvalues></edge>'
    )
    graph = read(gexf(f'<attributes class="edge">{declaration}</attributes>', edges))
    assert weights(graph) == {"a-b": 2.5, "a-c": 3, "b-c": 4}


@pytest.mark.parametrize("time", ["start", "timestamp"])
def test_gexf_weights_over_time(read, time):
    def edge(target, *values):
        spells = (
            f'<attvalue for="weight" value="{w}" {time}="{t}"/>' for t, w in enumerate(values)
        )
        return f'<edge source="a" target="{target}" weight="0">{"".join(spells)}</edge>'

    declaration = '<attributes class="edge"><attribute id="weight" title="Poids"/></attributes>'
    graph = read(gexf(declaration, edge("b", 0, 3, 0) + edge("c", 2, -2)))
    assert weights(graph) == {"a-b": 3, "a-c": 2}
    assert says(graph, "over time")


def test_defaults_of_node_attributes(read):
    key = '<key id="k" for="node" attr.name="Age" attr.type="int"><default>7</default></key>'
    nodes = '<node id="a"/><node id="b"><data key="k">8</data></node>'
    assert read(graphml(nodes, key)).attributes["Age"].tolist() == [7, 8]
    key = '<attribute id="k" title="Age" type="integer"><default>7</default></attribute>'
    nodes = '<node id="a"/><node id="b"><attvalue for="k" value="old"/></node>'
    graph = read(gexf(f'<attributes class="node">{key}</attributes>', nodes=nodes))
    assert graph.attributes["Age"].tolist() == [7, "old"]


def test_attributes_that_no_two_nodes_share_do_not_fill_the_memory(read, monkeypatch):
    monkeypatch.setattr("fastbta.io.limits.FREE_BYTES", 1000)
    graph = read("graph [ " + "".join(f"node [ id {at} a{at} 1 ] " for at in range(50)) + "]")
    assert not graph.attributes
    assert says(graph, "left out the node attributes")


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
        (graphml(NODES + hyperedge("abc")), "line 3.*hyperedge.*<edge>"),
        (graphml(NODES + "</graph><graph>"), "second graph"),
        (graphml(""), "no nodes"),
        ("<gexf></gexf>", "no <graph>"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
