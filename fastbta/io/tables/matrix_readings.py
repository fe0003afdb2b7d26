"""The readings of a table as a matrix, each with the evidence for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.options import ReadOptions
from fastbta.io.tables import headings
from fastbta.io.tables.cells import is_fraction, is_running, is_whole, is_word
from fastbta.io.tables.margins import find_blocks
from fastbta.io.tables.matrix_block import MatrixBlock
from fastbta.io.tables.neighbour_readings import may_list_neighbours
from fastbta.io.tables.readings import (
    WIDEST_UNNAMED_LIST,
    Evidence,
    Reading,
    matrix_evidence,
    matrix_or_list,
)
from fastbta.io.tables.table import Table, filled_width
from fastbta.io.tables.triangle import Triangle, find_triangle

_MATRIX = {"format": "matrix"}
_BY_CHANCE = 0.01


def matrix_readings(table: Table, options: ReadOptions) -> list[Reading[Graph]]:
    if triangle := find_triangle(table, options):
        return _triangle_readings(triangle, options)
    blocks = [] if options.format == "triangle" else find_blocks(table, options)
    if not blocks:
        return []
    readings = (
        _named_or_not(blocks[0]) if len(blocks) > 1 else [*_block_readings(blocks[0], options)]
    )
    if readings and options.format is None:
        rows = [cells for _, cells in table.sample]
        if may_list_neighbours(rows, None) and not any(map(is_word, rows[0])):
            is_ragged = len(set(map(filled_width, rows))) > 1
            return [] if is_ragged else [replace(it, evidence=Evidence.FAIR) for it in readings]
    return readings


def _named_or_not(plain: MatrixBlock) -> list[Reading[Graph]]:
    objection = "the first row and column could be the nodes' names, or the first node's links"
    evidence = Evidence.CLEAR if plain.stop > WIDEST_UNNAMED_LIST else Evidence.FAIR
    return [
        Reading(what, {**_MATRIX, "header": header}, None, evidence, objection)
        for what, header in (("a matrix with names", True), ("a matrix without names", False))
    ]


def _triangle_readings(triangle: Triangle, options: ReadOptions) -> list[Reading[Graph]]:
    has_diagonal = triangle.has_diagonal()
    if has_diagonal is None and options.format is not None:
        has_diagonal = options.format != "triangle"
    if has_diagonal is None:
        objection = "the rows differ in length, like those of a triangle"
        return [
            Reading("a triangle with its diagonal", _MATRIX, objection=objection),
            Reading("a triangle without its diagonal", {"format": "triangle"}),
        ]
    is_numbered = is_running(triangle.labels or [""])  # so are the rows of an adjacency list
    evidence = Evidence.FAIR if is_numbered else Evidence.CLEAR
    read = partial(triangle.graph, has_diagonal, options)
    return [Reading("a triangle of a matrix", _MATRIX, read, evidence)]


def _block_readings(block: MatrixBlock, options: ReadOptions) -> Iterator[Reading[Graph]]:
    matrix = Reading("an adjacency matrix", _MATRIX, partial(block.graph, options), Evidence.CLEAR)
    two_mode = Reading[Graph](
        "a two-mode matrix, whose rows and columns are different nodes", {"format": "biadjacency"}
    )
    names, row_names = block.column_names or [], block.row_names or []
    # pandas numbers the rows and the columns of an edge list too.
    may_be_index = is_running(row_names) and (len(names) < 4 or not block.is_square)
    if block.n_shared_names > 1 and not may_be_index:
        are_numbers = not any(map(is_word, names))  # two kinds of node may each be numbered
        if are_numbers and not block.is_square:
            yield replace(two_mode, evidence=Evidence.CLEAR, objection=block.shape_fault())
        else:
            yield matrix
    elif options.format == "matrix":
        yield matrix if block.is_square else replace(two_mode, objection=block.shape_fault())
    elif _names_a_list(block):
        return
    elif not block.is_square:
        if _is_unlike_a_list(block):
            yield replace(two_mode, objection=block.shape_fault())
    elif block.n_columns > 1 and (evidence := _square_evidence(block)) is not None:
        objection = matrix_or_list(block.n_columns)
        if evidence and block.has_two_sets_of_names and not _has_one_mode(block):
            objection = "the rows and the columns have different names"
            yield replace(two_mode, evidence=evidence, objection=objection)
        yield replace(matrix, evidence=evidence, objection=objection)


def _names_a_list(block: MatrixBlock) -> bool:
    """A wide square may have nodes called "u" and "v", or "weight"."""
    above = [cells for line, cells in block.table.sample if line < block.first_line]
    if any(map(headings.plain_ends, above)):
        return True
    names = above[-1] if above and not block.is_square else block.column_names or []
    is_named = headings.named_ends(names) or headings.first_named(names, ["weight"]) is not None
    return bool(is_named) and (block.stop <= 4 or not block.is_square) and not _is_binary(block)


def _square_evidence(block: MatrixBlock) -> Evidence | None:
    """None if it has a column of text, or is narrow and has any cell that is no number."""
    try:
        values = np.where(np.isnan(block.values), 0, block.values)  # quicker than nan_to_num
    except InputError:
        sampled_columns = zip(
            *(row[block.start : block.stop] for row in _sampled(block)), strict=False
        )
        has_text = block.stop <= 4 or any(all(map(is_word, column)) for column in sampled_columns)
        return None if has_text else Evidence.CLEAR  # and reading it names the faulty cell
    names, row_names = block.column_names or [], block.row_names or []
    has_names = any(map(is_word, names + row_names)) or bool(names and row_names)
    if has_names and not values.diagonal().any():
        return Evidence.CLEAR
    if row_names and len(values) == 2:
        is_matrix = np.array_equal(values, values.T)
        return Evidence.CLEAR if is_matrix else Evidence(_is_binary(block))
    return matrix_evidence(values)


def _has_one_mode(block: MatrixBlock) -> bool:
    """Whether the values or the names' initials pair each row with its column."""
    try:
        values = np.nan_to_num(block.values)
    except InputError:
        return True
    initials = [
        [name[:1].lower() for name in it or ()] for it in (block.row_names, block.column_names)
    ]
    is_hollow = not values.diagonal().any() and np.mean(values == 0) ** len(values) < _BY_CHANCE
    are_shortened = initials[0] == initials[1] and len(set(initials[0])) > 1
    return bool(is_hollow or are_shortened or np.allclose(values, values.T, rtol=1e-3))


