"""Gauss sums through a grid, in time linear in the points.

`exp(-|x - y|² / 2)` is, up to a factor, the sum of `exp(-|x - t|²) · exp(-|t - y|²)` over the nodes
`t` of a fine enough grid. So the points are spread on the grid, and each then gathers from it.
Only the tiles of the grid that some point reaches exist.
"""

from functools import cache

import numpy as np

from fastbta.density.blocks import MOST_AXES, GridWork, level_shapes
from fastbta.kernels.density.grid import (
    STRIP_POINTS,
    TILE_NODES,
    WINDOW_NODES,
    Expansion,
    Scratch,
    SortedPoints,
    add_windows,
    gather_pieces,
    spread_pieces,
)
from fastbta.kernels.density.patches import PATCH_ROWS
from fastbta.kernels.simd.lanes import zero_matrix
from fastbta.runtime.costs import ADD_WINDOW_PER_NODE_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

WAVE_BYTES = 16_000_000
MOST_WAVE_BYTES = 250_000_000


def sum_through_grid(
    ordered: SortedPoints, expansion: Expansion, work: GridWork, sums: Array, threads: int
) -> None:
    """Fill `sums` at the points on the grid with their sums over one another."""
    lines = _window_lines(ordered.points.shape[1])
    grid = zero_matrix(work.n_tiles * len(lines), TILE_NODES)
    window_nodes = level_shapes(expansion)[0][1]
    most_windows = MOST_WAVE_BYTES // (8 * window_nodes)
    wave_size = min(max(WAVE_BYTES // (8 * window_nodes), 4 * threads), most_windows)
    threads = min(threads, most_windows)

    # Windows overlap, so threads fill a wave of separate windows, which are then added in order.
    windows = zero_matrix(min(wave_size, len(work.pieces)), window_nodes)
    for first in range(0, len(work.pieces), wave_size):
        pieces, costs, tiles = (part[first : first + wave_size] for part in work[:3])
        arguments = (ordered, expansion, pieces, windows)
        run_chunks(spread_pieces, arguments, _workload(costs), threads, lambda: _scratch(expansion))
        adding = Workload(
            "Density", len(lines), ADD_WINDOW_PER_NODE_NS * len(pieces) * window_nodes
        )
        run_chunks(add_windows, (windows[: len(pieces)], tiles, lines, grid), adding, threads)
    del windows, arguments

    run_chunks(
        gather_pieces,
        (ordered, expansion, work.pieces, work.tiles, lines, grid, sums),
        _workload(work.costs),
        threads,
        lambda: _scratch(expansion),
    )


def _workload(costs: Array) -> Workload:
    """The workload of spreading or of gathering, each of which takes about half of `costs`."""
    return Workload("Density", len(costs), costs.sum() / 2, np.append(0, np.cumsum(costs)))


def _scratch(expansion: Expansion) -> tuple[Scratch, tuple[Array, ...]]:
    shapes = level_shapes(expansion)
    n_axes, n_degrees = len(shapes), len(expansion.to_nodes)
    scratch = Scratch(
        basis=zero_matrix(n_degrees * n_axes, STRIP_POINTS),
        last_basis=zero_matrix(STRIP_POINTS, n_degrees),
        factors=zero_matrix(expansion.level_starts[-2], STRIP_POINTS),
        coefficients=zero_matrix(shapes[-1][0], n_degrees),
        strip_rows=zero_matrix(PATCH_ROWS, STRIP_POINTS),
    )
    window, *others = shapes
    levels = [
        zero_matrix(*window),
        *(zero_matrix(terms + PATCH_ROWS - 1, nodes) for terms, nodes in others),
    ]
    # Padding the tuple to a fixed length lets one compiled kernel serve any number of axes.
    return scratch, (*levels, *[zero_matrix(0, 0)] * (MOST_AXES - n_axes))


@cache
def _window_lines(n_axes: int) -> Array:
    """Map the lines of the grid's tiles to the lines of a window.

    A line is a row of nodes along the last axis. Entry `[l, j]` is the window's line that lies on
    line `l` of the `j`th row of three tiles, or -1 if there is none.
    """
    n_others = n_axes - 1
    lines = np.arange(WINDOW_NODES**n_others).reshape([WINDOW_NODES] * n_others)
    by_tile = np.pad(lines, 1, constant_values=-1).reshape([3, TILE_NODES] * n_others)
    nodes_first = by_tile.transpose([*range(1, 2 * n_others, 2), *range(0, 2 * n_others, 2)])
    return np.ascontiguousarray(nodes_first.reshape(TILE_NODES**n_others, 3**n_others))
