"""The k-d tree that the density and the overlap grouping search for near points."""

import numpy as np

from fastbta.kernels.jit import Array
from fastbta.kernels.kdtree import LEAF, Tree, build_level
from fastbta.parallel import Workload, run_chunks

LEVEL_NS_PER_POINT = 20


def build_tree(points: Array, rows: Array, threads: int) -> Tree:
    """A tree over the given rows of `points`. There must be at least one."""
    n_levels = ((len(rows) - 1) // LEAF).bit_length() + 1
    bounds = np.empty((2**n_levels, 2, points.shape[1]))
    tree = Tree(points.take(rows, axis=0), rows.astype(np.int64), bounds)
    for level in range(n_levels):
        held = np.minimum(np.arange(2**level + 1) * (LEAF << n_levels - 1 - level), len(rows))
        work = Workload("Indexing points", 2**level, LEVEL_NS_PER_POINT * len(rows), held)
        run_chunks(build_level, (tree, 2**level), work, threads)
    return tree
