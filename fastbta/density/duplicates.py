"""Equal rows, merged into one. This only saves time: no result depends on it."""

from typing import NamedTuple

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.density.table import number_rows
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

HASH_NS = 30
ALWAYS_WORTH_MERGING = 20_000
# The share of distinct rows up to which hashing pays: the more axes, the dearer a point.
WORTHWHILE_SHARE = {1: 1 / 64, 2: 1 / 64, 3: 1 / 8, 4: 1 / 2}


class Merged(NamedTuple):
    distinct: Array
    numbers: Array  # which of the distinct rows each row is


def merge_duplicates(points: Array) -> Merged | None:
    """Merge the equal rows of a C-ordered float64 table, or give up if too many differ."""
    n_points, n_axes = points.shape
    share = WORTHWHILE_SHARE.get(n_axes, 0.9)
    most = min(n_points, max(ALWAYS_WORTH_MERGING, int(share * n_points)))
    slots = np.zeros(2 << most.bit_length(), np.int32)
    firsts, found = np.empty(most, np.int64), np.zeros(1, np.int64)
    numbers = np.empty(n_points, np.intp)
    arguments = (read_only(points.view(np.uint64)), slots, firsts, found, numbers)
    with np.errstate(over="ignore"):  # the hash wraps around, which NumPy reports if the JIT is off
        run_chunks(number_rows, arguments, Workload("Merging", n_points, HASH_NS * n_points), 1)
    if found[0] > most:
        return None
    return Merged(points.take(firsts[: found[0]], axis=0), numbers)
