"""GDF, as GUESS and Gephi write it: a table after `nodedef>`, and another after `edgedef>`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.attributes import TRUTHS, Attribute
from fastbta.io.building.links import Links
from fastbta.io.building.records import LinkColumns, Nodes, interleaved, links_between
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import Lines
from fastbta.io.parsing.word_lines import word_lines

SUFFIXES = (".gdf",)
IS_UNMISTAKABLE = True

_START = re.compile(rb'(?i)(?:\s*+#.*)*+\s*+"?(node|edge)def ?>')
_SECTION = re.compile(r'(?i)\n[ \t]*+("?)(node|edge)def ?>(.*)')
_COMMENT = re.compile(r"\n# .*")
# A quote ends only before a comma, as not every writer escapes the one in 'O'Neil'.
_QUOTED = r"{0}(?:[^{0}\\\n]++|\\{0}(?![,\n])|\\|{0}{0}|{0}(?![ \t]*+[,\n])){{0,999}}+{0}[ \t]*+"
_IN_QUOTES = "|".join(map(_QUOTED.format, "'\""))
_CELL = re.compile(rf"\n|,[ \t]*+(?:{_IN_QUOTES}|[^,\n]*+)")
_TYPE = (
    r"n?(?:var)?char|(?:tiny|small|medium|big)?int(?:eger)?|long|short|byte|double|float|real"
    r"|decimal|numeric|bool(?:ean)?|bit|string|text|date(?:time)?|time(?:stamp)?|blob"
)
_SIZE = re.compile(r" ?\(\d+(?:, ?\d+)?\)")
_COLUMN = re.compile(
    rf"(?i)(.*?)(?: ({_TYPE})(?: precision| unsigned)?)?"
    r"(?:(?: not)? null)?(?: default (.*?))?(?: not null)?(?: primary key)?"
)
_NULLS = frozenset(map("".join, product("nN", "uU", "lL", "lL")))
_END_NAMES = (("node1", "node2"), ("n1", "n2"), ("source", "target"), ("from", "to"))


@dataclass
class _Table:
    """`columns` holds each one's attribute and default."""

    columns: list[tuple[Attribute, str]]
    rows: Lines

    @property
    def names(self) -> list[str]:
        return [attribute.name.lower() for attribute, _ in self.columns]

    def ids(self, *places: int) -> list[NDArray[Any]]:
        """The columns that name nodes, which every row must fill."""
        ids = [self.rows.column(place) for place in places]
        is_wrong = np.any([column == "" for column in ids], axis=0)
        for row in np.flatnonzero(self.rows.counts > len(self.columns)):
            is_wrong[row] |= any(self.rows.row(row)[len(self.columns) :])
        if is_wrong.any():
            raise at_line(
                self.line_of(int(is_wrong.argmax())),
                f"expected {'a name' if len(places) == 1 else 'two names'} and at most "
                f"{len(self.columns)} values in all. Part the values by commas, and put quotes "
                "around any that holds one.",
            )
        return ids

    def values(self, place: int) -> NDArray[Any]:
        cells, default = self.rows.column(place), self.columns[place][1]
        if default:
            cells[cells == ""] = default
        for null in _NULLS.intersection(cells):
            cells[cells == null] = ""
        return cells

    def named(self, name: str) -> NDArray[Any] | None:
        return self.values(self.names.index(name)) if name in self.names else None

    def line_of(self, row: int) -> int:
        return int(self.rows.line_numbers[row])


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data, 0, 4096) is not None


