"""The readings of a table as a matrix, each with the evidence for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.options import ReadOptions
from fastbta.io.tables import columns
from fastbta.io.tables.cells import is_fraction, is_running, is_whole, is_word
from fastbta.io.tables.column_profile import Profile
from fastbta.io.tables.margins import find_grids
from fastbta.io.tables.matrix_block import Grid
from fastbta.io.tables.readings import Evidence, Reading
from fastbta.io.tables.table import Table
from fastbta.io.tables.triangle import Triangle, find_triangle

_MATRIX = {"format": "matrix"}
_BY_CHANCE = 0.01


def matrix_readings(table: Table, options: ReadOptions) -> list[Reading[Graph]]:
    if triangle := find_triangle(table, options):
        return _triangle_readings(triangle, options)
    grids = [] if options.format == "triangle" else find_grids(table, options)
    if not grids:
        return []
    readings = _named_or_not(grids[0]) if len(grids) > 1 else [*_grid_readings(grids[0], options)]
    if readings and options.format is None and not any(map(is_word, table.sample[0][1])):
        profile = Profile([cells for _, cells in table.sample], None)
        if profile.may_list_neighbours():
            return (
                []
                if profile.is_ragged
                else [replace(it, evidence=Evidence.FAIR) for it in readings]
            )
    return readings


def _named_or_not(plain: Grid) -> list[Reading[Graph]]:
    doubt = "the first row and column could be the nodes' names, or the first node's links"
    evidence = Evidence.CLEAR if plain.stop > columns.WIDEST_UNNAMED_LIST else Evidence.FAIR
    return [
        Reading(what, {**_MATRIX, "header": header}, None, evidence, doubt)
        for what, header in (("a matrix with names", True), ("a matrix without names", False))
    ]


def _triangle_readings(triangle: Triangle, options: ReadOptions) -> list[Reading[Graph]]:
    has_diagonal = triangle.has_diagonal()
    if has_diagonal is None and options.format is not None:
        has_diagonal = options.format != "triangle"
    if has_diagonal is None:
        doubt = "the rows differ in length, like those of a triangle"
        return [
            Reading("a triangle with its diagonal", _MATRIX, doubt=doubt),
            Reading("a triangle without its diagonal", {"format": "triangle"}),
        ]
    is_numbered = is_running(triangle.labels or [""])  # so are the rows of an adjacency list
    evidence = Evidence.FAIR if is_numbered else Evidence.CLEAR
    read = partial(triangle.graph, has_diagonal, options)
    return [Reading("a triangle of a matrix", _MATRIX, read, evidence)]


def _grid_readings(grid: Grid, options: ReadOptions) -> Iterator[Reading[Graph]]:
    matrix = Reading("an adjacency matrix", _MATRIX, partial(grid.graph, options), Evidence.CLEAR)
    two_mode = Reading[Graph](
        "a two-mode matrix, whose rows and columns are different nodes", {"format": "biadjacency"}
    )
    names, row_names = grid.column_names or [], grid.row_names or []
    # pandas numbers the rows and the columns of an edge list too.
    may_be_index = is_running(row_names) and (len(names) < 4 or not grid.is_square)
    if grid.n_shared_names > 1 and not may_be_index:
        are_numbers = not any(map(is_word, names))  # two kinds of node may each be numbered
        if are_numbers and not grid.is_square:
            yield replace(two_mode, evidence=Evidence.CLEAR, doubt=grid.shape_fault())
        else:
            yield matrix
    elif options.format == "matrix":
        yield matrix if grid.is_square else replace(two_mode, doubt=grid.shape_fault())
    elif _names_a_list(grid):
        return
    elif not grid.is_square:
        if _is_unlike_a_list(grid):
            yield replace(two_mode, doubt=grid.shape_fault())
    elif grid.n_columns > 1 and (evidence := _square_evidence(grid)) is not None:
        doubt = columns.matrix_or_list(grid.n_columns)
        if evidence and grid.has_two_sets_of_names and not _has_one_mode(grid):
            doubt = "the rows and the columns have different names"
            yield replace(two_mode, evidence=evidence, doubt=doubt)
        yield replace(matrix, evidence=evidence, doubt=doubt)


def _names_a_list(grid: Grid) -> bool:
    """A wide square may have nodes called "u" and "v", or "weight"."""
    above = [cells for line, cells in grid.table.sample if line < grid.first_line]
    if any(map(columns.plain_ends, above)):
        return True
    names = above[-1] if above and not grid.is_square else grid.column_names or []
    is_named = columns.named_ends(names) or columns.first_named(names, ["weight"]) is not None
    return bool(is_named) and (grid.stop <= 4 or not grid.is_square) and not _is_binary(grid)


def _square_evidence(grid: Grid) -> Evidence | None:
    """None if it has a column of text, or is narrow and has any cell that is no number."""
    try:
        values = np.nan_to_num(grid.values)
    except InputError:
        block = zip(*(row[grid.start : grid.stop] for row in _sampled(grid)), strict=False)
        has_text = grid.stop <= 4 or any(all(map(is_word, column)) for column in block)
        return None if has_text else Evidence.CLEAR  # and reading it names the faulty cell
    names, row_names = grid.column_names or [], grid.row_names or []
    has_names = any(map(is_word, names + row_names)) or bool(names and row_names)
    if has_names and not values.diagonal().any():
        return Evidence.CLEAR
    if row_names and len(values) == 2:
        is_matrix = np.array_equal(values, values.T)
        return Evidence.CLEAR if is_matrix else Evidence(_is_binary(grid))
    return columns.matrix_evidence(values)


def _has_one_mode(grid: Grid) -> bool:
    """Whether the values or the names' initials pair each row with its column."""
    try:
        values = np.nan_to_num(grid.values)
    except InputError:
        return True
    initials = [
        [name[:1].lower() for name in it or ()] for it in (grid.row_names, grid.column_names)
    ]
    is_hollow = not values.diagonal().any() and np.mean(values == 0) ** len(values) < _BY_CHANCE
    are_shortened = initials[0] == initials[1] and len(set(initials[0])) > 1
    return bool(is_hollow or are_shortened or np.allclose(values, values.T, rtol=1e-3))


