"""UCINET DL: one or several matrices, written in full, as a half, or as lists of links."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.graph.sides import side_attribute
from fastbta.io import limits
from fastbta.io.building.links import Links, Parts, label_array, numbered
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.files.source import Source
from fastbta.io.formats import indexed
from fastbta.io.messages import at_line, guess, note, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.parsing import word_lines
from fastbta.io.parsing.dl_header import Header, split_header
from fastbta.io.parsing.number_lines import Lines
from fastbta.io.parsing.words import Words
from fastbta.io.tables.records import has_one_way_link, numbers_in
from fastbta.notices import Notice

SUFFIXES = (".dl",)
IS_UNMISTAKABLE = True

Places = NDArray[np.int64]  # in the `values` of the lines
Loaders = list[Callable[[], Graph | Links]]

_START = re.compile(
    rb"(?i)\s*+dl:?[\s,]++(n[rcm]?\s*+=|n[rc]?\s++\d++[\s,]++[fdln]\w+\s*[=:]|format\s*+=)"
)
_BREAKS = ("!", "|")  # between two matrices
_MISSING_WORDS = ("na", "nan", ".")
_MISSING_FROM = 1e37  # UCINET stores a missing value as 1e38


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def parts(source: Source, options: ReadOptions) -> Parts:
    if options.weight_name is not None:
        raise InputError("DL has no named weights; name one of its matrices with variable=")
    header, data = split_header(source.data.decode())
    limits.check_node_count(max(header.sizes.values()), source.size)
    lines = word_lines.spaced_words(data.encode(), header.data_line)
    is_break = lines.counts == 1
    is_break[is_break] = (
        lines.values[lines.starts[is_break]].coded().mapped(_BREAKS.__contains__, bool)
    )
    if "list" in header.layout:
        loaders = _lists(header, lines.select(~is_break), _list_numbers(header, is_break))
    else:
        loaders = _matrices(header, lines, lines.select(~is_break).tails(0), options)
    names = header.labels.get("matrix", [])
    if len(set(names)) == len(loaders) > 1:
        return dict(zip(names, loaders, strict=True))
    return indexed(loaders)


def _matrices(header: Header, lines: Lines[Words], places: Places, options: ReadOptions) -> Loaders:
    """Line ends mean nothing: long rows are wrapped."""
    n_rows, n_columns = header.sizes["row"], header.sizes["col"]
    size = n_rows * n_columns if header.layout == "fullmatrix" else n_rows * (n_rows + 1) // 2
    size -= 0 if header.has_diagonal else min(n_rows, n_columns)
    size += sum(header.sizes[side] for side in header.embedded - {"matrix"})
    if len(places) != size * header.sizes["matrix"] or not len(places):
        raise wrong_count(header.data_line, "values", size * header.sizes["matrix"], len(places))
    return [partial(_of_matrix, header, lines, own, options) for own in places.reshape(-1, size)]


def _of_matrix(
    header: Header, lines: Lines[Words], places: Places, options: ReadOptions
) -> Graph | Links:
    shape = header.sizes["row"], header.sizes["col"]
    is_written = np.ones(shape, dtype=bool)
    if header.layout != "fullmatrix":
        is_written = np.tril(is_written) if header.layout == "lowerhalf" else np.triu(is_written)
    np.fill_diagonal(is_written, header.has_diagonal)

    rows, columns = header.labels.get("row"), header.labels.get("col")
    if "col" in header.embedded:
        columns, places = lines.values[places[: shape[1]]].tolist(), places[shape[1] :]
    if "row" in header.embedded:
        widths = is_written.sum(axis=1) + 1
        firsts = np.cumsum(widths) - widths
        rows, places = lines.values[places[firsts]].tolist(), np.delete(places, firsts)
    matrix = np.zeros(shape)
    matrix[is_written], notices = _values(lines, places)
    if header.layout != "fullmatrix":
        matrix = np.where(is_written, matrix, matrix.T)

    if rows and columns and not header.declares_two_modes:
        columns = _spelt_as(rows, columns)
    if header.declares_two_modes or (rows and columns and set(rows).isdisjoint(columns)):
        sources, targets = np.nonzero(matrix)
        links = Links(sources, targets, numbered(0), matrix[sources, targets])
        links.notices += notices
        return _with_two_modes(
            links, rows or list(numbered(shape[0])), columns or list(numbered(shape[1]))
        )
    if rows and columns and rows != columns:
        matrix = matrix[:, _column_order(rows, columns)]
    labels = label_array(rows or columns or numbered(shape[0]))
    return annotated(stored_matrix_graph(matrix, options, labels=labels), notices=notices)


def _spelt_as(rows: list[str], columns: list[str]) -> list[str]:
    """The columns' labels in the rows' case, if that makes them the rows' labels."""
    spelling = {name.casefold(): name for name in rows}
    respelt = [spelling.get(name.casefold(), name) for name in columns]
    return respelt if set(respelt) == set(rows) else columns


