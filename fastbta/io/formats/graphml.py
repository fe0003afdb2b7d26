"""GraphML, as NetworkX, igraph, Gephi, Cytoscape and yEd write it. Nested graphs are flattened."""

import re

from fastbta.errors import InputError
from fastbta.io.building.attributes import TRUTHS, Attribute, texts_of, values_of
from fastbta.io.building.links import Links
from fastbta.io.building.records import Records
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.xml_elements import Element, elements, has_root

SUFFIXES = (".graphml", ".graphmlz")

_OWNERS = ("node", "edge", "hyperedge", "port", "endpoint", "key", "graph")
_RESULT_KEY = re.compile(r"label|d[0-9]+")  # in a file that `write_graphml` wrote
_DEFAULT = Attribute("default")
_OWN_LABEL = Attribute("label", is_kept=False)


def recognises(source: Source) -> bool:
    return source.is_text and has_root(source.data, b"graphml")


class _Keys:
    """The attributes that the file declares for its nodes and for its edges."""

    def __init__(self) -> None:
        self.are_of_a_result = False
        self.defaults: dict[str, dict[Attribute, str]] = {"node": {}, "edge": {}}
        self._declared: dict[tuple[str, str], Attribute] = {}

    def declare(self, key: Element) -> None:
        id, domain = key.attributes.get("id", ""), key.attributes.get("for", "all")
        self.are_of_a_result |= (id, domain) == ("fastbta", "graph")
        # An earlier result is not the input's own, and would go stale beside the next one.
        is_kept = not (self.are_of_a_result and _RESULT_KEY.fullmatch(id))
        name, type = key.attributes.get("attr.name", id), key.attributes.get("attr.type", "string")
        attribute = Attribute(name, type, is_kept)
        self._declared[domain, id] = self._declared["all", id] = attribute
        for owner, defaults in self.defaults.items():
            if _DEFAULT in key.data and domain in (owner, "all"):
                defaults[attribute] = key.data[_DEFAULT]

    def find(self, owner: str, id: str) -> Attribute:
        return self._declared.get((owner, id)) or self._declared.get(("all", id)) or Attribute(id)


def read(source: Source, options: ReadOptions) -> Links:
    records, keys = Records(options), _Keys()
    members: list[Element] = []  # of the hyperedge that is open
    nameless = []  # in a result, nodes whose empty label could not be their id
    directed = None
    for element in elements(source.data):
        tag, attributes = element.tag, element.attributes
        if tag not in _OWNERS:
            if owner := element.within(*_OWNERS):
                owner.data.update(_said_by(element, keys, owner))
        elif element.within("data"):  # another program's own XML
            continue
        elif tag == "node":
            given = keys.defaults["node"] | element.data
            if given.get(_OWN_LABEL) == "" and attributes.get("id", "").strip():
                nameless.append(len(records.nodes))
            records.add_node(element.line, attributes.get("id"), texts_of(given), values_of(given))
        elif tag == "edge":
            is_arc = TRUTHS.get(attributes.get("directed", "").lower(), _is_directed(element))
            texts = texts_of(keys.defaults["edge"] | element.data)
            records.add_link(element.line, attributes, texts, is_arc)
        elif tag == "endpoint":
            members.append(element)
        elif tag == "hyperedge":
            records.add_link(element.line, _ends(element, members), texts_of(element.data), False)
            members.clear()
        elif tag == "key":
            keys.declare(element)
        elif tag == "graph" and not element.within("graph"):
            if directed is not None:
                raise at_line(element.line, "a second graph begins; save each in its own file")
            directed = attributes.get("edgedefault") == "directed"
    if directed is None:
        raise InputError("there is no <graph> element, so this is not GraphML")
    # Ids such as n0, n1 are the writer's; any others are the user's own names for the nodes.
    are_serial = all(re.fullmatch(r"n?\d+(::n\d+)*", id) for id in records.nodes)
    links = records.links(directed, ("label", "name") if are_serial else ())
    links.labels[nameless] = ""
    return links


def _is_directed(edge: Element) -> bool:
    graph = edge.within("graph")
    return graph is not None and graph.attributes.get("edgedefault") == "directed"


def _ends(hyperedge: Element, members: list[Element]) -> dict[str, str]:
    """A hyperedge of two nodes, without a direction, is an ordinary link."""
    if len(members) != 2 or any(end.attributes.get("type") in ("in", "out") for end in members):
        raise at_line(
            hyperedge.line,
            "this hyperedge is not a plain link between two nodes. Write it as <edge> elements: "
            "between its members, or from each to a new node that stands for it.",
        )
    source, target = (end.attributes.get("node", "") for end in members)
    return {"source": source, "target": target}


def _said_by(element: Element, keys: _Keys, owner: Element) -> dict[Attribute, str]:
    if element.tag == "data" and (element.text or owner.tag == "node"):
        return {keys.find(owner.tag, element.attributes.get("key", "")): element.text}
    if element.tag == "default" and owner.tag == "key":
        return {_DEFAULT: element.text}
    if element.tag == "NodeLabel" and element.text and "label" not in texts_of(owner.data):
        return {Attribute("label"): element.text}
    if element.tag == "Geometry":
        return {Attribute(axis, is_kept=False): element.attributes.get(axis, "") for axis in "xy"}
    return {}
