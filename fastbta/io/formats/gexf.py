"""GEXF, Gephi's format. Nested nodes are flattened, and a dynamic graph gives all of its links."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.attributes import Attribute
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.messages import note
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.words import coded
from fastbta.io.parsing.xml_elements import Document, Elements, grouped, has_root
from fastbta.io.tables.records import LinkColumns, Nodes, links_between, numbers_in

SUFFIXES = (".gexf",)

_TAGS = ("graph", "attributes", "attribute", "default", "node", "edge", "attvalue", "position")
_IS_ARC = {"directed": True, "undirected": False, "mutual": False}
_TIMES = ("start", "end", "startopen", "endopen", "timestamp")
_OVER_TIME = note(
    "weights over time",
    "the weights change over time, and each link was given its strongest",
)


def recognises(source: Source) -> bool:
    return source.is_text and has_root(source.data, b"gexf")


def read(source: Source, options: ReadOptions) -> Links:
    xml = Document(source.data, _TAGS)
    if not len(graphs := xml.named("graph")):
        raise InputError("there is no <graph> element, so this is not GEXF")
    edges = _Edges(xml, _Declarations(xml, "edge", options))
    nodes = _nodes(xml, _Declarations(xml, "node", options))
    links = links_between(nodes, [edges.columns()], options, ("label", "name"))
    links.directed = xml.attribute(graphs, "defaultedgetype")[0] == "directed"
    if len(links.sources):
        links.declare(edges.are_arcs(links.directed))
    if links.weights is not None and edges.change_over_time:
        links.notices.append(_OVER_TIME)
    return links


class _Declarations:
    """The attributes that the file declares for its nodes, or for its edges."""

    def __init__(self, xml: Document, domain: str, options: ReadOptions) -> None:
        self._xml, self._by_id = xml, dict[str, Attribute]()
        groups = xml.named("attributes")
        _, elements = xml.inside(groups[xml.attribute(groups, "class") == domain], "attribute")
        declared = []
        for id, title, type in xml.attributes(elements, "id", "title", "type"):
            # The id "weight" is reserved for an edge's weight, whatever its title.
            is_weight = (domain, id, options.weight_name) == ("edge", "weight", None)
            self._by_id[id] = Attribute(id if is_weight else title or id, type or "string")
            declared.append(self._by_id[id])
        places, defaults = xml.inside(elements, "default")
        self.defaults = dict(
            zip(map(declared.__getitem__, places), xml.text(defaults), strict=True)
        )

    def values(self, owners: Elements) -> Iterator[tuple[Attribute, NDArray[Any], Elements]]:
        """Each attribute that some of the owners have, their places, and its <attvalue>s."""
        places, elements = self._xml.inside(owners, "attvalue", "node", "edge")
        ids = self._xml.attribute(elements, "for")
        is_old = ~ids.astype(bool)  # before version 1.1
        ids[is_old] = self._xml.attribute(elements[is_old], "id")
        for id, chosen in grouped(coded(ids)):
            yield self._by_id.get(id) or Attribute(id or ""), places[chosen], elements[chosen]


def _nodes(xml: Document, declared: _Declarations) -> Nodes:
    nodes, elements = Nodes(), xml.innermost_first(xml.named("node"))
    everyone = nodes.declare(xml.attribute(elements, "id"), lambda node: xml.line(elements[node]))
    labels = dict(enumerate(xml.attribute(elements, "label")))
    nodes.describe(Attribute("label"), labels)
    given = {key: dict.fromkeys(everyone, text) for key, text in declared.defaults.items()}
    for attribute, places, values in declared.values(elements):
        texts = xml.attribute(values, "value")
        given.setdefault(attribute, {}).update(zip(places.tolist(), texts, strict=True))
    for attribute, by_node in given.items():
        nodes.describe(attribute, by_node)
    nodes.describe(Attribute("label", is_kept=False), labels)  # over an attribute of that title
    places, positions = xml.inside(elements, "position")
    for axis in "xyz":
        by_node = dict(zip(places.tolist(), xml.attribute(positions, axis), strict=True))
        nodes.describe(Attribute(axis, is_kept=False), by_node)
    return nodes


class _Edges:
    """The <edge> elements. `change_over_time` tells of the attributes that were fetched."""

    def __init__(self, xml: Document, declared: _Declarations) -> None:
        self._xml, self._edges, self._defaults = xml, xml.named("edge"), declared.defaults
        self._values = list(declared.values(self._edges))
        self.change_over_time = False

    def columns(self) -> LinkColumns:
        xml, edges = self._xml, self._edges
        ends = xml.coded(edges, "source", "target")
        return LinkColumns(ends, self._column, lambda link: xml.line(edges[link]))

    def are_arcs(self, by_default: bool) -> NDArray[np.bool_]:
        types = self._xml.coded(self._edges, "type")
        return types.mapped(lambda type: _IS_ARC.get(type, by_default), bool)

    def _column(self, name: str) -> NDArray[Any]:
        """A dated value prevails, then the edge's own XML attribute, then an undated value."""
        xml, column = self._xml, np.full(len(self._edges), None)
        for attribute, default in self._defaults.items():
            if attribute.name.lower() == name:
                column[:] = default
        dated = []
        for attribute, places, elements in self._values:
            if attribute.name.lower() == name:
                texts = xml.attribute(elements, "value")
                is_dated = np.any([xml.attribute(elements, it).astype(bool) for it in _TIMES], 0)
                column[places[~is_dated]] = texts[~is_dated]
                is_dated &= texts.astype(bool)
                dated.append((places[is_dated], texts[is_dated]))
        own = xml.attribute(self._edges, name)
        column = np.where(own.astype(bool), own, column)
        for places, texts in dated:
            order = np.lexsort((-np.nan_to_num(np.abs(numbers_in(texts)[0])), places))
            strongest = order[np.diff(places[order], prepend=-1) != 0]
            column[places[strongest]] = texts[strongest]
            self.change_over_time |= bool((column[places] != texts).any())
        return column
