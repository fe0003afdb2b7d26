"""Kernels for your own `@njit` code: raw CSR arrays and your buffers in, numbers out.

They allocate nothing, hold no lock and check nothing. The pattern must be symmetric and free of
self-loops and repeats, as the `indptr` and `indices` of an undirected `Graph` are; any integer type
will do. `marks` is a uint8 array with a zero for each node, and is all zero again on return. `ring`
is an integer array with room for every node. Give each thread its own pair.

>>> import numpy as np
>>> indptr, indices = np.array([0, 2, 4, 7, 8]), np.array([1, 2, 0, 2, 0, 1, 3, 2])
>>> marks, ring = np.zeros(4, np.uint8), np.empty(4, np.int32)
>>> neighbour_links(indptr, indices, 2, marks)
1
>>> ring_links(indptr, indices, 3, marks, ring)
(2, 1)
>>> six_measures(indptr, indices, 3, marks, ring)
(3.0, 0.0, 0.0, 0.3333333333333333, 1.0, 0.25)
"""

from fastbta.kernels.graph.direct import (
    directed_six_measures,
    neighbour_links,
    ring_links,
    six_measures,
)

__all__ = ["directed_six_measures", "neighbour_links", "ring_links", "six_measures"]
