"""The k-d tree in which near points are searched for."""

import numpy as np

from fastbta.kernels.spatial.kdtree import LEAF, Tree, build_level
from fastbta.runtime.costs import TREE_BOUND_PER_COORDINATE_NS, TREE_SPLIT_PER_COORDINATE_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


def build_tree(points: Array, rows: Array, threads: int) -> Tree:
    """Build a tree over the given rows of `points`. There must be at least one."""
    tree = _unsorted_tree(points, rows)
    for level in range(n_levels(tree)):
        _build_level(tree, level, TREE_SPLIT_PER_COORDINATE_NS, threads)
    return tree


def tree_in_order(points: Array, rows: Array, threads: int) -> Tree:
    """Build a tree that keeps `rows` in their order.

    This is far cheaper than `build_tree`, and as good if near points are already listed together.
    """
    tree = _unsorted_tree(points, rows)
    _build_level(tree, n_levels(tree) - 1, TREE_BOUND_PER_COORDINATE_NS, threads)
    for level in reversed(range(n_levels(tree) - 1)):
        nodes, children = tree.bounds[1 << level : 2 << level], tree.bounds[2 << level : 4 << level]
        np.minimum(children[::2, 0], children[1::2, 0], out=nodes[:, 0])
        np.maximum(children[::2, 1], children[1::2, 1], out=nodes[:, 1])
    return tree


def n_levels(tree: Tree) -> int:
    return len(tree.bounds).bit_length() - 1


def _unsorted_tree(points: Array, rows: Array) -> Tree:
    n_nodes = 2 << ((len(rows) - 1) // LEAF).bit_length()
    bounds = np.empty((n_nodes, 2, points.shape[1]))
    return Tree(points.take(rows, axis=0), rows.astype(np.int64), bounds)


def _build_level(tree: Tree, level: int, coordinate_ns: float, threads: int) -> None:
    span = LEAF * len(tree.bounds) >> level + 1
    held = np.minimum(np.arange(2**level + 1) * span, len(tree.rows))
    work = Workload("Indexing points", 2**level, coordinate_ns * tree.points.size, held)
    run_chunks(build_level, (tree, 2**level), work, threads)
