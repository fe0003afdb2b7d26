"""Average linkage of large clusters, which measures a distance only where bounds cannot decide.

It starts from the bounds that `forest` describes. Merging averages them as it does the distances.
Memory: two matrices of clusters².
"""

import math

import numpy as np

from fastbta.kernels.simd.machine import steps, wide
from fastbta.kernels.spatial.forest import Forest, at_least, at_most, join, mean_distance
from fastbta.kernels.spatial.linkage import fill_distances
from fastbta.runtime.jit import Array, lean_helper, lean_kernel


@lean_kernel
def fill_bounds(axes: Array, variances: Array, bounds: Array, start: int, stop: int) -> None:
    """Fill rows of two zeroed matrices, low and high, for centroids that are columns of `axes`."""
    for cluster in range(start, stop):
        fill_distances(axes, bounds[0], cluster, cluster + 1)
        lows, highs, variance = bounds[0, cluster], bounds[1, cluster], variances[cluster]
        for other in range(len(lows)):
            mean_square = lows[other] * lows[other] + (variance + variances[other])
            highs[other] = at_most(math.sqrt(mean_square))
            lows[other] = at_least(lows[other])
        lows[cluster] = highs[cluster] = np.inf


@lean_helper
def _two_lowest(row: Array, live: Array, preferred: int) -> tuple[int, float]:
    """The live place of the lowest value, which is `preferred` in a tie, and the next value."""
    best, least, second = preferred, row[preferred], np.inf
    for index in steps(0, len(live)):
        other = live[index]
        value = row[np.uint64(other)]
        if value < second and other != preferred:
            best, least, second = (other, value, least) if value < least else (best, least, value)
    return best, second


@lean_helper
def _average_rows(matrix: Array, live: Array, gone: int, kept: int, share: float) -> None:
    """Give `kept` the distances of its union with `gone`, which has this share of the weight."""
    for index in steps(0, len(live)):
        other = np.uint64(live[index])
        ours, theirs = matrix[kept, other], matrix[gone, other]
        mean = (1 - share) * ours + share * theirs
        matrix[kept, other] = matrix[other, kept] = max(mean, min(ours, theirs))  # even if rounded


@lean_kernel
def merge_by_bounds(
    forest: Forest,
    names: Array,
    bounds: Array,
    live: Array,
    chain: Array,
    lengths: Array,
    run: Array,
    budget: int,
) -> tuple[int, int]:
    """Follow the chain of nearest neighbours by lower bounds, until one cluster is left.

    Rows of `bounds` stand for the clusters `names`, and `live` lists those that are left, rising.
    `lengths` holds how much of `live` and of `chain` is in use. Before it would measure more than
    `budget` pairs of points, the kernel returns two rows: the caller must enter their mean
    distance as both bounds, and call again. O(clusters²), and the pairs that are measured.
    """
    lows, highs, sizes = bounds[0], bounds[1], forest.sizes
    while lengths[0] > 1:
        left = live[: lengths[0]]
        if lengths[1] == 0:
            chain[0], lengths[1] = left[0], 1
        tip, previous = chain[lengths[1] - 1], chain[max(lengths[1] - 2, 0)]
        nearest, rival = _two_lowest(lows[tip], left, previous)
        if nearest != previous:
            chain[lengths[1]] = nearest
            lengths[1] += 1
            continue
        gone, kept = min(tip, previous), max(tip, previous)
        low, high = lows[gone, kept], highs[gone, kept]
        if low < high and (rival <= high or _two_lowest(lows[previous], left, tip)[1] <= high):
            lengths[1] -= 1
            budget -= forest.counts[names[gone]] * forest.counts[names[kept]]
            if budget < 0:
                return gone, kept
            distance = mean_distance(forest, names[gone], names[kept], run)
            lows[gone, kept] = lows[kept, gone] = highs[gone, kept] = highs[kept, gone] = distance
            continue
        share = sizes[names[gone]] / (sizes[names[gone]] + sizes[names[kept]])
        _average_rows(lows, left, gone, kept, share)
        _average_rows(highs, left, gone, kept, share)
        join(forest, names[gone], names[kept], low, high)
        for index in range(len(left) - 1):
            left[index] = left[index + 1] if left[index] >= gone else left[index]
        lengths[0] -= 1
        lengths[1] -= 2
    return wide(-1), wide(-1)
