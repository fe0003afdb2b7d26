"""Merging equal rows of a table, in an order that does not depend on the one they came in."""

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
    """`points[row_of]` is the original table, in which each point came `weights` times."""

    points: NDArray[np.float64]
    weights: NDArray[np.float64]
    row_of: NDArray[np.int64]


def distinct_rows(table: NDArray[np.float64]) -> Distinct:
    """Sort along one skew direction, which is many times faster than `np.unique` over rows."""
    keys = np.zeros(len(table))
    for axis, column in enumerate(table.T):
        keys += column * np.exp(-(axis + 1) / np.pi)
    order = keys.argsort()
    is_first = np.append(True, np.diff(keys[order]) != 0)
    tied = np.flatnonzero(~is_first)
    rows, rows_before = order[tied], order[tied - 1]
    for column in table.T:
        is_first[tied[column[rows] != column[rows_before]]] = True
    row_of = np.empty(len(table), np.int64)
    row_of[order] = is_first.cumsum() - 1
    points = table.take(order[is_first], axis=0)
    return Distinct(points, np.bincount(row_of).astype(np.float64), row_of)


class Merged(NamedTuple):
    distinct: Array
    numbers: Array  # which of the distinct rows each row is


def merge_duplicates(points: Array) -> Merged | None:
    """Merge the equal rows of a C-ordered float64 table, or give up if too many differ."""
    n_points, n_axes = points.shape
    share = DISTINCT_SHARE_MERGED_BY_AXES.get(n_axes, DISTINCT_SHARE_MERGED_OTHERWISE)
    most = min(n_points, max(DISTINCT_POINTS_ALWAYS_MERGED, int(share * n_points)))
    slots = np.zeros(2 << most.bit_length(), np.int32)
    firsts, found = np.empty(most, np.int64), np.zeros(1, np.int64)
    numbers = np.empty(n_points, np.intp)
    arguments = (read_only(points.view(np.uint64)), slots, firsts, found, numbers)
    with np.errstate(over="ignore"):  # the hash wraps around, which NumPy reports if the JIT is off
        run_chunks(
            number_rows, arguments, Workload("Merging", n_points, HASH_PER_POINT_NS * n_points), 1
        )
    if found[0] > most:
        return None
    return Merged(points.take(firsts[: found[0]], axis=0), numbers)
