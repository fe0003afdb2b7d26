"""GDF, as GUESS and Gephi write it: a table after `nodedef>`, and another after `edgedef>`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import not_

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.attributes import TRUTHS, Attribute
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line, count_lines
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import Lines
from fastbta.io.parsing.word_lines import columns, word_lines
from fastbta.io.parsing.words import Coded, Words
from fastbta.io.tables.records import LinkColumns, Nodes, links_between

SUFFIXES = (".gdf",)
IS_UNMISTAKABLE = True

_START = re.compile(rb'(?i)(?:\s*+#.*)*+\s*+"?(node|edge)def ?>')
_SECTION = re.compile(rb'(?i)\n[ \t]*+("?)(node|edge)def ?>(.*)')
_NO_ROW = re.compile(rb"(?m)\n(?:# .*|[ \t,]++$)")
# A quote ends only before a comma, as not every writer escapes the one in 'O'Neil'.
_QUOTED = r"{0}(?:[^{0}\\\n]++|\\{0}(?!,|$)|\\|{0}{0}|{0}(?![ \t]*+(?:,|$))){{0,999}}+{0}"
# It may span lines only if it leaves no doubt where it ends, unlike the one in 't Hart.
_SPANNING = r"{0}(?:[^{0}\\]++|\\(?s:.)|{0}{0})*+{0}(?=[ \t]*+(?:,|$))"
_IN_QUOTES = "|".join(form.format(quote) for form in (_QUOTED, _SPANNING) for quote in "'\"")
_QUOTED_CELL = re.compile(rf"(?m)[,\n][ \t]*+({_IN_QUOTES})".encode())
_TYPE = (
    r"n?(?:var)?char|(?:tiny|small|medium|big)?int(?:eger)?|long|short|byte|double|float|real"
    r"|decimal|numeric|bool(?:ean)?|bit|string|text|date(?:time)?|time(?:stamp)?|blob"
)
_SIZE = re.compile(rb" ?\(\d+(?:, ?\d+)?\)")
_COLUMN = re.compile(
    rf"(?i)(.*?)(?: ({_TYPE})(?: precision| unsigned)?)?"
    r"(?:(?: not)? null)?(?: default (.*?))?(?: not null)?(?: primary key)?"
)
_UNSAID = -1
_END_NAMES = (("node1", "node2"), ("n1", "n2"), ("source", "target"), ("from", "to"))


@dataclass
class _Table:
    """`columns` holds each one's attribute and default."""

    columns: list[tuple[Attribute, str]]
    rows: Lines[Words]

    @property
    def names(self) -> list[str]:
        return [attribute.name.lower() for attribute, _ in self.columns]

    def ids(self, *places: int) -> Coded:
        """Row by row, the columns that name nodes, which every row must fill."""
        ids = columns(self.rows, *places).coded()
        is_wrong = np.asarray(ids.mapped(not_, bool).reshape(-1, len(places)).any(axis=1))
        if len(long := np.flatnonzero(self.rows.counts > len(self.columns))):
            extra = self.rows.select(long)
            is_filled = self.rows.values[extra.tails(len(self.columns))].coded().mapped(bool, bool)
            is_wrong[long.repeat(extra.counts - len(self.columns))[is_filled]] = True
        if is_wrong.any():
            raise at_line(
                self.line_of(int(is_wrong.argmax())),
                f"expected {'a name' if len(places) == 1 else 'two names'} and at most "
                f"{len(self.columns)} values in all. Part the values by commas, and put quotes "
                "around any that holds one.",
            )
        return ids

    def values(self, place: int) -> Words:
        def tidy(cells: str) -> list[str]:
            filled = _tidy(cells)
            if default := self.columns[place][1]:
                filled = [cell or default for cell in filled]
            if "null" not in (cells + default).lower():
                return filled
            return ["" if cell.lower() == "null" else cell for cell in filled]

        return replace(columns(self.rows, place), tidy=tidy)

    def named(self, name: str) -> Words | None:
        return self.values(self.names.index(name)) if name in self.names else None

    def line_of(self, row: int) -> int:
        return int(self.rows.line_numbers[row])


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data, 0, 4096) is not None


