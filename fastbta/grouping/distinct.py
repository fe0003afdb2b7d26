"""Merging equal points, in two ways.

`distinct_rows` sorts, so that what follows does not depend on the order of the points.
`merge_duplicates` hashes, which is faster, and serves only to save later work.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.points import merge_runs, new_table, number_rows, oblique_keys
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
    points, (n_points, n_axes) = read_only(np.ascontiguousarray(points)), points.shape
    keys, counts, inverse = np.empty(n_points), np.empty(n_points), np.empty(n_points, np.int64)
    oblique_keys(points, np.array([np.exp(-(axis + 1) / np.pi) for axis in range(n_axes)]), keys)
    order = keys.argsort()
    distinct = points.take(order, axis=0)
    size = merge_runs(distinct, order, counts, inverse)
    return Distinct(distinct[:size], counts[:size], inverse)


class Merged(NamedTuple):
    """`points[inverse]` gives the original points back, and `weights` counts the copies of each.

    Where nothing was merged, `inverse` is None and `weights` is empty.
    """

    points: Array
    weights: Array = np.empty(0)
    inverse: Array | None = None

    def spread(self, results: Array) -> Array:
        """Turn a result for each of `points` into one for each original point."""
        return results if self.inverse is None else results.take(self.inverse, axis=0)


def merge_duplicates(points: Array, n_axes: int) -> Merged:
    """Merge the equal rows of a C-ordered float64 array, unless too many differ.

    That depends on `n_axes`, the number of axes in which the later work is done.
    """
    n_points = len(points)
    share = DISTINCT_SHARE_MERGED_BY_AXES.get(n_axes, DISTINCT_SHARE_MERGED_OTHERWISE)
    most = min(n_points, max(DISTINCT_POINTS_ALWAYS_MERGED, int(share * n_points)))
    table = new_table(most, points.shape[1])
    inverse = np.empty(n_points, np.intp)
    arguments = (read_only(points.view(np.uint64)), table, inverse)
    with np.errstate(over="ignore"):  # the hash wraps around, which NumPy reports if the JIT is off
        run_chunks(
            number_rows, arguments, Workload("Merging", n_points, HASH_PER_POINT_NS * n_points), 1
        )
    (n_found,) = table.n_found
    if n_found > most:
        return Merged(points)
    distinct = table.rows[:n_found].view(np.float64).copy()
    return Merged(distinct, table.counts[:n_found].astype(np.float64), inverse)
