"""NetDraw's VNA: tables of nodes and of ties, each under a line such as `*Node data`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.attributes import UNDECLARED, Attribute
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line, count_lines, note
from fastbta.io.options import ReadOptions, listed
from fastbta.io.parsing.number_lines import Lines
from fastbta.io.parsing.word_lines import columns, row, spaced_words
from fastbta.io.parsing.words import Coded, Words
from fastbta.io.tables.records import (
    LinkColumns,
    Nodes,
    has_one_way_link,
    links_between,
    numbers_in,
)

SUFFIXES = (".vna",)

_START = re.compile(rb'(?i)\s*+"?\*[ \t]*(node|tie)[ \t]+(data|properties)\b')
_SECTION = re.compile(rb'(?im)\n[ \t]*+"?\*[ \t]*(node|tie)[ \t,]+(data|properties)"?[ \t,]*$')
_KEYS = {"node": ["id"], "tie": ["from", "to"]}


class _Table(NamedTuple):
    """`ids` are, row by row, the columns that name nodes, and `values` are the others."""

    title: str
    ids: Coded
    values: dict[str, Words]
    line_numbers: NDArray[np.int64]


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    nodes, ties = Nodes(), []
    for table in _tables(b"\n" + source.data):
        nodes.include(table.ids.names)
        if table.title == "tie data":
            ties.append(table)
        elif table.title.startswith("node"):
            positions = table.ids.mapped(nodes.positions.__getitem__, np.int32).tolist()
            for name, texts in table.values.items():
                by_node = dict(zip(positions, texts.tolist(), strict=True))
                nodes.describe(Attribute(name, UNDECLARED), by_node)
    if not ties:
        raise InputError("there is no *Tie data. The file may be truncated.")
    links = links_between(nodes, list(map(_link_columns, ties)), options, ())
    links.directed = has_one_way_link(links)
    relations = list(ties[0].values)
    if options.weight is None and len(relations) > 1 and _weight_name(relations) is None:
        merged = f"merged the relations {listed(relations)}; for one alone, pass "
        notice = note("several relations", merged, {"weight": ...})
        links.notices.append(notice)
    return links


def _tables(text: bytes) -> Iterator[_Table]:
    """`text` begins with a line end."""
    top, *sections = _SECTION.split(text)
    if len(stray := spaced_words(top, 0).line_numbers):
        raise at_line(stray[0], f"expected *Node data or *Tie data. {IF_EDGE_LIST}")
    line = top.count(b"\n")
    for kind, part, body in zip(*[iter(sections)] * 3, strict=True):
        yield _table(kind.decode().lower(), part.decode().lower(), body, line + 1)
        line += 1 + count_lines(body)


def _table(kind: str, part: str, body: bytes, line: int) -> _Table:
    keys, lines = _KEYS[kind], spaced_words(body, line)
    header = row(lines, 0) if len(lines.starts) else keys
    if [word.lower() for word in header[: len(keys)]] != keys:
        wanted = f"column names that begin with `{' '.join(keys)}`"
        raise at_line(lines.line_numbers[0], f"expected {wanted}")
    rows = lines.select(slice(1, None))
    if (rows.counts > len(header)).any():
        rows = _with_commas_in_values(rows, spaced_words(body, line, separators=b""), len(header))
    first_letters = rows.values.text[rows.values.spans[rows.starts, 0]]
    is_wrong = (rows.counts < len(keys)) | (rows.counts > len(header)) | (first_letters == ord("*"))
    if is_wrong.any():
        raise at_line(
            rows.line_numbers[is_wrong.argmax()],
            f"expected a value for each of `{' '.join(header)[:80]}`, but found "
            f"{rows.counts[is_wrong.argmax()]}. Put double quotes around a value that holds a "
            "space or a comma.",
        )
    values = {name: columns(rows, at) for at, name in enumerate(header) if at >= len(keys)}
    ids = columns(rows, *range(len(keys))).coded()
    return _Table(f"{kind} {part}", ids, values, rows.line_numbers)


def _with_commas_in_values(rows: Lines[Words], spaced: Lines[Words], width: int) -> Lines[Words]:
    """Gephi parts values by blanks alone. That is taken for each row that only so fits."""
    spaced = spaced.select(np.searchsorted(spaced.line_numbers, rows.line_numbers))
    is_spaced = (rows.counts > width) & (spaced.counts == width)
    words = replace(rows.values, spans=np.concatenate([rows.values.spans, spaced.values.spans]))
    starts = np.where(is_spaced, len(rows.values) + spaced.starts, rows.starts)
    return Lines(words, starts, np.where(is_spaced, width, rows.counts), rows.line_numbers)


def _link_columns(ties: _Table) -> LinkColumns:
    """Each column is a relation, in which 0 is no tie."""
    relations: dict[str, Any] = {name.lower(): texts for name, texts in ties.values.items()}
    if name := _weight_name(list(relations)):
        relations["weight"] = relations[name]
    elif relations:
        numbers, is_given = map(np.array, zip(*map(numbers_in, relations.values()), strict=True))
        is_no_tie = is_given.any(axis=0) & ~(is_given & (numbers != 0)).any(axis=0)
        relations["weight"] = np.where(is_no_tie, 0.0, np.nan)
    return LinkColumns(ties.ids, relations.get, ties.line_numbers.item)


def _weight_name(relations: list[str]) -> str | None:
    """Of several relations, only a name tells a weight."""
    names = [name.lower() for name in relations]
    candidates = ["weight", "strength", *(names if len(names) == 1 else ())]
    return next(filter(names.__contains__, candidates), None)
