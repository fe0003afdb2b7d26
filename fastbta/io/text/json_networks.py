"""The shapes that networks take in JSON, each brought to one list of nodes and one of links."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fastbta.errors import InputError
from fastbta.io.messages import at_line
from fastbta.io.text.json_objects import Object

Item = tuple[int, dict[str, Any]]  # a node or a link: its line and its fields

_END_NAMES = (("source", "target"), ("from", "to"))
_WRAPPERS = ("data", "attributes", "metadata", "position")


class Network(NamedTuple):
    """`nodes` is None if the file lists only links, and `directed` if it does not say."""

    nodes: list[Item] | None
    links: list[Item]
    directed: Any = None


def find_network(document: Any) -> Network | None:
    """None if the document holds something else."""
    if isinstance(document, list):
        return _of_aspects(document) or _of_elements(document)
    if not isinstance(document, Object):
        return None
    if network := _of_lists(document) or _of_adjacency(document):
        return network._replace(directed=_direction(document))
    graphs = document.get("graphs")
    if isinstance(graphs, list) and len(graphs) > 1 and find_network(graphs[0]):
        raise InputError(f"it holds {len(graphs):,} graphs; save each in its own file")
    inner = [document.get("elements"), document.get("graph")]
    for network in filter(
        None, map(find_network, inner + (graphs if isinstance(graphs, list) else []))
    ):
        return network._replace(directed=document.get("directed", network.directed))
    return None


def _direction(document: Object) -> Any:
    options = document.get("options")  # as graphology writes it
    kind = options.get("type") if isinstance(options, Object) else None
    return document.get("directed", None if kind is None else kind != "undirected")


def _of_lists(document: Object) -> Network | None:
    """NetworkX's node-link data, d3, vis.js, graphology, and Cytoscape.js with two lists."""
    nodes = document.get("nodes")
    if isinstance(nodes, Object):
        nodes = [_keyed(nodes, id) for id in nodes]
    lists = [found for name in ("links", "edges") if isinstance(found := document.get(name), list)]
    if not lists:
        if isinstance(document.get("nodes"), list) and document.keys() & {"links", "edges"}:
            raise at_line(document.line, '"links" or "edges" must be a list')
        return None
    links = [_link(link, document.line) for link in max(lists, key=len)]
    if isinstance(nodes, list):
        return Network([_node(node, document.line) for node in nodes], links)
    return Network(None, links) if links and _has_ends(links[0]) else None


def _of_adjacency(document: Object) -> Network | None:
    """NetworkX's adjacency data."""
    nodes, rows = document.get("nodes"), document.get("adjacency")
    if not isinstance(nodes, list) or not isinstance(rows, list):
        return None
    if len(nodes) != len(rows) or not all(map(_is_objects, rows)):
        raise at_line(document.line, '"adjacency" must hold a list of objects for each node')
    items = [_node(node, document.line) for node in nodes]
    links = [
        (link.line, link | {"source": fields.get("id"), "target": link.get("id")})
        for (_, fields), row in zip(items, rows, strict=True)
        for link in row
    ]
    return Network(items, links)


def _of_elements(elements: list[Any]) -> Network | None:
    """Cytoscape.js with one list for nodes and links, or a list of links alone."""
    if not _is_objects(elements):
        return None
    nodes, links = [], []
    for element in elements:
        link = _link(element, element.line)
        if element.get("group", "edges") == "edges" and _has_ends(link):
            links.append(link)
        elif isinstance(element.get("data"), Object) and not _is_broken_link(element):
            nodes.append(_node(element, element.line))
        else:
            links.append(link)
    return Network(nodes or None, links) if any(map(_has_ends, links)) else None


def _is_broken_link(element: Object) -> bool:
    group = element.get("group")
    return group == "edges" or (group is None and "target" in element["data"])


def _of_aspects(fragments: list[Any]) -> Network | None:
    """CX2: a list of aspects, each of which may come in several fragments."""
    if not fragments or not _is_objects(fragments):
        return None
    if "numberVerification" in fragments[0]:
        raise InputError(
            "this is CX version 1; download it from NDEx as CX2, or export that from Cytoscape"
        )
    if "CXVersion" not in fragments[0]:
        return None
    for status in _aspect(fragments, "status"):
        if status.get("success") is False:
            raise at_line(status.line, "its writer reports that it failed; download it again")
    nodes, links = (list(_cx_items(fragments, name)) for name in ("nodes", "edges"))
    return Network(nodes, links)


def _aspect(fragments: list[Object], name: str) -> Iterator[Object]:
    for fragment in fragments:
        if not _is_objects(elements := fragment.get(name, [])):
            raise at_line(fragment.line, f'"{name}" must be a list of objects')
        yield from elements


def _cx_items(fragments: list[Object], aspect: str) -> Iterator[Item]:
    """An attribute may be declared with an alias, "a", and a default, "v"."""
    declared = {
        name: about
        for declarations in _aspect(fragments, "attributeDeclarations")
        for name, about in _inner(declarations, aspect).items()
        if isinstance(about, Object)
    }
    names = {str(about["a"]): name for name, about in declared.items() if "a" in about}
    defaults = {name: about["v"] for name, about in declared.items() if "v" in about}
    own = {"id": "id", "x": "x", "y": "y", "z": "z", "s": "source", "t": "target"}
    for element in _aspect(fragments, aspect):
        values = {names.get(name, name): value for name, value in _inner(element, "v").items()}
        fields = {name: element[key] for key, name in own.items() if key in element}
        yield element.line, defaults | values | fields


def _node(node: Any, line: int) -> Item:
    return _flattened(node) if isinstance(node, Object) else (line, {"id": node})


def _link(link: Any, line: int) -> Item:
    if isinstance(link, list) and len(link) in (2, 3):
        fields = link[2] if isinstance(link[-1], Object) and link[2:] else {}
        return line, dict(zip(("source", "target", "weight"), link, strict=False)) | fields
    if not isinstance(link, Object):
        return line, {}
    line, fields = _flattened(link)
    by_key = {name.lower(): value for name, value in fields.items()} | fields
    for source, target in _END_NAMES:
        if source in by_key and target in by_key:
            return line, fields | {"source": by_key[source], "target": by_key[target]}
    return line, fields


def _flattened(element: Object) -> Item:
    """An element's own fields prevail, but Cytoscape.js keeps only its display state in them."""
    fields = {
        name: value for wrapper in _WRAPPERS for name, value in _inner(element, wrapper).items()
    }
    if "id" in _inner(element, "data") and element.keys().isdisjoint(("id", "source", "from")):
        return element.line, fields
    return element.line, fields | element


def _keyed(nodes: Object, id: str) -> Object:
    node = Object(_inner(nodes, id), id=id)
    node.line = getattr(nodes[id], "line", nodes.line)
    return node


def _inner(element: Object, name: str) -> dict[str, Any]:
    return found if isinstance(found := element.get(name), Object) else {}


def _has_ends(link: Item) -> bool:
    return "source" in link[1] and "target" in link[1]


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(element, Object) for element in value)
