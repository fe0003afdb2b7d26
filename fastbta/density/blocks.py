"""Choosing the blocks that go on the grid, where that is estimated to beat summing their pairs.

The choice does not depend on the order of the points or on the number of threads. It affects the
time alone, since both routes meet the same error bound.
"""

import itertools
from typing import NamedTuple

import numpy as np

from fastbta.density.boxes import SortedBoxes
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
    Expansion,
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


class GridWork(NamedTuple):
    """The blocks that go on the grid, cut into pieces that a thread takes one at a time.

    The grid is stored as `n_tiles` tiles, each of which holds the nodes of one block.
    """

    pieces: Array  # (piece, 2): where it starts and stops among the sorted points
    costs: Array  # nanoseconds
    tiles: Array  # (piece, 3 ** axes): the tiles of its block and of those around
    n_tiles: int


def level_shapes(expansion: Expansion) -> list[tuple[int, int]]:
    """Return the number of terms and of nodes at each level, starting with the window."""
    terms = np.diff(expansion.level_starts).tolist()
    return [
        (count, WINDOW_NODES ** (len(terms) - 1 - level) * LINE_NODES)
        for level, count in enumerate(terms)
    ]


def choose_grid_work(boxes: SortedBoxes, expansion: Expansion) -> GridWork:
    """Choose the blocks for the grid, and cut them into pieces of about equal cost."""
    n_axes = len(boxes.shape)
    starts = np.empty(len(boxes.keys) + 1, np.int64)
    starts = starts[: find_runs(boxes.keys, BOX_BITS * n_axes, starts) + 1]
    sizes = np.diff(starts)
    blocks = boxes.keys[starts[:-1]] >> BOX_BITS * n_axes
    steps = np.array(list(itertools.product((-1, 0, 1), repeat=n_axes)))
    jumps = steps @ np.append(np.cumprod(boxes.shape[:0:-1])[::-1], 1)

    costs, centres = _grid_costs(boxes, expansion, starts)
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
    return GridWork(
        pieces=starts[block, None] + shares,
        costs=costs[block] / out_of,
        tiles=tiles.reshape(len(block), len(jumps)),
        n_tiles=len(tile_numbers),
    )


def _grid_costs(boxes: SortedBoxes, expansion: Expansion, starts: Array) -> tuple[Array, Array]:
    """Estimate each block's cost on the grid, and find the mean place of its points within it."""
    (_, window_nodes), *levels = level_shapes(expansion)
    n_terms = PATCH_ROWS * int(expansion.lengths.sum())
    products = np.array([terms * nodes for terms, nodes in levels] + [n_terms]) * REACHED_NODES
    costs = (
        np.diff(starts) * (GRID_PER_POINT_NS + GRID_PER_PRODUCT_NS * n_terms)
        + GRID_PER_WINDOW_NODE_NS * window_nodes
    )
    centres = np.zeros((len(costs), len(boxes.shape)), np.float32)
    survey_blocks(boxes.keys, starts, GRID_PER_PRODUCT_NS * products, costs, centres)
    return costs, centres


def _best_that_fit(savings: Array, blocks: Array, jumps: Array, most_tiles: int) -> Array:
    """Return, in rising order, the blocks that save the most while their tiles fit in memory."""
    saving = np.flatnonzero(savings > 0)
    best = saving[np.argsort(-savings[saving], kind="stable")][:most_tiles]
    if len(best) * len(jumps) > most_tiles:
        first_uses = np.unique(blocks[best, None] + jumps, return_index=True)[1]
        tiles_needed = np.cumsum(np.bincount(first_uses // len(jumps), minlength=len(best)))
        best = best[tiles_needed <= most_tiles]
    return np.sort(best)
