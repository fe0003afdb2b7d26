"""New node numbers for a graph with hubs: the largest first, and nodes that share hubs together."""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, entries
from fastbta.kernels.simd.machine import highest_bit, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_kernel

KEY_BITS, LENGTH_BITS = 62, 5
NO_RANK = 2**31 - 2


@lean_kernel
def neighbour_keys(csr: Csr, ranks: Array, keys: Array, start: int, stop: int) -> None:
    """Fill `keys` so that they sort nodes by their four neighbours of lowest rank. O(their links).

    Each rank is coded as its number of bits and then those bits, so that more low ranks fit.
    """
    for node in steps(start, stop):
        first = second = third = fourth = NO_RANK
        for entry in entries(csr, node):
            rank = wide(ranks[csr.indices[entry]])
            first, rank = min(first, rank), max(first, rank)
            second, rank = min(second, rank), max(second, rank)
            third, fourth = min(third, rank), min(fourth, max(third, rank))
        key, room = 0, KEY_BITS
        for rank in (first, second, third, fourth):
            length = highest_bit(rank + 1)
            code = length << length | (rank + 1) ^ (1 << length)
            room -= LENGTH_BITS + length
            key |= code << room if room >= 0 else code >> min(-room, 63)
        keys[node] = key


@lean_kernel
def renumber(
    csr: Csr,
    multiplicity: Array,
    old_numbers: Array,
    cursors: Array,
    new_indices: Array,
    new_multiplicity: Array,
    start: int,
    stop: int,
) -> None:
    """Enter a range of new numbers in their neighbours' new rows. O(their links).

    The pattern is symmetric, so calls for rising ranges leave every row whole and sorted.
    `cursors` starts as the place of each old node's new row.
    """
    for number in steps(start, stop):
        if number + 8 < stop:
            prefetch(csr.indptr, old_numbers[number + 8])
            prefetch(csr.indices, csr.indptr[old_numbers[number + 4]])
        for entry in entries(csr, old_numbers[number]):
            neighbour = csr.indices[entry]
            place = np.uint64(cursors[neighbour])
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
