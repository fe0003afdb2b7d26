"""UCINET DL: one or several matrices, written in full, as a half, or as lists of links."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import limits
from fastbta.io.formats import Parts, chosen_part, indexed
from fastbta.io.links import Links, label_array, numbered
from fastbta.io.matrices import stored_matrix_graph
from fastbta.io.messages import at_line, doubtful, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text.cells import to_number
from fastbta.io.text.dl_header import Header, split_header
from fastbta.io.text.words import word_lines

SUFFIXES = (".dl",)

Rows = list[tuple[int, list[str]]]  # each line's number and words

_START = re.compile(
    rb"(?i)\s*+dl:?[\s,]++(n[rcm]?\s*+=|n[rc]?\s++\d++[\s,]++[fdln]\w+\s*[=:]|format\s*+=)"
)
_SEPARATORS = (["!"], ["|"])
_MISSING_WORDS = ("na", "nan", ".")
_MISSING_FROM = 1e37  # UCINET stores a missing value as 1e38


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Graph | Links:
    return chosen_part(parts(source, options), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    if options.weight_name is not None:
        raise InputError("DL has no named weights; name one of its matrices with variable=")
    header, data = split_header(source.data.decode())
    limits.check_node_count(max(header.sizes.values()), source.size)
    rows = list(word_lines(data, header.data_line))
    loaders: list[Callable[[], Graph | Links]]
    if "list" in header.layout:
        loaders = [partial(_of_list, header, block) for block in _list_blocks(header, rows)]
    else:
        blocks = _matrix_blocks(header, rows)
        loaders = [partial(_of_matrix, header, block, options) for block in blocks]
    names = header.labels.get("matrix", [])
    if len(set(names)) == len(loaders) > 1:
        return dict(zip(names, loaders, strict=True))
    return indexed(loaders)


def _matrix_blocks(header: Header, rows: Rows) -> list[list[tuple[int, str]]]:
    """Each matrix's words and their lines. Line ends mean nothing: long rows are wrapped."""
    cells = [(line, word) for line, words in rows if words not in _SEPARATORS for word in words]
    n_rows, n_columns = header.sizes["row"], header.sizes["col"]
    size = n_rows * n_columns if header.layout == "fullmatrix" else n_rows * (n_rows + 1) // 2
    size -= 0 if header.has_diagonal else min(n_rows, n_columns)
    size += sum(header.sizes[side] for side in header.embedded - {"matrix"})
    if len(cells) != size * header.sizes["matrix"] or not cells:
        raise wrong_count(header.data_line, "values", size * header.sizes["matrix"], len(cells))
    return [cells[start : start + size] for start in range(0, len(cells), size)]


def _of_matrix(header: Header, block: list[tuple[int, str]], options: ReadOptions) -> Graph | Links:
    shape = header.sizes["row"], header.sizes["col"]
    is_written = np.ones(shape, dtype=bool)
    if header.layout != "fullmatrix":
        is_written = np.tril(is_written) if header.layout == "lowerhalf" else np.triu(is_written)
    np.fill_diagonal(is_written, header.has_diagonal)

    names: dict[str, list[str]] = header.labels | {side: [] for side in header.embedded}
    cells, matrix = iter(block), np.zeros(shape)
    if "col" in header.embedded:
        names["col"] = [next(cells)[1] for _ in range(shape[1])]
    for row, wanted in zip(matrix, is_written, strict=True):
        if "row" in header.embedded:
            names["row"].append(next(cells)[1])
        row[wanted] = [_value(*next(cells)) for _ in range(wanted.sum())]
    matrix, notices = _without_missing(matrix)
    if header.layout != "fullmatrix":
        matrix = np.where(is_written, matrix, matrix.T)

    rows, columns = names.get("row"), names.get("col")
    if header.declares_two_modes or (rows and columns and set(rows).isdisjoint(columns)):
        sources, targets = np.nonzero(matrix)
        links = Links(sources, targets, numbered(0), matrix[sources, targets], notices=notices)
        return _with_two_modes(
            links, rows or list(numbered(shape[0])), columns or list(numbered(shape[1]))
        )
    if rows and columns and rows != columns:
        matrix = matrix[:, _column_order(rows, columns)]
    labels = label_array(rows or columns or numbered(shape[0]))
    return annotated(stored_matrix_graph(matrix, options, labels=labels), notices=notices)


def _column_order(rows: list[str], columns: list[str]) -> list[int]:
    places = {name: place for place, name in enumerate(columns)}
    if len(places) < len(columns) or places.keys() != set(rows):
        raise InputError(
            "the rows and the columns share only some of their labels. Give both the same labels, "
            "or for a two-mode network different ones."
        )
    return [places[name] for name in rows]


