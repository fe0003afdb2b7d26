"""A k-d tree laid out as a heap. O(n log n) to build, and a copy of the points in memory."""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

LEAF = 16


class Tree(NamedTuple):
    """Node 1 is the root, node `i` has the children `2i` and `2i + 1`, and leaves come last.

    Leaf after leaf holds the next `LEAF` points. Nodes past the last point are empty.
    """

    points: Array
    rows: Array  # where each point came from
    bounds: Array  # (node, 2, axis): the lowest and highest coordinates; inf and -inf if empty


@lean_helper
def next_subtree(node: int) -> int:
    """Where a walk from left to right goes once it is done with a node's subtree; 0 at the end."""
    while node & 1:
        node >>= 1
    return node + (node > 0)


@lean_helper
def _select(points: Array, rows: Array, axis: int, start: int, stop: int, rank: int) -> None:
    """Reorder a run so that no point before `rank` lies beyond one after it, along `axis`."""
    state = stop
    while start < rank < stop:
        # Scrambled pivots keep sorted and periodic input from being quadratic.
        state = (state * 1103515245 + 12345) & 0x7FFFFFFF
        pivot = points[start + (state * (stop - start) >> 31), axis]
        low, high = start, stop - 1
        while low <= high:
            while points[low, axis] < pivot:
                low += 1
            while points[high, axis] > pivot:
                high -= 1
            if low <= high:
                rows[low], rows[high] = rows[high], rows[low]
                for other in steps(0, points.shape[1]):
                    points[low, other], points[high, other] = (
                        points[high, other],
                        points[low, other],
                    )
                low, high = low + 1, high - 1
        if rank <= high:
            stop = high + 1
        else:
            start = low


@lean_kernel
def build_level(tree: Tree, first_node: int, start: int, stop: int) -> None:
    """Bound the nodes `first_node + start …` of one level, and halve each along its widest axis."""
    points, rows, bounds = tree
    span = LEAF * (len(bounds) // 2 // first_node)
    for place in range(start, stop):
        first, last = place * span, min((place + 1) * span, len(points))
        widest, width = wide(0), 0.0
        for axis in range(points.shape[1]):
            low, high = np.inf, -np.inf
            for point in steps(first, last):
                low, high = min(low, points[point, axis]), max(high, points[point, axis])
            bounds[first_node + place, 0, axis], bounds[first_node + place, 1, axis] = low, high
            if high - low > width:
                widest, width = axis, high - low
        if span > LEAF and width > 0:
            _select(points, rows, widest, first, last, first + span // 2)
