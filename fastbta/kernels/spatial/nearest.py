"""Exact searches: the nearest of a few centres, and whether a k-d tree has a point in reach."""

import numpy as np

from fastbta.kernels.simd.lanes import (
    LANES,
    Lanes,
    larger,
    load,
    pick,
    repeat,
    smaller,
    store,
    zero_matrix,
    zero_unless_below,
)
from fastbta.kernels.simd.machine import steps
from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

# Points are turned into columns many at a time: lanes are slow to load just after they were stored.
_BLOCK_POINTS = 16 * LANES


def new_scratch(n_axes: int) -> Array:
    """Make scratch for `nearest_centres`: a row for each axis, and two for the results."""
    return zero_matrix(n_axes + 2, _BLOCK_POINTS)


@lean_helper
def _square(gap: Lanes) -> Lanes:
    return gap * gap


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
    n_axes, last = points.shape[1], len(centres) - 1
    for first in range(start, stop, _BLOCK_POINTS):
        size = _BLOCK_POINTS if first + _BLOCK_POINTS < stop else stop - first
        for axis in steps(0, n_axes):
            for place in steps(0, size):
                scratch[axis, place] = points[np.uint64(first) + place, axis]
        for column in range(0, size, LANES):
            best, least = repeat(0.0), repeat(np.inf)
            for centre in range(0, last + 1, 4):  # four sums at once keep the adder busy
                a, b, c, d = repeat(0.0), repeat(0.0), repeat(0.0), repeat(0.0)
                for axis in steps(0, n_axes):
                    along = load(scratch, axis, column)
                    a += _square(along - pick(centres, centre, axis))
                    b += _square(along - pick(centres, min(centre + 1, last), axis))
                    c += _square(along - pick(centres, min(centre + 2, last), axis))
                    d += _square(along - pick(centres, min(centre + 3, last), axis))
                number = repeat(float(centre))
                for total in (a, b, c, d):
                    best = larger(zero_unless_below(number, total, least), best)
                    least = smaller(total, least)
                    number += repeat(1.0)
            store(scratch, n_axes, column, best)
            store(scratch, n_axes + 1, column, least)
        for place in steps(0, size):
            row = np.uint64(first) + place
            nearest[row], squared[row] = scratch[n_axes, place], scratch[n_axes + 1, place]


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
