"""Union-find over the pairs of points closer than 1. `parent` starts as 0, 1, 2, …

A set's root is its lowest member. Distances between boxes are summed in the same order as those
between points, and rounding is monotone, so ruling out a box never loses a pair.
"""

from fastbta.kernels.jit import Array, helper, kernel
from fastbta.kernels.kdtree import LEAF, Tree


@helper
def _root(parent: Array, point: int) -> int:
    while parent[point] != point:
        parent[point] = parent[parent[point]]
        point = parent[point]
    return point


@helper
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
            for axis in range(points.shape[1]):
                gap = points[point, axis] - points[other, axis]
                squared += gap * gap
            if squared < 1.0:
                other_root = _root(parent, other)
                parent[other] = parent[root] = parent[other_root] = min(root, other_root)
                root = parent[root]


@kernel
def number_sets(parent: Array) -> None:
    """Replace each parent with the number of its set, counting from 0. O(points)."""
    n_sets = 0
    for point in range(len(parent)):
        if parent[point] == point:
            parent[point] = n_sets
            n_sets += 1
        else:
            parent[point] = parent[parent[point]]


@kernel
def link_all_pairs(points: Array, parent: Array) -> None:
    """Join the close pairs by trying every one. O(points²)."""
    _link_runs(points, parent, (0, len(points)), (0, len(points)))


@helper
def _is_whole(parent: Array, whole: Array, node: int, start: int, span: int) -> bool:
    """Whether a node's points are known to be one set. A yes is final, and is kept in `whole`."""
    if not whole[node]:
        if span == LEAF:
            root = _root(parent, start)
            for point in range(start + 1, min(start + span, len(parent))):
                if _root(parent, point) != root:
                    return False
            whole[node] = True
        elif start + span // 2 >= len(parent):
            whole[node] = whole[2 * node]
        elif whole[2 * node] and whole[2 * node + 1]:
            whole[node] = _root(parent, start) == _root(parent, start + span // 2)
    return whole[node]


@helper
def _are_apart(bounds: Array, node: int, other: int) -> bool:
    squared = 0.0
    for axis in range(bounds.shape[2]):
        before = bounds[node, 0, axis] - bounds[other, 1, axis]
        after = bounds[other, 0, axis] - bounds[node, 1, axis]
        gap = max(max(before, after), 0.0)
        squared += gap * gap
    return squared >= 1.0


@kernel
def link_level(
    tree: Tree, first_node: int, parent: Array, whole: Array, stack: Array, start: int, stop: int
) -> None:
    """Join the close pairs within the nodes `first_node + start …`, given the levels below.

    Two subtrees are walked together, and dropped once they are apart or already one set: a dense
    clump costs a few pairs. Nothing outside the nodes is touched. `stack` is scratch of shape
    (3 × levels + 1, 3).
    """
    n_points, first_leaf = len(parent), len(whole) // 2
    for top in range(first_node + start, first_node + stop):
        stack[0, 0], stack[0, 1], stack[0, 2] = top, top, LEAF * (first_leaf // first_node)
        height = 1
        while height:
            height -= 1
            node, other, span = stack[height, 0], stack[height, 1], stack[height, 2]
            if _are_apart(tree.bounds, node, other):
                continue
            ours, theirs = node * span - first_leaf * LEAF, other * span - first_leaf * LEAF
            both_whole = _is_whole(parent, whole, node, ours, span)
            both_whole &= _is_whole(parent, whole, other, theirs, span)
            if both_whole and _root(parent, ours) == _root(parent, theirs):
                continue
            if span == LEAF:
                our_run = (ours, min(ours + LEAF, n_points))
                _link_runs(tree.points, parent, our_run, (theirs, min(theirs + LEAF, n_points)))
                continue
            for pair in range(4):
                child, other_child = 2 * node + pair % 2, 2 * other + pair // 2
                if child < other_child:
                    stack[height, 0], stack[height, 1] = child, other_child
                    stack[height, 2] = span // 2
                    height += 1
