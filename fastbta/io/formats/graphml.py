"""GraphML, as NetworkX, igraph, Gephi, Cytoscape and yEd write it. Nested graphs are flattened."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.attributes import TRUTHS, Attribute
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.words import Coded, Words
from fastbta.io.parsing.xml_elements import Document, Elements, grouped, has_root
from fastbta.io.tables.records import LinkColumns, Nodes, links_between

SUFFIXES = (".graphml", ".graphmlz")

_OWNERS = ("node", "edge", "hyperedge", "port", "endpoint", "key", "graph")
_RESULT_KEY = re.compile(r"label|d[0-9]+")  # in a file that `write_graphml` wrote
_SERIAL_ID = re.compile(r"n?\d+(::n\d+)*")  # a writer's own; any others are the user's names
_OWN_LABEL = Attribute("label", is_kept=False)


def recognises(source: Source) -> bool:
    return source.is_text and has_root(source.data, b"graphml")


def read(source: Source, options: ReadOptions) -> Links:
    xml = Document(source.data, (*_OWNERS, "data", "default", "NodeLabel", "Geometry"))
    graphs = _own(xml, "graph")
    outermost = graphs[xml.around(graphs, "graph") < 0]
    if len(outermost) == 0:
        raise InputError("there is no <graph> element, so this is not GraphML")
    if len(outermost) > 1:
        raise at_line(xml.line(outermost[1]), "a second graph begins; save each in its own file")
    keys, nodes, edges = _Keys(xml), Nodes(), _own(xml, "edge")

    elements = xml.innermost_first(_own(xml, "node"))
    ids = xml.attribute(elements, "id")
    nodes.declare(ids, lambda node: xml.line(elements[node]))
    given = _node_data(xml, keys, elements)
    # In a result, a node with an empty label has an id that stands in for it.
    nameless = [
        at for at, text in given.get(_OWN_LABEL, {}).items() if not text and ids[at].strip()
    ]
    while given:
        attribute = next(iter(given))
        nodes.describe(attribute, given.pop(attribute))

    label_names = ("label", "name") if all(map(_SERIAL_ID.fullmatch, ids)) else ()
    hyperedges = _own(xml, "hyperedge")
    tables = [
        _link_columns(xml, keys, "edge", edges, xml.coded(edges, "source", "target")),
        _link_columns(xml, keys, "hyperedge", hyperedges, _hyperedge_ends(xml, hyperedges)),
    ]
    links = links_between(nodes, tables, options, label_names)
    links.labels[nameless] = ""
    directed_graphs = graphs[xml.attribute(graphs, "edgedefault") == "directed"]
    links.directed = outermost[0] in directed_graphs
    if len(links.sources):
        is_arc = _are_arcs(xml, edges, directed_graphs)
        links.declare(np.append(is_arc, np.zeros(len(hyperedges), dtype=bool)))
    return links


def _own(xml: Document, *tags: str) -> Elements:
    """Without those in <data>, which holds other programs' XML."""
    elements = xml.named(*tags)
    return elements[xml.around(elements, "data") < 0]


class _Keys:
    """The attributes that the file declares for its nodes and for its edges."""

    def __init__(self, xml: Document) -> None:
        self.defaults: dict[str, dict[Attribute, str]] = {"node": {}, "edge": {}}
        self._xml, self._declared = xml, dict[tuple[str, str], Attribute]()
        keys, is_result = _own(xml, "key"), False
        places, elements = xml.inside(keys, "default", *_OWNERS)
        defaults = dict(zip(places.tolist(), xml.text(elements), strict=True))
        declarations = xml.attributes(keys, "id", "for", "attr.name", "attr.type")
        for place, (id, domain, name, type) in enumerate(declarations):
            is_result |= (id, domain) == ("fastbta", "graph")
            # An earlier result is not the input's own, and would go stale beside the next one.
            is_kept = not (is_result and _RESULT_KEY.fullmatch(id))
            attribute = Attribute(name or id, type or "string", is_kept)
            self._declared[domain, id] = self._declared["all", id] = attribute
            for owner, of_owner in self.defaults.items():
                if place in defaults and domain in (owner, "all", ""):
                    of_owner[attribute] = defaults[place]

    def data(
        self, tag: str, owners: Elements
    ) -> Iterator[tuple[Attribute, NDArray[Any], Elements]]:
        """Each attribute that some of the owners have, their places, and its <data> elements."""
        places, elements = self._xml.inside(owners, "data", *_OWNERS)
        for id, chosen in grouped(self._xml.coded(elements, "key")):
            declared = self._declared.get((tag, id)) or self._declared.get(("all", id))
            yield declared or Attribute(id or ""), places[chosen], elements[chosen]


def _node_data(xml: Document, keys: _Keys, nodes: Elements) -> dict[Attribute, dict[int, str]]:
    """Each attribute's texts by node, with the labels and positions of yEd's drawings."""
    everyone = range(len(nodes))
    given = {key: dict.fromkeys(everyone, text) for key, text in keys.defaults["node"].items()}
    is_labelled = np.zeros(len(nodes), dtype=bool)

    def add(attribute: Attribute, places: NDArray[Any], texts: NDArray[Any]) -> None:
        given.setdefault(attribute, {}).update(zip(places.tolist(), texts, strict=True))

    for attribute, places, elements in keys.data("node", nodes):
        add(attribute, places, texts := xml.text(elements))
        if attribute.name.lower() == "label":
            is_labelled[places[texts != ""]] = True
    places, elements = xml.inside(nodes, "NodeLabel", *_OWNERS)
    texts = xml.text(elements)
    last_to_first = np.flatnonzero((texts != "") & ~is_labelled[places])[::-1]
    add(Attribute("label"), places[last_to_first], texts[last_to_first])
    places, elements = xml.inside(nodes, "Geometry", *_OWNERS)
    for axis in "xy":
        add(Attribute(axis, is_kept=False), places, xml.attribute(elements, axis))
    return given


def _link_columns(
    xml: Document, keys: _Keys, tag: str, edges: Elements, ends: Coded
) -> LinkColumns:
    data = cache(lambda: list(keys.data(tag, edges)))

    def column(name: str) -> Words | None:
        defaults = [
            text for it, text in keys.defaults.get(tag, {}).items() if it.name.lower() == name
        ]
        found = [where for it, *where in data() if it.name.lower() == name]
        if not defaults and not found:
            return None
        places, elements = np.concatenate([np.empty((2, 0), np.intp), *found], axis=1)
        return xml.column(elements, places, len(edges), defaults[-1] if defaults else "")

    return LinkColumns(ends, column, lambda link: xml.line(edges[link]))


def _hyperedge_ends(xml: Document, hyperedges: Elements) -> Coded:
    """A hyperedge of two nodes, without a direction, is an ordinary link."""
    places, members = xml.inside(hyperedges, "endpoint", *_OWNERS)
    is_odd = np.bincount(places, minlength=len(hyperedges)) != 2
    is_odd[places[np.isin(xml.attribute(members, "type"), ("in", "out"))]] = True
    if is_odd.any():
        raise at_line(
            xml.line(hyperedges[is_odd.argmax()]),
            "this hyperedge is not a plain link between two nodes. Write it as <edge> elements: "
            "between its members, or from each to a new node that stands for it.",
        )
    return xml.coded(members, "node")


def _are_arcs(xml: Document, edges: Elements, directed_graphs: Elements) -> NDArray[np.bool_]:
    own = xml.coded(edges, "directed").mapped(lambda it: TRUTHS.get(str(it).lower(), -1), np.int8)
    return np.where(own < 0, np.isin(xml.around(edges, "graph"), directed_graphs), own > 0)
