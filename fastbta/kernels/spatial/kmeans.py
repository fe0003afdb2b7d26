"""The serial parts of k-means: drawing the first centres, and summing each cluster's points."""

import numpy as np

from fastbta.kernels.simd.lanes import LANES, load, pick, repeat, smaller, store
from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_kernel


@lean_kernel
def draw_centres(
    axes: Array, weights: Array, draws: Array, state: Array, chosen: Array, start: int, stop: int
) -> None:
    """Continue k-means++ with `chosen[start:stop]`, which stay as they are once no point is left.

    `axes` holds the points as columns, padded to whole lanes, and `draws` lie in (0, 1]. The two
    rows of `state` hold each point's squared distance from the centres so far, and the running sum
    of the odds. O(points × axes) for each centre.
    """
    n_points, squared, odds = len(weights), state[0], state[1]
    for centre in range(start, stop):
        if not odds[n_points - 1] > 0:
            break
        target, point, beyond = draws[centre] * odds[n_points - 1], wide(0), n_points - 1
        while point < beyond:
            middle = (point + beyond) >> 1
            point, beyond = (middle + 1, beyond) if odds[middle] < target else (point, middle)
        chosen[centre] = point
        for first in range(0, n_points, LANES):
            total = repeat(0.0)
            for axis in steps(0, len(axes)):
                gap = load(axes, axis, first) - pick(axes, axis, point)
                total += gap * gap
            store(state, 0, first, smaller(total, load(state, 0, first)))
        so_far = 0.0
        for other in steps(0, n_points):
            odds[other] = so_far = so_far + weights[other] * squared[other]


@lean_kernel
def add_to_clusters(
    points: Array, weights: Array, clusters: Array, sums: Array, sizes: Array
) -> None:
    """Add each weighted point to its cluster's row of `sums`, and its weight to `sizes`."""
    for point in steps(0, len(points)):
        cluster, weight = np.uint64(clusters[point]), weights[point]
        sizes[cluster] += weight
        for axis in steps(0, points.shape[1]):
            sums[cluster, axis] += weight * points[point, axis]
