"""Step 5: the connected components of "closer than 1", without listing the close pairs."""

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.distinct import merge_duplicates
from fastbta.grouping.kdtree import build_tree, n_levels
from fastbta.kernels.simd.lanes import zero_matrix
from fastbta.kernels.spatial.kdtree import LEAF
from fastbta.kernels.spatial.overlap import link_all_pairs, link_level, number_sets
from fastbta.runtime.costs import OVERLAP_MOST_POINTS_ALL_PAIRS, OVERLAP_PER_COORDINATE_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


def overlap_components(z: NDArray[np.float64], threads: int = 1) -> NDArray[np.int64]:
    """Label the components of the relation `|z_i - z_j| < 1`, with numbers below `len(z)`."""
    z = np.ascontiguousarray(z)
    if len(z) <= OVERLAP_MOST_POINTS_ALL_PAIRS:
        return _components(z, threads)
    merged = merge_duplicates(z, z.shape[1], threads)
    return merged.spread(_components(merged.points, threads))


def _components(z: Array, threads: int) -> Array:
    parent = np.arange(len(z))
    if len(z) <= OVERLAP_MOST_POINTS_ALL_PAIRS:
        link_all_pairs(z, parent)
        return parent

    tree = build_tree(z, parent, threads)
    connected = np.zeros(len(tree.bounds), np.bool_)
    for level in range(n_levels(tree)):
        span = LEAF << level
        run_chunks(
            link_level,
            (tree, span, parent, connected),
            Workload("Grouping", -(-len(z) // span), OVERLAP_PER_COORDINATE_NS * z.size),
            threads,
            lambda: (
                np.empty((2 * n_levels(tree) + LEAF, 4), np.int64),
                zero_matrix(z.shape[1], LEAF),
            ),
        )
    number_sets(parent)
    components = np.empty_like(parent)
    components[tree.rows] = parent
    return components
