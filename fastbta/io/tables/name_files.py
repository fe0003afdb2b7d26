"""The `labels` option: names for the rows of a matrix, from a list or from an atlas's own file."""

import re
from collections.abc import Iterable
from typing import Any

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.files.source import Source
from fastbta.io.messages import guess
from fastbta.io.parsing.blocks import NUMBER
from fastbta.io.tables import headings
from fastbta.io.tables.cells import is_number, is_whole
from fastbta.io.tables.table import Table
from fastbta.notices import Notice

_NAME_COLUMNS = ("name", "label", "region", "roi", "regionname", "roiname", "labelname", "node")
_HEADERS = (*_NAME_COLUMNS, "names", "labels", "regions", "index", "id", "x", "0")
_BACKGROUND = re.compile(r"(?i)unknown|background|clear label|unlabell?ed|none|\?+")
_COMMENT = re.compile(r"(?m)^[ \t]*#.*|(?<=[0-9])[ \t]+# .*")
_INDEX, _NUMBER = r"(?P<index>[0-9]{1,10})\s+", rf"(?:{NUMBER})"
_WORD = rf"(?!{NUMBER}\s)\S+"
_ATLAS_LINES = [
    re.compile(pattern)
    for pattern in (
        rf"(?:{_NUMBER}\s+){{5}}(?P<name>(?!{NUMBER}(?:\s|$)).+)",  # BrainNet: x y z colour size
        rf'{_INDEX}(?:{_NUMBER}\s+){{6}}"(?P<name>.*)"',  # ITK-SNAP
        rf"{_INDEX}(?P<short>{_WORD})\s+(?P<name>{_WORD})(?:\s+[0-9]+){{4}}",  # MRtrix
        rf"{_INDEX}(?P<name>{_WORD}(?:\s+{_WORD}){{0,20}})(?:\s+[0-9]+){{4}}",  # FreeSurfer
        rf"\S+\t(?<![0-9]\t)(?P<name>{_WORD})\t[0-9]{{4}}",  # AAL: short name, name, code
    )
]


def with_names(graph: Graph, names: Iterable[Any]) -> Graph:
    """The first name goes to the node with the lowest number, wherever the source lists it."""
    names = list(names.tolist() if hasattr(names, "tolist") else names)
    if len(names) != graph.n_nodes:
        raise InputError(
            f"there are {len(names):,} labels for {graph.n_nodes:,} nodes. Give one for each row "
            "of the matrix, and none for a title or the background."
        )
    ranks = _ranks(list(map(str, graph.labels.tolist())))
    if ranks is None:
        raise InputError(
            "labels= (--labels) names the rows of a matrix, or nodes numbered without gaps from 0 "
            "or 1, but these nodes have other names. Leave the option out."
        )
    return annotated(graph, labels=[names[rank] for rank in ranks])


def with_names_from(graph: Graph, source: Source) -> Graph:
    """From an atlas, a name on each line, one row of names, or a table with a column of them."""
    if not source.is_text:
        raise InputError("labels must be a text file with a name on each line, or a sequence")
    names, notices = _in_atlas(source.data.decode(), graph.n_nodes), list[Notice]()
    if names is None:
        names, notices = _in_table(Table(source.data), graph.n_nodes)
    return annotated(with_names(graph, names), notices=[*source.notices, *notices])


def _in_atlas(text: str, n_nodes: int) -> list[str] | None:
    """None unless all lines are as one of the programs for brain images writes them."""
    lines = list(filter(None, map(str.strip, _COMMENT.sub("", text).split("\n"))))
    for pattern in _ATLAS_LINES:
        rows = [found.groupdict() for found in map(pattern.fullmatch, lines) if found]
        if not rows or len(rows) < len(lines):
            continue
        names = [row["name"].strip('"') for row in rows]
        if "short" in rows[0] and len(set(names)) < len(set(map(str.strip, lines))):
            continue  # these are names of two words, such as "Left Insula" and "Right Insula"
        if "index" in rows[0]:
            return _by_index([row["index"] for row in rows], names, n_nodes)
        if set(names) == {"-"}:
            raise InputError("its column of names holds only '-'. Leave labels= (--labels) out.")
        return [str(node) if name == "-" else name for node, name in enumerate(names)]
    return None


