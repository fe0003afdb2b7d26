"""UCINET DL: one or several matrices, written in full, as a half, or as lists of links."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import limits
from fastbta.io.building.links import Links, label_array, numbered
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.files.source import Source
from fastbta.io.formats import Parts, indexed
from fastbta.io.messages import IF_EDGE_LIST, at_line, warned, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import to_number

SUFFIXES = (".dl",)
IS_UNMISTAKABLE = True
_WORD = re.compile(r'"([^"]*)"|([^\s,"][^\s,]*)|(")')
_LAYOUTS = {
    **{"fullmatrix": "fm", "lowerhalf": "lh", "upperhalf": "uh"},
    **{"edgelist1": "el1", "edgelist2": "el2", "nodelist1": "nl1", "nodelist2": "nl2"},
}
_SETTING = r"(?:n[rcm]?|format|diag(?:onal)?)"
_LABELS = r"(?:(row|col|matrix|level)(?:umn)?[ \t]++)?labels?[ \t]*+(?:(embedded)[ \t]*+:?|:)"
_DATA = r"data[ \t]*+:|^data[ \t]*+$"
_PHRASE = re.compile(
    rf"(?im)[\s,]*+(?:(?P<data>{_DATA})|{_LABELS}"
    rf"|(?P<name>{_SETTING})(?:\s*+=|(?=[\s\d]))\s*+(?P<value>\w++)|(?P<other>\S*+))"
)
_LABEL_LIST = re.compile(
    rf'(?im)(?:[\s,]++|(?!{_DATA}|{_LABELS}|{_SETTING}[ \t]*+=)(?:"[^"\n]*+"|[^\s,]++))*+'
)

WordLines = list[tuple[int, list[str]]]  # each line's number and words

_START = re.compile(
    rb"(?i)\s*+dl:?[\s,]++(n[rcm]?\s*+=|n[rc]?\s++\d++[\s,]++[fdln]\w+\s*[=:]|format\s*+=)"
)
_SEPARATORS = (["!"], ["|"])
_MISSING_WORDS = ("na", "nan", ".")
_MISSING_FROM = 1e37  # UCINET stores a missing value as 1e38


@dataclass
class Header:
    """`labels` and `embedded` are about "row", "col" and "matrix"."""

    sizes: dict[str, int] = field(default_factory=dict)
    layout: str = "fullmatrix"
    has_diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)
    declares_two_modes: bool = False
    data_line: int = 1


def split_header(text: str) -> tuple[Header, str]:
    """The header, and the text after `data:`."""
    start = re.match(r"(?i)\s*dl\b:?", text)
    if start is None:
        raise at_line(1, f"expected `DL`, so this is not UCINET DL. {IF_EDGE_LIST}")
    header, settings, lists = Header(), {}, dict[str, tuple[int, str]]()
    place, line = start.end(), 1 + start[0].count("\n")
    while True:
        phrase = _PHRASE.match(text, place)
        assert phrase is not None
        line, place = line + phrase[0].count("\n"), phrase.end()
        if phrase["data"]:
            break
        if phrase["other"] is not None:
            found = repr(phrase["other"][:40]) if phrase["other"] else "the end of the file"
            raise at_line(line, f"expected N=, FORMAT=, LABELS: or DATA:, not {found}")
        if phrase["name"]:
            settings[phrase["name"].lower()[:4]] = line, phrase["value"].lower()
            continue
        sides = [phrase[2].lower().replace("level", "matrix")] if phrase[2] else ["row", "col"]
        if phrase[3]:
            header.embedded.update(sides)
        elif listing := _LABEL_LIST.match(text, place):
            lists |= dict.fromkeys(sides, (line, listing[0]))
            line, place = line + listing[0].count("\n"), listing.end()
    header.data_line = line
    _settle(header, settings)
    header.labels = {side: _labels(*found, header.sizes[side]) for side, found in lists.items()}
    return header, text[place:]


def _settle(header: Header, settings: dict[str, tuple[int, str]]) -> None:
    for side, name in (("row", "nr"), ("col", "nc"), ("matrix", "nm")):
        line, size = settings.get(name) or (
            (1, "1") if name == "nm" else settings.get("n", (1, ""))
        )
        if not re.fullmatch(r"0*[1-9][0-9]{0,17}", size[:99]):
            raise at_line(line, "N=, or NR= and NC=, must give a size of 1 or more, as must NM=")
        header.sizes[side] = int(size[:99])
    line, word = settings.get("form", (1, header.layout))
    fitting = [name for name, short in _LAYOUTS.items() if name.startswith(word) or word == short]
    if not fitting:
        raise at_line(
            line,
            f"the format {word!r} is none of {', '.join(_LAYOUTS)}. "
            "Export it from UCINET as a full matrix.",
        )
    header.layout = fitting[0]
    header.has_diagonal = not settings.get("diag", (1, ""))[1].startswith(("a", "n"))
    header.declares_two_modes = header.sizes["row"] != header.sizes["col"]
    if header.declares_two_modes and header.layout.endswith(("half", "1")):
        raise InputError(
            f"NR and NC differ, but the format {header.layout} is for one set of nodes"
        )
    header.declares_two_modes |= header.layout.endswith("2")


def _labels(line: int, text: str, n_declared: int) -> list[str]:
    """Some writers leave spaces unquoted where commas or line ends part the labels."""
    words = words_of(text, line)
    for labels in (words, *(re.split(ends, text.strip(" \t\n,")) for ends in ("[,\n]", "\n"))):
        if len(labels) == n_declared:
            return labels if labels is words else [label.strip(' \t,"') for label in labels]
    raise wrong_count(line, "labels", n_declared, len(words))


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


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


def _matrix_blocks(header: Header, rows: WordLines) -> list[list[tuple[int, str]]]:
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


def _list_blocks(header: Header, rows: WordLines) -> list[WordLines]:
    blocks: list[WordLines] = [[]]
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


class _Side:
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


def _of_list(header: Header, block: WordLines) -> Links:
    if header.declares_two_modes:
        rows, columns = _Side(header, "row", "row"), _Side(header, "col", "col")
    else:
        rows = columns = _Side(header, "row", "col")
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
            warned(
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


def words_of(content: str, line: int) -> list[str]:
    found = _WORD.findall(content)
    if any(stray for _, _, stray in found):
        raise at_line(line, "a quotation mark is not closed. The file may be truncated.")
    return [bare or quoted.strip() for quoted, bare, _ in found]


def word_lines(text: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has any."""
    for line, content in enumerate(text.split("\n"), first_line):
        if words := words_of(content, line):
            yield line, words
