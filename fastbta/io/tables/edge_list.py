"""A table as an edge list.

`parse_rows` defines what a row means and words the refusals. `bulk` is its fast path.
"""

import math
import sys
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.io.building.links import Links, label_array
from fastbta.io.building.spelling import clean_labels, merge_spellings
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables import conventions
from fastbta.io.tables.cells import to_number
from fastbta.io.tables.list_readings import Layout, link_rows
from fastbta.io.tables.proofreading import notices_about, typo_notices
from fastbta.io.tables.table import Row, Table, filled_width
from fastbta.runtime.costs import BULK_READING_BYTES

Parse = Callable[[str], float | None]
_KONECT_TIME = 3
_BAD_WEIGHT = (
    "the weight {} is not a finite number. Correct it, or pass weight=False (--weight none) to "
    "ignore weights."
)


class ParsedLinks(NamedTuple):
    """The ends are positions in `labels`, which are in the order of first appearance."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    labels: list[str]
    values: NDArray[Any] | None


def parse_rows(
    rows: Iterable[Row], table: Table, layout: Layout, parse: Parse, complaint: str
) -> ParsedLinks:
    """`parse` reads a cell of the value column; `complaint` words its failure, with {} for it."""
    position: dict[str, int] = defaultdict(count().__next__)
    sources, targets, values = array("i"), array("i"), array("d")
    min_width, max_width = layout.min_width, layout.max_width or sys.maxsize
    source_place, target_place, value_place = layout.source, layout.target, layout.value
    for line, cells in rows:
        if len(cells) < min_width or (len(cells) > max_width < filled_width(cells)):
            raise at_line(line, _wrong_width(table, layout, cells))
        source, target = cells[source_place], cells[target_place]
        if not (source and target):
            end = "target" if source else "source"
            raise at_line(line, f"this row has no {end}. Fill it in, or remove the row.")
        sources.append(position[source])
        targets.append(position[target])
        if value_place is not None:
            value = parse(cells[value_place])
            if value is None or not math.isfinite(value):
                raise at_line(line, complaint.format(repr(cells[value_place][:40])))
            values.append(value)
    weights = None if layout.value is None else np.frombuffer(values)
    return ParsedLinks(np.asarray(sources), np.asarray(targets), list(position), weights)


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


def table_links(table: Table, layout: Layout, options: ReadOptions) -> Links:
    parse: Parse = partial(to_number, decimal_comma=True) if table.decimal_comma else to_number
    links = parsed_links(table, layout, options, parse, _BAD_WEIGHT)
    if conventions.is_change_log(table) and links.weights is not None:
        times = None
        if table.width > _KONECT_TIME:
            timed = replace(layout, value=_KONECT_TIME, min_width=_KONECT_TIME + 1)
            times = _parsed(table, timed, parse, "the time {} is not a number").values
        conventions.replay_changes(links, times)
    return links


def parsed_links(
    table: Table, layout: Layout, options: ReadOptions, parse: Parse, complaint: str
) -> Links:
    """The links, with the layout's value column as their `weights`."""
    sources, targets, labels, values = _parsed(table, layout, parse, complaint)
    links = Links(sources, targets, label_array(labels), values, notices=[*layout.notices])
    is_konect = conventions.is_konect(table)  # which numbers its nodes, and declares them all
    if is_konect:
        merge_spellings(links)
    links.notices += notices_about(links, table, layout, options)
    conventions.apply_declarations(links, table, layout)
    if not is_konect:
        clean_labels(links, options, declared=conventions.unquoted_placeholders(table, labels))
        links.notices += typo_notices(links.labels)
    return links


def _parsed(table: Table, layout: Layout, parse: Parse, complaint: str) -> ParsedLinks:
    carefully = partial(parse_rows, table=table, layout=layout, parse=parse, complaint=complaint)
    parsed = None
    if len(table.text) > BULK_READING_BYTES and not table.decimal_comma:
        from fastbta.io.tables.bulk import parse_bulk

        parsed = parse_bulk(table, layout, carefully)
    return parsed or carefully(link_rows(table, layout))
