"""JSON: NetworkX's node-link and adjacency data, d3, graphology, JGF, Cytoscape.js and CX2."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from fastbta.errors import InputError
from fastbta.io.building.attributes import TRUTHS, Attribute
from fastbta.io.building.links import Links, Parts
from fastbta.io.files.source import Source
from fastbta.io.formats import indexed, jsonl
from fastbta.io.messages import guess
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.json_networks import Items, Network, find_networks
from fastbta.io.parsing.json_objects import Document, as_id, as_text, as_texts
from fastbta.io.parsing.words import Coded
from fastbta.io.tables.records import LinkColumns, Nodes, Texts, interleaved, links_between
from fastbta.notices import Notice, Severity

SUFFIXES = (".json", ".cyjs", ".cx2", ".cx")
COLLECTION_SUFFIXES = ()  # few hold several networks
IS_UNMISTAKABLE = True

_START = re.compile(rb'\s*+[\[{]\s*+["\[{]')
_ID_NAMES = ("id", "key", "name", "label")
_SERIAL_ID = re.compile(r"n?\d+")  # a writer's own; any others are the user's names for the nodes
_PLAIN = {str, float, int, bool}
_BY_POSITION = guess(
    "links by position",
    "some links name no node's id, so all were read as positions in the list of nodes; "
    "if a node is missing there, add it",
)


def recognises(source: Source) -> bool:
    return source.is_text and bool(_START.match(source.data)) and not jsonl.recognises(source)


def parts(source: Source, options: ReadOptions) -> Parts:
    document = Document(source.data)
    networks = find_networks(document)
    if not any(it.links.fields or (it.nodes and it.nodes.fields) for it in networks):
        raise InputError(
            'this JSON holds no network: expected "nodes" with "links" or "edges" (NetworkX, d3), '
            '"elements" (Cytoscape.js), or CX2. Save the links in one of these ways, or as CSV.'
        )
    return indexed([partial(_links, network, document, options) for network in networks])


def _links(network: Network, document: Document, options: ReadOptions) -> Links:
    items, names = network.links, network.links.names()
    codes, ids = interleaved(*(_ends(items.column(name)) for name in ("source", "target")))
    ids = list(map(as_id, ids))
    are_whole = set(map(type, ids)) <= {int, type(None)}
    ends = Coded(codes, as_texts(ids))
    named = [id for id in ends.names if id is not None]
    nodes, has_numeric_ids = Nodes(), False
    if network.nodes is None:
        nodes.include(named)
    else:
        key = network.id_name or _id_name(network.nodes, set(named), are_whole)
        _add_nodes(nodes, network.nodes, key, document)
        unused_ids = network.nodes.column("id") if key is None and named else []
        has_numeric_ids = any(as_text(id).isdigit() for id in unused_ids)

    def column(wanted: str) -> Texts | None:
        name = next((name for name in reversed(names) if name.lower() == wanted), None)
        return None if name is None else _weight_column(items.column(name))

    columns = LinkColumns(ends, column, lambda at: document.line(items.origins[at]))
    are_serial = all(map(_SERIAL_ID.fullmatch, nodes.positions))
    links = links_between(nodes, [columns], options, ("label", "name", "id") if are_serial else ())
    _direct(links, network, names, document, options)
    if has_numeric_ids:
        links.notices.append(_BY_POSITION)
    return links


def _ends(column: list[Any]) -> list[Any]:
    """Once d3 has laid a network out, each end is a copy of its node."""

    def id_of(end: Any) -> Any:
        if isinstance(end, dict):
            end = next((end[key] for key in ("id", "index", *_ID_NAMES) if key in end), end)
        return as_text(end) if isinstance(end, dict | list | bool) else end

    return column if set(map(type, column)) <= {int, float, str} else list(map(id_of, column))


def _weight_column(values: list[Any]) -> Texts:
    if set(map(type, values)) <= {int, float, type(None)}:
        with suppress(OverflowError):
            return np.array(values, dtype=np.float64)
    return as_texts([value if type(value) in _PLAIN else None for value in values])


def _id_name(nodes: Items, ends: set[str], are_whole: bool) -> str | None:
    """The field by which the links name their nodes, or None for the position."""
    present = list(filter(nodes.names().__contains__, _ID_NAMES))
    for name in present:
        ids = [as_id(fields[name]) for fields in nodes.fields if name in fields]
        # A position must not be taken for a name that is spelled with digits.
        is_comparable = name == "id" or not (ends and are_whole) or type(ids[0]) is int
        if is_comparable and ends <= set(as_texts(ids)) and (ends or name in ("id", "key")):
            return name
    if are_whole and ("id" not in present or ends <= set(map(str, range(len(nodes.fields))))):
        return None
    return next(iter(present), None)  # and the link that names no node will be refused


def _add_nodes(nodes: Nodes, items: Items, key: str | None, document: Document) -> None:
    """Lists, objects and nulls are left out, but NetworkX's `pos` becomes x, y and z."""
    ids = range(len(items.fields)) if key is None else map(as_id, items.column(key))
    nodes.declare(as_texts(list(ids)), lambda node: document.line(items.origins[node]))
    columns = defaultdict[str, dict[int, Any]](dict)
    for node, fields in enumerate(items.fields):
        if isinstance(place := fields.get("pos"), list):
            fields = dict(zip("xyz", place, strict=False)) | fields
        for name, value in fields.items():
            if name != key and type(value) in _PLAIN:
                columns[name][node] = value
    for name, values in columns.items():
        texts = dict(zip(values, as_texts(list(values.values())), strict=True))
        nodes.describe(Attribute(name, is_kept=False), texts)
        kept = {node: texts[node] if type(it) is str else it for node, it in values.items()}
        nodes.keep(as_text(name), kept)


def _direct(
    links: Links, network: Network, names: list[str], document: Document, options: ReadOptions
) -> None:
    """Give the links their direction: each its own, else the network's, else its dialect's."""
    declared, items = _truth(network.directed, document.root, document), network.links
    links.directed = True if declared is None and network.dialect else declared
    own: list[bool | None] = []
    if "directed" in names or "undirected" in names:
        own = [
            False if it.get("undirected") is True else _truth(it.get("directed"), origin, document)
            for it, origin in zip(*items, strict=True)
        ]
        if set(own) != {None}:
            links.declare(np.array([bool(links.directed) if it is None else it for it in own]))
    is_by_default = declared is None and (not own or None in own) and options.directed is None
    if network.dialect and is_by_default:
        notice = Notice(
            "default direction",
            f"read as {network.dialect}, whose links are directed unless it says otherwise; "
            "if these are not, pass ",
            {"directed": False},
            severity=Severity.NOTE if network.fits_dialect else Severity.GUESS,
        )
        links.notices.append(notice)


def _truth(value: Any, origin: Any, document: Document) -> bool | None:
    if value is None or isinstance(value, bool):
        return value
    if (word := as_text(value).lower()) not in TRUTHS:
        raise document.error(origin, f'"directed" must be true or false, not {word[:40]!r}')
    return TRUTHS[word]
