"""From points to a regular grid and back, by way of Chebyshev series over their boxes.

A piece is a run of sorted points within one block, and its window is the part of the grid that it
reaches. Level `k` of the way between them has a row for each term of the series in the first `k`
axes, and a column for each node of the window in the others: level 0 is the window. Boxes that
agree in their first `k` axes are consecutive, and share the work above level `k`.

All the arithmetic is matrix products, taken in patches of 4 rows by `LANES` columns.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.density.boxes import BLOCK_BOXES, BOX_BITS, BOX_WIDTH
from fastbta.kernels.density.lanes import LANES, Lanes, load, multiply_add, repeat, store
from fastbta.kernels.jit import Array, helper, kernel

BOX_NODES = 2  # along each axis, as are the next three
TILE_NODES = BLOCK_BOXES * BOX_NODES
REACHED_NODES = 32
WINDOW_NODES = TILE_NODES - BOX_NODES + REACHED_NODES
LINE_NODES = 3 * TILE_NODES  # along the last axis a window has a spare node at either end
PATCH_ROWS = 4
BATCH = 64
_CACHED_COLUMNS = 256

Patch = tuple[Lanes, Lanes, Lanes, Lanes]


class Series(NamedTuple):
    """The terms kept, as a tree whose level `k` holds their degrees along the first `k` axes."""

    level_starts: Array
    parents: Array
    first_children: Array  # a term's children have the degrees 0, 1, 2, …
    basis_rows: Array  # the row of `Scratch.basis` by which a term extends its parent
    lengths: Array  # the degrees kept along the last axis, for each patch of the last level
    to_nodes: Array  # (degree, node): the series of each node's Gaussian over the box
    from_nodes: Array  # its transpose


class Cloud(NamedTuple):
    """Points, with their rows in the order of their sorted keys. No weights stand for ones."""

    points: Array
    weights: Array
    rows: Array
    keys: Array


class Scratch(NamedTuple):
    """One thread's working arrays, zeroed."""

    basis: Array  # (degree × axis, point of a batch): Chebyshev polynomials
    last_basis: Array  # (point of a batch, degree): the last axis's, transposed
    factors: Array  # (term, point of a batch): products of polynomials
    coefficients: Array  # (term of the last level, degree): one box's series
    totals: Array  # (1, point of a batch)


@helper
def _product(left: Array, row: int, skip: int, right: Array, column: int, depth: int) -> Patch:
    """A patch of `left[:, skip : skip + depth] @ right[:depth]`."""
    first = second = third = fourth = repeat(0.0)
    for inner in range(depth):
        values, place = load(right, inner, column), np.uint64(skip + inner)
        first = multiply_add(repeat(left[np.uint64(row), place]), values, first)
        second = multiply_add(repeat(left[np.uint64(row + 1), place]), values, second)
        third = multiply_add(repeat(left[np.uint64(row + 2), place]), values, third)
        fourth = multiply_add(repeat(left[np.uint64(row + 3), place]), values, fourth)
    return first, second, third, fourth


@helper
def _write(matrix: Array, row: int, column: int, patch: Patch, add: bool) -> None:
    first, second, third, fourth = patch
    if add:
        first, second = first + load(matrix, row, column), second + load(matrix, row + 1, column)
        third, fourth = (
            third + load(matrix, row + 2, column),
            fourth + load(matrix, row + 3, column),
        )
    store(matrix, row, column, first)
    store(matrix, row + 1, column, second)
    store(matrix, row + 2, column, third)
    store(matrix, row + 3, column, fourth)


@helper
def _multiply(left: Array, right: Array, out: Array, add: bool) -> None:
    """Write `left @ right` to `out`, or add it. Rows are rounded up to whole patches."""
    for first in range(0, out.shape[1], _CACHED_COLUMNS):
        for row in range(0, len(out), PATCH_ROWS):
            for column in range(first, min(first + _CACHED_COLUMNS, out.shape[1]), LANES):
                _write(out, row, column, _product(left, row, 0, right, column, len(right)), add)


