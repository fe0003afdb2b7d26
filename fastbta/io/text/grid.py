"""A table as an adjacency matrix, with or without the names of its rows and columns."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import IF_EDGE_LIST, at_line, doubtful
from fastbta.io.options import ReadOptions
from fastbta.io.text.cells import MISSING, is_number, is_running, is_whole, is_word, to_number
from fastbta.io.text.table import Row, Table, filled_width

_MAX_TITLE_ROWS = 20
_JUDGED_CELLS = 50


@dataclass(frozen=True)
class Grid:
    """The numbers stand in columns `start` to `stop`.

    `rows` stops soon after a square is full, and holds only each row's first and last cell, one of
    which (`name_place`) may be its name.
    """

    table: Table
    column_names: list[str] | None
    rows: list[Row]
    start: int
    stop: int
    name_place: int | None

    @property
    def n_columns(self) -> int:
        return self.stop - self.start

    @property
    def is_square(self) -> bool:
        return len(self.rows) == self.n_columns

    @property
    def row_names(self) -> list[str] | None:
        place = self.name_place
        return None if place is None else [cells[place] for _, cells in self.rows]

    @property
    def n_shared_names(self) -> int:
        """How many names head both a row and a column."""
        rows, columns = self.row_names or [], self.column_names or []
        return len(set(map(_loosely, rows)) & set(map(_loosely, columns)))

    def values(self) -> NDArray[np.float64]:
        """NaN for an empty cell; 0 for a diagonal cell that is empty or marked as missing."""
        order = self._column_order()
        diagonal = order or range(len(self.rows))
        rows = zip(self.table.rows(self.rows[0][0]), diagonal, strict=False)
        values = np.array([self._numbers(line, cells, place) for (line, cells), place in rows])
        return values[:, order] if order else values

    def notices(self) -> list[str]:
        rows, columns = self.row_names, self.column_names
        if not (rows and columns) or self._column_order() or is_running(rows) or rows == columns:
            return []
        if is_running([re.sub("^[VX]", "", name) for name in columns]):
            return []
        notice = (
            "the rows and the columns have different names; they were taken for the same nodes in "
            "the same order"
        )
        return [doubtful(notice)]

    def labels(self) -> list[str] | None:
        """The rows' names, unless they are only a saved index."""
        rows, columns = self.row_names, self.column_names
        is_index = rows is None or (columns and is_running(rows) and not self._column_order())
        return columns if is_index else rows

    def _column_order(self) -> list[int]:
        """Each row's column, if the same names head both; otherwise empty."""
        rows, columns = self.row_names or [], self.column_names or []
        for spelling in (str, _loosely):
            place = {spelling(name): index for index, name in enumerate(columns)}
            if len(place) == len(columns) == len(rows) and place.keys() == set(map(spelling, rows)):
                return [place[spelling(name)] for name in rows]
        return []

    def _numbers(self, line: int, cells: list[str], diagonal: int) -> NDArray[np.float64]:
        if len(cells) < self.stop or filled_width(cells) > self.table.width:
            raise at_line(
                line,
                f"expected {self.stop} cells in each row of the matrix, but the line has "
                f"{filled_width(cells)}. The file may be truncated.",
            )
        cells = cells[self.start : self.stop]
        if cells[diagonal].lower() in MISSING:
            cells[diagonal] = "0"
        if not self.table.decimal_comma:
            try:
                if np.isfinite(numbers := np.array(cells, dtype=np.float64)).all():
                    return numbers
            except ValueError:
                pass
        numbers = np.array([to_number(cell, self.table.decimal_comma) for cell in cells], float)
        if (is_wrong := ~np.isfinite(numbers) & (np.array(cells) != "")).any():
            column = int(is_wrong.argmax())
            raise at_line(
                line,
                f"{cells[column][:40]!r} in column {self.start + column + 1} is not a finite "
                "number. Write 0 where there is no link.",
            )
        return numbers


