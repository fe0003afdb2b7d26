"""Union-find over the pairs of points closer than 1. `parent` starts as 0, 1, 2, …

A set's root is its lowest member. Distances between boxes are summed in the same order as those
between points, and rounding is monotone, so ruling out a box never loses a pair.

A subtree is given as the run of `span` points from `start`. A span of 1 is a single point.
"""

import numpy as np

from fastbta.kernels.simd.lanes import LANES, any_below, load, pick, repeat
from fastbta.kernels.simd.machine import steps
from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.runtime.jit import Array, lean_helper, lean_kernel


@lean_helper
def _root(parent: Array, point: int) -> int:
    while parent[point] != point:
        parent[point] = parent[parent[point]]
        point = parent[point]
    return point


@lean_helper
def _link_runs(
    points: Array, parent: Array, ours: tuple[int, int], theirs: tuple[int, int]
) -> None:
    """Join each point of one run to the later points of another that are close to it."""
    for point in range(ours[0], ours[1]):
        root = _root(parent, point)
        for other in range(max(theirs[0], point + 1), theirs[1]):
            if parent[other] == root:
                continue
            squared = 0.0
            for axis in steps(0, points.shape[1]):
                gap = points[point, axis] - points[other, axis]
                squared += gap * gap
            if squared < 1.0:
                other_root = _root(parent, other)
                parent[other] = parent[root] = parent[other_root] = min(root, other_root)
                root = parent[root]


@lean_kernel
def number_sets(parent: Array) -> None:
    """Replace each parent with the number of its set, counting from 0. O(points)."""
    n_sets = 0
    for point in range(len(parent)):
        if parent[point] == point:
            parent[point] = n_sets
            n_sets += 1
        else:
            parent[point] = parent[parent[point]]


@lean_kernel
def link_all_pairs(points: Array, parent: Array) -> None:
    """Fill `parent` with each point's root, by trying every pair. O(points²)."""
    for point in steps(0, len(points)):
        parent[point] = point
    _link_runs(points, parent, (0, len(points)), (0, len(points)))
    for point in steps(0, len(points)):
        parent[point] = parent[parent[point]]


@lean_helper
def _is_connected(parent: Array, connected: Array, start: int, span: int) -> bool:
    """Whether a subtree's points are known to be one set. A yes is kept in `connected`."""
    if span == 1:
        return True
    node = (len(connected) // 2 * LEAF + start) // span
    if not connected[node]:
        if span == LEAF:
            root = _root(parent, start)
            for point in range(start + 1, min(start + span, len(parent))):
                if _root(parent, point) != root:
                    return False
            connected[node] = True
        elif start + span // 2 >= len(parent):
            connected[node] = connected[2 * node]
        elif connected[2 * node] and connected[2 * node + 1]:
            connected[node] = _root(parent, start) == _root(parent, start + span // 2)
    return connected[node]


@lean_helper
def _extent(tree: Tree, start: int, span: int, axis: int) -> tuple[float, float]:
    if span == 1:
        return tree.points[start, axis], tree.points[start, axis]
    node = (len(tree.bounds) // 2 * LEAF + start) // span
    return tree.bounds[node, 0, axis], tree.bounds[node, 1, axis]


@lean_helper
def _put(stack: Array, height: int, ours: tuple[int, int], theirs: tuple[int, int]) -> None:
    stack[height, 0], stack[height, 1] = ours
    stack[height, 2], stack[height, 3] = theirs


@lean_helper
def _link_to_leaf(
    points: Array, parent: Array, ours: tuple[int, int], theirs: tuple[int, int], leaf_axes: Array
) -> None:
    """Do as `_link_runs` for a later run of at most a leaf, ruling out far points with SIMD."""
    for place in steps(0, LEAF):
        other = np.uint64(min(theirs[0] + place, theirs[1] - 1))
        for axis in steps(0, len(leaf_axes)):
            leaf_axes[axis, place] = points[other, axis]
    for point in range(ours[0], ours[1]):
        is_near = False
        for column in range(0, LEAF, LANES):
            squared = repeat(0.0)
            for axis in steps(0, len(leaf_axes)):
                gap = pick(points, point, axis) - load(leaf_axes, axis, column)
                squared += gap * gap
            is_near |= any_below(squared, repeat(1.0))
        if is_near:
            _link_runs(points, parent, (point, point + 1), theirs)


@lean_helper
def _link_subtrees(
    tree: Tree, parent: Array, connected: Array, stack: Array, leaf_axes: Array
) -> None:
    """Join the close pairs between the two subtrees `stack[0]`: (start, span, start, span)."""
    height = 1
    while height:
        height -= 1
        ours, span = stack[height, 0], stack[height, 1]
        theirs, their_span = stack[height, 2], stack[height, 3]
        if theirs >= len(parent):
            continue
        squared = excess = 0.0
        for axis in steps(0, tree.points.shape[1]):
            low, high = _extent(tree, ours, span, axis)
            their_low, their_high = _extent(tree, theirs, their_span, axis)
            gap = max(max(low - their_high, their_low - high), 0.0)
            squared += gap * gap
            excess += (high - low) - (their_high - their_low)
        if squared >= 1.0:
            continue
        are_connected = _is_connected(parent, connected, ours, span)
        are_connected &= _is_connected(parent, connected, theirs, their_span)
        if are_connected and _root(parent, ours) == _root(parent, theirs):
            continue
        if span <= LEAF and their_span <= LEAF:
            their_end = min(theirs + their_span, len(parent))
            _link_to_leaf(tree.points, parent, (ours, ours + span), (theirs, their_end), leaf_axes)
            continue

        # Split the wider: that way a wide subtree meets a tight clump one point at a time.
        side = 0 if their_span == 1 or (span > 1 and excess > 0) else 2
        first, size = stack[height, side], stack[height, side + 1]
        part = 1 if size == LEAF else size // 2
        for start in range(first, first + size, part):
            _put(stack, height, (ours, span), (theirs, their_span))
            stack[height, side], stack[height, side + 1] = start, part
            height += 1


@lean_kernel
def link_level(
    tree: Tree,
    span: int,
    parent: Array,
    connected: Array,
    stack: Array,
    leaf_axes: Array,
    start: int,
    stop: int,
) -> None:
    """Join the close pairs within the subtrees `start:stop` of `span` points.

    The smaller subtrees must be done already. Two halves are walked together, and dropped once
    they are apart or already one set, so a dense clump costs only a few pairs. Nothing outside the
    subtrees is touched.

    The scratch is `stack`, of shape (2 × levels + LEAF, 4), and `leaf_axes`, of shape (axes, LEAF).
    """
    for first in range(start * span, stop * span, span):
        if span == LEAF:
            leaf = (first, min(first + LEAF, len(parent)))
            _link_runs(tree.points, parent, leaf, leaf)
        else:
            _put(stack, 0, (first, span // 2), (first + span // 2, span // 2))
            _link_subtrees(tree, parent, connected, stack, leaf_axes)
        _is_connected(parent, connected, first, span)
