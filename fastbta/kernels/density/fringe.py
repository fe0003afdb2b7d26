"""Which points on the grid may have a pair with a point off it."""

from fastbta.kernels.density.boxes import BOX_WIDTH, box_centre, run_end
from fastbta.kernels.density.grid import Cloud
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
def mark_fringe(
    cloud: Cloud,
    pieces: Array,
    tree: Tree,
    cutoff: float,
    marks: Array,
    centre: Array,
    start: int,
    stop: int,
) -> None:
    """Mark the places of the pieces' points whose box is in reach of a point in the tree.

    `cutoff` is a squared distance, and `centre` is scratch with an entry for each axis.
    """
    for piece in range(start, stop):
        place, piece_end = pieces[piece, 0], pieces[piece, 1]
        while place < piece_end:
            end = run_end(cloud.keys, place, piece_end, cloud.keys[place])
            for axis in steps(0, len(centre)):
                centre[axis] = box_centre(cloud.points[cloud.rows[place], axis])
            if _reaches_box(tree, centre, cutoff):
                for marked in steps(place, end):
                    marks[marked] = True
            place = end
