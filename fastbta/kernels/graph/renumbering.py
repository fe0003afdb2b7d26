"""New node numbers for a graph with hubs: the largest first, and nodes that share hubs together."""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, entries
from fastbta.kernels.simd.machine import highest_bit, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_kernel

LENGTH_BITS = 5
ROWS_AHEAD = 8
NO_RANK = 2**31 - 2


@lean_kernel
def neighbour_keys(csr: Csr, ranks: Array, keys: Array, start: int, stop: int) -> None:
    """Fill `keys` so that they sort nodes by their four neighbours of lowest rank. O(their links).

    Each rank is coded as its number of bits and then those bits, so that more low ranks fit. The
    node itself fills the lowest bits, as many as the number of nodes has.
    """
    node_bits = highest_bit(len(keys)) + 1
    for node in steps(start, stop):
        first = second = third = fourth = NO_RANK
        for entry in entries(csr, node):
            rank = wide(ranks[csr.indices[entry]])
            first, rank = min(first, rank), max(first, rank)
            second, rank = min(second, rank), max(second, rank)
            third, fourth = min(third, rank), min(fourth, max(third, rank))
        key, room = 0, 63 - node_bits
        for rank in (first, second, third, fourth):
            length = highest_bit(rank + 1)
            code = length << length | (rank + 1) ^ (1 << length)
            room -= LENGTH_BITS + length
            key |= code << room if room >= 0 else code >> min(-room, 63)
        keys[node] = key << node_bits | wide(node)


@lean_kernel
def renumber(
    csr: Csr,
    multiplicity: Array,
    old_numbers: Array,
    cursors: Array,
    new_indices: Array,
    new_multiplicity: Array,
    bounds: Array,
    start: int,
    stop: int,
) -> None:
    """Fill the new rows of the old nodes from `bounds[start]` to `bounds[stop]`. O(links).

    The pattern is symmetric, so entering each new number in its neighbours' rows leaves them whole
    and sorted. `cursors` starts as the place of each old node's new row.
    """
    (indptr, indices), low, high = csr, bounds[start], bounds[stop]
    for number in range(len(old_numbers)):
        if number + 2 * ROWS_AHEAD < len(old_numbers):
            prefetch(indptr, old_numbers[number + 2 * ROWS_AHEAD])
            prefetch(indices, indptr[old_numbers[number + ROWS_AHEAD]])
        first, end = indptr[old_numbers[number]], indptr[old_numbers[number] + 1]
        first += np.searchsorted(indices[first:end], low) if low else 0
        for entry in steps(first, end):
            neighbour = indices[entry]
            if neighbour >= high:
                break
            prefetch(cursors, indices[np.uint64(min(entry + 4 * ROWS_AHEAD, end - 1))])
            place = np.uint64(cursors[neighbour])
            prefetch(new_indices, cursors[indices[np.uint64(min(entry + 2 * ROWS_AHEAD, end - 1))]])
            cursors[neighbour] += 1
            new_indices[place] = number
            if len(multiplicity):
                new_multiplicity[place] = multiplicity[entry]


@lean_kernel
def thin(
    csr: Csr, multiplicity: Array, is_kept: Array, thinned: Csr, kept_multiplicity: Array
) -> None:
    """Copy the entries that lead to a kept node. The copies have room for one more. O(links)."""
    count = thinned.indptr[0] = 0
    for node in steps(0, len(is_kept)):
        for entry in entries(csr, node):
            neighbour = csr.indices[entry]
            thinned.indices[np.uint64(count)] = neighbour  # stays only if it is kept
            if len(multiplicity):
                kept_multiplicity[np.uint64(count)] = multiplicity[entry]
            count += wide(is_kept[neighbour])
        thinned.indptr[node + 1] = count
