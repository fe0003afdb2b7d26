"""GEXF, Gephi's format. Nested nodes are flattened, and a dynamic graph gives all of its links."""

from fastbta.errors import InputError
from fastbta.io.building.attributes import Attribute, texts_of, values_of
from fastbta.io.building.links import Links
from fastbta.io.building.records import Records
from fastbta.io.files.source import Source
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.xml_elements import Element, elements, has_root
from fastbta.io.tables.cells import to_number

SUFFIXES = (".gexf",)

_IS_ARC = {"directed": True, "undirected": False, "mutual": False}
_TIMES = {"start", "end", "startopen", "endopen", "timestamp"}
_DEFAULT = Attribute("default")
_OVER_TIME = "the weights change over time, and each link was given its strongest"


def recognises(source: Source) -> bool:
    return source.is_text and has_root(source.data, b"gexf")


def read(source: Source, options: ReadOptions) -> Links:
    records = Records(options)
    declared: dict[tuple[str, str], Attribute] = {}
    defaults: dict[str, dict[Attribute, str]] = {"node": {}, "edge": {}}
    dated: dict[Attribute, list[str]] = {}  # of the edge that is open
    changing: set[str] = set()
    directed = None
    for element in elements(source.data):
        tag, attributes = element.tag, element.attributes
        if tag == "node":
            given = {Attribute("label"): attributes.get("label", "")}
            given |= defaults["node"] | element.data
            texts = texts_of(given) | attributes
            records.add_node(element.line, attributes.get("id"), texts, values_of(given))
        elif tag == "edge":
            strongest = {attribute: max(texts, key=_strength) for attribute, texts in dated.items()}
            changing.update(key.name.lower() for key in dated if len(set(dated[key])) > 1)
            texts = texts_of(defaults["edge"] | element.data) | attributes | texts_of(strongest)
            is_arc = _IS_ARC.get(attributes.get("type", ""))
            records.add_link(element.line, attributes, texts, is_arc)
            dated.clear()
        elif tag == "default" and (declaration := element.within("attribute")):
            declaration.data[_DEFAULT] = element.text
        elif tag == "attribute" and (group := element.within("attributes")):
            domain, id = group.attributes.get("class", ""), attributes.get("id", "")
            declared[domain, id] = attribute = _declared(element, domain, options)
            if domain in defaults and _DEFAULT in element.data:
                defaults[domain][attribute] = element.data[_DEFAULT]
        elif tag == "attvalue" and (owner := element.within("node", "edge")):
            id = attributes.get("for") or attributes.get("id", "")
            attribute = declared.get((owner.tag, id)) or Attribute(id)
            if owner.tag == "edge" and _TIMES & attributes.keys():
                dated.setdefault(attribute, []).append(attributes.get("value", ""))
            else:
                owner.data[attribute] = attributes.get("value", "")
        elif tag == "position" and (owner := element.within("node")):
            owner.data |= {Attribute(axis, is_kept=False): at for axis, at in attributes.items()}
        elif tag == "graph":
            directed = attributes.get("defaultedgetype") == "directed"
    if directed is None:
        raise InputError("there is no <graph> element, so this is not GEXF")
    links = records.links(directed)
    if links.weights is not None and changing.intersection(records.weight_names):
        links.notices.append(_OVER_TIME)
    return links


def _declared(element: Element, domain: str, options: ReadOptions) -> Attribute:
    """The id "weight" is reserved for an edge's weight, whatever its title."""
    id = element.attributes.get("id", "")
    is_weight = (domain, id, options.weight_name) == ("edge", "weight", None)
    name = id if is_weight else element.attributes.get("title", id)
    return Attribute(name, element.attributes.get("type", "string"))


def _strength(weight: str) -> float:
    return abs(to_number(weight) or 0)
