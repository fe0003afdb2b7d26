"""Merging equal points, in two ways.

`distinct_rows` sorts, so that what follows does not depend on the order of the points.
`merge_duplicates` hashes, which is faster, and serves only to save later work.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.points import merge_runs, new_table, number_rows, oblique_keys
from fastbta.runtime.costs import (
    COLUMN_PASS_PER_COORDINATE_NS,
    DISTINCT_POINTS_ALWAYS_MERGED,
    DISTINCT_SHARE_MERGED_BY_AXES,
    DISTINCT_SHARE_MERGED_OTHERWISE,
    HASH_PER_POINT_NS,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

NO_WEIGHTS = np.empty(0)
PART_POINTS = 2**16  # what a thread takes at a time
MOST_OVERLAP = 4  # the parts may together keep this many times the most rows that are merged


class Distinct(NamedTuple):
    """`points[inverse]` gives the original points back, and `weights` counts the copies of each."""

    points: NDArray[np.float64]
    weights: NDArray[np.float64]
    inverse: NDArray[np.int64]


def distinct_rows(points: NDArray[np.float64], threads: int = 1) -> Distinct:
    """Merge equal points, and put them in an order that follows from their coordinates.

    They are sorted along one oblique direction, which is many times faster than `np.unique`.
    """
    points, (n_points, n_axes) = read_only(np.ascontiguousarray(points)), points.shape
    keys, counts, inverse = np.empty(n_points), np.empty(n_points), np.empty(n_points, np.int64)
    direction = np.array([np.exp(-(axis + 1) / np.pi) for axis in range(n_axes)])
    work = Workload("Sorting", n_points, COLUMN_PASS_PER_COORDINATE_NS * points.size)
    run_chunks(oblique_keys, (points, direction, keys), work, threads)
    order, distinct = keys.argsort(), np.empty(points.shape)

    def permute(start: int, stop: int) -> None:
        # The default mode would fill a buffer first.
        points.take(order[start:stop], axis=0, out=distinct[start:stop], mode="clip")

    run_chunks(permute, (), work._replace(nanoseconds=HASH_PER_POINT_NS * n_points), threads)
    size = merge_runs(distinct, order, counts, inverse)
    return Distinct(distinct[:size], counts[:size], inverse)


class Merged(NamedTuple):
    """`points[inverse]` gives the original points back, and `weights` counts the copies of each.

    Where nothing was merged, `inverse` is None and `weights` is empty.
    """

    points: Array
    weights: Array = NO_WEIGHTS
    inverse: Array | None = None

    @property
    def n_originals(self) -> int:
        return len(self.points if self.inverse is None else self.inverse)

    def at(self, originals: Array, results: Array) -> Array:
        """Pick, from a result for each of `points`, those for some of the original points."""
        return results.take(originals if self.inverse is None else self.inverse.take(originals), 0)

    def spread(self, results: Array) -> Array:
        """Turn a result for each of `points` into one for each original point."""
        return results if self.inverse is None else results.take(self.inverse, axis=0)


def merge_duplicates(points: Array, n_axes: int, threads: int) -> Merged:
    """Merge the equal rows of a C-ordered float64 array, unless too many differ.

    That depends on `n_axes`, the number of axes in which the later work is done. Each part of the
    rows is merged by itself, and then what is left of all. They keep their order of appearance.
    """
    n_points = len(points)
    share = DISTINCT_SHARE_MERGED_BY_AXES.get(n_axes, DISTINCT_SHARE_MERGED_OTHERWISE)
    most = max(DISTINCT_POINTS_ALWAYS_MERGED, int(share * n_points))
    inverse = np.empty(n_points, np.intp)
    if n_points <= PART_POINTS:
        return _numbered(points, most, inverse) or Merged(points)
    parts = [slice(start, start + PART_POINTS) for start in range(0, n_points, PART_POINTS)]
    found: list[Any] = [None] * len(parts)
    sizes = np.zeros(len(parts))  # infinite for a part with more than `most`

    def merge_parts(start: int, stop: int) -> None:
        for at in range(start, stop):
            if sizes.sum() <= MOST_OVERLAP * most:
                found[at] = _numbered(points[parts[at]], most, inverse[parts[at]])
                sizes[at] = len(found[at].points) if found[at] else np.inf

    work = Workload("Merging", len(parts), HASH_PER_POINT_NS * n_points)
    run_chunks(merge_parts, (), work, threads)
    if sizes.sum() > MOST_OVERLAP * most:
        return Merged(points)
    firsts = np.append(0, sizes.cumsum()).astype(np.int64)
    numbers = np.empty(firsts[-1], np.intp)
    if not (whole := _numbered(np.concatenate([part.points for part in found]), most, numbers)):
        return Merged(points)
    weights = np.bincount(numbers, np.concatenate([part.weights for part in found]))

    def renumber(start: int, stop: int) -> None:
        for at in range(start, stop):
            inverse[parts[at]] = numbers[firsts[at] :].take(inverse[parts[at]])

    work = Workload("Merging", len(parts), COLUMN_PASS_PER_COORDINATE_NS * n_points)
    run_chunks(renumber, (), work, threads)
    return Merged(whole.points, weights, inverse)


def _numbered(points: Array, most: int, numbers: Array) -> Merged | None:
    """The distinct rows, with each row's place among them in `numbers`; None if over `most`."""
    table = new_table(min(most, len(points)), points.shape[1])
    with np.errstate(over="ignore"):  # the hash wraps around, which NumPy reports if the JIT is off
        n_found = number_rows(read_only(points.view(np.uint64)), table, numbers)
    if n_found > most:
        return None
    distinct = table.rows[:n_found].view(np.float64).copy()
    return Merged(distinct, table.counts[:n_found].astype(np.float64), numbers)
