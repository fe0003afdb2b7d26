"""Clusters as linked lists of weighted points, and the mean distance between two of them.

That is at least the distance of their centroids, and at most the root of its mean square, which is
the centroids' squared distance plus both variances.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.simd.lanes import LANES, load, pick, repeat, square_root, store
from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

RUN_POINTS = 256  # gathered at a time, so that they stay in the fastest cache


class Forest(NamedTuple):
    """A cluster is named by its point of the highest row, which is the first of its list."""

    points: Array
    weights: Array
    rows: Array
    following: Array  # the next member of the same cluster, or -1
    last: Array  # the last member of each cluster
    counts: Array  # the members of each cluster
    sizes: Array  # the summed weights of each cluster; 0 once it is merged
    variances: Array  # the mean squared distance of its members from its centroid
    into: Array  # the cluster that each one was merged into
    into_counts: Array  # the members that that cluster had before
    heights: Array  # two rows: the least and the most that the mean distance of the merge can be


# Two lists, the longer one first: the first member of each, and how many members to take.
Pair = tuple[int, int, int, int]


def new_run(n_axes: int) -> Array:
    """Make scratch for `mean_distance`: a row for each axis, and one for the weights."""
    return np.empty((n_axes + 1, RUN_POINTS))


@lean_helper
def at_most(distance: float) -> float:
    """With room for the rounding of the centroids."""
    return distance * (1 + 1e-9) + 1e-12


@lean_helper
def at_least(distance: float) -> float:
    return distance * (1 - 1e-9) - 1e-12


@lean_helper
def join(forest: Forest, gone: int, kept: int, low: float, high: float) -> None:
    """Merge two clusters, whose mean distance lies between `low` and `high`."""
    forest.following[forest.last[kept]], forest.last[kept] = gone, forest.last[gone]
    forest.into[gone], forest.into_counts[gone] = kept, forest.counts[kept]
    forest.heights[0, gone], forest.heights[1, gone] = low, high
    forest.counts[kept] += forest.counts[gone]
    forest.sizes[gone], forest.sizes[kept] = 0.0, forest.sizes[gone] + forest.sizes[kept]


@lean_helper
def _sum_run(forest: Forest, pair: Pair, run: Array) -> tuple[int, float, float]:
    """Take up to `RUN_POINTS` of the first list against all of the second.

    Returns the member after them, the weighted sum of the distances, and the sum of their weights.
    """
    points, weights, following = forest.points, forest.weights, forest.following
    member, length, other, n_others = pair
    n_axes, length = points.shape[1], min(length, RUN_POINTS)
    own_weight = other_weight = 0.0
    for first in range(0, length, LANES):
        for row in steps(0, n_axes + 1):
            store(run, row, first, repeat(0.0))
    for place in steps(0, length):
        for axis in steps(0, n_axes):
            run[axis, place] = points[np.uint64(member), axis]
        run[n_axes, place] = weights[member]
        own_weight += weights[member]
        member = following[member]
    totals = repeat(0.0)
    for _ in steps(0, n_others):
        weight = repeat(weights[other])
        for first in range(0, length, LANES):
            squared = repeat(0.0)
            for axis in steps(0, n_axes):
                gap = load(run, axis, first) - pick(points, other, axis)
                squared += gap * gap
            totals += square_root(squared) * (weight * load(run, n_axes, first))
        other_weight += weights[other]
        other = following[other]
    store(run, 0, 0, totals)
    total = 0.0
    for lane in steps(0, LANES):
        total += run[0, lane]
    return member, total, own_weight * other_weight


@lean_helper
def mean_distance(forest: Forest, one: int, another: int, run: Array) -> float:
    """The mean distance of two clusters, with the same bits in either order. O(pairs of points)."""
    counts = forest.counts
    if counts[one] < counts[another] or (counts[one] == counts[another] and one > another):
        one, another = another, one
    total, member = 0.0, wide(one)
    for n_left in range(counts[one], 0, -RUN_POINTS):
        member, part, _ = _sum_run(forest, (member, n_left, wide(another), counts[another]), run)
        total += part
    return float(total / (forest.sizes[one] * forest.sizes[another]))


@lean_kernel
def sum_runs(forest: Forest, pair: Pair, sums: Array, run: Array, start: int, stop: int) -> None:
    """`mean_distance` in parts: fill the two rows of `sums` for some runs of the first list."""
    member, length, other, n_others = pair
    for _ in steps(0, start * RUN_POINTS):
        member = forest.following[member]
    for index in range(start, stop):
        rest = member, length - index * RUN_POINTS, other, n_others
        member, sums[0, index], sums[1, index] = _sum_run(forest, rest, run)
