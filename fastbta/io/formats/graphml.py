"""GraphML, as NetworkX, igraph, Gephi, Cytoscape and yEd write it. Nested graphs are flattened."""

import re

from fastbta.errors import InputError
from fastbta.io.links import Links
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text.markup import Element, elements, has_root
from fastbta.io.text.records import Records

SUFFIXES = (".graphml", ".graphmlz")

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def recognises(source: Source) -> bool:
    return source.is_text and has_root(source.data, b"graphml")


def read(source: Source, options: ReadOptions) -> Links:
    records = Records(options)
    names: dict[str, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    directed = None
    for element in elements(source.data):
        tag, attributes = element.tag, element.attributes
        if tag == "node":
            records.add_node(element.line, attributes.get("id"), defaults["node"] | element.data)
        elif tag == "edge":
            is_arc = _TRUTHS.get(attributes.get("directed", ""), _is_directed(element))
            records.add_link(element.line, attributes, defaults["edge"] | element.data, is_arc)
        elif tag == "key":
            id = attributes.get("id", "")
            names[id] = name = attributes.get("attr.name", id).lower()
            for kind, values in defaults.items():
                if "default" in element.data and attributes.get("for", "all") in (kind, "all"):
                    values[name] = element.data["default"]
        elif tag == "graph" and not element.within("graph"):
            if directed is not None:
                raise at_line(element.line, "a second graph begins; save each in its own file")
            directed = attributes.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            raise at_line(element.line, "a hyperedge is not a link between two nodes")
        elif owner := element.within("node", "edge", "key", "graph"):
            owner.data.update(_said_by(element, names, owner))
    if directed is None:
        raise InputError("there is no <graph> element, so this is not GraphML")
    # Ids such as n0, n1 are the writer's; any others are the user's own names for the nodes.
    are_serial = all(re.fullmatch(r"n?\d+(::n\d+)*", id) for id in records.nodes)
    return records.links(directed, ("label", "name") if are_serial else ())


def _is_directed(edge: Element) -> bool:
    graph = edge.within("graph")
    return graph is not None and graph.attributes.get("edgedefault") == "directed"


def _said_by(element: Element, names: dict[str, str], owner: Element) -> dict[str, str]:
    if element.tag == "data" and element.text:
        key = element.attributes.get("key", "")
        return {names.get(key, key.lower()): element.text}
    if element.tag == "default":
        return {"default": element.text}
    if element.tag == "NodeLabel" and element.text and "label" not in owner.data:
        return {"label": element.text}
    if element.tag == "Geometry":
        return {axis: element.attributes.get(axis, "") for axis in "xy"}
    return {}
