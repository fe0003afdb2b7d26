"""One triangle of a symmetric matrix: as n - 1 rows for n nodes, or flattened into one row.

The reader of tables recognises the first where names tell, and otherwise offers both.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.building.flat_triangles import flat_advice, flat_graph, flat_rows
from fastbta.io.building.links import Links, Parts
from fastbta.io.files.source import Source
from fastbta.io.formats import indexed, table
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions, choose
from fastbta.io.tables.cells import MISSING, is_fraction, is_running, is_word, to_number
from fastbta.io.tables.records import numbers_in
from fastbta.io.tables.table import Row, Table, filled_width

SUFFIXES = ()
READS_BINARY = True  # it may be a sheet


def read(source: Source, options: ReadOptions) -> Graph | Links:
    if options.triangle is None:
        return table.read(table.as_text(source, options), options)
    networks = parts(source, options)
    return networks[choose(networks, options.variable if len(networks) > 1 else None, "network")]()


def parts(source: Source, options: ReadOptions) -> Parts:
    """The flat triangles, which a first row may describe, and a first column name."""
    if options.triangle is None:
        return {}
    text = Table(table.as_text(source, replace(options, triangle=None)).data)
    names, rows = _body(list(text.rows(text.sample[0][0])), options.header)
    flat = flat_rows(np.array([_numbers(text, *row, len(rows[0][1])) for row in rows]))
    loaders: list[Callable[[], Graph | Links]] = [partial(flat_graph, it, options) for it in flat]
    if len(set(names)) == len(names) == len(flat) > 1:
        return dict(zip(names, loaders, strict=True))
    return indexed(loaders)


def advice(source: Source) -> str:
    """A sentence for the refusal of a table, if its rows or its columns may be flat triangles."""
    if not source.is_text:
        return ""
    with suppress(InputError):
        text = Table(source.data)
        _, rows = _body(text.sample, None)
        width = len(rows[0][1])
        if any(len(cells) != width or any(map(is_word, cells[:9])) for _, cells in rows):
            return ""
        n_rows = sum(1 for _ in text.rows(rows[0][0]))
        may_list_links = width > 1 and not any(is_fraction(cells[0]) for _, cells in rows)
        return "" if may_list_links and not flat_advice((width,)) else flat_advice((n_rows, width))
    return ""


def _body(rows: list[Row], header: bool | None) -> tuple[list[str], list[Row]]:
    """The names of the rows, if they have any, and their other cells."""
    top = rows[0][1]
    is_header = any(map(is_word, top[1:] or top)) or (
        len(top) > 3 and is_running(top[not top[0] :])
    )
    rows = rows[is_header if header is None else header :]
    if not rows:
        raise InputError("there are no numbers below the header")
    names = [cells[0] for _, cells in rows]
    start = int(all(map(is_word, names)) or (is_header and (not top[0] or is_running(names))))
    return names * start, [(line, cells[start : filled_width(cells)]) for line, cells in rows]


def _numbers(text: Table, line: int, cells: list[str], width: int) -> np.ndarray:
    if len(cells) != width:
        raise at_line(line, f"expected {width:,} numbers like the first row, not {len(cells):,}")
    if text.decimal_comma:
        numbers = np.array([to_number(cell, decimal_comma=True) for cell in cells], dtype=float)
    else:
        numbers, _ = numbers_in(cells)
    for place in np.flatnonzero(np.isnan(numbers)):
        if cells[place].lower() not in MISSING:
            raise at_line(line, f"expected a number, not {cells[place][:40]!r}")
    return numbers
