"""How far each point lies from its nearest few among some reference points."""

import math

import numpy as np

from fastbta.runtime.jit import Array, lean_kernel

# Constant sizes let LLVM unroll the loop over the ranks and vectorise the one over the points.
NEAREST = 13
POINTS_AT_ONCE = 128


def new_scratch(n_axes: int) -> tuple[Array, Array, Array]:
    """Make the `block`, `squared` and `least` of `mean_nearest_distances`."""
    shapes = (n_axes, POINTS_AT_ONCE), POINTS_AT_ONCE, NEAREST * POINTS_AT_ONCE
    block, squared, least = (np.zeros(shape, np.float32) for shape in shapes)
    return block, squared, least


@lean_kernel
def mean_nearest_distances(
    points: Array,
    references: Array,
    means: Array,
    block: Array,
    squared: Array,
    least: Array,
    start: int,
    stop: int,
) -> None:
    """Fill `means` with each point's mean distance to its NEAREST references, or to all if fewer.

    Coordinates are float32. Each point keeps its least squared distances in order, and a new one
    sinks through them without a branch. O(points × references × (axes + NEAREST)).
    """
    n_axes, n_nearest = points.shape[1], min(NEAREST, len(references))
    # Floats from 0 up are ordered like their bits. Comparing them as floats, LLVM would store
    # under a mask, which is several times slower on some processors.
    squared_bits, least_bits = squared.view(np.int32), least.view(np.int32)
    for first in range(start, stop, POINTS_AT_ONCE):
        size = min(POINTS_AT_ONCE, stop - first)
        for lane in range(size):
            for axis in range(n_axes):
                block[axis, lane] = points[first + lane, axis]
        for place in range(len(least)):
            least[place] = np.inf
        for reference in range(len(references)):
            for axis in range(n_axes):
                coordinate = references[reference, axis]
                for lane in range(size):
                    gap = block[axis, lane] - coordinate
                    squared[lane] += gap * gap
            for lane in range(size):
                sinking, squared_bits[lane] = squared_bits[lane], 0
                for rank in range(NEAREST):
                    held = least_bits[rank * POINTS_AT_ONCE + lane]
                    least_bits[rank * POINTS_AT_ONCE + lane] = min(held, sinking)
                    sinking = max(held, sinking)
        for lane in range(size):
            total = 0.0
            for rank in range(n_nearest):
                total += math.sqrt(least[rank * POINTS_AT_ONCE + lane])
            means[first + lane] = total / n_nearest
