"""From points to a regular grid and back, by way of Chebyshev expansions over their boxes.

A piece is a run of sorted points within one block, and its window is the part of the grid that it
reaches. The points of one box are handled in strips of at most `STRIP_POINTS`.

A box's terms are turned into the window's nodes one axis at a time, through arrays called levels.
Level `k` has a row for each term in the first `k` axes, and a column for each node of the window in
the other axes, so level 0 is the window itself. Boxes that agree in their first `k` axes are
consecutive, and share the work between level `k` and the window.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.density.boxes import BLOCK_BOXES, BOX_BITS, BOX_WIDTH, box_centre, run_end
from fastbta.kernels.density.patches import PATCH_ROWS, clear, multiply, product, write
from fastbta.kernels.simd.lanes import LANES, Lanes, load, load_down, multiply_add, repeat, store
from fastbta.kernels.simd.machine import steps
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

BOX_NODES = 2  # along each axis, as are the next three
TILE_NODES = BLOCK_BOXES * BOX_NODES
REACHED_NODES = 32
WINDOW_NODES = TILE_NODES - BOX_NODES + REACHED_NODES
LINE_NODES = 3 * TILE_NODES  # along the last axis a window has a spare node at either end
STRIP_POINTS = 64


class Expansion(NamedTuple):
    """The Chebyshev terms that are kept, as a tree: level `k` has their first `k` degrees."""

    level_starts: Array
    parents: Array
    first_children: Array  # a term's children have the degrees 0, 1, 2, …
    basis_rows: Array  # the row of `Scratch.basis` by which a term extends its parent
    lengths: Array  # the degrees kept along the last axis, for each patch of the last level
    to_nodes: Array  # (degree, node): the coefficients of each node's Gaussian over the box
    from_nodes: Array  # its transpose


class SortedPoints(NamedTuple):
    """Points, with their rows in the order of their keys. Empty `weights` mean 1 for each."""

    points: Array
    weights: Array
    rows: Array
    keys: Array


class Scratch(NamedTuple):
    """One thread's working arrays, zeroed."""

    basis: Array  # (axis × degree, point of a strip): Chebyshev polynomials
    last_basis: Array  # (point of a strip, degree): the last axis's, transposed
    factors: Array  # (term above the last level, point of a strip): products of polynomials
    coefficients: Array  # (term of the last level, degree): one box's expansion
    strip_rows: Array  # (PATCH_ROWS, point of a strip): a patch's factors, or the totals


@lean_helper
def _factor(expansion: Expansion, scratch: Scratch, term: int, column: int) -> Lanes:
    """Return the product of a term's polynomials. Its parent's must already be in `factors`."""
    parent, row = expansion.parents[np.uint64(term)], expansion.basis_rows[np.uint64(term)]
    return load(scratch.factors, parent, column) * load(scratch.basis, row, column)


@lean_helper
def _fill_factors(
    ordered: SortedPoints, expansion: Expansion, scratch: Scratch, start: int, size: int
) -> None:
    """Fill `basis` and `factors` for a strip. The caller fills the first row of `factors`."""
    points, rows, basis, factors = ordered.points, ordered.rows, scratch.basis, scratch.factors
    n_degrees = len(basis) // points.shape[1]
    for axis in steps(0, points.shape[1]):
        centre = box_centre(points[rows[start], axis])
        first = axis * n_degrees
        for point in steps(0, size):
            row = rows[np.uint64(start + point)]
            basis[np.uint64(first + 1), point] = points[row, axis] - centre
        for column in range(0, size, LANES):
            lower, value = repeat(1.0), load(basis, first + 1, column) * repeat(2 / BOX_WIDTH)
            doubled = value + value
            store(basis, first, column, lower)
            for degree in steps(1, n_degrees):
                store(basis, first + degree, column, value)
                lower, value = value, multiply_add(doubled, value, repeat(0.0) - lower)
    for term in steps(1, len(factors)):
        for column in range(0, size, LANES):
            store(factors, term, column, _factor(expansion, scratch, term, column))


@lean_helper
def _box_offset(key: int, axis: int, n_axes: int) -> int:
    """Return the first node of the window that a box reaches along `axis`."""
    box = (key >> BOX_BITS * (n_axes - 1 - axis)) % BLOCK_BOXES
    return BOX_NODES * box + (axis == n_axes - 1)


@lean_helper
def _cross_axis(
    expansion: Expansion, above: Array, below: Array, axis: int, offset: int, up: bool
) -> None:
    """Add level `axis + 1` to level `axis` if going `up`; otherwise fill it from there."""
    level_start, next_start = expansion.level_starts[axis], expansion.level_starts[axis + 1]
    for term in range(level_start, next_start):
        first = expansion.first_children[term] - next_start
        last = expansion.first_children[term + 1] - next_start
        nodes = above[term - level_start].reshape((WINDOW_NODES, below.shape[1]))
        nodes = nodes[offset : offset + REACHED_NODES]
        if up:
            left, right, out = expansion.from_nodes, below[first:last], nodes
        else:
            # A patch may write past the last child. The next term's children overwrite that.
            last += (first - last) % PATCH_ROWS
            left, right, out = expansion.to_nodes, nodes, below[first:last]
        multiply(left, right, out, up)


