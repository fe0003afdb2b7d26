"""Exact searches: the nearest of a few centres, and whether a k-d tree has a point in reach."""

import numpy as np

from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

POINTS_AT_ONCE = 128  # compared with one centre in each vectorised loop


def new_scratch(n_axes: int) -> Array:
    """Make scratch for `nearest_centres`: a row for each axis, two of zeros, and one for sums."""
    return np.zeros((n_axes + 3, POINTS_AT_ONCE))


@lean_kernel
def nearest_centres(
    points: Array,
    centres: Array,
    nearest: Array,
    squared: Array,
    scratch: Array,
    start: int,
    stop: int,
) -> None:
    """Fill in each point's nearest centre, the first among equals, and its squared distance.

    O(points × centres), vectorised over the points.
    """
    n_axes = points.shape[1]
    totals = scratch[-1]
    for first in range(start, stop, POINTS_AT_ONCE):
        best, least = nearest[first:stop], squared[first:stop]
        size = min(POINTS_AT_ONCE, len(best))
        for lane in range(size):
            best[lane], least[lane], totals[lane] = 0, np.inf, 0.0
            for axis in range(n_axes):
                scratch[axis, lane] = points[first + lane, axis]
        for centre in range(len(centres)):
            # Taking three axes at a time spares loads and stores of `totals`.
            for axis in range(0, n_axes, 3):
                x = centres[centre, axis]
                y = centres[centre, axis + 1] if axis + 1 < n_axes else 0.0
                z = centres[centre, axis + 2] if axis + 2 < n_axes else 0.0
                xs, ys, zs = scratch[axis], scratch[axis + 1], scratch[axis + 2]
                for lane in range(size):
                    dx, dy, dz = xs[lane] - x, ys[lane] - y, zs[lane] - z
                    totals[lane] = totals[lane] + dx * dx + dy * dy + dz * dz
            for lane in range(size):
                total, so_far, leader = totals[lane], least[lane], best[lane]
                best[lane] = centre if total < so_far else leader
                least[lane] = total if total < so_far else so_far
                totals[lane] = 0.0


STACK_DEPTH = 64


@lean_helper
def squared_to_box(bounds: Array, node: int, queries: Array, query: int) -> float:
    """Return the squared distance to a node's box. No point in it is nearer, even if rounded."""
    total = 0.0
    for axis in range(queries.shape[1]):
        value = queries[query, axis]
        gap = max(bounds[node, 0, axis] - value, value - bounds[node, 1, axis], 0.0)
        total += gap * gap
    return total


@lean_helper
def _leaf_is_within(points: Array, leaf: int, queries: Array, query: int, limit: float) -> bool:
    for point in range(leaf * LEAF, min((leaf + 1) * LEAF, len(points))):
        total = 0.0
        for axis in range(queries.shape[1]):
            gap = queries[query, axis] - points[point, axis]
            total += gap * gap
        if total <= limit:
            return True
    return False


@lean_kernel
def any_within(tree: Tree, queries: Array, limits: Array, found: Array, stack: Array) -> None:
    """Set `found` where a point's squared distance is at most the query's limit.

    `stack` has `STACK_DEPTH` entries. Nearer boxes come first, so most hits cost O(log points).
    """
    first_leaf, last_hit = len(tree.bounds) // 2, 0
    for query in range(len(queries)):
        limit = limits[query]
        is_found = _leaf_is_within(tree.points, last_hit, queries, query, limit)
        stack[0], depth = 1, 1
        while depth and not is_found:
            depth -= 1
            node = stack[depth]
            if node >= first_leaf:
                is_found = _leaf_is_within(tree.points, node - first_leaf, queries, query, limit)
                last_hit = node - first_leaf if is_found else last_hit
                continue
            left = squared_to_box(tree.bounds, 2 * node, queries, query)
            right = squared_to_box(tree.bounds, 2 * node + 1, queries, query)
            stack[depth] = 2 * node + (left <= right)
            depth += max(left, right) <= limit
            stack[depth] = 2 * node + (left > right)
            depth += min(left, right) <= limit
        found[query] = is_found