def _column_order(rows: list[str], columns: list[str]) -> list[int]:
    places = {name: place for place, name in enumerate(columns)}
    if len(places) < len(columns) or places.keys() != set(rows):
        raise InputError(
            "the rows and the columns share only some of their labels. Give both the same labels, "
            "or for a two-mode network different ones."
        )
    return [places[name] for name in rows]


def _list_numbers(header: Header, is_break: NDArray[np.bool_]) -> NDArray[np.int64]:
    """The matrix that each line is about, but for those that part two. One may end the last too."""
    n_lists = 1 + int(is_break.sum())
    if n_lists > header.sizes["matrix"] and is_break[-1]:
        n_lists -= 1
    if n_lists != header.sizes["matrix"]:
        raise wrong_count(header.data_line, "matrices", header.sizes["matrix"], n_lists)
    return is_break.astype(np.int64).cumsum()[~is_break]


class _Side:
    """The rows or the columns, which the lists name by number or by embedded label."""

    def __init__(self, header: Header, side: str, other_side: str) -> None:
        self.size, self.is_embedded = header.sizes[side], side in header.embedded
        self.names = list(header.labels.get(side) or header.labels.get(other_side, []))
        self.notices: list[Notice] = []
        self._exact = {name: node for node, name in enumerate(self.names)}
        self._case_blind = {name.casefold(): node for name, node in self._exact.items()}

    def nodes(self, lines: Lines[Words], places: Places) -> NDArray[np.int32]:
        """The node that each of these words names. All of the file's words must come at once."""
        words = lines.values[places].coded()
        counts_each_spelling = not self.names and len(set(words.names)) == self.size

        def node(word: str) -> int:
            try:
                return self._node(word, counts_each_spelling)
            except InputError as error:
                raise at_line(lines.line_at(places[words.first(word)]), str(error)) from None

        nodes = words.mapped(node, np.int32)
        if counts_each_spelling and len(self._case_blind) < len(self.names):
            kept = (
                "some labels differ only in case. UCINET takes them for one node, but the header "
                "counts each, so they were kept apart; to merge them, lower its number of nodes"
            )
            self.notices.append(guess("labels differ in case", kept))
        if self.names and (n_unnamed := self.size - len(self.names)):
            kept = (
                f"the header declares {counted(n_unnamed, 'node')} more than the data name; "
                "they were kept without links. If there are none, lower the number in the header"
            )
            self.notices.append(Notice("unnamed nodes", kept))
        return nodes

    def labels(self) -> list[str]:
        numbers = numbered(self.size)[len(self.names) :]
        return self.names + list("unnamed " + numbers if self.names else numbers)

    def _node(self, word: str, minds_case: bool) -> int:
        if not self.is_embedded and word.isascii() and word.isdigit() and len(word) < 19:
            if not 1 <= int(word) <= self.size:
                raise InputError(f"there is no node {word}: they run from 1 to {self.size}")
            return int(word) - 1
        known = self._exact.get(word, None if minds_case else self._case_blind.get(word.casefold()))
        if known is not None:
            return known
        if not self.is_embedded:
            raise InputError(
                f"expected a node's number, not {word[:40]!r}; "
                "for names, put LABELS EMBEDDED before DATA:"
            )
        if len(self.names) == self.size:
            raise InputError(
                f"{word[:40]!r} is one more than the {self.size:,} nodes declared. "
                "Correct its spelling, or the header."
            )
        self._exact[word] = self._case_blind[word.casefold()] = len(self.names)
        self.names.append(word)
        return len(self.names) - 1


