"""The fringe: the points on the grid that may lie within the cutoff of a point off it."""

from fastbta.kernels.density.boxes import BOX_WIDTH, box_centre, run_end
from fastbta.kernels.density.grid import SortedPoints
from fastbta.kernels.simd.machine import steps, wide
from fastbta.kernels.spatial.kdtree import LEAF, Tree, next_subtree
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

_HALF_WIDTH = 0.501 * BOX_WIDTH  # rounding may leave a point just outside its box


@lean_helper
def _squared_gap(low: float, high: float, centre: float) -> float:
    gap = max(max(low - centre, centre - high) - _HALF_WIDTH, 0.0)
    return gap * gap


@lean_helper
def _reaches_box(tree: Tree, centre: Array, cutoff: float) -> bool:
    points, _, bounds = tree
    node, first_leaf = wide(1), len(bounds) // 2
    while node:
        squared = 0.0
        for axis in steps(0, len(centre)):
            squared += _squared_gap(bounds[node, 0, axis], bounds[node, 1, axis], centre[axis])
        if squared < cutoff:
            if node < first_leaf:
                node *= 2
                continue
            first = (node - first_leaf) * LEAF
            for point in steps(first, min(first + LEAF, len(points))):
                squared = 0.0
                for axis in steps(0, len(centre)):
                    squared += _squared_gap(points[point, axis], points[point, axis], centre[axis])
                if squared < cutoff:
                    return True
        node = next_subtree(node)
    return False


@lean_kernel
def find_fringe(
    ordered: SortedPoints,
    pieces: Array,
    tree: Tree,
    cutoff: float,
    is_fringe: Array,
    centre: Array,
    start: int,
    stop: int,
) -> None:
    """Set `is_fringe` for each point whose box is within the cutoff of a point in the tree.

    `is_fringe` is in the sorted order. `cutoff` is a squared distance, and `centre` is scratch with
    an entry for each axis. Each occupied box costs one walk of the tree.
    """
    for piece in range(start, stop):
        place, piece_end = pieces[piece, 0], pieces[piece, 1]
        while place < piece_end:
            end = run_end(ordered.keys, place, piece_end, ordered.keys[place])
            for axis in steps(0, len(centre)):
                centre[axis] = box_centre(ordered.points[ordered.rows[place], axis])
            if _reaches_box(tree, centre, cutoff):
                for point in steps(place, end):
                    is_fringe[point] = True
            place = end
