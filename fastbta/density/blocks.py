"""Which blocks go through the grid: those for which it is estimated to beat direct sums.

The choice depends on neither the order of the points nor the threads, and never on accuracy.
"""

import itertools
from typing import NamedTuple

import numpy as np

from fastbta.density.boxes import Lattice
from fastbta.kernels.density.boxes import (
    BLOCK_BOXES,
    BOX_BITS,
    add_neighbours,
    find_runs,
    survey_blocks,
)
from fastbta.kernels.density.grid import (
    LINE_NODES,
    REACHED_NODES,
    TILE_NODES,
    WINDOW_NODES,
    Series,
)
from fastbta.kernels.density.patches import PATCH_ROWS
from fastbta.runtime.costs import (
    GRID_PER_POINT_NS,
    GRID_PER_PRODUCT_NS,
    GRID_PER_WINDOW_NODE_NS,
    GRID_PIECE_BY_AXES_NS,
    NEAR_SEARCH_PER_NEIGHBOUR_NS,
    NEAR_SEARCH_PER_POINT_NS,
)
from fastbta.runtime.jit import Array

MOST_AXES = 4  # with five, one window would take 1.7 GB
GRID_BYTES = 400_000_000


class Plan(NamedTuple):
    """The work on the grid, which has `n_tiles` tiles, each the size of a block."""

    pieces: Array  # (piece, 2): where it starts and stops among the sorted points
    costs: Array  # nanoseconds
    tiles: Array  # (piece, 3 ** axes): the tiles of its block and of those around
    n_tiles: int


def level_shapes(series: Series) -> list[tuple[int, int]]:
    """The terms and the nodes of each level, from the window on."""
    terms = np.diff(series.level_starts).tolist()
    return [
        (count, WINDOW_NODES ** (len(terms) - 1 - level) * LINE_NODES)
        for level, count in enumerate(terms)
    ]


def plan_grid(lattice: Lattice, series: Series) -> Plan:
    """Choose the blocks, and cut them into pieces."""
    n_axes = len(lattice.shape)
    starts = np.empty(len(lattice.keys) + 1, np.int64)
    starts = starts[: find_runs(lattice.keys, BOX_BITS * n_axes, starts) + 1]
    sizes = np.diff(starts)
    blocks = lattice.keys[starts[:-1]] >> BOX_BITS * n_axes
    steps = np.array(list(itertools.product((-1, 0, 1), repeat=n_axes)))
    jumps = steps @ np.append(np.cumprod(lattice.shape[:0:-1])[::-1], 1)

    costs, centres = _grid_costs(lattice, series, starts)
    neighbours = np.zeros(len(blocks))
    for step, jump in zip(steps * BLOCK_BOXES, jumps.tolist(), strict=True):
        add_neighbours(blocks, sizes, centres, step, jump, neighbours)
    savings = sizes * (NEAR_SEARCH_PER_POINT_NS + NEAR_SEARCH_PER_NEIGHBOUR_NS * neighbours) - costs
    chosen = _best_that_fit(savings, blocks, jumps, GRID_BYTES // (8 * TILE_NODES**n_axes))

    n_pieces = np.minimum(1 + costs[chosen] // GRID_PIECE_BY_AXES_NS[n_axes], sizes[chosen]).astype(
        np.int64
    )
    block = np.repeat(chosen, n_pieces)
    number = np.arange(len(block)) - np.searchsorted(block, block)
    out_of = np.repeat(n_pieces, n_pieces)
    shares = (number[:, None] + [0, 1]) * sizes[block, None] // out_of[:, None]
    tile_numbers, tiles = np.unique(blocks[block, None] + jumps, return_inverse=True)
    return Plan(
        pieces=starts[block, None] + shares,
        costs=costs[block] / out_of,
        tiles=tiles.reshape(len(block), len(jumps)),
        n_tiles=len(tile_numbers),
    )


def _grid_costs(lattice: Lattice, series: Series, starts: Array) -> tuple[Array, Array]:
    """What each block would cost on the grid, and where in it the points are centred."""
    (_, window_nodes), *levels = level_shapes(series)
    n_terms = PATCH_ROWS * int(series.lengths.sum())
    products = np.array([terms * nodes for terms, nodes in levels] + [n_terms]) * REACHED_NODES
    costs = (
        np.diff(starts) * (GRID_PER_POINT_NS + GRID_PER_PRODUCT_NS * n_terms)
        + GRID_PER_WINDOW_NODE_NS * window_nodes
    )
    centres = np.zeros((len(costs), len(lattice.shape)), np.float32)
    survey_blocks(lattice.keys, starts, GRID_PER_PRODUCT_NS * products, costs, centres)
    return costs, centres


def _best_that_fit(savings: Array, blocks: Array, jumps: Array, most_tiles: int) -> Array:
    """The blocks that save the most, in their order, as long as their tiles fit in memory."""
    saving = np.flatnonzero(savings > 0)
    best = saving[np.argsort(-savings[saving], kind="stable")][:most_tiles]
    if len(best) * len(jumps) > most_tiles:
        first_uses = np.unique(blocks[best, None] + jumps, return_index=True)[1]
        tiles_needed = np.cumsum(np.bincount(first_uses // len(jumps), minlength=len(best)))
        best = best[tiles_needed <= most_tiles]
    return np.sort(best)