def _lists(header: Header, lines: Lines[Words], list_of_line: NDArray[np.int64]) -> Loaders:
    """All lists are about the same nodes, so a label has the same position in each."""
    has_values, has_counts = header.layout.startswith("edgelist"), header.layout.endswith("b")
    weights, notices = _listed_values(lines) if has_values else (None, [])
    lines = lines._replace(counts=np.minimum(lines.counts, 2)) if has_values else lines
    heads, tails = lines.starts[:0] if has_counts else lines.starts, lines.tails(1)
    nodes = np.empty(len(lines.values), dtype=np.int32)
    if header.declares_two_modes:
        rows, columns = _Side(header, "row", "row"), _Side(header, "col", "col")
        nodes[heads], nodes[tails] = rows.nodes(lines, heads), columns.nodes(lines, tails)
        notices += rows.notices
    else:
        rows = columns = _Side(header, "row", "col")
        places = tails if has_counts else lines.tails(0)
        nodes[places] = rows.nodes(lines, places)
    row_nodes = _counted_rows(header, lines) if has_counts else nodes[heads]
    sources = np.repeat(row_nodes, lines.counts - 1)
    links = Links(sources, nodes[tails], label_array(rows.labels()), weights)
    links.notices += [*notices, *columns.notices]
    if header.declares_two_modes:
        links = _with_two_modes(links, rows.labels(), columns.labels())
    list_of_link = np.repeat(list_of_line, lines.counts - 1)
    bounds = np.searchsorted(list_of_link, np.arange(header.sizes["matrix"] + 1))
    return [partial(_one_list, links, own) for own in map(slice, bounds[:-1], bounds[1:])]


def _listed_values(lines: Lines[Words]) -> tuple[NDArray[np.float64], list[Notice]]:
    """The weights in an edge list, whose lines may also name a node alone."""
    if (lines.counts > 3).any():
        raise at_line(
            lines.line_numbers[(lines.counts > 3).argmax()],
            "expected two nodes and a value; put quotes around a name with spaces",
        )
    pairs = lines.select(lines.counts > 1)
    weights, has_value = np.ones(len(pairs.starts)), pairs.counts > 2
    weights[has_value], notices = _values(lines, pairs.starts[has_value] + 2)
    return weights, notices


def _counted_rows(header: Header, lines: Lines[Words]) -> NDArray[np.int64]:
    """NODELIST1B has a line for each node, in order, which begins with its number of links."""
    n_rows = header.sizes["row"]
    if "row" in header.embedded and not header.labels.keys() & {"row", "col"}:
        raise InputError("NODELIST1B does not name its rows: list them in order after LABELS:")
    if len(lines.starts) != n_rows * header.sizes["matrix"]:
        n_declared = n_rows * header.sizes["matrix"]
        raise wrong_count(header.data_line, "rows", n_declared, len(lines.starts))
    is_right = numbers_in(word_lines.columns(lines, 0))[0] == lines.counts - 1
    lines.require(is_right, "a count and then that many nodes")
    return np.arange(len(lines.starts)) % n_rows


def _one_list(all_links: Links, own: Any) -> Links:
    links = replace(all_links)
    links.keep(own)
    if links.weights is not None and (links.weights == 1).all():
        links.weights = None
    if links.directed is None:
        links.directed = has_one_way_link(links)
    return links


def _with_two_modes(links: Links, rows: list[str], columns: list[str]) -> Links:
    """The columns become nodes after the rows."""
    if not set(rows).isdisjoint(columns):
        rows, columns = [f"left:{name}" for name in rows], [f"right:{name}" for name in columns]
    links.targets, links.labels = links.targets + len(rows), label_array(rows + columns)
    links.directed = False
    links.attributes = side_attribute(np.arange(len(links.labels)) >= len(rows))
    sides = f"read {len(rows):,} rows and {len(columns):,} columns as two sets of nodes"
    links.notices.append(note("two modes", sides))
    return links


def _values(lines: Lines[Words], places: Places) -> tuple[NDArray[np.float64], list[Notice]]:
    """The numbers at these places, with 0 for those that are missing."""
    values, _ = numbers_in(lines.values[places])
    others = places[~np.isfinite(values)]
    words = lines.values[others].coded()
    if (
        wrong := next((it for it in words.names if it.lower() not in _MISSING_WORDS), None)
    ) is not None:
        line = lines.line_at(others[words.first(wrong)])
        raise at_line(line, f"expected a finite number, not {wrong[:40]!r}")
    is_missing = ~(values < _MISSING_FROM)
    values[is_missing] = 0
    missing = f"read {counted(int(is_missing.sum()), 'missing value')} as 0"
    notices = [note("missing values", missing)]
    return values, notices if is_missing.any() else []
