"""Every triangle of a renumbered graph, found once and credited to its three corners.

A triangle is found from its middle corner by number, in the part of the last corner's row that
lies before the middle one. Hubs have the lowest numbers, so these parts are short.
"""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, entries
from fastbta.kernels.simd.machine import prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

ROWS_AHEAD, LINE_ENTRIES = 6, 16


@lean_helper
def _arcs(multiplicity: Array, entry: int) -> int:
    return wide(multiplicity[entry]) if len(multiplicity) else 1


@lean_kernel
def count_triangles(
    csr: Csr,
    multiplicity: Array,
    triangles: Array,
    marks: Array,
    hits: Array,
    start: int,
    stop: int,
) -> None:
    """Add the triangles whose middle corner is in a range, at a step for each pair that is tried.

    A corner gets the number of arcs on the opposite side. `marks` is zero before and after.
    """
    indptr, indices = csr
    for middle in steps(start, stop):
        split, end = indptr[middle], indptr[middle + 1]
        for entry in entries(csr, middle):
            first = indices[entry]
            if first > middle:
                break
            marks[first], hits[first], split = _arcs(multiplicity, entry), 0, split + 1
        if split == indptr[middle]:
            continue
        for entry in steps(split, end):
            prefetch(indptr, indices[np.uint64(min(entry + 2 * ROWS_AHEAD, len(indices) - 1))])
            ahead = indptr[indices[np.uint64(min(entry + ROWS_AHEAD, len(indices) - 1))]]
            for line in range(3):
                prefetch(indices, ahead + line * LINE_ENTRIES)
            last, arcs = indices[entry], _arcs(multiplicity, entry)
            for_last = for_middle = 0
            for onward in steps(indptr[last], len(indices)):
                first = indices[onward]
                if first == middle:
                    break
                hits[first] += arcs  # of use only if it is marked, but a branch would mispredict
                for_last += wide(marks[first])
                if len(multiplicity):
                    for_middle += wide(multiplicity[onward]) * (marks[first] > 0)
            triangles[last] += for_last
            triangles[middle] += for_middle if len(multiplicity) else for_last
        for entry in steps(indptr[middle], split):
            first = indices[entry]
            triangles[first] += hits[first]
            marks[first] = 0
