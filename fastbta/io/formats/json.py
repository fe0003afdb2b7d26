"""JSON: NetworkX's node-link and adjacency data, d3, Cytoscape.js and CX2."""

import re
from typing import Any

from fastbta.errors import InputError
from fastbta.io.links import Links
from fastbta.io.messages import at_line, doubtful
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text.json_networks import Item, find_network
from fastbta.io.text.json_objects import Whole, as_id, as_text, as_value, parse
from fastbta.io.text.records import Attributes, Records

SUFFIXES = (".json", ".cyjs", ".cx2", ".cx")

_START = re.compile(rb'\s*+[\[{]\s*+["\[{]')
_ENDS = ("source", "target")
_ID_NAMES = ("id", "key", "name", "label")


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
        links.notices.append(doubtful(f"{notice}; if a node is missing there, add it"))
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


def _texts(plain: dict[str, str | bool]) -> Attributes:
    return {name.lower(): as_text(value) for name, value in plain.items()}


def _is_arc(line: int, fields: dict[str, Any]) -> bool | None:
    return False if fields.get("undirected") is True else _truth(fields.get("directed"), line)


def _truth(value: Any, line: int) -> bool | None:
    word = as_text(value).lower()
    if word not in ("true", "1", "false", "0", "null"):
        raise at_line(line, f'"directed" must be true or false, not {word[:40]!r}')
    return None if value is None else word in ("true", "1")