def _is_unlike_a_list(grid: Grid) -> bool:
    """Whether a block that is not square is still more like a matrix than like an edge list."""
    rows = _sampled(grid)
    has_index = bool(grid.column_names and grid.start) and not is_word(rows[0][0])
    ends = [row[has_index : has_index + 2] for row in rows]
    if any(map(is_word, {cell for pair in ends for cell in pair[1:]})):
        return False
    may_begin_with_time = grid.n_columns > 2 and not grid.column_names
    may_begin_with_time &= all(map(is_whole, {cell for row in rows for cell in row[1:3]}))
    if not may_begin_with_time and any(map(is_fraction, set(chain(*ends)))):
        return True
    row_names = [row[0] for row in rows] if grid.start else []
    has_row_names = len(set(filter(is_word, row_names))) == len(row_names) > 1
    is_sparse = ends.count(["0", "0"]) > max(1, len(ends) / 10) or _is_binary(grid)
    is_wide = grid.n_columns > max(4, min(len(rows) - 2, columns.WIDEST_UNNAMED_LIST))
    if grid.n_columns > 2:
        return is_wide or has_row_names or is_sparse
    return has_row_names and grid.n_columns == 2 and _is_binary(grid)


def _is_binary(grid: Grid) -> bool:
    """Whether the block is all 0 and 1, and too large for that to be chance."""
    cells = [cell for row in _sampled(grid) for cell in row[grid.start : grid.stop]]
    return {"1"} < set(cells) <= {"0", "1", ""} and len(cells) > 3


def _sampled(grid: Grid) -> list[list[str]]:
    rows = [cells for line, cells in grid.table.sample if line >= grid.first_line]
    return rows + grid.table.further
