"""Equal rows, merged into one. This only saves time: no result depends on it."""

from typing import NamedTuple

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.density.table import number_rows
from fastbta.runtime.costs import (
    DISTINCT_POINTS_ALWAYS_MERGED,
    DISTINCT_SHARE_MERGED_BY_AXES,
    DISTINCT_SHARE_MERGED_OTHERWISE,
    HASH_PER_POINT_NS,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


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