def find_grid(table: Table, options: ReadOptions) -> Grid | None:
    """The block of numbers in the table, square or not; None if there is none."""
    sample = table.sample[: _MAX_TITLE_ROWS + 1]
    first = next((at for at, (_, cells) in enumerate(sample) if _is_numeric(cells, table)), None)
    if first is None:
        return None
    header = sample[first - 1][1] if first and options.header is not False else []
    width = _numeric_width(table) if header else table.width
    enough = islice(table.rows(sample[first][0]), width + 3)
    rows = [(line, [cells[0], cells[: table.width][-1]]) for line, cells in enough]

    is_over_names = filled_width(header) == table.width - 1 and len(rows) != table.width
    if filled_width(header) != table.width and not is_over_names:
        header = []
    cells = sample[first][1][:width]
    is_one_too_many = not header and len(rows) == width + 1 and _is_rising(cells)
    if options.header is None:
        is_sure = is_one_too_many and (width > 3 or options.format == "matrix")
        is_header = is_sure or _heads_named_rows(cells, rows[1:])
    else:
        is_header = options.header and not header
    if is_header:
        header, rows = sample[first][1], rows[1:]
    if not rows:
        return None
    first_cells = [cells[0] for _, cells in rows]
    if header and width < table.width and set(header[:width]) >= {row[-1] for _, row in rows}:
        return Grid(table, header[:width], rows, 0, width, name_place=-1)
    if header and filled_width(header) < table.width:  # as R's write.table leaves it
        header = ["", *header]
    is_counted = len(rows) > 3 and _are_row_numbers(first_cells, table.sample[first:])
    is_one_short = len(rows) == width - 1 and bool(header or is_counted)
    if 2 * sum(map(is_word, first_cells)) > len(rows) or is_one_short or header[:1] == [""]:
        return Grid(table, header[1:width] or None, rows, 1, width, name_place=0)
    return Grid(table, header[:width] or None, rows, 0, width, name_place=None)


def check_square(grid: Grid) -> None:
    if len(grid.rows) > grid.n_columns:
        raise at_line(
            grid.rows[grid.n_columns][0],
            f"a matrix of {grid.n_columns} columns must end before this row. {IF_EDGE_LIST}",
        )
    if len(grid.rows) < grid.n_columns:
        raise at_line(
            grid.rows[-1][0],
            f"the matrix ends after {len(grid.rows)} rows, but has {grid.n_columns} columns: it is "
            f"truncated, or not square. {IF_EDGE_LIST}",
        )


def _is_numeric(cells: list[str], table: Table) -> bool:
    """Mostly numbers, so that one spoilt cell gets its own message."""
    values = cells[1 : min(table.width, _JUDGED_CELLS)]
    if len(cells) < table.width or 2 * sum(map(is_word, values)) > len(values):
        return False
    if any(map(is_number, values)):
        return True
    # The first row of a lower triangle holds its name, or one number, and no more.
    is_named = any(above[1:2] == cells[:1] for _, above in table.sample[:_MAX_TITLE_ROWS])
    return bool(cells[0]) and len(values) > 1 and (is_named or is_number(cells[0]))


def _numeric_width(table: Table) -> int:
    """The table's width without columns of remarks on the right."""
    width, last_rows = table.width, [cells for _, cells in table.sample[-2:]]
    while width > 2 and all(len(row) >= width and is_word(row[width - 1]) for row in last_rows):
        width -= 1
    return width


def _is_rising(cells: list[str]) -> bool:
    return all(map(is_whole, cells)) and all(a < b for a, b in pairwise(map(int, cells)))


def _heads_named_rows(cells: list[str], below: list[Row]) -> bool:
    """Whether a row of numbers names the columns, as the first column does the rows."""
    corner, *names = cells
    row_names = [row[0] for _, row in below]
    if len(set(names)) < len(names):
        return False
    if not corner and all(map(is_whole, names)):
        return all(row_names) and len(names) > 1
    return len(names) > 2 and sorted(names) == sorted(row_names)


def _are_row_numbers(first_cells: list[str], sample: list[Row]) -> bool:
    """Whether they count the rows, or all differ and leave a diagonal of zeros beside them."""
    diagonal = ("".join(cells[place : place + 1]) for place, (_, cells) in enumerate(sample, 1))
    are_distinct = len(set(first_cells)) == len(first_cells) and all(map(is_whole, first_cells))
    return is_running(first_cells) or (are_distinct and not any(map(to_number, diagonal)))


def _loosely(name: str) -> str:
    """A name as it survives R, which turns "1 a" into "X1.a", or a change of case."""
    return re.sub(r"^x(?=\d)|[\W_]", "", name.casefold())
