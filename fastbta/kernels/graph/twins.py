"""*Twins* have the same neighbours, apart from each other, and so the same triangles and rings."""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, entries, row_length
from fastbta.kernels.simd.machine import prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

ROWS_AHEAD = 8


@lean_helper
def _are_twins(csr: Csr, multiplicity: Array, one: int, other: int) -> bool:
    """Linked twins are in each other's triangles, so their arcs must be equally many too."""
    if row_length(csr, one) != row_length(csr, other):
        return False
    place, are_linked, arcs_differ = wide(csr.indptr[other]), False, False
    for entry in entries(csr, one):
        if csr.indices[entry] == other:
            are_linked = True
            continue
        place += csr.indices[np.uint64(place)] == one
        if csr.indices[entry] != csr.indices[np.uint64(place)]:
            return False
        if len(multiplicity):
            arcs_differ |= multiplicity[entry] != multiplicity[np.uint64(place)]
        place += 1
    return not (are_linked and arcs_differ)


@lean_kernel
def mark_first_twins(
    csr: Csr, multiplicity: Array, nodes: Array, is_first: Array, start: int, stop: int
) -> None:
    """Mark each of the `nodes` that is no twin of the one before it. O(their links).

    The pattern must be symmetric.
    """
    for index in steps(start, stop):
        prefetch(csr.indices, csr.indptr[nodes[min(wide(index) + ROWS_AHEAD, stop - 1)]])
        is_first[index] = index == 0 or not _are_twins(
            csr, multiplicity, nodes[wide(index) - 1], nodes[index]
        )