def _is_unlike_a_list(block: MatrixBlock) -> bool:
    """Whether a block that is not square is still more like a matrix than like an edge list."""
    rows = _sampled(block)
    has_index = bool(block.column_names and block.start) and not is_word(rows[0][0])
    first, second = (_unless_digits(rows, has_index + place) for place in range(2))
    if any(map(is_word, second)):
        return False
    may_begin_with_time = block.n_columns > 2 and not block.column_names
    if may_begin_with_time:
        may_begin_with_time = all(map(is_whole, _unless_digits(rows, 1) | _unless_digits(rows, 2)))
    if not may_begin_with_time and any(map(is_fraction, first | second)):
        return True
    row_names = [row[0] for row in rows] if block.start else []
    has_row_names = len(set(filter(is_word, row_names))) == len(row_names) > 1
    if block.n_columns <= 2:
        return has_row_names and block.n_columns == 2 and _is_binary(block)
    n_empty = sum(row[has_index : has_index + 2] == ["0", "0"] for row in rows)
    is_sparse = n_empty > max(1, len(rows) / 10) or _is_binary(block)
    is_wide = block.n_columns > max(4, min(len(rows) - 2, WIDEST_UNNAMED_LIST))
    return is_wide or has_row_names or is_sparse


def _unless_digits(rows: list[list[str]], place: int) -> set[str]:
    """The distinct cells of a column, or none if a glance shows that they hold only digits."""
    cells = [row[place] for row in rows if len(row) > place]
    return set() if "".join(cells).encode().isdigit() else set(cells)


def _is_binary(block: MatrixBlock) -> bool:
    """Whether the block is all 0 and 1, and too large for that to be chance."""
    cells = []
    for row in _sampled(block):
        cells += row[block.start : block.stop]
        if not {"0", "1", ""}.issuperset(row[block.start : block.stop]):
            return False
    return {"1"} < set(cells) and len(cells) > 3


def _sampled(block: MatrixBlock) -> list[list[str]]:
    rows = [cells for line, cells in block.table.sample if line >= block.first_line]
    return rows + block.table.further
