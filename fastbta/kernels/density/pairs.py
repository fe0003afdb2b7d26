"""Gauss sums taken pair by pair, for `LANES` targets at a time.

Each target has a lane of its own and meets the sources in their order, and a pair beyond the
cutoff adds exactly 0. So a target's sum is the same, to the bit, in whichever group it stands.
`sum_each_pair_once` is the exception: it gives equal points equal sums by copying.
"""

import math

import numpy as np

from fastbta.kernels.simd.lanes import (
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
from fastbta.kernels.simd.machine import steps, wide
from fastbta.kernels.spatial.kdtree import LEAF, Tree, next_subtree
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

BELOW_ROUNDING = 128.0  # the squared distance at which a term is 1e-28

_LEAST_FLOAT = 5e-324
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
def _squared_distances(group: Array, sources: Array, source: int) -> Lanes:
    """From a source to the targets in `group`, which has a row for each axis."""
    if sources.shape[1] == 2:  # the usual case, in which the loop would cost more than its work
        across = load(group, 0, 0) - pick(sources, source, 0)
        along = load(group, 1, 0) - pick(sources, source, 1)
        return multiply_add(along, along, across * across)
    squared = repeat(0.0)
    for axis in steps(0, sources.shape[1]):
        gap = load(group, axis, 0) - pick(sources, source, axis)
        squared = multiply_add(gap, gap, squared)
    return squared


@lean_helper
def _sum_sources(
    group: Array, sources: Array, weights: Array, start: int, stop: int, cutoff: Lanes
) -> Lanes:
    """What a run of sources adds to the targets in `group`."""
    total = repeat(0.0)
    for source in steps(start, stop):
        squared = _squared_distances(group, sources, source)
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
def sum_each_pair_once(points: Array, sums: Array, scratch: Array) -> None:
    """Fill `sums` with half the work of `sum_all_pairs`, but on one thread and without weights.

    Here the order of a sum does depend on the point's place, so a point that coincides with an
    earlier one copies its sum. `scratch` has at least (axes + 1 + 2 × points, LANES) entries:
    a group, a spare row, each point's terms from the groups before its own, and its distances.
    """
    n_points, n_axes = points.shape
    spare, distances = n_axes, n_axes + 1 + n_points
    for point in steps(0, n_points):
        sums[point] = point  # until its group is done: the first point that it coincides with
        store(scratch, spare + 1 + wide(point), 0, repeat(0.0))
    for first in range(0, n_points, LANES):
        for axis in steps(0, n_axes):
            for lane in steps(0, LANES):
                scratch[axis, lane] = points[np.uint64(min(first + lane, n_points - 1)), axis]
        for source in steps(first, n_points):
            squared = _squared_distances(scratch, points, source)
            store(scratch, distances + wide(source), 0, squared)
            if any_below(squared, repeat(_LEAST_FLOAT)) and sums[source] > first:
                store(scratch, spare, 0, squared)
                twin = 0
                while scratch[spare, twin] > 0:
                    twin += 1
                sums[source] = first + twin

        # In a loop of its own, the chain of operations is short enough for turns to overlap.
        total = repeat(0.0)
        for source in steps(first, n_points):
            terms = _gauss(load(scratch, distances + wide(source), 0), repeat(BELOW_ROUNDING))
            total += terms
            if wide(source) >= first + LANES:
                row = spare + 1 + wide(source)
                store(scratch, row, 0, load(scratch, row, 0) + terms)

        store(scratch, spare, 0, total)
        for point in range(first, min(first + LANES, n_points)):
            value = scratch[spare, point - first]
            for lane in steps(0, LANES):
                value += scratch[spare + 1 + point, lane]
            sums[point] = value if sums[point] == point else sums[int(sums[point])]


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