@helper
def _fill_factors(cloud: Cloud, series: Series, scratch: Scratch, start: int, size: int) -> None:
    """Fill `basis` and `factors` for a batch in one box. The first factor is the caller's."""
    points, rows, basis, factors = cloud.points, cloud.rows, scratch.basis, scratch.factors
    n_axes = points.shape[1]
    for axis in range(n_axes):
        centre = (np.floor(points[rows[start], axis] * (1 / BOX_WIDTH)) + 0.5) * BOX_WIDTH
        for point in range(size):
            place = points[rows[np.uint64(start + point)], axis]
            basis[np.uint64(n_axes + axis), point] = (place - centre) * (2 / BOX_WIDTH)
    for row in range(n_axes):
        for column in range(0, size, LANES):
            store(basis, row, column, repeat(1.0))
    for row in range(2 * n_axes, len(basis)):
        for column in range(0, size, LANES):
            place = load(basis, n_axes + (row - n_axes) % n_axes, column)
            older = repeat(0.0) - load(basis, row - 2 * n_axes, column)
            store(
                basis,
                row,
                column,
                multiply_add(place + place, load(basis, row - n_axes, column), older),
            )
    for term in range(1, len(factors)):
        parent, row = series.parents[term], series.basis_rows[term]
        for column in range(0, size, LANES):
            store(factors, term, column, load(factors, parent, column) * load(basis, row, column))


@helper
def _box_offset(key: int, axis: int, n_axes: int) -> int:
    """The first node of the window that a box reaches along `axis`."""
    box = key >> BOX_BITS * (n_axes - 1 - axis) & BLOCK_BOXES - 1
    return BOX_NODES * box + (axis == n_axes - 1)


@helper
def _cross_axis(
    series: Series, above: Array, below: Array, axis: int, offset: int, up: bool
) -> None:
    """Add level `axis + 1` to level `axis` if going `up`; otherwise fill it from there."""
    level_start, next_start = series.level_starts[axis], series.level_starts[axis + 1]
    for term in range(level_start, next_start):
        first = series.first_children[term] - next_start
        last = series.first_children[term + 1] - next_start
        nodes = above[term - level_start].reshape((WINDOW_NODES, below.shape[1]))
        nodes = nodes[offset : offset + REACHED_NODES]
        if up:
            left, right, out = series.from_nodes, below[first:last], nodes
        else:
            # What a whole patch writes past the last child, the next term's children replace.
            left, right, out = (
                series.to_nodes,
                nodes,
                below[first : last + (first - last) % PATCH_ROWS],
            )
        _multiply(left, right, out, up)


@helper
def _batch_size(keys: Array, start: int, stop: int) -> int:
    size = min(BATCH, stop - start)
    if keys[start + size - 1] != keys[start]:
        size = 1
        while keys[start + size] == keys[start]:
            size += 1
    return size


@helper
def _clear(matrix: Array) -> None:
    for row in range(len(matrix)):
        for column in range(0, matrix.shape[1], LANES):
            store(matrix, row, column, repeat(0.0))