def read(source: Source, options: ReadOptions) -> Links:
    tables = list(_tables(b"\n" + source.data))
    edges = [table for kind, table in tables if kind == b"edge"]
    if not edges:
        for _, table in tables:
            table.ids(0)
        raise InputError("no `edgedef>` follows the nodes. The file may be truncated.")
    link_tables, nodes = list(map(_link_columns, edges)), Nodes()
    ends = [id for table in link_tables for id in table.ends.names]
    for table in (table for kind, table in tables if kind == b"node"):
        id_place = _id_place(table, ends)
        positions = nodes.declare(table.ids(id_place).tolist(), table.line_of)
        for place, (attribute, _) in enumerate(table.columns):
            if place != id_place:
                texts = table.values(place).tolist()
                nodes.describe(attribute, dict(zip(positions, texts, strict=True)))
    nodes.include(ends)  # Gephi adds these too
    links = links_between(nodes, link_tables, options, label_names=("label",))
    directions = np.concatenate(list(map(_directions, edges)))
    if (directions != _UNSAID).any():
        links.declare(directions == 1)
    return links


def _tables(text: bytes) -> Iterator[tuple[bytes, _Table]]:
    """The kind of each, and its content. `text` begins with a line end."""
    top, *sections = _SECTION.split(text)
    if stray := re.search(rb"\n(?!#)[ \t,]*+[^\s,]", top):
        line = top.count(b"\n", 0, stray.end())
        raise at_line(line, f"expected `nodedef>`, so this is not GDF. {IF_EDGE_LIST}")
    line = top.count(b"\n")
    for quote, kind, header, body in zip(*[iter(sections)] * 4, strict=True):
        line += 1
        definitions = _cells(b"\n" + _SIZE.sub(b"", quote + header), line).values[1:-1].tolist()
        yield kind.lower(), _Table(_columns(definitions), _cells(_NO_ROW.sub(b"\n", body), line))
        line += count_lines(body)


def _cells(text: bytes, line: int) -> Lines[Words]:
    has_quotes = b"'" in text or b'"' in text
    return word_lines(text, line, b",", _tidy, _QUOTED_CELL if has_quotes else None)


def _tidy(cells: str) -> list[str]:
    trimmed = list(map(str.strip, cells.split("\0")))
    return list(map(_unquoted, trimmed)) if "'" in cells or '"' in cells else trimmed


def _unquoted(cell: str) -> str:
    if len(cell) < 2 or (quote := cell[0]) not in "'\"" or cell[-1] != quote:
        return cell
    if quote in (cell := cell[1:-1]):
        cell = cell.replace(quote * 2, quote).replace("\\" + quote, quote)
    return cell.strip()


def _columns(definitions: list[str]) -> list[tuple[Attribute, str]]:
    """The attribute and the default in each `name [TYPE] [default VALUE]`."""
    matches = (_COLUMN.fullmatch(" ".join(definition.split())) for definition in definitions)
    found = [match.groups("") for match in matches if match]
    declared = []
    for name, type, default in found:
        before, _, last = name.rpartition(" ")
        if not type and before and last.isupper() and any(other for _, other, _ in found):
            name, type = before, last  # a type of another SQL dialect
        name = name.strip("'\"")
        is_axis = name.lower() in ("x", "y", "z")  # these are numbers without saying so
        attribute = Attribute(name, type or ("double" if is_axis else "string"))
        declared.append((attribute, default.strip("'\"")))
    return declared


def _link_columns(table: _Table) -> LinkColumns:
    named = (pair for pair in _END_NAMES if set(pair) <= set(table.names))
    places = next((map(table.names.index, pair) for pair in named), (0, 1))
    return LinkColumns(table.ids(*places), table.named, table.line_of)


def _id_place(table: _Table, ends: list[str]) -> int:
    """The column `name`, unless the links know the nodes better by the first."""
    if "name" not in table.names[1:]:
        return 0
    place = table.names.index("name")
    listed = (columns(table.rows, at).coded().names for at in (place, 0))
    by_name, by_first = (len(set(ends).intersection(ids)) for ids in listed)
    return place if by_name > by_first else 0


def _directions(edges: _Table) -> NDArray[np.int8]:
    """1 for an arc, 0 for an undirected link, or `_UNSAID`."""
    if (column := edges.named("directed")) is None:
        return np.full(len(edges.rows.starts), _UNSAID, np.int8)
    words = column.coded()
    if wrong := next((word for word in words.names if word and word.lower() not in TRUTHS), None):
        line = edges.line_of(words.first(wrong))
        raise at_line(line, f"`directed` must be true or false, not {wrong[:40]!r}")
    return words.mapped(lambda word: TRUTHS.get(word.lower(), _UNSAID), np.int8)
