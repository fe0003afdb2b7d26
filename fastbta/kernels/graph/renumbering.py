"""New node numbers for a graph with hubs: the largest first, and nodes that share hubs together."""

import numpy as np

from fastbta.kernels.graph.layouts import Csr, entries, row_length
from fastbta.kernels.simd.machine import highest_bit, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_kernel

BLOCK_NODES = 4096
LENGTH_BITS = 5
ROWS_AHEAD = 8
NO_RANK = 2**31 - 2


@lean_kernel
def count_bit_lengths(degrees: Array, order: Array, counts: Array, start: int, stop: int) -> None:
    """For some blocks of `order`, count the nodes whose degree has each number of bits."""
    for block in range(start, stop):
        for place in steps(block * BLOCK_NODES, min((block + 1) * BLOCK_NODES, len(order))):
            counts[block, highest_bit(2 * wide(degrees[order[place]]) + 1)] += 1


@lean_kernel
def number_by_degree(
    degrees: Array,
    order: Array,
    free: Array,
    old_numbers: Array,
    new_numbers: Array,
    new_order: Array,
    start: int,
    stop: int,
) -> None:
    """Give each node in some blocks the next `free` number for its block and its degree's bits."""
    for block in range(start, stop):
        for place in steps(block * BLOCK_NODES, min((block + 1) * BLOCK_NODES, len(order))):
            node = order[place]
            length = highest_bit(2 * wide(degrees[node]) + 1)
            number = np.uint64(free[block, length])
            free[block, length] += 1
            old_numbers[number], new_numbers[node], new_order[place] = node, number, number


@lean_kernel
def neighbour_keys(csr: Csr, ranks: Array, keys: Array, start: int, stop: int) -> None:
    """Fill `keys` so that they sort nodes by their four neighbours of lowest rank. O(their links).

    Each rank is coded as its number of bits and then those bits, so that more low ranks fit. The
    node itself fills the lowest bits, as many as the number of nodes has. Leaves sort last.
    """
    node_bits = highest_bit(len(keys)) + 1
    for node in steps(start, stop):
        first = second = third = fourth = NO_RANK
        for entry in entries(csr, node):
            rank = wide(ranks[csr.indices[entry]])
            first, rank = min(first, rank), max(first, rank)
            second, rank = min(second, rank), max(second, rank)
            third, fourth = min(third, rank), min(fourth, max(third, rank))
        room = 62 - node_bits
        key = wide(row_length(csr, node) == 1) << room
        for rank in (first, second, third, fourth):
            length = highest_bit(rank + 1)
            code = length << length | (rank + 1) ^ (1 << length)
            room -= LENGTH_BITS + length
            key |= code << room if room >= 0 else code >> min(-room, 63)
        keys[node] = key << node_bits | wide(node)


@lean_kernel
def renumbered_entries(
    csr: Csr, multiplicity: Array, old_numbers: Array, new_numbers: Array, keys: Array
) -> None:
    """Fill `keys` so that they sort into the renumbered rows of some nodes. O(their links).

    A key holds the row above bit 32, then the entry, and last a bit for a pair of opposite arcs.
    """
    size, last_row = np.uint64(0), len(old_numbers) - 1
    for row in range(len(old_numbers)):
        prefetch(csr.indptr, old_numbers[min(row + 2 * ROWS_AHEAD, last_row)])
        prefetch(csr.indices, csr.indptr[old_numbers[min(row + ROWS_AHEAD, last_row)]])
        for entry in entries(csr, old_numbers[row]):
            is_pair = wide(multiplicity[entry]) >> 1 if len(multiplicity) else 0
            keys[size] = row << 32 | wide(new_numbers[csr.indices[entry]]) << 1 | is_pair
            size += np.uint64(1)


@lean_kernel
def unpack_entries(keys: Array, indices: Array, multiplicity: Array) -> None:
    """Fill `indices`, and `multiplicity` unless it is empty, from such keys. O(keys)."""
    for entry in range(len(keys)):
        indices[entry] = (keys[entry] & 0xFFFFFFFF) >> 1
    for entry in range(len(multiplicity)):
        multiplicity[entry] = 1 + (keys[entry] & 1)


@lean_kernel
def thin(
    csr: Csr,
    multiplicity: Array,
    is_kept: Array,
    indptr: Array,
    indices: Array,
    kept_multiplicity: Array,
    start: int,
    stop: int,
) -> int:
    """Copy the entries of some rows that lead to a kept node, and count them. O(their links).

    The copies begin at entry 0, and have room for one more.
    """
    count = 0
    for node in steps(start, stop):
        for entry in entries(csr, node):
            neighbour = csr.indices[entry]
            indices[np.uint64(count)] = neighbour  # stays only if it is kept
            if len(multiplicity):
                kept_multiplicity[np.uint64(count)] = multiplicity[entry]
            count += wide(is_kept[neighbour])
        indptr[node + 1] = count
    return count
