"""Where each program's JSON keeps its nodes and links, and what it means by saying nothing."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from fastbta.errors import InputError
from fastbta.io.parsing.json_objects import Document

Object = dict[str, Any]

_END_NAMES = (("source", "target"), ("from", "to"))
_WRAPPERS = ("data", "attributes", "metadata", "position")
_GRAPHOLOGY_NODE = {"key", "attributes"}
_GRAPHOLOGY_EDGE = {*_GRAPHOLOGY_NODE, "source", "target", "undirected"}
_JGF_EDGE = {"id", "source", "target", "relation", "directed", "label", "metadata"}


class Items(NamedTuple):
    """Nodes or links: the fields of each, and the part of the document that they came from."""

    fields: list[Object]
    origins: list[Any]

    def names(self) -> list[str]:
        return sorted(_keys(self.fields))

    def column(self, name: str) -> list[Any]:
        return [fields.get(name) for fields in self.fields]


class Network(NamedTuple):
    """`nodes` is None if the file lists only links, and `directed` if it does not say.

    `dialect` names a format in which links are arcs by default, and `fits_dialect` tells whether
    the file leaves no doubt of it. `id_name` is the nodes' field for their ids, if that is fixed.
    """

    nodes: Items | None
    links: Items
    directed: Any = None
    dialect: str | None = None
    fits_dialect: bool = True
    id_name: str | None = None


def find_networks(document: Document) -> list[Network]:
    """Empty if the document holds something else."""
    return _networks_in(document.root, document)


def _networks_in(part: Any, document: Document) -> list[Network]:
    if isinstance(part, list):
        return list(filter(None, [_of_aspects(part, document) or _of_elements(part)]))
    if not isinstance(part, dict):
        return []
    if network := _of_lists(part, document) or _of_adjacency(part, document):
        return [network._replace(directed=part.get("directed", network.directed))]
    if "nodes" in part and part.get("hyperedges"):
        raise document.error(
            part,
            'it has "hyperedges". Write each as "edges": between its members, or from each to a '
            "new node that stands for it.",
        )
    graphs = listed if isinstance(listed := part.get("graphs"), list) else [part.get("graph")]
    networks = _networks_in(part.get("elements"), document) or [
        _as_json_graph(network, graph, part)
        for graph in graphs
        for network in _networks_in(graph, document)
    ]
    return [it._replace(directed=part.get("directed", it.directed)) for it in networks]


def _as_json_graph(network: Network, graph: Any, outer: Object) -> Network:
    """JSON Graph Format wraps its "nodes" and "edges" in "graph" or "graphs"."""
    edges = graph.get("edges") if isinstance(graph, dict) else None
    if network.dialect or not _is_objects(edges) or "source" not in (names := _keys(edges)):
        return network
    fits = isinstance(graph.get("nodes"), dict) or (len(outer) == 1 and names <= _JGF_EDGE)
    return network._replace(dialect="JSON Graph Format", fits_dialect=fits)


def _of_lists(part: Object, document: Document) -> Network | None:
    """NetworkX's node-link data, d3, vis.js, graphology, and Cytoscape.js with two lists."""
    nodes = part.get("nodes")
    lists = [found for name in ("links", "edges") if isinstance(found := part.get(name), list)]
    if not lists:
        if isinstance(nodes, list) and part.keys() & {"links", "edges"}:
            raise document.error(part, '"links" or "edges" must be a list')
        return None
    links = _links(max(lists, key=len))
    if isinstance(nodes, dict):
        keyed = [_inner(nodes, id) | {"id": id} for id in nodes]
        network = Network(Items(_flattened(keyed), list(nodes.values())), links)
    elif isinstance(nodes, list):
        network = Network(_nodes(nodes), links)
    elif links.fields and _has_ends(links.fields[0]):
        network = Network(None, links)
    else:
        return None
    return _as_graphology(network, part)


def _as_graphology(network: Network, part: Object) -> Network:
    """graphology's nodes have a "key", and its graphs are mixed unless their options differ."""
    nodes, edges, options = part.get("nodes", []), part.get("edges"), _inner(part, "options")
    if kind := options.get("type"):
        network = network._replace(directed=kind != "undirected")
    if not _is_objects(nodes):
        return network
    node_keys = _keys(nodes)
    is_marked = bool(options.keys() & {"type", "multi", "allowSelfLoops"})
    if not is_marked and not ("key" in node_keys and node_keys <= _GRAPHOLOGY_NODE):
        return network
    if not _is_objects(edges):
        return network
    edge_keys = _keys(edges)
    says_more = (node_keys | edge_keys | part.keys()) & {"attributes", "undirected"}
    return network._replace(
        dialect="graphology",
        fits_dialect=is_marked or (bool(says_more) and edge_keys <= _GRAPHOLOGY_EDGE),
        id_name="key" if "key" in node_keys else None,
    )


