"""A block of numbers in a table, with or without the names of its rows and columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.matrices import meaningful_gaps, stored_matrix_graph
from fastbta.io.messages import at_line, guess, note
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import MISSING, is_running, to_number
from fastbta.io.tables.table import Row, Table, filled_width
from fastbta.notices import Notice


@dataclass(frozen=True)
class MatrixBlock:
    """The numbers stand from `first_line` down, in columns `start` to `stop`.

    `name_place` is the column of the rows' names.
    """

    table: Table
    column_names: list[str] | None
    first_line: int
    start: int
    stop: int
    name_place: int | None

    @property
    def n_columns(self) -> int:
        return self.stop - self.start

    @property
    def is_square(self) -> bool:
        return len(self._margin) == self.n_columns

    @property
    def row_names(self) -> list[str] | None:
        names = [name for _, name in self._margin]
        return names if self.name_place is not None and any(names) else None

    @property
    def n_shared_names(self) -> int:
        """How many names head both a row and a column."""
        rows, columns = self.row_names or [], self.column_names or []
        return len(set(map(_loosely, rows)) & set(map(_loosely, columns)))

    @property
    def has_two_sets_of_names(self) -> bool:
        """Whether rows and columns are named differently, and neither is merely numbered."""
        rows, columns = self.row_names, self.column_names
        if not (rows and columns) or self._column_order or is_running(rows) or rows == columns:
            return False
        return not is_running([re.sub("^[VX]", "", name) for name in columns])

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The square, its columns in the order of its rows. NaN where a cell has no number."""
        values = np.array([numbers for _, numbers in self._rows()])
        return values[:, self._column_order] if self._column_order else values

    def shape_fault(self) -> str:
        """Why the block is no square."""
        n_rows, n_columns = len(self._margin), self.n_columns
        if n_rows > n_columns:
            line = self._margin[n_columns][0]
            return f"line {line}: a square matrix of {n_columns} columns must end before this row"
        return (
            f"line {self._margin[-1][0]}: the matrix ends after {counted(n_rows, 'row')}, but has "
            f"{n_columns} columns: it is truncated, or not square"
        )

    def graph(self, options: ReadOptions) -> Graph:
        """The block as an adjacency matrix."""
        if not self.is_square:
            raise InputError(f"{self.shape_fault()}. Give each node one row and one column.")
        values, notices = self._without_stray_gaps()
        if self.has_two_sets_of_names:
            said = (
                "the rows and the columns have different names; they were taken for the same nodes "
                "in the same order. For a two-mode matrix, pass "
            )
            parts = (
                said,
                {"format": "biadjacency"},
                "; to confirm this reading, ",
                {"format": "matrix"},
            )
            notices.append((note if options.format else guess)("two sets of names", *parts))
        rows, columns = self.row_names, self.column_names
        is_index = rows is None or (columns and is_running(rows) and not self._column_order)
        names = columns if is_index else rows
        graph = stored_matrix_graph(values, options, labels=names and label_array(names))
        return annotated(graph, notices=notices)

    def two_mode_links(self) -> Links:
        """The block as a biadjacency matrix: each row is a node, and each column another."""
        names: list[str] = []
        rows = []
        for (line, cells), numbers in self._rows():
            self._require_empty(line, cells, np.flatnonzero(np.isnan(numbers)))
            names.append(str(len(names)) if self.name_place is None else cells[self.name_place])
            rows.append(np.nan_to_num(numbers))
        others = self.column_names or list(map(str, range(self.n_columns)))
        if not set(names).isdisjoint(others):
            names, others = [f"left:{it}" for it in names], [f"right:{it}" for it in others]
        values = np.array(rows)
        sources, targets = np.nonzero(values)
        weights = None if np.isin(values, (0, 1)).all() else values[sources, targets]
        links = Links(sources, targets + len(names), label_array(names + others), weights, False)
        links.attributes["bipartite"] = np.repeat((0, 1), (len(names), len(others)))
        return links

    @cached_property
    def _margin(self) -> list[tuple[int, str]]:
        """Each row's line and name, until a square is more than full."""
        rows = islice(self.table.rows(self.first_line), self.n_columns + 3)
        return [(line, cells[: self.table.width][self.name_place or 0]) for line, cells in rows]

    @cached_property
    def _column_order(self) -> list[int]:
        """Each row's column, if the same names head both; otherwise empty."""
        rows, columns = self.row_names or [], self.column_names or []
        for spelling in (str, _loosely):
            place = {spelling(name): index for index, name in enumerate(columns)}
            if len(place) == len(columns) == len(rows) and place.keys() == set(map(spelling, rows)):
                return [place[spelling(name)] for name in rows]
        return []

    def _rows(self) -> Iterator[tuple[Row, NDArray[np.float64]]]:
        for line, cells in self.table.rows(self.first_line):
            if len(cells) < self.stop or filled_width(cells) > self.table.width:
                raise at_line(
                    line,
                    f"expected {self.stop} cells in each row of the matrix, but the line has "
                    f"{filled_width(cells)}. The file may be truncated.",
                )
            yield (line, cells), row_numbers(self.table, line, cells, self.start, self.stop)

    def _without_stray_gaps(self) -> tuple[NDArray[np.float64], list[Notice]]:
        """An empty cell is 0, unless all of one triangle is. One marked as missing is refused."""
        is_gap = np.isnan(self.values)
        np.fill_diagonal(is_gap, False)
        if not is_gap.any():
            return self.values, []
        is_stray = is_gap & ~meaningful_gaps(is_gap)
        order = np.array(self._column_order or range(self.n_columns))
        is_empty = np.zeros_like(is_gap)
        for row, (line, cells) in enumerate(self.table.rows(self.first_line)):
            self._require_empty(line, cells, order[is_stray[row]])
            is_empty[row] = np.array(cells[self.start : self.stop])[order] == ""
        is_half = not is_stray.any() and not (is_gap & is_gap.T).any()
        is_zero = is_gap & is_empty & (not is_half)
        said = f"read {counted(int(is_zero.sum()), 'empty cell')} as 0"
        notices = [note("empty cells", said)] * bool(is_zero.any())
        return np.where(is_zero, 0, self.values), notices

    def _require_empty(self, line: int, cells: list[str], columns: NDArray[np.intp]) -> None:
        for place in (self.start + columns).tolist():
            if cells[place]:
                raise _no_number(line, cells, place)


def row_numbers(
    table: Table, line: int, cells: list[str], start: int, stop: int
) -> NDArray[np.float64]:
    """NaN for a cell that is empty or marked as missing."""
    if not table.decimal_comma:
        try:
            if np.isfinite(numbers := np.array(cells[start:stop], dtype=np.float64)).all():
                return numbers
        except ValueError:
            pass
    numbers = np.array([to_number(cell, table.decimal_comma) for cell in cells[start:stop]], float)
    for place in np.flatnonzero(~np.isfinite(numbers)).tolist():
        if cells[start + place].lower() not in MISSING:
            raise _no_number(line, cells, start + place)
        numbers[place] = np.nan
    return numbers


def _no_number(line: int, cells: list[str], place: int) -> InputError:
    return at_line(
        line,
        f"{cells[place][:40]!r} in column {place + 1} is not a finite number. "
        "Write 0 where there is no link.",
    )


def _loosely(name: str) -> str:
    """A name as it survives R, which turns "1 a" into "X1.a", or a change of case."""
    return re.sub(r"^x(?=\d)|[\W_]", "", name.casefold())
