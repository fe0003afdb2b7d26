"""A table of links beside a table of nodes, such as edges.csv and nodes.csv of Netzschleuder."""

import re
from typing import Any, Self

import numpy as np

from fastbta.display import counted
from fastbta.graph import Graph, annotated
from fastbta.io.building.attributes import UNDECLARED, Attribute
from fastbta.io.building.links import Links
from fastbta.io.datasets.dataset import Dataset, content_of, folder_of
from fastbta.io.files.archives import Members
from fastbta.io.files.source import Source, without_compression
from fastbta.io.formats import excel, parquet, table
from fastbta.io.messages import note, within
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_whole
from fastbta.io.tables.headings import key
from fastbta.io.tables.records import Nodes
from fastbta.io.tables.table import Table
from fastbta.notices import Notice

_EDGE_FILE = re.compile(
    r"(?i)((?:.*[\W_])?)(edge(?=_?list)|edges|links)((?:_?list)?(?:[^\w/][^/]*|_[^/]*)?)"
)
_SUFFIXES = (*table.SUFFIXES, *parquet.SUFFIXES, *excel.SUFFIXES)
_ID_NAMES = ("index", "id", "nodeid", "key", "node", "name", "label")
_HEADER_MARK = re.compile(rb"(?i)\A# ?(?=(index|id)\s*(,|\n))")
_SERIAL_ID = re.compile(r"n?\d+")
_NETWORK_FILE = "gprops.csv"  # Netzschleuder's description of the network


class EdgesAndNodes(Dataset):
    @classmethod
    def at(cls, name: str, members: Members) -> Self | None:
        is_table = without_compression(name).lower().endswith(_SUFFIXES)
        if not is_table or (found := _EDGE_FILE.fullmatch(name)) is None:
            return None
        before, word, after = found.groups()
        words = ("nodes", "vertices") if word[-1] in "sS" else ("node",)
        partners = (
            before + case(it) + after for it in words for case in (str, str.title, str.upper)
        )
        if (partner := next(filter(members.__contains__, partners), None)) is None:
            return None
        names = name, partner, folder_of(name) + _NETWORK_FILE
        return cls({name: members[name] for name in names if name in members})

    @property
    def title(self) -> str:
        found = _EDGE_FILE.fullmatch(self.first)
        assert found is not None
        has_own_name = found[3].lower().removeprefix("_list")[:1] in ("_", "-", " ")
        return self.first if has_own_name else found[1].rstrip("/_-. [")

    def read(self, options: ReadOptions) -> Graph | Links:
        edge_file, node_file, *_ = self.files
        with within(edge_file):
            links = content_of(*self.source(options))
        unused = Notice("unused node table", f"left out {node_file}, which does not list its nodes")
        if isinstance(links, Graph):
            return annotated(links, notices=[unused])
        with within(node_file):
            source = table.as_text(self.open(node_file, options.encoding), ReadOptions())
            nodes = _listed_nodes(source, set(links.labels))
        if nodes is None:
            links.notices.append(unused)
        else:
            _take_nodes(links, nodes, node_file)
            links.notices += [notice.at(node_file) for notice in source.notices]
        return links


def _listed_nodes(source: Source, linked: set[Any]) -> Nodes | None:
    """None unless one column holds most of the nodes that the links name."""
    text = Table(_HEADER_MARK.sub(b"", source.data))
    lines, rows = zip(*text.rows(text.sample[0][0]), strict=True)
    columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(text.width)]
    keys = [key(column[0]) for column in columns]

    def merit(place: int) -> tuple[int, bool]:
        return len(linked.intersection(columns[place])), keys[place] in _ID_NAMES[:4]

    id_place = max(range(len(columns)), key=merit)
    if 2 * merit(id_place)[0] <= len(linked):
        return None
    top, *below = columns[id_place]
    is_named = not set(keys).isdisjoint(_ID_NAMES) or (
        not is_whole(top) and all(map(is_whole, below))
    )
    start = int(top not in linked and is_named)
    nodes = Nodes()
    ids = [id or None for id in columns[id_place][start:]]
    nodes.declare(ids, lambda node: lines[start + node])
    for place, column in enumerate(columns):
        if place != id_place:
            name = column[0] if start and column[0] else f"column {place + 1}"
            nodes.describe(Attribute(name, UNDECLARED), dict(enumerate(column[start:])))
    return nodes


def _take_nodes(links: Links, nodes: Nodes, node_file: str) -> None:
    """The links get the table's nodes, in its order, and then any that it lacks."""
    n_listed = len(nodes.positions)
    nodes.include(links.labels)
    positions = np.fromiter(map(nodes.positions.__getitem__, links.labels), np.int32)
    links.sources, links.targets = positions[links.sources], positions[links.targets]
    links.notices.append(note("node table", f"took the nodes from {node_file}"))
    if n_unlisted := len(nodes.positions) - n_listed:
        lacks = f"{node_file} lacks {counted(n_unlisted, 'node')} of the links, which were added"
        links.notices.append(Notice("unlisted nodes", lacks))
    are_serial = all(map(_SERIAL_ID.fullmatch, nodes.positions))
    nodes.attach_to(links, ("label", "name") if are_serial else ())
