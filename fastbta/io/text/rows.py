"""An edge list's rows as node positions, labels and values, one row at a time.

This reader defines what a row means and words the refusals. `bulk` is its fast path.
"""

import math
from array import array
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import at_line
from fastbta.io.text.layout import Layout
from fastbta.io.text.table import Row, Table, filled_width

Parse = Callable[[str], float | None]


class Parsed(NamedTuple):
    """`ends` is (rows, 2): positions in `labels`, which are in the order of first appearance."""

    ends: NDArray[np.int32]
    labels: list[str]
    values: NDArray[Any] | None


def link_rows(table: Table, layout: Layout, first_line: int | None = None) -> Iterator[Row]:
    """The rows below the header, without the repeats of it that joining files leaves."""
    names = layout.heading.names
    return (row for row in table.rows(first_line or layout.first_line) if row[1] != names)


def parse_rows(
    rows: Iterable[Row], table: Table, layout: Layout, parse: Parse, complaint: str
) -> Parsed:
    """`parse` reads a cell of the value column; `complaint` words its failure, with {} for it."""
    position: dict[str, int] = {}
    ends, values = array("i"), array("d")
    max_width = layout.max_width or math.inf
    for line, cells in rows:
        if len(cells) < layout.min_width or (len(cells) > max_width < filled_width(cells)):
            raise at_line(line, _wrong_width(table, layout, cells))
        source, target = cells[layout.source], cells[layout.target]
        if not (source and target):
            end = "target" if source else "source"
            raise at_line(line, f"this row has no {end}. Fill it in, or remove the row.")
        ends.append(position.setdefault(source, len(position)))
        ends.append(position.setdefault(target, len(position)))
        if layout.value is not None:
            value = parse(cells[layout.value])
            if value is None or not math.isfinite(value):
                raise at_line(line, complaint.format(repr(cells[layout.value][:40])))
            values.append(value)
    pairs = np.frombuffer(ends, dtype=np.int32).reshape(-1, 2)
    return Parsed(pairs, list(position), None if layout.value is None else np.frombuffer(values))


def _wrong_width(table: Table, layout: Layout, cells: list[str]) -> str:
    expected = layout.max_width or layout.min_width
    found = f"expected {expected} columns, but the line has {filled_width(cells)}."
    if len(cells) < 2 or (layout.heading.names and len(cells) < expected):
        return f"{found} The file may be truncated."
    quoting = f"Put a label that contains {table.separator or ' '!r} in double quotes."
    if layout.heading.names:
        return f"{found} {quoting}"
    return (
        f"{found} {quoting} To use two columns and ignore the rest, pass source=1, target=2, "
        "weight=False (--source 1 --target 2 --weight none); if each line lists a node's "
        "neighbours, format='adjlist' (--format adjlist)."
    )
