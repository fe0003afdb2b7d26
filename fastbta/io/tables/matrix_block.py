"""A block of numbers in a table, with or without the names of its rows and columns."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.matrices import meaningful_gaps, stored_matrix_graph
from fastbta.io.messages import at_line, guess, note
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_running
from fastbta.io.tables.number_rows import NumberRow
from fastbta.io.tables.table import Table
from fastbta.notices import Notice


@dataclass(frozen=True)
class MatrixBlock:
    """The numbers stand in `rows`, in columns `start` to `stop`.

    `name_place` is the column of the rows' names: 0, or -1 for the last. Unless the table is known
    to be a two-mode matrix, `rows` end soon after a square is full.
    """

    table: Table
    column_names: list[str] | None
    rows: list[NumberRow]
    start: int
    stop: int
    name_place: int | None

    @property
    def first_line(self) -> int:
        return self.rows[0].line

    @property
    def n_columns(self) -> int:
        return self.stop - self.start

    @property
    def is_square(self) -> bool:
        return len(self.rows) == self.n_columns

    @cached_property
    def row_names(self) -> list[str] | None:
        names = [row.last if self.name_place else row.first for row in self.rows]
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
        values = self._numbers()
        return values[:, self._column_order] if self._column_order else values

    def shape_fault(self) -> str:
        """Why the block is no square."""
        n_rows, n_columns = len(self.rows), self.n_columns
        if n_rows > n_columns:
            line = self.rows[n_columns].line
            return f"line {line}: a square matrix of {n_columns} columns must end before this row"
        return (
            f"line {self.rows[-1].line}: the matrix ends after {counted(n_rows, 'row')}, but has "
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
        values = self._numbers()
        self._require_empty(np.isnan(values), np.arange(self.n_columns))
        values = np.nan_to_num(values)
        names = self.row_names or list(map(str, range(len(values))))
        others = self.column_names or list(map(str, range(self.n_columns)))
        if not set(names).isdisjoint(others):
            names, others = [f"left:{it}" for it in names], [f"right:{it}" for it in others]
        sources, targets = np.nonzero(values)
        weights = None if np.isin(values, (0, 1)).all() else values[sources, targets]
        links = Links(sources, targets + len(names), label_array(names + others), weights, False)
        links.attributes["bipartite"] = np.repeat((0, 1), (len(names), len(others)))
        return links

    @cached_property
    def _column_order(self) -> list[int]:
        """Each row's column, if the same names head both; otherwise empty."""
        rows, columns = self.row_names or [], self.column_names or []
        for spelling in (str, _loosely):
            place = {spelling(name): index for index, name in enumerate(columns)}
            if len(place) == len(columns) == len(rows) and place.keys() == set(map(spelling, rows)):
                return [place[spelling(name)] for name in rows]
        return []

    def _numbers(self) -> NDArray[np.float64]:
        width, numbers = self.table.width, []
        for row in self.rows:
            if len(row.numbers) < self.stop or (len(row.numbers) > width < row.filled_width):
                raise at_line(
                    row.line,
                    f"expected {self.stop} cells in each row of the matrix, but the line has "
                    f"{row.filled_width}. The file may be truncated.",
                )
            numbers.append(row.between(self.start, self.stop))
        return np.array(numbers)

    def _without_stray_gaps(self) -> tuple[NDArray[np.float64], list[Notice]]:
        """An empty cell is 0, unless all of one triangle is. One marked as missing is refused."""
        is_gap = np.isnan(self.values)
        np.fill_diagonal(is_gap, False)
        if not is_gap.any():
            return self.values, []
        is_stray = is_gap & ~meaningful_gaps(is_gap)
        order = np.array(self._column_order or range(self.n_columns))
        is_empty = self._require_empty(is_stray, order)
        is_half = not is_stray.any() and not (is_gap & is_gap.T).any()
        is_zero = is_gap & is_empty & (not is_half)
        said = f"read {counted(int(is_zero.sum()), 'empty cell')} as 0"
        notices = [note("empty cells", said)] * bool(is_zero.any())
        return np.where(is_zero, 0, self.values), notices

    def _require_empty(self, is_stray: NDArray[np.bool_], order: NDArray[Any]) -> NDArray[np.bool_]:
        """Refuse a mark in a stray gap, and return where there is none. Both are in `order`."""
        is_marked = np.zeros_like(is_stray)
        for marked, row in zip(is_marked, self.rows, strict=True):
            marked[[it - self.start for it in row.marks if self.start <= it < self.stop]] = True
        is_marked = is_marked[:, order]
        for place, column in np.argwhere(is_marked & is_stray)[:1].tolist():
            raise self.rows[place].no_number(self.start + int(order[column]))
        return ~is_marked


@lru_cache(maxsize=2**12)  # the subjects of a cohort share their names
def _loosely(name: str) -> str:
    """A name as it survives R, which turns "1 a" into "X1.a", or a change of case."""
    return re.sub(r"^x(?=\d)|[\W_]", "", name.casefold())
