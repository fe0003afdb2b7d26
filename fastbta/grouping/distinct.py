"""Merging equal points, in two ways.

`distinct_rows` sorts, so that what follows does not depend on the order of the points.
`merge_duplicates` hashes, which is faster, and serves only to save later work.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.points import number_rows
from fastbta.runtime.costs import (
    DISTINCT_POINTS_ALWAYS_MERGED,
    DISTINCT_SHARE_MERGED_BY_AXES,
    DISTINCT_SHARE_MERGED_OTHERWISE,
    HASH_PER_POINT_NS,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


class Distinct(NamedTuple):
    """`points[inverse]` gives the original points back, and `weights` counts the copies of each."""

    points: NDArray[np.float64]
    weights: NDArray[np.float64]
    inverse: NDArray[np.int64]


def distinct_rows(points: NDArray[np.float64]) -> Distinct:
    """Merge equal points, and put them in an order that follows from their coordinates.

    They are sorted along one oblique direction, which is many times faster than `np.unique`.
    """
    keys = np.zeros(len(points))
    for axis, column in enumerate(points.T):
        keys += column * np.exp(-(axis + 1) / np.pi)
    order = keys.argsort()
    is_first = np.append(True, np.diff(keys[order]) != 0)
    tied = np.flatnonzero(~is_first)
    rows, rows_before = order[tied], order[tied - 1]
    for column in points.T:
        is_first[tied[column[rows] != column[rows_before]]] = True
    inverse = np.empty(len(points), np.int64)
    inverse[order] = is_first.cumsum() - 1
    distinct = points.take(order[is_first], axis=0)
    return Distinct(distinct, np.bincount(inverse).astype(np.float64), inverse)


class Merged(NamedTuple):
    """`points[inverse]` gives the original points back."""

    points: Array
    inverse: Array


def merge_duplicates(points: Array) -> Merged | None:
    """Merge the equal rows of a C-ordered float64 array, or return None if too many differ."""
    n_points, n_axes = points.shape
    share = DISTINCT_SHARE_MERGED_BY_AXES.get(n_axes, DISTINCT_SHARE_MERGED_OTHERWISE)
    most = min(n_points, max(DISTINCT_POINTS_ALWAYS_MERGED, int(share * n_points)))
    slots = np.zeros(2 << most.bit_length(), np.int32)
    firsts, found = np.empty(most, np.int64), np.zeros(1, np.int64)
    inverse = np.empty(n_points, np.intp)
    arguments = (read_only(points.view(np.uint64)), slots, firsts, found, inverse)
    with np.errstate(over="ignore"):  # the hash wraps around, which NumPy reports if the JIT is off
        run_chunks(
            number_rows, arguments, Workload("Merging", n_points, HASH_PER_POINT_NS * n_points), 1
        )
    if found[0] > most:
        return None
    return Merged(points.take(firsts[: found[0]], axis=0), inverse)
