"""The nearest of a few sites to each of many points."""

import numpy as np

from fastbta.runtime.jit import Array, lean_kernel

LANES = 128  # points that are compared with a site at once


def new_lanes(n_axes: int) -> Array:
    """Scratch for `nearest_sites`: a row for each axis, two of zeros, and one for the sums."""
    return np.zeros((n_axes + 3, LANES))


@lean_kernel
def nearest_sites(
    points: Array, sites: Array, nearest: Array, squared: Array, lanes: Array, start: int, stop: int
) -> None:
    """Fill in each point's nearest site, the first among equals, and its squared distance.

    O(points × sites), vectorised over the points.
    """
    n_axes = points.shape[1]
    totals = lanes[-1]
    for first in range(start, stop, LANES):
        best, least = nearest[first:stop], squared[first:stop]
        size = min(LANES, len(best))
        for lane in range(size):
            best[lane], least[lane], totals[lane] = 0, np.inf, 0.0
            for axis in range(n_axes):
                lanes[axis, lane] = points[first + lane, axis]
        for site in range(len(sites)):
            for axis in range(0, n_axes, 3):  # three at a time spare loads and stores of `totals`
                x = sites[site, axis]
                y = sites[site, axis + 1] if axis + 1 < n_axes else 0.0
                z = sites[site, axis + 2] if axis + 2 < n_axes else 0.0
                xs, ys, zs = lanes[axis], lanes[axis + 1], lanes[axis + 2]
                for lane in range(size):
                    dx, dy, dz = xs[lane] - x, ys[lane] - y, zs[lane] - z
                    totals[lane] = totals[lane] + dx * dx + dy * dy + dz * dz
            for lane in range(size):
                total, so_far, leader = totals[lane], least[lane], best[lane]
                best[lane] = site if total < so_far else leader
                least[lane] = total if total < so_far else so_far
                totals[lane] = 0.0
