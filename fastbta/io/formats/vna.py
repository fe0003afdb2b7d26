"""NetDraw's VNA: tables of nodes and of ties, each under a line such as `*Node data`."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.attributes import UNDECLARED, Attribute
from fastbta.io.building.links import Links
from fastbta.io.building.records import (
    LinkColumns,
    Nodes,
    has_one_way_link,
    interleaved,
    links_between,
    numbers_in,
)
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line, note
from fastbta.io.options import ReadOptions, listed
from fastbta.io.parsing.word_lines import spaced_words

SUFFIXES = (".vna",)

_START = re.compile(rb'(?i)\s*+"?\*[ \t]*(node|tie)[ \t]+(data|properties)\b')
_SECTION = re.compile(r'(?im)\n[ \t]*+"?\*[ \t]*(node|tie)[ \t,]+(data|properties)"?[ \t,]*$')
_KEYS = {"node": ["id"], "tie": ["from", "to"]}


class _Table(NamedTuple):
    """`ids` are the columns that name nodes, and `values` the others."""

    title: str
    ids: list[NDArray[Any]]
    values: dict[str, NDArray[Any]]
    line_numbers: NDArray[np.int64]


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    nodes, ties = Nodes(), []
    for table in _tables("\n" + source.data.decode()):
        nodes.include(interleaved(*table.ids))
        if table.title == "tie data":
            ties.append(table)
        elif table.title.startswith("node"):
            positions = list(map(nodes.positions.__getitem__, table.ids[0]))
            for name, texts in table.values.items():
                by_node = dict(zip(positions, texts, strict=True))
                nodes.describe(Attribute(name, UNDECLARED), by_node)
    if not ties:
        raise InputError("there is no *Tie data. The file may be truncated.")
    links = links_between(nodes, LinkColumns.joined(list(map(_link_columns, ties))), options, ())
    links.directed = has_one_way_link(links)
    relations = list(ties[0].values)
    if options.weight is None and len(relations) > 1 and _weight_name(relations) is None:
        merged = f"merged the relations {listed(relations)}; for one alone, pass "
        notice = note("several relations", merged, {"weight": ...})
        links.notices.append(notice)
    return links


def _tables(text: str) -> Iterator[_Table]:
    """`text` begins with a line end."""
    top, *sections = _SECTION.split(text)
    if len(stray := spaced_words(top, 0).line_numbers):
        raise at_line(stray[0], f"expected *Node data or *Tie data. {IF_EDGE_LIST}")
    line = top.count("\n")
    for kind, part, body in zip(*[iter(sections)] * 3, strict=True):
        yield _table(kind.lower(), part.lower(), body, line + 1)
        line += 1 + body.count("\n")


def _table(kind: str, part: str, body: str, line: int) -> _Table:
    keys, lines = _KEYS[kind], spaced_words(body, line)
    header = list(lines.row(0)) if len(lines.starts) else keys
    if [word.lower() for word in header[: len(keys)]] != keys:
        wanted = f"column names that begin with `{' '.join(keys)}`"
        raise at_line(lines.line_numbers[0], f"expected {wanted}")
    rows = lines.select(slice(1, None))
    columns, counts = list(map(rows.column, range(len(header)))), rows.counts.copy()
    if (is_long := counts > len(header)).any():  # Gephi parts values by blanks alone
        spaced = spaced_words(body, line, separators="")
        spaced = spaced.select(np.searchsorted(spaced.line_numbers, rows.line_numbers[is_long]))
        counts[is_long] = np.where(spaced.counts == len(header), len(header), counts[is_long])
        for place, column in enumerate(columns):
            column[is_long] = spaced.column(place)
    is_wrong = (counts < len(keys)) | (counts > len(header))
    if "*" in body:
        is_wrong |= columns[0].astype("U1") == "*"
    if is_wrong.any():
        raise at_line(
            rows.line_numbers[is_wrong.argmax()],
            f"expected a value for each of `{' '.join(header)[:80]}`, but found "
            f"{counts[is_wrong.argmax()]}. Put double quotes around a value that holds a space or "
            "a comma.",
        )
    values = dict(zip(header[len(keys) :], columns[len(keys) :], strict=True))
    return _Table(f"{kind} {part}", columns[: len(keys)], values, rows.line_numbers)


def _link_columns(ties: _Table) -> LinkColumns:
    """Each column is a relation, in which 0 is no tie."""
    relations = {name.lower(): texts for name, texts in ties.values.items()}
    if name := _weight_name(list(relations)):
        relations["weight"] = relations[name]
    elif relations:
        cells = np.array(list(relations.values()))
        is_given, is_tie = cells != "", np.zeros(cells.shape, dtype=bool)
        is_tie[is_given] = numbers_in(cells[is_given]) != 0
        relations["weight"] = np.where(is_given.any(axis=0) & ~is_tie.any(axis=0), "0", "")
    return LinkColumns(ties.ids[0], ties.ids[1], relations.get, ties.line_numbers.item)


def _weight_name(relations: list[str]) -> str | None:
    """Of several relations, only a name tells a weight."""
    names = [name.lower() for name in relations]
    candidates = ["weight", "strength", *(names if len(names) == 1 else ())]
    return next(filter(names.__contains__, candidates), None)