@lean_kernel
def spread_pieces(
    ordered: SortedPoints,
    expansion: Expansion,
    pieces: Array,
    windows: Array,
    scratch: Scratch,
    levels: tuple[Array, ...],
    start: int,
    stop: int,
) -> None:
    """Fill each piece's row of `windows` with the Gaussians of its points.

    `levels` is zeroed scratch, and is zero again on return. The piece's window serves as level 0.
    """
    (points, weights, rows, keys), lengths = ordered, expansion.lengths
    basis, last_basis, factors, moments, last_factors = scratch
    n_axes = points.shape[1]
    last_row = len(basis) - len(basis) // n_axes
    for piece in range(start, stop):
        window = windows[piece : piece + 1]
        clear(window)
        place, end = pieces[piece, 0], pieces[piece, 1]
        continues_box = False
        while place < end:
            # A strip of points adds to its box's moments.
            key = keys[place]
            size = run_end(keys, place, min(place + STRIP_POINTS, end), key) - place
            for point in steps(0, size):
                factors[0, point] = weights[rows[place + point]] if len(weights) else 1.0
            _fill_factors(ordered, expansion, scratch, place, size)
            for point in steps(0, size):
                for degree in range(0, lengths[0], LANES):
                    store(last_basis, point, degree, load_down(basis, last_row + degree, point))
            for patch in range(len(lengths)):
                row = patch * PATCH_ROWS
                for term in steps(0, PATCH_ROWS):
                    for column in range(0, size, LANES):
                        factor = _factor(expansion, scratch, len(factors) + row + term, column)
                        store(last_factors, term, column, factor)
                for column in range(0, lengths[patch], LANES):
                    values = product(last_factors, 0, 0, last_basis, column, size)
                    write(moments, row, column, values, continues_box)

            place += size
            next_key = keys[place] if place < end else -1
            continues_box = next_key == key
            if continues_box:
                continue

            # Add the finished box to the last level, then each finished level to the one above.
            offset = _box_offset(key, n_axes - 1, n_axes)
            for patch in range(len(lengths)):
                row = patch * PATCH_ROWS
                for column in range(0, REACHED_NODES, LANES):
                    values = product(moments, row, 0, expansion.to_nodes, column, lengths[patch])
                    write(levels[n_axes - 1], row, offset + column, values, True)
            for axis in range(n_axes - 2, -1, -1):
                if (next_key ^ key) >> BOX_BITS * (n_axes - 1 - axis):
                    above, below = levels[axis] if axis else window, levels[axis + 1]
                    _cross_axis(expansion, above, below, axis, _box_offset(key, axis, n_axes), True)
                    clear(below)


@lean_kernel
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


@lean_helper
def _copy_window(grid: Array, tiles: Array, lines: Array, window: Array) -> None:
    for side in range(len(tiles)):
        for line in range(len(lines)):
            if lines[line, side // 3] >= 0:
                row = tiles[side] * len(lines) + line
                first = lines[line, side // 3] * LINE_NODES + side % 3 * TILE_NODES
                for column in range(0, TILE_NODES, LANES):
                    store(window, 0, first + column, load(grid, row, column))


@lean_kernel
def gather_pieces(
    ordered: SortedPoints,
    expansion: Expansion,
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

    This is `spread_pieces` backwards. A point's sum does not depend on its piece or its strip.
    """
    keys, n_axes, lengths = ordered.keys, ordered.points.shape[1], expansion.lengths
    from_nodes, last_level = expansion.from_nodes, levels[n_axes - 1]
    basis, _, factors, coefficients, totals = scratch
    last_basis = basis[len(basis) - len(basis) // n_axes :]
    for column in range(0, STRIP_POINTS, LANES):
        store(factors, 0, column, repeat(1.0))
    for piece in range(start, stop):
        _copy_window(grid, tiles[piece], lines, levels[0])
        place, end, previous = pieces[piece, 0], pieces[piece, 1], -1
        while place < end:
            key = keys[place]
            size = run_end(keys, place, min(place + STRIP_POINTS, end), key) - place
            if key != previous:
                # A new box: refill the levels that it does not share, then its coefficients.
                for axis in range(n_axes - 1):
                    if (previous ^ key) >> BOX_BITS * (n_axes - 1 - axis):
                        offset = _box_offset(key, axis, n_axes)
                        _cross_axis(expansion, levels[axis], levels[axis + 1], axis, offset, False)
                offset = _box_offset(key, n_axes - 1, n_axes)
                for patch in range(len(lengths)):
                    row = patch * PATCH_ROWS
                    for column in range(0, lengths[patch], LANES):
                        values = product(last_level, row, offset, from_nodes, column, REACHED_NODES)
                        write(coefficients, row, column, values, False)

            # Evaluate the box's expansion at a strip of its points.
            _fill_factors(ordered, expansion, scratch, place, size)
            for column in range(0, size, LANES):
                store(totals, 0, column, repeat(0.0))
            for patch in range(len(lengths)):
                row, term = patch * PATCH_ROWS, len(factors) + patch * PATCH_ROWS
                for column in range(0, size, LANES):
                    values = product(coefficients, row, 0, last_basis, column, lengths[patch])
                    part = values[0] * _factor(expansion, scratch, term, column)
                    part = multiply_add(
                        values[1], _factor(expansion, scratch, term + 1, column), part
                    )
                    part = multiply_add(
                        values[2], _factor(expansion, scratch, term + 2, column), part
                    )
                    part = multiply_add(
                        values[3], _factor(expansion, scratch, term + 3, column), part
                    )
                    store(totals, 0, column, load(totals, 0, column) + part)
            for point in steps(0, size):
                sums[ordered.rows[np.uint64(place + point)]] = totals[0, point]
            place, previous = place + size, key
