"""A list of links turned into sorted CSR rows by counting alone, with no comparison sort.

The links are grouped by one end, repeats are merged within each group, and a transposition then
leaves each row sorted. `weights` is empty for links without them. Beyond its result, all of this
takes 4 bytes a link (12 with weights) and 40 a node.
"""

import numpy as np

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
    """An arc's target, or a link's higher end. A branch here would be mispredicted half the time."""
    excess = wide(source) - wide(target)
    return wide(target) + (excess & (-excess >> 63) & (wide(directed) - 1))


@lean_kernel
def group_links(
    sources: Array,
    targets: Array,
    weights: Array,
    directed: bool,
    starts: Array,
    entries: Array,
    grouped_weights: Array,
) -> None:
    """Group arcs by their target, and links by their higher end, in their order. O(links + nodes).

    `starts` has two zeros more than there are nodes, and all but its last become the offsets of
    the groups. An entry is twice the other end, plus 1 if that is the target. Self-loops and
    weights of 0 are left out.
    """
    has_weights, last = len(weights) > 0, np.uint64(len(sources) - 1)
    for link in steps(0, len(sources)):
        is_kept = sources[link] != targets[link] and not (has_weights and weights[link] == 0)
        starts[np.uint64(_group(sources[link], targets[link], directed) + 2)] += is_kept
    for node in steps(1, len(starts)):
        starts[node] += starts[node - np.uint64(1)]
    for link in steps(0, len(sources)):
        far, near = _ahead(link, 2, last), _ahead(link, 1, last)
        prefetch(starts, _group(sources[far], targets[far], directed) + 1)
        coming = starts[np.uint64(_group(sources[near], targets[near], directed) + 1)]
        prefetch(entries, coming)
        source, target = wide(sources[link]), wide(targets[link])
        if source != target and not (has_weights and weights[link] == 0):
            group = _group(source, target, directed)
            place = np.uint64(starts[np.uint64(group + 1)])
            starts[np.uint64(group + 1)] += 1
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
    size = stop = n_both_ways = np.int64(0)
    for group in range(len(starts) - 1):
        first, start, stop = size, stop, starts[group + 1]
        for entry in steps(start, stop):
            prefetch(seen, entries[_ahead(entry, 2, last)] & ~1)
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
def transpose(
    starts: Array,
    entries: Array,
    weights: Array,
    keeps_entries: bool,
    free: Array,
    indices: Array,
    row_weights: Array,
) -> None:
    """Append each group's number to the rows of its entries, at `indices[free[row]]`. O(links).

    If it `keeps_entries`, they are appended to the group's own row too. That makes the sorted rows
    of a symmetric matrix out of those of its upper triangle.
    """
    has_weights, last = len(weights) > 0, np.uint64(starts[-1] - 1)
    for group in range(len(starts) - 1):
        shift = free[group] - starts[group]
        for entry in steps(starts[group], starts[group + 1]):
            prefetch(free, entries[_ahead(entry, 2, last)])
            coming, row = free[entries[_ahead(entry, 1, last)]], entries[entry]
            prefetch(indices, coming)
            place, own_place = np.uint64(free[row]), np.uint64(wide(entry) + shift)
            free[row] += 1
            indices[place] = group
            if keeps_entries:
                indices[own_place] = row
            if has_weights:
                prefetch(row_weights, coming)
                row_weights[place] = weights[entry]
                if keeps_entries:
                    row_weights[own_place] = weights[entry]