def _by_index(indices: list[str], names: list[str], n_nodes: int) -> list[str]:
    """A lookup table lists the background as 0, and may list an index twice or leave one out."""
    name_of = dict(zip(map(int, reversed(indices)), reversed(names), strict=True))
    if _BACKGROUND.fullmatch(name_of.get(0, "")) and max(name_of) != n_nodes - 1:
        del name_of[0]
    if name_of and min(name_of) > 0 and max(name_of) == n_nodes:
        return [name_of.get(index, str(index)) for index in range(1, n_nodes + 1)]
    in_order = sorted(name_of) if _ranks(list(map(str, name_of))) else map(int, indices)
    return [name_of[index] for index in dict.fromkeys(in_order) if index in name_of]


def _in_table(table: Table, n_nodes: int) -> tuple[list[str], list[Notice]]:
    rows = [cells for _, cells in table.rows(table.sample[0][0])]
    if len(rows) == 1 < n_nodes:
        return rows[0], []
    header = []
    if len(rows) > 1 and any(headings.key(cell) in _HEADERS for cell in rows[0]):
        is_data = len(rows) <= n_nodes and not all(headings.key(it) in _HEADERS for it in rows[0])
        header = [] if is_data or (rows[0][0] == "0" and len(rows[0]) > 1) else rows.pop(0)
    is_numbered = all(len(row) > 1 and is_whole(row[0]) for row in rows)
    place = headings.first_named(header, _NAME_COLUMNS) if len(header) > 1 else None
    if place is not None and all(len(row) == len(header) for row in rows):
        names, notices = [row[place] for row in rows], list[Notice]()
    else:
        names, notices = _unheaded_names(rows, int(is_numbered), table.separator)
    if is_numbered and _ranks(list({row[0] for row in rows})):
        names = _by_index([row[0] for row in rows], names, n_nodes)
    return names, notices


def _unheaded_names(
    rows: list[list[str]], start: int, separator: str | None
) -> tuple[list[str], list[Notice]]:
    """The first column of words from `start` on, or if it is no column the rest of the lines."""
    columns = list(zip(*rows, strict=False))
    worded = [at for at in range(start, len(columns)) if not all(map(is_number, columns[at]))]
    if not worded and len(columns) > start + 1:
        raise InputError("no column holds names, only numbers. Is it meant for coordinates=?")
    is_after_numbers = bool(worded) and worded[0] > 1
    start = worded[0] if is_after_numbers or (worded and separator) else start
    rows = [row[start:] for row in rows]
    first = [row[0] for row in rows]
    has_columns = separator == "\t" or all(len(row) > 1 and is_number(row[1]) for row in rows)
    if not has_columns or not (separator or len(set(first)) == len(first)):
        return [(f"{separator} " if separator else " ").join(filter(None, row)) for row in rows], []
    place, *others = [at for at in worded if len(set(columns[at])) == len(rows)] or [start]
    if not others:
        return list(columns[place]), []
    notice = guess(
        "guessed names",
        f"took the labels from column {place + 1}, though column {others[0] + 1} could hold them "
        "too; to choose, add a first row in which that column is called `name`",
    )
    return list(columns[place]), [notice]


def _ranks(numbers: list[str]) -> list[int] | None:
    """Each number's place in rising order, if they run from 0 or 1 without a gap."""
    if not all(re.fullmatch(r"[0-9]{1,10}", number) for number in numbers):
        return None
    values = list(map(int, numbers))
    ranks = [value - 1 for value in values] if min(values, default=0) else values
    return ranks if sorted(ranks) == list(range(len(ranks))) else None
