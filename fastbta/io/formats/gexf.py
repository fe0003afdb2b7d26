"""GEXF, Gephi's format. Nested nodes are flattened, and a dynamic graph gives all of its links."""

from fastbta.errors import InputError
from fastbta.io.links import Links
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text.markup import elements, has_root
from fastbta.io.text.records import Records

SUFFIXES = (".gexf",)

_IS_ARC = {"directed": True, "undirected": False, "mutual": False}


def recognises(source: Source) -> bool:
    return source.is_text and has_root(source.data, b"gexf")


def read(source: Source, options: ReadOptions) -> Links:
    records = Records(options)
    titles: dict[tuple[str, str], str] = {}
    directed = None
    for element in elements(source.data):
        tag, attributes = element.tag, element.attributes
        if tag == "node":
            records.add_node(element.line, attributes.get("id"), element.data | attributes)
        elif tag == "edge":
            is_arc = _IS_ARC.get(attributes.get("type", ""))
            records.add_link(element.line, attributes, element.data | attributes, is_arc)
        elif tag == "attribute" and (group := element.within("attributes")):
            id = attributes.get("id", "")
            titles[group.attributes.get("class", ""), id] = attributes.get("title", id)
        elif tag == "attvalue" and (owner := element.within("node", "edge")):
            id = attributes.get("for") or attributes.get("id", "")
            owner.data[titles.get((owner.tag, id), id).lower()] = attributes.get("value", "")
        elif tag == "position" and (owner := element.within("node")):
            owner.data.update(attributes)
        elif tag == "graph":
            directed = attributes.get("defaultedgetype") == "directed"
    if directed is None:
        raise InputError("there is no <graph> element, so this is not GEXF")
    return records.links(directed)
