"""Step 5: the connected components of "closer than 1", without listing the close pairs."""

import numpy as np
from numpy.typing import NDArray

from fastbta.kernels.jit import read_only
from fastbta.kernels.overlap import link_all_pairs, link_level, number_sets
from fastbta.parallel import Workload, run_chunks
from fastbta.workflow.kdtree import build_tree

FEW_POINTS = 400
LEVEL_NS_PER_COORDINATE = 10


def overlap_components(z: NDArray[np.float64], threads: int = 1) -> NDArray[np.int64]:
    """Number the components of the relation `|z_i - z_j| < 1` from 0, in no set order."""
    z = read_only(np.ascontiguousarray(z))
    parent = np.arange(len(z))
    if len(z) <= FEW_POINTS:
        link_all_pairs(z, parent)
        number_sets(parent)
        return parent
    if z.shape[1] == 0:
        return np.zeros_like(parent)

    tree = build_tree(z, parent, threads)
    whole = np.zeros(len(tree.bounds), np.bool_)
    n_levels = len(whole).bit_length() - 1
    for level in reversed(range(n_levels)):
        run_chunks(
            link_level,
            (tree, 2**level, parent, whole),
            Workload("Grouping", 2**level, LEVEL_NS_PER_COORDINATE * z.size),
            threads,
            lambda: (np.empty((3 * n_levels + 1, 3), np.int64),),
        )
    number_sets(parent)
    components = np.empty_like(parent)
    components[tree.rows] = parent
    return components
