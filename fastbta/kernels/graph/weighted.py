"""Measures from link weights and node coordinates, each from the node's surroundings alone."""

from typing import NamedTuple

import numpy as np

from fastbta.runtime.jit import Array, lean_helper, lean_kernel

SEARCH_STEPS = 16  # a binary search costs about as much as scanning this many entries
ROUNDING = 1e-14  # of a coordinate: lengths that differ by less are equal


class WeightedCsr(NamedTuple):
    """A symmetric CSR matrix with sorted rows."""

    indptr: Array
    indices: Array
    values: Array


@lean_kernel
def sum_rows(csr: WeightedCsr, sources: Array, sums: Array, start: int, stop: int) -> None:
    """Fill `sums` with the row sums of `sources[start:stop]`. O(their links)."""
    for row in range(start, stop):
        node, total = np.int64(sources[row]), 0.0
        for entry in range(csr.indptr[node], csr.indptr[node + 1]):
            total += csr.values[np.uint64(entry)]
        sums[row] = total


@lean_helper
def _first_at_least(indices: Array, low: int, high: int, node: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if indices[np.uint64(middle)] < node:
            low = middle + 1
        else:
            high = middle
    return low


@lean_kernel
def sum_triangles(
    csr: WeightedCsr, sources: Array, sums: Array, value_to: Array, start: int, stop: int
) -> None:
    """Fill `sums` with the product of the three values, summed over each source's triangles.

    `value_to` has an entry per node, all zero before and after. A link costs about the smaller
    degree of its two ends, because a hub's row is searched instead of scanned.
    """
    indptr, indices, values = csr
    for row in range(start, stop):
        node, total = np.int64(sources[row]), 0.0
        first, last = indptr[node], indptr[node + 1]
        for entry in range(first, last):
            # Each triangle is found from the later of its two other corners.
            corner, closing = np.int64(indices[entry]), 0.0
            low, high = indptr[corner], indptr[corner + 1]
            if high - low <= SEARCH_STEPS * (entry - first):
                for other in range(low, high):
                    third = indices[np.uint64(other)]
                    if third > corner:
                        break
                    closing += value_to[third] * values[np.uint64(other)]
            else:
                for earlier in range(first, entry):
                    low = _first_at_least(indices, low, high, indices[earlier])
                    if low < high and indices[low] == indices[earlier]:
                        closing += values[earlier] * values[low]
            total += values[entry] * closing
            value_to[corner] = values[entry]
        for entry in range(first, last):
            value_to[indices[entry]] = 0.0
        sums[row] = total


@lean_helper
def _distance(places: Array, one: int, other: int) -> float:
    squares = 0.0
    for axis in range(places.shape[1]):
        step = places[one, axis] - places[other, axis]
        squares += step * step
    return np.sqrt(squares)


@lean_kernel
def length_moments(
    indptr: Array,
    indices: Array,
    places: Array,
    sources: Array,
    moments: Array,
    start: int,
    stop: int,
) -> None:
    """Fill the zeroed `moments` with the mean and the cv of each source's link lengths.

    O(their links × axes).
    """
    for row in range(start, stop):
        node = np.int64(sources[row])
        first, last = indptr[node], indptr[node + 1]
        total = scatter = extent = 0.0
        for entry in range(first, last):
            total += _distance(places, node, indices[entry])
        if total == 0:
            continue
        mean = total / (last - first)
        for entry in range(first, last):
            excess = _distance(places, node, indices[entry]) - mean
            scatter += excess * excess
        for axis in range(places.shape[1]):
            extent += abs(places[node, axis])
        deviation = np.sqrt(scatter / (last - first))
        moments[row, 0] = mean
        # Standardising would blow a column of mere rounding noise up into singular nodes.
        if deviation > ROUNDING * (extent + mean):
            moments[row, 1] = deviation / mean
