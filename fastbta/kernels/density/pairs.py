"""Gauss sums taken pair by pair, for `LANES` targets at a time.

Each target has a lane of its own and meets the sources in their order, and a pair beyond the
cutoff adds exactly 0. So a target's sum is the same, to the bit, in whichever group it stands.
"""

import math

import numpy as np

from fastbta.kernels.jit import Array, lean_helper, lean_kernel
from fastbta.kernels.kdtree import LEAF, Tree, next_subtree
from fastbta.kernels.lanes import (
    LANES,
    Lanes,
    any_below,
    larger,
    load,
    multiply_add,
    pick,
    repeat,
    store,
    times_power_of_two,
    zero_unless_below,
)
from fastbta.kernels.machine import steps, wide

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


@lean_helper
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


@lean_helper
def _sum_sources(
    group: Array, sources: Array, weights: Array, start: int, stop: int, cutoff: Lanes
) -> Lanes:
    """What a run of sources adds to the targets in `group`, which has a row for each axis."""
    total = repeat(0.0)
    for source in steps(start, stop):
        squared = repeat(0.0)
        for axis in steps(0, len(group)):
            gap = load(group, axis, 0) - pick(sources, source, axis)
            squared = multiply_add(gap, gap, squared)
        if any_below(squared, cutoff):
            total = multiply_add(_gauss(squared, cutoff), repeat(weights[source]), total)
    return total


@lean_helper
def _squared_gaps(group: Array, bounds: Array, node: int) -> Lanes:
    """From each target to a node's box. Rounding is monotone: no point in it comes out nearer."""
    squared = repeat(0.0)
    for axis in steps(0, len(group)):
        before = repeat(bounds[np.uint64(node), 0, axis]) - load(group, axis, 0)
        after = load(group, axis, 0) - repeat(bounds[np.uint64(node), 1, axis])
        gap = larger(larger(before, after), repeat(0.0))
        squared = multiply_add(gap, gap, squared)
    return squared


@lean_kernel
def sum_all_pairs(
    points: Array, weights: Array, cutoff: float, sums: Array, group: Array, start: int, stop: int
) -> None:
    """Fill `sums[start:stop]` from every point. O(points × axes) for each.

    `cutoff` is a squared distance, and `group` is scratch of shape (axes, LANES).
    """
    for first in range(start, stop, LANES):
        for axis in steps(0, len(group)):
            for lane in steps(0, LANES):
                group[axis, lane] = points[np.uint64(min(first + lane, stop - 1)), axis]
        store(group, 0, 0, _sum_sources(group, points, weights, 0, len(points), repeat(cutoff)))
        for lane in steps(0, min(LANES, stop - first)):
            sums[first + lane] = group[0, lane]


@lean_kernel
def add_near_pairs(
    points: Array,
    targets: Array,
    tree: Tree,
    weights: Array,
    cutoff: float,
    sums: Array,
    group: Array,
    start: int,
    stop: int,
) -> int:
    """Add the tree's points, with `weights` in its order, to `sums` at the rows `targets`.

    `start` and `stop` count groups of targets. The closer together a group lies, the fewer leaves
    it visits; the number of visits is returned.
    """
    first_leaf, limit, n_visits = len(tree.bounds) // 2, repeat(cutoff), 0
    for first in range(start * LANES, stop * LANES, LANES):
        for axis in steps(0, len(group)):
            for lane in steps(0, LANES):
                row = targets[min(first + lane, len(targets) - 1)]
                group[axis, lane] = points[np.uint64(row), axis]

        total, node = repeat(0.0), wide(1)
        while node:
            if any_below(_squared_gaps(group, tree.bounds, node), limit):
                if node < first_leaf:
                    node *= 2
                    continue
                source = (node - first_leaf) * LEAF
                end = min(source + LEAF, len(weights))
                total += _sum_sources(group, tree.points, weights, source, end, limit)
                n_visits += 1
            node = next_subtree(node)

        store(group, 0, 0, total)
        for lane in steps(0, min(LANES, len(targets) - first)):
            sums[targets[first + lane]] += group[0, lane]
    return n_visits
