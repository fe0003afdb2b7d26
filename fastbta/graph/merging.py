"""A long list of links merged into sorted CSR rows by the kernels, on several threads.

Each step moves entries into rows. A thread takes one part of the entries, and has its own stretch
of every row to fill, after those of the earlier parts. So the result is the same for any parts.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import accumulate, pairwise
from operator import add
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.graph import merging as kernels
from fastbta.kernels.simd.machine import written_zeros
from fastbta.runtime.costs import MERGING_LEAST_LINKS_PER_THREAD, MOST_READING_THREADS
from fastbta.runtime.threads import map_ahead

Offsets = NDArray[np.int64]
Part = tuple[int, Offsets]  # its first row, and the offsets of its rows


class Rows(NamedTuple):
    """CSR arrays. `weights` is empty for links without them."""

    indptr: Offsets
    entries: NDArray[np.uint32]
    weights: NDArray[np.float64]

    def parts(self, n_parts: int) -> list[Part]:
        """Runs of rows with about equally many entries."""
        cuts = np.searchsorted(self.indptr, np.arange(n_parts) * self.indptr[-1] // n_parts)
        bounds = pairwise([*cuts.tolist(), len(self.indptr) - 1])
        return [(first, self.indptr[first : stop + 1].copy()) for first, stop in bounds]


def merged_rows(
    sources: NDArray[Any],
    targets: NDArray[Any],
    weights: NDArray[Any] | None,
    n_nodes: int,
    directed: bool,
    threads: int,
) -> tuple[Rows, int]:
    """The rows without self-loops, zeros and repeats; and how many links were given both ways."""
    n_parts = _part_count(len(sources), n_nodes, threads)
    rows = _grouped(sources, targets, weights, n_nodes, directed, n_parts)

    def merge(starts: Offsets) -> tuple[int, Offsets]:
        seen, scratch = np.zeros((n_nodes, 2), dtype=np.int64), np.empty(n_nodes)
        return kernels.merge_repeats(starts, *rows[1:], directed, seen, scratch), seen[:, 1]

    parts = rows.parts(n_parts)
    n_two_way, counts = zip(*_each(merge, [starts for _, starts in parts]), strict=True)
    n_lower = np.concatenate([np.diff(starts) for _, starts in parts])
    rows = _transposed(rows, parts, sum(counts), counts[:-1], keeps_entries=False)
    if directed:
        return rows, 0

    parts, lengths = rows.parts(n_parts), n_lower + np.diff(rows.indptr)
    rows = _transposed(rows, parts, lengths, _counts(rows, parts[:-1]), keeps_entries=True)
    return rows, int(sum(n_two_way))


def transposed(
    indptr: Offsets, entries: NDArray[np.uint32], threads: int
) -> tuple[Offsets, NDArray[np.uint32]]:
    """The CSR pattern of a digraph with every arc turned round. Its rows are sorted."""
    rows = Rows(indptr, entries, np.empty(0))
    parts = rows.parts(_part_count(len(entries), len(indptr) - 1, threads))
    counts = _counts(rows, parts)
    return _transposed(rows, parts, reduce(add, counts), counts[:-1], keeps_entries=False)[:2]


def _part_count(n_links: int, n_nodes: int, threads: int) -> int:
    """Each part keeps counts for all the nodes, which its share of the links must outweigh."""
    most_parts = n_links // max(2 * n_nodes, MERGING_LEAST_LINKS_PER_THREAD)
    return max(1, min(threads, MOST_READING_THREADS, most_parts))


def _counts(rows: Rows, parts: list[Part]) -> list[Offsets]:
    """How often each node occurs in each part."""

    def count(part: Part) -> Offsets:
        found = written_zeros(len(rows.indptr) - 1, np.int64)
        kernels.count_entries(read_only(rows.entries[part[1][0] : part[1][-1]]), found)
        return found

    return _each(count, parts)


def _grouped(
    sources: NDArray[Any],
    targets: NDArray[Any],
    weights: NDArray[Any] | None,
    n_nodes: int,
    directed: bool,
    n_parts: int,
) -> Rows:
    values = np.ascontiguousarray(() if weights is None else weights, dtype=np.float64)
    ends = (np.ascontiguousarray(end, dtype=np.int32) for end in (sources, targets))
    columns: list[NDArray[Any]] = [*ends, values]
    links = list(zip(*(np.array_split(read_only(it), n_parts) for it in columns), strict=True))
    counts = np.zeros((n_parts, n_nodes), dtype=np.int64)
    _each(lambda at: kernels.count_links(*links[at], directed, counts[at]), range(n_parts))
    rows, free = _empty_rows(counts.sum(axis=0), counts[:-1], weights is not None)
    _each(lambda at: kernels.group_links(*links[at], directed, free[at], *rows[1:]), range(n_parts))
    return rows


def _transposed(
    rows: Rows, parts: list[Part], lengths: Any, counts: Iterable[Offsets], keeps_entries: bool
) -> Rows:
    moved, free = _empty_rows(lengths, counts, len(rows.weights) > 0)
    links = read_only(rows.entries), rows.weights
    _each(
        lambda at: kernels.transpose(*parts[at], *links, keeps_entries, free[at], *moved),
        range(len(parts)),
    )
    return moved


def _empty_rows(
    lengths: Offsets, counts: Iterable[Offsets], has_weights: bool
) -> tuple[Rows, list[Offsets]]:
    """Also where each part begins in every row, given what all parts but the last put there."""
    indptr = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=indptr[1:])
    free = list(accumulate(counts, initial=indptr[:-1].copy()))
    size = int(indptr[-1])
    return Rows(indptr, np.empty(size, dtype=np.uint32), np.empty(size * has_weights)), free


def _each(function: Callable[[Any], Any], parts: Sequence[Any]) -> list[Any]:
    return list(map_ahead(function, parts, len(parts)))