def read(source: Source, options: ReadOptions) -> Links:
    tables = list(_tables("\n" + source.data.decode()))
    edges = [table for kind, table in tables if kind == "edge"]
    if not edges:
        for _, table in tables:
            table.ids(0)
        raise InputError("no `edgedef>` follows the nodes. The file may be truncated.")
    columns = LinkColumns.joined([_link_columns(table) for table in edges])
    ends = dict.fromkeys(interleaved(columns.sources, columns.targets))
    nodes = Nodes()
    for table in (table for kind, table in tables if kind == "node"):
        id_place = _id_place(table, ends)
        positions = nodes.declare(*table.ids(id_place), line_of=table.line_of)
        for place, (attribute, _) in enumerate(table.columns):
            if place != id_place:
                nodes.describe(attribute, dict(zip(positions, table.values(place), strict=True)))
    nodes.include(ends)  # Gephi adds these too
    links = links_between(nodes, columns, options, label_names=("label",))
    if (is_arc := _are_arcs(columns)) is not None:
        links.declare(is_arc)
    return links


def _tables(text: str) -> Iterator[tuple[str, _Table]]:
    """The kind of each, and its content. `text` begins with a line end."""
    top, *sections = _SECTION.split(text)
    if stray := re.search(r"\n(?!#)[ \t,]*+[^\s,]", top):
        line = top.count("\n", 0, stray.end())
        raise at_line(line, f"expected `nodedef>`, so this is not GDF. {IF_EDGE_LIST}")
    line = top.count("\n")
    for quote, kind, header, body in zip(*[iter(sections)] * 4, strict=True):
        line += 1
        definitions = map(_tidy, _cells(_SIZE.sub("", quote + header) + "\n")[:-1])
        rows = word_lines(_COMMENT.sub("\n", body), line, _cells, _tidy)
        n_filled = np.add.reduceat(rows.values.astype(bool), rows.starts, dtype=np.int64)
        yield kind.lower(), _Table(_columns(list(definitions)), rows.select(n_filled > 0))
        line += body.count("\n")


def _cells(lines: str) -> list[str]:
    """Each with a comma before it, and the line ends."""
    return _CELL.findall("," + lines.replace("\n", "\n,")[:-1])


def _tidy(cell: str) -> str:
    cell = cell[1:].strip()
    if len(cell) < 2 or (quote := cell[0]) not in "'\"" or cell[-1] != quote:
        return cell
    return cell[1:-1].replace(quote * 2, quote).replace("\\" + quote, quote).strip()


def _columns(definitions: list[str]) -> list[tuple[Attribute, str]]:
    """The attribute and the default in each `name [TYPE] [default VALUE]`."""
    matches = (_COLUMN.fullmatch(" ".join(definition.split())) for definition in definitions)
    found = [match.groups("") for match in matches if match]
    columns = []
    for name, type, default in found:
        before, _, last = name.rpartition(" ")
        if not type and before and last.isupper() and any(other for _, other, _ in found):
            name, type = before, last  # a type of another SQL dialect
        name = name.strip("'\"")
        is_axis = name.lower() in ("x", "y", "z")  # these are numbers without saying so
        attribute = Attribute(name, type or ("double" if is_axis else "string"))
        columns.append((attribute, default.strip("'\"")))
    return columns


def _link_columns(table: _Table) -> LinkColumns:
    named = (pair for pair in _END_NAMES if set(pair) <= set(table.names))
    places = next((map(table.names.index, pair) for pair in named), (0, 1))
    sources, targets = table.ids(*places)
    return LinkColumns(sources, targets, table.named, table.line_of)


def _id_place(table: _Table, ends: dict[Any, None]) -> int:
    """The column `name`, unless the links know the nodes better by the first."""
    if "name" not in table.names[1:]:
        return 0
    place = table.names.index("name")
    by_name, by_first = (len(ends.keys() & set(table.rows.column(at))) for at in (place, 0))
    return place if by_name > by_first else 0


def _are_arcs(links: LinkColumns) -> NDArray[np.bool_] | None:
    """None if no link says."""
    words = links.attribute("directed")
    if words is None or not any(words):
        return None
    truths = {word: TRUTHS.get(word.lower()) if word else False for word in dict.fromkeys(words)}
    for word in (word for word, truth in truths.items() if truth is None):
        line = links.line_of(list(words).index(word))
        raise at_line(line, f"`directed` must be true or false, not {word!r:.40}")
    return np.fromiter(map(truths.__getitem__, words), bool)
