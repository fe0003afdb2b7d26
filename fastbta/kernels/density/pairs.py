"""Gauss sums taken pair by pair, for a group of targets at a time.

Each target has a lane of its own and meets the sources in their order, and a pair beyond the
cutoff adds exactly 0. So a target's sum is the same, to the bit, in whichever group it stands.
"""

import math

import numpy as np

from fastbta.kernels.density.lanes import (
    LANES,
    Lanes,
    load,
    multiply_add,
    repeat,
    store,
    times_power_of_two,
    zero_unless_below,
)
from fastbta.kernels.jit import Array, helper, kernel
from fastbta.kernels.kdtree import LEAF, Tree

GROUP = 2 * LANES

_ROUNDING_ROOM = 1 + 1e-9
_TO_BASE_TWO = -0.5 / math.log(2)
_ROUNDER = 1.5 * 2.0**52  # adding it leaves no bits for a fraction
# 2**f on [-1/2, 1/2], interpolated at the Chebyshev points: off by under 2e-14 of its value.
_POWERS = (
    1.0000000000000135,
    0.6931471805599462,
    0.2402265069564034,
    0.05550410866465167,
    0.009618129193934313,
    0.0013333558200794592,
    0.0001540343375125101,
    1.5252672924850737e-05,
    1.325964524488711e-06,
    1.0205905413765595e-07,
)


@helper
def _gauss(squared: Lanes, cutoff: Lanes) -> Lanes:
    """`exp(-squared / 2)`, or 0 from `cutoff` on. The cutoff must be under 1400."""
    biased = multiply_add(squared, repeat(_TO_BASE_TWO), repeat(_ROUNDER))
    fraction = multiply_add(squared, repeat(_TO_BASE_TWO), repeat(_ROUNDER) - biased)
    # Even and odd powers make two short chains of operations, which the processor overlaps.
    square = fraction * fraction
    even, odd = repeat(_POWERS[8]), repeat(_POWERS[9])
    for power in range(6, -1, -2):
        even = multiply_add(even, square, repeat(_POWERS[power]))
        odd = multiply_add(odd, square, repeat(_POWERS[power + 1]))
    values = times_power_of_two(multiply_add(odd, fraction, even), biased)
    return zero_unless_below(values, squared, cutoff)


@helper
def _add_sources(
    group: Array, sources: Array, weights: Array, start: int, stop: int, cutoff: float
) -> None:
    """Add a run of sources to the last row of `group`, whose other rows hold the coordinates."""
    n_axes = sources.shape[1]
    low_sum = high_sum = repeat(0.0)
    for source in range(np.uint64(start), np.uint64(stop)):
        low = high = repeat(0.0)
        for axis in range(n_axes):
            place = repeat(sources[source, axis])
            low_gap, high_gap = load(group, axis, 0) - place, load(group, axis, LANES) - place
            low, high = multiply_add(low_gap, low_gap, low), multiply_add(high_gap, high_gap, high)
        weight = repeat(weights[source])
        low_sum = multiply_add(_gauss(low, repeat(cutoff)), weight, low_sum)
        high_sum = multiply_add(_gauss(high, repeat(cutoff)), weight, high_sum)
    store(group, n_axes, 0, load(group, n_axes, 0) + low_sum)
    store(group, n_axes, LANES, load(group, n_axes, LANES) + high_sum)


@kernel
def sum_all_pairs(
    points: Array, weights: Array, cutoff: float, sums: Array, group: Array, start: int, stop: int
) -> None:
    """Fill `sums[start:stop]` from every point. O(points × axes) for each.

    `cutoff` is a squared distance, and `group` is scratch of shape (axes + 1, GROUP).
    """
    n_points, n_axes = points.shape
    for first in range(start, stop, GROUP):
        size = min(GROUP, stop - first)
        for lane in range(size):
            group[n_axes, lane] = 0.0
            for axis in range(n_axes):
                group[axis, lane] = points[first + lane, axis]
        _add_sources(group, points, weights, 0, n_points, cutoff)
        for lane in range(size):
            sums[first + lane] = group[n_axes, lane]


@kernel
def add_near_pairs(
    points: Array,
    targets: Array,
    tree: Tree,
    weights: Array,
    cutoff: float,
    sums: Array,
    group: Array,
    bounds: Array,
    start: int,
    stop: int,
) -> None:
    """Add the tree's points, with `weights` in its order, to `sums` at the rows `targets`.

    `start` and `stop` count groups of targets. The closer together a group lies, the fewer leaves
    it visits. `bounds` is scratch of shape (2, axes).
    """
    n_axes = points.shape[1]
    first_leaf = len(tree.bounds) // 2
    for first in range(start * GROUP, stop * GROUP, GROUP):
        size = min(GROUP, len(targets) - first)
        for axis in range(n_axes):
            low, high = np.inf, -np.inf
            for lane in range(size):
                group[axis, lane] = place = points[targets[first + lane], axis]
                low, high = min(low, place), max(high, place)
            bounds[0, axis], bounds[1, axis] = low, high
        for lane in range(GROUP):
            group[n_axes, lane] = 0.0

        node = 1
        while node:
            squared = 0.0
            for axis in range(n_axes):
                before = tree.bounds[node, 0, axis] - bounds[1, axis]
                after = bounds[0, axis] - tree.bounds[node, 1, axis]
                gap = max(max(before, after), 0.0)
                squared += gap * gap
            if squared < cutoff * _ROUNDING_ROOM:
                if node < first_leaf:
                    node *= 2
                    continue
                leaf_start = (node - first_leaf) * LEAF
                leaf_stop = min(leaf_start + LEAF, len(weights))
                _add_sources(group, tree.points, weights, leaf_start, leaf_stop, cutoff)
            while node & 1:
                node >>= 1
            node += node > 0

        for lane in range(size):
            sums[targets[first + lane]] += group[n_axes, lane]
