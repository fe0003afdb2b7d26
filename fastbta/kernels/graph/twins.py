"""Twins: two nodes with the same neighbours, apart from each other."""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, row_length
from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel


@lean_helper
def _are_twins(csr: Csr, one: int, other: int) -> bool:
    if row_length(csr, one) != row_length(csr, other):
        return False
    place = wide(csr.indptr[other])
    for entry in steps(csr.indptr[one], csr.indptr[one + 1]):
        if csr.indices[entry] != other:
            place += csr.indices[np.uint64(place)] == one
            if csr.indices[entry] != csr.indices[np.uint64(place)]:
                return False
            place += 1
    return True


@lean_kernel
def find_twins(csr: Csr, nodes: Array, is_twin: Array) -> None:
    """Fill `is_twin` with whether each node is a twin of the one before it. O(their links).

    The pattern must be symmetric.
    """
    for index in steps(0, len(nodes)):
        is_twin[index] = index > 0 and _are_twins(csr, nodes[wide(index) - 1], nodes[index])
