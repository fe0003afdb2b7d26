"""Every triangle of a renumbered graph, found once and credited to its three corners.

A triangle is found from its middle corner by number, in the part of the last corner's row that
lies before the middle one. Hubs have the lowest numbers, so these parts are short.
"""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, entries
from fastbta.kernels.simd.machine import prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

ROWS_AHEAD, LINES_AHEAD, LINE_ENTRIES = 4, 16, 16


@lean_helper
def _arcs(multiplicity: Array, entry: int) -> int:
    return wide(multiplicity[entry]) if len(multiplicity) else 1


@lean_kernel
def count_triangles(
    csr: Csr, multiplicity: Array, triangles: Array, tallies: Array, start: int, stop: int
) -> None:
    """Add the triangles whose middle corner is in a range, at a step for each pair that is tried.

    A corner gets the number of arcs on the opposite side. A tally's two low bits hold its node's
    arcs with the middle corner, and are zero before and after; the others count triangles.
    """
    (indptr, indices), last_entry = csr, len(csr.indices) - 1
    for middle in steps(start, stop):
        split, end = indptr[middle], indptr[middle + 1]
        for entry in entries(csr, middle):
            if indices[entry] > middle:
                break
            tallies[indices[entry]], split = _arcs(multiplicity, entry), split + 1
        if split == indptr[middle]:
            continue
        for entry in steps(split, end):
            ahead = indices[np.uint64(min(entry + 2 * ROWS_AHEAD, last_entry))]
            prefetch(indptr, ahead)
            prefetch(triangles, ahead)
            row_ahead = indptr[indices[np.uint64(min(entry + ROWS_AHEAD, last_entry))]]
            for line in range(LINES_AHEAD):
                prefetch(indices, row_ahead + line * LINE_ENTRIES)
            last, increment = indices[entry], 4 * _arcs(multiplicity, entry)
            for_last = for_middle = 0
            for onward in steps(indptr[last], len(indices)):
                first = indices[onward]
                if first == middle:
                    break
                tally = wide(tallies[first])
                tallies[first] = tally + increment  # even if not beside: a branch would mispredict
                for_last += tally & 3
                if len(multiplicity):
                    for_middle += wide(multiplicity[onward]) * (tally & 3 > 0)
            triangles[last] += for_last
            triangles[middle] += for_middle if len(multiplicity) else for_last
        for entry in steps(indptr[middle], split):
            triangles[indices[entry]] += tallies[indices[entry]] >> 2
            tallies[indices[entry]] = 0