def _of_adjacency(part: Object, document: Document) -> Network | None:
    """NetworkX's adjacency data."""
    listed, rows = part.get("nodes"), part.get("adjacency")
    if not isinstance(listed, list) or not isinstance(rows, list):
        return None
    if len(listed) != len(rows) or not all(map(_is_objects, rows)):
        raise document.error(part, '"adjacency" must hold a list of objects for each node')
    nodes = _nodes(listed)
    links = [
        link | {"source": id, "target": link.get("id")}
        for id, row in zip(nodes.column("id"), rows, strict=True)
        for link in row
    ]
    return Network(nodes, Items(links, list(chain.from_iterable(rows))))


def _of_elements(elements: list[Any]) -> Network | None:
    """Cytoscape.js with one list for nodes and links, or a list of links alone."""
    if not _is_objects(elements):
        return None
    nodes, links = [], Items([], [])
    for element, fields in zip(elements, _links(elements).fields, strict=True):
        is_link = element.get("group", "edges") == "edges" and _has_ends(fields)
        if not is_link and isinstance(element.get("data"), dict) and not _is_broken_link(element):
            nodes.append(element)
        else:
            links.fields.append(fields)
            links.origins.append(element)
    if not any(map(_has_ends, links.fields)):
        return None
    return Network(_nodes(nodes) if nodes else None, links)


def _is_broken_link(element: Object) -> bool:
    group = element.get("group")
    return group == "edges" or (group is None and "target" in element["data"])


def _of_aspects(fragments: list[Any], document: Document) -> Network | None:
    """CX2: a list of aspects, each of which may come in several fragments."""
    if not fragments or not _is_objects(fragments):
        return None
    if "numberVerification" in fragments[0]:
        raise InputError(
            "this is CX version 1; download it from NDEx as CX2, or export that from Cytoscape"
        )
    if "CXVersion" not in fragments[0]:
        return None

    def aspect(name: str) -> Iterator[Object]:
        for fragment in fragments:
            if not _is_objects(elements := fragment.get(name, [])):
                raise document.error(fragment, f'"{name}" must be a list of objects')
            yield from elements

    for status in aspect("status"):
        if status.get("success") is False:
            raise document.error(status, "its writer reports that it failed; download it again")
    declarations = list(aspect("attributeDeclarations"))
    nodes, links = (
        _cx_items(list(aspect(name)), [_inner(each, name) for each in declarations])
        for name in ("nodes", "edges")
    )
    return Network(nodes, links)


def _cx_items(elements: list[Object], declarations: list[Object]) -> Items:
    """An attribute may be declared with an alias, "a", and a default, "v"."""
    declared = {name: _inner(each, name) for each in declarations for name in each}
    names = {str(about["a"]): name for name, about in declared.items() if "a" in about}
    defaults = {name: about["v"] for name, about in declared.items() if "v" in about}
    own = {"id": "id", "x": "x", "y": "y", "z": "z", "s": "source", "t": "target"}
    fields = [
        defaults
        | {names.get(name, name): value for name, value in _inner(element, "v").items()}
        | {name: element[key] for key, name in own.items() if key in element}
        for element in elements
    ]
    return Items(fields, elements)


def _nodes(listed: list[Any]) -> Items:
    objects = [node if isinstance(node, dict) else {"id": node} for node in listed]
    return Items(_flattened(objects), listed)


def _links(listed: list[Any]) -> Items:
    """With the ends as "source" and "target", whatever the file calls them."""
    links = listed if _is_objects(listed) else list(map(_link_object, listed))
    if not (keys := _keys(links)).isdisjoint(_WRAPPERS):
        keys = _keys(links := _flattened(links))
    spellings = {name.lower(): name for name in sorted(keys)}
    for names in _END_NAMES:
        source, target = map(spellings.get, names)
        if source and target and (source, target) != ("source", "target"):
            links = [
                link | {"source": link[source], "target": link[target]}
                if source in link and target in link and not _has_ends(link)
                else link
                for link in links
            ]
    return Items(links, listed)


def _link_object(link: Any) -> Object:
    if isinstance(link, dict):
        return link
    if not isinstance(link, list) or len(link) not in (2, 3):
        return {}
    ends = {"source": link[0], "target": link[1]}
    if len(link) == 2:
        return ends
    return ends | (link[2] if isinstance(link[2], dict) else {"weight": link[2]})


def _flattened(elements: list[Object]) -> list[Object]:
    """An element's own fields prevail, but Cytoscape.js keeps only its display state in them."""
    wrappers = list(filter(_keys(elements).__contains__, _WRAPPERS))

    def flattened(element: Object) -> Object:
        fields: Object = {}
        for wrapper in wrappers:
            fields |= _inner(element, wrapper)
        if "id" in _inner(element, "data") and element.keys().isdisjoint(("id", "source", "from")):
            return fields
        return fields | element

    return list(map(flattened, elements)) if wrappers else elements


def _keys(elements: Any) -> set[str]:
    return set().union(*elements)


def _inner(element: Object, name: str) -> Object:
    return found if isinstance(found := element.get(name), dict) else {}


def _has_ends(link: Object) -> bool:
    return "source" in link and "target" in link


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and set(map(type, value)) <= {dict}
