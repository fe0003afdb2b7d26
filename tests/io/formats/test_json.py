import json

import networkx as nx
import pytest

from fastbta import InputError, InputWarning
from tests.io.views import links, networkx_weights, weights


def cx2(nodes, edges, *more):
    aspects = [{"CXVersion": "2.0"}, *more, {"nodes": nodes}, *({"edges": [e]} for e in edges)]
    return json.dumps(aspects)


NAMED = [{"name": name} for name in "abc"]
ELEMENTS = [{"data": {"id": id}} for id in "abc"]
LINK = {"data": {"id": "e", "source": "b", "target": "a", "weight": 2}}
SHAPES = {
    "d3 by position": {"nodes": NAMED, "links": [{"source": 1, "target": 0, "value": 2}]},
    "d3 from pandas": {"nodes": NAMED, "links": [{"source": 1.0, "target": 0.0, "value": 2.0}]},
    "d3 by name": {"nodes": NAMED, "links": [{"source": "b", "target": "a", "value": 2}]},
    "d3 after its layout": {
        "nodes": NAMED,
        "links": [{"source": {"name": "b", "index": 1}, "target": {"index": 0}, "value": 2}],
    },
    "NetworkX 1": {
        "nodes": [{"id": id} for id in "abc"],
        "links": [{"source": 0, "target": 1, "weight": 2}],
    },
    "vis.js": {
        "nodes": [{"id": id, "label": label} for id, label in enumerate("abc", 1)],
        "edges": [{"from": 1, "to": 2, "value": 2}],
    },
    "graphology": {
        "options": {"type": "undirected"},
        "nodes": [{"key": id} for id in "abc"],
        "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}],
    },
    "JSON Graph Format": {
        "graph": {
            "directed": False,
            "nodes": {id: {} for id in "abc"},
            "edges": [{"source": "a", "target": "b", "metadata": {"weight": 2}}],
        }
    },
    "plain lists": {"nodes": ["a", "b", "c"], "edges": [["a", "b", 2]]},
    "Cytoscape.js, two lists": {"elements": {"nodes": ELEMENTS, "edges": [LINK]}},
    "Cytoscape.js, one list": {"elements": [LINK, *ELEMENTS]},
    "Cytoscape.js, bare lists": {"nodes": ELEMENTS, "edges": [LINK]},
    "Cytoscape.js, a bare list": [*ELEMENTS, LINK | {"group": "edges"}],
}
FILES = [json.dumps(shape, indent=1) for shape in SHAPES.values()]
FILES.append(
    cx2(
        [{"id": 7 + place, "v": {"n": name}} for place, name in enumerate("abc")],
        [{"id": 0, "s": 7, "t": 8}],
        {"attributeDeclarations": [{"nodes": {"name": {"a": "n"}}, "edges": {"weight": {"v": 2}}}]},
    )
)


@pytest.mark.parametrize("text", FILES, ids=[*SHAPES, "CX2"])
def test_shapes(read, text):
    graph = read(text)
    assert (list(graph.labels), weights(graph)) == (["a", "b", "c"], {"a-b": 2})


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", [int, "é {}".format, lambda node: (node, 2**60 + node)])
@pytest.mark.parametrize(
    "write",
    [
        lambda network: nx.node_link_data(network, edges="links"),
        lambda network: nx.node_link_data(network, edges="edges"),
        nx.adjacency_data,
        nx.cytoscape_data,
    ],
)
def test_networkx(read, write, name, directed):
    network = nx.gnm_random_graph(12, 10, seed=1, directed=directed)
    for place, (source, target) in enumerate(network.edges):
        network[source][target]["weight"] = 10.0 ** (place - 6)
    for node in network:
        network.nodes[node].update(pos=[node, -1.5], Club="xy"[node % 2], size=node)
    network = nx.relabel_nodes(network, lambda node: name(11 - node))
    graph = read(json.dumps(write(network)))
    assert list(graph.labels) == list(map(str, network))
    assert weights(graph) == networkx_weights(network)
    assert graph.coordinates[3].tolist() == [3, -1.5]
    assert [graph.attributes[name][1] for name in ("Club", "size", "y")] == ["y", 1, -1.5]


def test_links_alone(read):
    rows = [{"Source": "a", "Target": "b"}, {"Source": "b", "Target": "c"}]
    assert (
        links(read(json.dumps(rows))) == links(read(json.dumps({"links": rows}))) == {"a-b", "b-c"}
    )
    assert links(read(json.dumps(rows), directed=True)) == {"a>b", "b>c"}


def test_positions_are_not_names_of_digits(read):
    nodes = [{"name": name} for name in "210"]
    assert links(read(json.dumps({"nodes": nodes, "links": [{"source": 0, "target": 1}]}))) == {
        "1-2"
    }


@pytest.mark.parametrize("ids", [(5, 6), ("5", "6")])
def test_positions_beside_numeric_ids_are_doubted(read, ids):
    text = json.dumps({"nodes": [{"id": id} for id in ids], "links": [{"source": 0, "target": 1}]})
    with pytest.warns(InputWarning, match="positions"):
        assert links(read(text)) == {"5-6"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"RepetitionTime": 2}', "holds no network"),
        ("[[0, 1], [1, 0]]", "holds no network"),
        ('{\n"a": ["b"],\n"b": ["a"]\n}', "holds no network"),
        ("3", "holds no network"),
        ('{"nodes": [{"id": "a"}],\n"links": [{"source": "a", "tar', "line 2.*not valid JSON"),
        ('{"nodes": ["a"], "links": [\n\n{"source": "a", "target": "b"}]}', "line 3.*'b'"),
        ('{"nodes": [{"id": "a"},\n{"id": "a"}], "links": []}', "line 2.*earlier node"),
        ('{"nodes": ["a"], "links": [{"source": "a"}]}', "lacks its source or its target"),
        ('{"nodes": [{}, {}], "links": [{"source": 1, "target": 2}]}', "node '2'"),
        ('{"nodes": [{}, {}], "links": [{"source": -1, "target": 0}]}', "node '-1'"),
        ('{"nodes": [1, 2], "links": [[1, 2, 3], [2, 1, NaN]]}', "finite"),
        ('{"nodes": [1], "links": [], "directed": "maybe"}', "true or false"),
        ('{"graphs": [{"nodes": [1], "edges": []}, {"nodes": [1], "edges": []}]}', "variable="),
        ('[{"numberVerification": []}]', "CX version 1"),
        (cx2([{"id": 0}], [], {"status": [{"success": False}]}), "failed"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "a.json")