@kernel
def spread_pieces(
    cloud: Cloud,
    series: Series,
    pieces: Array,
    windows: Array,
    scratch: Scratch,
    levels: tuple[Array, ...],
    start: int,
    stop: int,
) -> None:
    """Fill each piece's row of `windows` with the Gaussians of its points.

    `levels` is zeroed scratch, and is left so. The windows stand in for its level 0.
    """
    keys, n_axes = cloud.keys, cloud.points.shape[1]
    basis, last_basis, factors, moments, _ = scratch
    last_factors = factors[series.level_starts[n_axes - 1] :]
    for piece in range(start, stop):
        window = windows[piece : piece + 1]
        _clear(window)
        place, end = pieces[piece, 0], pieces[piece, 1]
        continues_box = False
        while place < end:
            key, size = keys[place], _batch_size(keys, place, end)
            for point in range(size):
                factors[0, point] = (
                    cloud.weights[cloud.rows[place + point]] if len(cloud.weights) else 1.0
                )
            _fill_factors(cloud, series, scratch, place, size)
            for degree in range(len(basis) // n_axes):
                for point in range(size):
                    last_basis[point, degree] = basis[np.uint64((degree + 1) * n_axes - 1), point]
            for patch in range(len(series.lengths)):
                row = patch * PATCH_ROWS
                for column in range(0, series.lengths[patch], LANES):
                    values = _product(last_factors, row, 0, last_basis, column, size)
                    _write(moments, row, column, values, continues_box)

            place += size
            next_key = keys[place] if place < end else -1
            continues_box = next_key == key
            if continues_box:
                continue
            offset = _box_offset(key, n_axes - 1, n_axes)
            for patch in range(len(series.lengths)):
                row = patch * PATCH_ROWS
                for column in range(0, REACHED_NODES, LANES):
                    values = _product(
                        moments, row, 0, series.to_nodes, column, series.lengths[patch]
                    )
                    _write(levels[n_axes - 1], row, offset + column, values, True)
            for axis in range(n_axes - 2, -1, -1):
                if (next_key ^ key) >> BOX_BITS * (n_axes - 1 - axis):
                    above = levels[axis] if axis else window
                    _cross_axis(
                        series, above, levels[axis + 1], axis, _box_offset(key, axis, n_axes), True
                    )
                    _clear(levels[axis + 1])


@kernel
def add_windows(
    windows: Array, tiles: Array, lines: Array, grid: Array, start: int, stop: int
) -> None:
    """Add the windows, in order, to the lines `start:stop` of every tile of the grid.

    `grid` has a row for each line of each tile. Window `i` covers the tiles `tiles[i]`, and in the
    three `tiles[i, 3j : 3j + 3]` the line `l` is its line `lines[l, j]`, or none if that is -1.
    """
    for piece in range(len(windows)):
        for side in range(tiles.shape[1]):
            for line in range(start, stop):
                if lines[line, side // 3] >= 0:
                    row = tiles[piece, side] * len(lines) + line
                    first = lines[line, side // 3] * LINE_NODES + side % 3 * TILE_NODES
                    for column in range(0, TILE_NODES, LANES):
                        values = load(windows, piece, first + column)
                        store(grid, row, column, load(grid, row, column) + values)


@helper
def _copy_window(grid: Array, tiles: Array, lines: Array, window: Array) -> None:
    for side in range(len(tiles)):
        for line in range(len(lines)):
            if lines[line, side // 3] >= 0:
                row = tiles[side] * len(lines) + line
                first = lines[line, side // 3] * LINE_NODES + side % 3 * TILE_NODES
                for column in range(0, TILE_NODES, LANES):
                    store(window, 0, first + column, load(grid, row, column))


@kernel
def gather_pieces(
    cloud: Cloud,
    series: Series,
    pieces: Array,
    tiles: Array,
    lines: Array,
    grid: Array,
    sums: Array,
    scratch: Scratch,
    levels: tuple[Array, ...],
    start: int,
    stop: int,
) -> None:
    """Fill `sums` at each piece's points with the grid's nodes, weighted by their Gaussians.

    This is `spread_pieces` backwards. A point's sum does not depend on its piece or its batch.
    """
    keys, n_axes = cloud.keys, cloud.points.shape[1]
    basis, _, factors, coefficients, totals = scratch
    last_start = series.level_starts[n_axes - 1]
    last_basis = basis[n_axes - 1 :: n_axes]
    for column in range(0, BATCH, LANES):
        store(factors, 0, column, repeat(1.0))
    for piece in range(start, stop):
        _copy_window(grid, tiles[piece], lines, levels[0])
        place, end, previous = pieces[piece, 0], pieces[piece, 1], -1
        while place < end:
            key, size = keys[place], _batch_size(keys, place, end)
            if key != previous:
                for axis in range(n_axes - 1):
                    if (previous ^ key) >> BOX_BITS * (n_axes - 1 - axis):
                        offset = _box_offset(key, axis, n_axes)
                        _cross_axis(series, levels[axis], levels[axis + 1], axis, offset, False)
                offset = _box_offset(key, n_axes - 1, n_axes)
                for patch in range(len(series.lengths)):
                    row = patch * PATCH_ROWS
                    for column in range(0, series.lengths[patch], LANES):
                        values = _product(
                            levels[n_axes - 1],
                            row,
                            offset,
                            series.from_nodes,
                            column,
                            REACHED_NODES,
                        )
                        _write(coefficients, row, column, values, False)

            _fill_factors(cloud, series, scratch, place, size)
            for column in range(0, size, LANES):
                total = repeat(0.0)
                for patch in range(len(series.lengths)):
                    row, term = patch * PATCH_ROWS, last_start + patch * PATCH_ROWS
                    values = _product(
                        coefficients, row, 0, last_basis, column, series.lengths[patch]
                    )
                    part = values[0] * load(factors, term, column)
                    part = multiply_add(values[1], load(factors, term + 1, column), part)
                    part = multiply_add(values[2], load(factors, term + 2, column), part)
                    total += multiply_add(values[3], load(factors, term + 3, column), part)
                store(totals, 0, column, total)
            for point in range(size):
                sums[cloud.rows[np.uint64(place + point)]] = totals[0, point]
            place, previous = place + size, key
