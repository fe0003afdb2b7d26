"""A table's rows as numbers, each split and parsed once."""

from collections.abc import Generator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.messages import at_line
from fastbta.io.parsing.blocks import Block, map_blocks
from fastbta.io.tables.cells import MISSING, to_number
from fastbta.io.tables.table import Table
from fastbta.runtime.costs import BULK_MATRIX_BYTES, BULK_MATRIX_COLUMNS


class NumberRow(NamedTuple):
    """`numbers` has NaN for a cell that holds no finite number, and `marks` its text, if any.

    The `first` and the `last` cell of the table's width may be the row's name.
    """

    line: int
    numbers: NDArray[np.float64]
    marks: dict[int, str]
    first: str
    last: str

    def between(self, start: int, stop: int) -> NDArray[np.float64]:
        """The numbers in these columns. NaN for a cell that is empty or marked as missing."""
        for place, mark in self.marks.items():
            if start <= place < stop and mark.lower() not in MISSING:
                raise self.no_number(place)
        return self.numbers[start:stop]

    @property
    def filled_width(self) -> int:
        return 1 + max([-1, *self.marks, *np.flatnonzero(~np.isnan(self.numbers))[-1:].tolist()])

    def no_number(self, place: int) -> InputError:
        return at_line(
            self.line,
            f"{self.marks[place][:40]!r} in column {place + 1} is not a finite number. "
            "Write 0 where there is no link.",
        )


def number_rows(table: Table, first_line: int) -> Generator[NumberRow, None, None]:
    """The rows that are not empty. A wide table of some length is split by the kernels."""
    if len(table.text) <= BULK_MATRIX_BYTES or table.width <= BULK_MATRIX_COLUMNS:
        yield from (number_row(table, *row) for row in table.rows(first_line))
        return
    point = "," if table.decimal_comma else "."

    def parse(block: Block) -> tuple[Block, NDArray[np.float64], dict[int, dict[int, str]]]:
        fields, stops = block.fields(), np.cumsum(block.counts)
        numbers, _ = fields.numbers(0, point)
        odd = np.flatnonzero(np.isnan(numbers) & (block.spans[:, 1] > block.spans[:, 0]))
        rows = np.searchsorted(stops, odd, side="right")
        marks: dict[int, dict[int, str]] = {}
        places = odd - (stops - block.counts)[rows]
        for field, row, place in zip(odd.tolist(), rows.tolist(), places.tolist(), strict=True):
            marks.setdefault(row, {})[place] = fields.field(field, 0).strip()
        return block, numbers, marks

    start = table.offset_of(first_line)
    for _, (block, numbers, marks) in map_blocks(parse, table.text, start, table.separator):
        rows = np.flatnonzero(block.counts)
        counts = block.counts[rows]
        stops = np.cumsum(counts)
        starts = stops - counts
        firsts = _cells(block, starts)
        lasts = _cells(block, starts + np.minimum(counts, table.width) - 1)
        places = rows.tolist(), starts.tolist(), stops.tolist()
        for row, begin, end, first, last in zip(*places, firsts, lasts, strict=True):
            values = numbers[begin:end]
            odd = _settled(values, marks[row], table) if row in marks else {}
            yield NumberRow(first_line + row, values, odd, first, last)
        first_line += len(block.counts)


def _cells(block: Block, fields: NDArray[np.intp]) -> list[str]:
    text = block.text.data
    return [str(text[start:stop], "utf-8").strip() for start, stop in block.spans[fields].tolist()]


def number_row(table: Table, line: int, cells: list[str]) -> NumberRow:
    """One row that was split in Python."""
    numbers = np.full(len(cells), np.nan)
    if not table.decimal_comma:
        with suppress(ValueError):
            numbers[1:] = np.array(cells[1:], dtype=np.float64)
    odd = {place: cells[place] for place in np.flatnonzero(~np.isfinite(numbers)).tolist()}
    return NumberRow(
        line, numbers, _settled(numbers, odd, table), cells[0], cells[: table.width][-1]
    )


def _settled(numbers: NDArray[np.float64], odd: dict[int, str], table: Table) -> dict[int, str]:
    """Enter those of the `odd` cells that are numbers after all, and return the others."""
    marks = {}
    for place, cell in odd.items():
        number = to_number(cell, table.decimal_comma) if cell else None
        is_finite = number is not None and abs(number) < np.inf
        numbers[place] = number if is_finite else np.nan
        if cell and not is_finite:
            marks[place] = cell
    return marks
