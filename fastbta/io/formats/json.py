"""JSON: NetworkX's node-link and adjacency data, d3, Cytoscape.js and CX2."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fastbta.errors import InputError
from fastbta.io.building.links import Links
from fastbta.io.building.records import AttributeTexts, Records
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line, warned
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.json_objects import Object, Whole, as_id, as_text, as_value, parse

SUFFIXES = (".json", ".cyjs", ".cx2", ".cx")
IS_UNMISTAKABLE = True
Item = tuple[int, dict[str, Any]]  # a node or a link: its line and its fields

_END_NAMES = (("source", "target"), ("from", "to"))
_WRAPPERS = ("data", "attributes", "metadata", "position")

_START = re.compile(rb'\s*+[\[{]\s*+["\[{]')
_ENDS = ("source", "target")
_ID_NAMES = ("id", "key", "name", "label")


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


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    network = find_network(parse(source.data))
    if network is None or not (network.nodes or network.links):
        raise InputError(
            'this JSON holds no network: expected "nodes" with "links" or "edges" (NetworkX, d3), '
            '"elements" (Cytoscape.js), or CX2. Save the links in one of these ways, or as CSV.'
        )
    ends = [_ends(fields) for _, fields in network.links]
    named = [end for pair in ends for end in pair.values()]
    nodes = network.nodes
    if nodes is None:
        nodes = [(1, {"id": id}) for id in dict.fromkeys(map(as_text, named))]
    key = _id_name(nodes, named)

    records = Records(options)
    for place, (line, fields) in enumerate(nodes):
        id = str(place) if key is None else as_id(fields.get(key))
        plain = {name: value for name, value in _plain(fields).items() if name != key}
        kept = {as_text(name): as_value(value) for name, value in plain.items()}
        records.add_node(line, None if id is None else as_text(id), _texts(plain), kept)
    directions = [_is_arc(*link) for link in network.links]
    for (line, fields), pair, is_arc in zip(network.links, ends, directions, strict=True):
        ids = {name: as_text(end) for name, end in pair.items()}
        records.add_link(line, ids, _texts(_plain(fields)), is_arc)

    # Numbers are a writer's own ids; any others are the user's names for the nodes.
    are_serial = all(re.fullmatch(r"n?\d+", id) for id in records.nodes)
    directed = _truth(network.directed, 1)
    links = records.links(bool(directed), ("label", "name", "id") if are_serial else ())
    if directed is None and all(is_arc is None for is_arc in directions):
        links.directed = None
    if (
        key is None
        and named
        and any(node.get("id", "").isdigit() for node in records.nodes.values())
    ):
        notice = "some links name no node's id, so all were read as positions in the list of nodes"
        links.notices.append(warned(f"{notice}; if a node is missing there, add it"))
    return links


def _ends(fields: dict[str, Any]) -> dict[str, Any]:
    """Once d3 has laid a network out, each end is a copy of its node."""
    ends = {name: fields[name] for name in _ENDS if fields.get(name) is not None}
    for name, end in ends.items():
        if isinstance(end, dict):
            ends[name] = next((end[key] for key in ("id", "index", *_ID_NAMES) if key in end), end)
    return {name: as_id(end) for name, end in ends.items()}


def _id_name(nodes: list[Item], ends: list[Any]) -> str | None:
    """The field by which the links name their nodes, or None for the position."""
    are_whole = all(isinstance(end, Whole) for end in ends)
    wanted = set(map(as_text, ends))
    present = [name for name in _ID_NAMES if any(name in fields for _, fields in nodes)]
    for name in present:
        ids = [as_id(fields[name]) for _, fields in nodes if name in fields]
        # A position must not be taken for a name that is spelled with digits.
        is_comparable = name == "id" or not (ends and are_whole) or isinstance(ids[0], Whole)
        if is_comparable and wanted <= set(map(as_text, ids)) and (ends or name in ("id", "key")):
            return name
    if are_whole and ("id" not in present or wanted <= set(map(str, range(len(nodes))))):
        return None
    return next(iter(present), None)  # and the link that names no node will be refused


def _plain(fields: dict[str, Any]) -> dict[str, str | bool]:
    """Without lists, objects and nulls; NetworkX's `pos` becomes x, y and z."""
    place = fields.get("pos")
    axes = dict(zip("xyz", place, strict=False)) if isinstance(place, list) else {}
    return {name: value for name, value in (axes | fields).items() if isinstance(value, str | bool)}


def _texts(plain: dict[str, str | bool]) -> AttributeTexts:
    return {name.lower(): as_text(value) for name, value in plain.items()}


def _is_arc(line: int, fields: dict[str, Any]) -> bool | None:
    return False if fields.get("undirected") is True else _truth(fields.get("directed"), line)


def _truth(value: Any, line: int) -> bool | None:
    word = as_text(value).lower()
    if word not in ("true", "1", "false", "0", "null"):
        raise at_line(line, f'"directed" must be true or false, not {word[:40]!r}')
    return None if value is None else word in ("true", "1")
