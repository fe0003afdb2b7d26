"""A list of links turned into sorted CSR rows by counting alone, with no comparison sort.

The links are grouped by one end, repeats are merged within each group, and a transposition then
leaves each row sorted. `weights` is empty for links without them. Self-loops and weights of 0 are
left out. `free[row]` is the place for the next entry of a row, and moves on with each.
"""

import numpy as np

from fastbta.kernels.graph.layouts import Csr
from fastbta.kernels.simd.machine import prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

LOOK_AHEAD = 16  # entries by which the prefetch of a place runs ahead of the write to it
_FORWARDS, _BACKWARDS, _BOTH_WAYS = 1, 2, 3


@lean_helper
def _ahead(entry: np.uint64, n_strides: int, last: np.uint64) -> np.uint64:
    ahead = np.uint64(entry) + np.uint64(n_strides * LOOK_AHEAD)
    return ahead if ahead < last else last


@lean_helper
def _group(source: int, target: int, directed: bool) -> int:
    """An arc's target, or a link's higher end. A branch would often be mispredicted."""
    excess = wide(source) - wide(target)
    return wide(target) + (excess & (-excess >> 63) & (wide(directed) - 1))


@lean_kernel
def count_links(
    sources: Array, targets: Array, weights: Array, directed: bool, counts: Array
) -> None:
    """Add to `counts` the number of links in each group. O(links)."""
    has_weights = len(weights) > 0
    for link in steps(0, len(sources)):
        is_kept = sources[link] != targets[link] and not (has_weights and weights[link] == 0)
        counts[np.uint64(_group(sources[link], targets[link], directed))] += is_kept


@lean_kernel
def group_links(
    sources: Array,
    targets: Array,
    weights: Array,
    directed: bool,
    free: Array,
    entries: Array,
    grouped_weights: Array,
) -> None:
    """Append each link to its group, as twice its other end, plus 1 for a target. O(links)."""
    has_weights, last = len(weights) > 0, np.uint64(len(sources) - 1)
    for link in steps(0, len(sources)):
        ahead = _ahead(link, 1, last)
        coming = free[np.uint64(_group(sources[ahead], targets[ahead], directed))]
        prefetch(entries, coming)
        source, target = wide(sources[link]), wide(targets[link])
        if source != target and not (has_weights and weights[link] == 0):
            group = _group(source, target, directed)
            place = np.uint64(free[np.uint64(group)])
            free[np.uint64(group)] += 1
            entries[place] = 2 * (source + target - group) + (group == source)
            if has_weights:
                prefetch(grouped_weights, coming)
                grouped_weights[place] = weights[link]


@lean_kernel
def merge_repeats(
    starts: Array, entries: Array, weights: Array, directed: bool, seen: Array, backwards: Array
) -> int:
    """Leave in each group its distinct other ends, closing the gaps in place. O(links + nodes).

    Weights in one direction add up, and the two directions are averaged. `seen` has a row of two
    zeros for each node, of which the second becomes the number of groups that hold the node.
    `backwards` is scratch for each node. Returns the number of pairs that appear both ways.
    """
    has_weights, last = len(weights) > 0, np.uint64(starts[-1] - 1)
    size, stop, n_both_ways = starts[0], starts[0], 0
    for group in range(len(starts) - 1):
        first, start, stop = size, stop, starts[group + 1]
        for entry in steps(start, stop):
            prefetch(seen, wide(entries[_ahead(entry, 2, last)]) & ~1)
            other, way = np.uint64(wide(entries[entry]) >> 1), 1 + (wide(entries[entry]) & 1)
            weight = weights[entry] if has_weights else 0.0
            state = seen[other, 0]  # 4 * (the node's last place + 1) + the ways it was seen there
            if state >> 2 <= first:
                entries[np.uint64(size)] = other
                if has_weights:
                    weights[np.uint64(size)] = backwards[np.uint64(size - first)] = 0.0
                size += 1
                state = 4 * size
                seen[other, 1] += 1
            seen[other, 0] = state | way
            n_both_ways += (state & _BOTH_WAYS) + way == _BOTH_WAYS
            if has_weights:
                place = (state >> 2) - 1
                weights[np.uint64(place)] += weight if way == _FORWARDS else 0.0
                backwards[np.uint64(place - first)] += weight if way == _BACKWARDS else 0.0
        starts[group + 1] = size
        if has_weights and not directed:
            for entry in steps(first, size):
                mean = weights[entry] / 2 + backwards[entry - np.uint64(first)] / 2
                is_two_way = seen[entries[entry], 0] & _BOTH_WAYS == _BOTH_WAYS
                weights[entry] = mean if is_two_way else 2 * mean
    return n_both_ways


@lean_kernel
def count_entries(entries: Array, counts: Array) -> None:
    """Add to `counts` how often each node occurs. O(entries)."""
    for entry in steps(0, len(entries)):
        counts[entries[entry]] += 1


@lean_kernel
def transpose(
    first_group: int,
    starts: Array,
    entries: Array,
    weights: Array,
    keeps_entries: bool,
    free: Array,
    indptr: Array,
    indices: Array,
    row_weights: Array,
) -> None:
    """Append each group's number to the rows of its entries. O(links).

    If it `keeps_entries`, they also fill the end of the group's own row. That makes the sorted rows
    of a symmetric matrix out of those of its upper triangle.
    """
    has_weights, last = len(weights) > 0, np.uint64(starts[-1] - 1)
    for group in range(len(starts) - 1):
        shift = indptr[first_group + group + 1] - starts[group + 1]
        for entry in steps(starts[group], starts[group + 1]):
            prefetch(free, entries[_ahead(entry, 2, last)])
            coming, row = free[entries[_ahead(entry, 1, last)]], entries[entry]
            prefetch(indices, coming)
            place, own_place = np.uint64(free[row]), np.uint64(wide(entry) + shift)
            free[row] += 1
            indices[place] = first_group + group
            if keeps_entries:
                indices[own_place] = row
            if has_weights:
                prefetch(row_weights, coming)
                row_weights[place] = weights[entry]
                if keeps_entries:
                    row_weights[own_place] = weights[entry]


@lean_kernel
def join_rows(
    one: Csr, other: Csr, indptr: Array, indices: Array, multiplicity: Array, start: int, stop: int
) -> int:
    """Fill the union of two patterns for a range of rows, from entry 0 on. O(their entries).

    An entry's multiplicity is the number of patterns that hold it. Returns the number of entries.
    """
    size, beyond = np.uint64(0), 1 << 32
    for row in steps(start, stop):
        left, left_end = wide(one.indptr[row]), wide(one.indptr[row + 1])
        right, right_end = wide(other.indptr[row]), wide(other.indptr[row + 1])
        while left + right < left_end + right_end:
            # Which is the smaller is a toss-up, so there is no branch.
            first = wide(one.indices[np.uint64(min(left, len(one.indices) - 1))])
            second = wide(other.indices[np.uint64(min(right, len(other.indices) - 1))])
            first, second = (
                first + beyond * (left == left_end),
                second + beyond * (right == right_end),
            )
            indices[size], multiplicity[size] = min(first, second), 1 + (first == second)
            left, right, size = (
                left + (first <= second),
                right + (second <= first),
                size + np.uint64(1),
            )
        indptr[row + 1] = size
    return wide(size)