def _list_blocks(header: Header, rows: Rows) -> list[Rows]:
    blocks: list[Rows] = [[]]
    for line, words in rows:
        if words in _SEPARATORS:
            blocks.append([])
        else:
            blocks[-1].append((line, words))
    if len(blocks) > header.sizes["matrix"] and not blocks[-1]:
        blocks.pop()
    if len(blocks) != header.sizes["matrix"]:
        raise wrong_count(header.data_line, "matrices", header.sizes["matrix"], len(blocks))
    return blocks


class _Nodes:
    """The rows or the columns, which a list names by number or by embedded label."""

    def __init__(self, header: Header, side: str, other_side: str) -> None:
        self.size, self.is_embedded = header.sizes[side], side in header.embedded
        self.names = list(header.labels.get(side) or header.labels.get(other_side, []))
        self.places = {name: place for place, name in enumerate(self.names)}

    def place(self, line: int, word: str) -> int:
        if not self.is_embedded and re.fullmatch(r"[0-9]{1,18}", word):
            if not 1 <= int(word) <= self.size:
                raise at_line(line, f"there is no node {word}: they run from 1 to {self.size}")
            return int(word) - 1
        if word not in self.places:
            if not self.is_embedded:
                raise at_line(
                    line,
                    f"expected a node's number, not {word[:40]!r}; "
                    "for names, put LABELS EMBEDDED before DATA:",
                )
            if len(self.names) == self.size:
                raise at_line(
                    line,
                    f"{word[:40]!r} is one more than the {self.size:,} nodes declared. "
                    "Correct its spelling, or the header.",
                )
            self.places[word] = len(self.names)
            self.names.append(word)
        return self.places[word]

    def labels(self) -> list[str]:
        prefix = "unnamed " if self.names else ""
        return self.names + [f"{prefix}{place + 1}" for place in range(len(self.names), self.size)]


def _of_list(header: Header, block: Rows) -> Links:
    if header.declares_two_modes:
        rows, columns = _Nodes(header, "row", "row"), _Nodes(header, "col", "col")
    else:
        rows = columns = _Nodes(header, "row", "col")
    has_values = header.layout.startswith("edgelist")
    ends, values = [], []
    for line, (first, *others) in block:
        source = rows.place(line, first)
        if has_values and len(others) > 2:
            raise at_line(
                line, "expected two nodes and a value; put quotes around a name with spaces"
            )
        for other in others[:1] if has_values else others:
            ends.append((source, columns.place(line, other)))
            values.append(_value(line, others[1]) if has_values and others[1:] else 1.0)
    weights, notices = _without_missing(np.array(values))
    if n_unnamed := sum(side.size - len(side.names) for side in {rows, columns} if side.names):
        notices.append(
            doubtful(
                f"the header declares {counted(n_unnamed, 'node')} more than the data name; "
                "they were kept without links. If there are none, lower the number in the header"
            )
        )
    sources, targets = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    links = Links(sources, targets, label_array(rows.labels()), notices=notices)
    links.weights = None if (weights == 1).all() else weights
    if header.declares_two_modes:
        return _with_two_modes(links, rows.labels(), columns.labels())
    arcs = {pair for pair, weight in zip(ends, weights, strict=True) if weight}
    links.directed = any((target, source) not in arcs for source, target in arcs)
    return links


def _with_two_modes(links: Links, rows: list[str], columns: list[str]) -> Links:
    """The columns become nodes after the rows."""
    if not set(rows).isdisjoint(columns):
        rows, columns = [f"left:{name}" for name in rows], [f"right:{name}" for name in columns]
    links.targets, links.labels = links.targets + len(rows), label_array(rows + columns)
    links.directed = False
    links.notices.append(
        f"read {len(rows):,} rows and {len(columns):,} columns as two sets of nodes"
    )
    return links


def _value(line: int, word: str) -> float:
    value = _MISSING_FROM if word.lower() in _MISSING_WORDS else to_number(word)
    if value is None or not np.isfinite(value):
        raise at_line(line, f"expected a finite number, not {word[:40]!r}")
    return value


def _without_missing(values: NDArray[Any]) -> tuple[NDArray[Any], list[str]]:
    is_missing = values >= _MISSING_FROM
    notice = f"read {counted(int(is_missing.sum()), 'missing value')} as 0"
    return np.where(is_missing, 0, values), [notice] if is_missing.any() else []
