"""One triangle of a symmetric matrix, in rows that grow or shrink by one cell."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fastbta.graph import Graph
from fastbta.io.building.links import label_array
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_number, is_running, is_word
from fastbta.io.tables.header import MAX_TITLE_ROWS
from fastbta.io.tables.number_rows import number_row
from fastbta.io.tables.table import Row, Table, filled_width

_BY_CHANCE = 0.01


@dataclass(frozen=True)
class Triangle:
    """`rows` hold the numbers as they are written, and `labels` name all the nodes."""

    rows: list[NDArray[np.float64]]
    labels: list[str] | None
    is_indented: bool  # from its first row on, which leaves the diagonal blank

    @property
    def is_lower(self) -> bool:
        return len(self.rows[0]) == 1

    def has_diagonal(self) -> bool | None:
        """None if nothing tells. Without names, only one value all along it does."""
        if self.labels or self.is_indented:
            return len(self.labels or ()) == len(self.rows)
        edge = np.array([row[-1 if self.is_lower else 0] for row in self.rows])
        if np.isnan(edge).all():
            return True
        share = np.mean(np.concatenate(self.rows) == edge[0])
        return True if (edge == edge[0]).all() and share ** len(edge) < _BY_CHANCE else None

    def graph(self, has_diagonal: bool, options: ReadOptions) -> Graph:
        size = len(self.rows) + (not has_diagonal)
        half = np.tri(size, k=has_diagonal - 1, dtype=bool)
        matrix = np.full((size, size), np.nan)
        matrix[half if self.is_lower else half.T] = np.concatenate(self.rows)
        return stored_matrix_graph(matrix, options, labels=self.labels and label_array(self.labels))


def find_triangle(table: Table, options: ReadOptions) -> Triangle | None:
    """None unless the cells, without any names, form a staircase of numbers."""
    for place, (_, cells) in enumerate(table.sample[: min(MAX_TITLE_ROWS, len(table.sample) - 2)]):
        if triangle := _triangle_from(place, table, options):
            return triangle
        is_count = place == 0 and filled_width(cells) == 1
        if not is_count and any(map(is_number, cells)):
            break
    return None


def _triangle_from(place: int, table: Table, options: ReadOptions) -> Triangle | None:
    top = [cell for cell in table.sample[place][1] if cell]
    are_words = len(top) > 1 and all(map(is_word, top))
    has_header = are_words if options.header is None else options.header
    sample = table.sample[place + has_header :]
    first_cells = [cells[0] for _, cells in sample]
    start = int(all(map(is_word, first_cells)) or (len(sample) > 3 and is_running(first_cells)))
    if not _are_steps(_spans(sample, start)) or any(map(is_word, sample[1][1][start:])):
        return None
    if not start and any(map(is_word, sample[0][1])):
        return None
    rows = list(table.rows(sample[0][0]))
    spans = _spans(rows, start)
    if not _are_steps(spans) or min(stop - first for _, first, stop in spans) != 1:
        return None
    numbers = [number_row(table, *row).between(first, stop) for row, first, stop in spans]
    columns, names = top if has_header else [], [cells[0] for _, cells in rows] if start else []
    labels = _labels(columns, names, len(spans), is_lower=len(numbers[0]) == 1)
    if (columns or names) and len(labels) - len(spans) not in (0, 1):
        return None
    return Triangle(numbers, labels or None, is_indented=spans[0][1] > start)


def _spans(rows: list[Row], start: int) -> list[tuple[Row, int, int]]:
    """Each row that has cells from column `start` on, with where they begin and end."""
    spans = []
    for row in rows:
        first, stop = start, filled_width(row[1])
        while first < stop and not row[1][first]:
            first += 1
        if first < stop:
            spans.append((row, first, stop))
    return spans


def _are_steps(spans: list[tuple[Row, int, int]]) -> bool:
    steps = {(b[1] - a[1], b[2] - a[2]) for a, b in pairwise(spans)}
    is_solid = all(all(cells[first:stop]) for (_, cells), first, stop in spans)
    return len(spans) > 2 and steps in ({(0, 1)}, {(0, -1)}, {(1, 0)}) and is_solid


def _labels(columns: list[str], rows: list[str], n_steps: int, is_lower: bool) -> list[str]:
    """R prints distances without the first node's row and the last one's column."""
    if not (columns and rows):
        return columns or rows
    if columns[-len(rows) :] == rows:
        return rows
    columns = columns[-n_steps:]
    if is_lower and columns[1:] == rows[:-1]:
        return columns[:1] + rows
    return rows + columns[-1:] if not is_lower and columns[:-1] == rows[1:] else []
