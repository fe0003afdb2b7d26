"""Rings that need no counting, once all triangles are known.

A leaf's ring is the rest of its neighbour's neighbours, whose links are that neighbour's triangles.
*Twins* have the same neighbours, apart from each other, and so have rings with equal counts.
"""

import numpy as np

from fastbta.kernels.graph.layouts import Counts, Csr, row_length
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
def mark_counted(csr: Csr, nodes: Array, is_counted: Array) -> None:
    """Mark each node that is neither a leaf nor a twin of the one before it. O(their links).

    The pattern must be symmetric.
    """
    for index in steps(0, len(nodes)):
        is_counted[index] = row_length(csr, nodes[index]) != 1 and not (
            index > 0 and _are_twins(csr, nodes[wide(index) - 1], nodes[index])
        )


@lean_kernel
def complete_counts(
    csr: Csr, nodes: Array, is_counted: Array, counted: Counts, all_triangles: Array, counts: Counts
) -> None:
    """Fill the `counts` of all `nodes`, given the rings of the marked ones. O(nodes)."""
    last = -1
    for index in steps(0, len(nodes)):
        node, last = nodes[index], last + wide(is_counted[index])
        if row_length(csr, node) == 1:
            stem = csr.indices[csr.indptr[node]]
            size, links = row_length(csr, stem) - 1, all_triangles[stem]
        else:
            size, links = counted.ring_sizes[last], counted.ring_links[last]
        counts.triangles[index] = all_triangles[node]
        counts.ring_sizes[index], counts.ring_links[index] = size, links
