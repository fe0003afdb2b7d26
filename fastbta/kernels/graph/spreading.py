"""Which of 512 sources reach each node: words of one bit a source, spread along the links.

Writing words all over a large graph would miss the cache at every link. So the first nodes, which
are the hubs of a renumbered graph, get an array of their own. Links to the others wait in a bucket
for each *tile* of consecutive nodes, and are followed a tile at a time.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import Csr, row_length
from fastbta.kernels.simd.counters import is_empty
from fastbta.kernels.simd.machine import (
    BLOCK,
    LIMBS,
    copy_block,
    fill_block,
    large_empty,
    load,
    new_words,
    prefetch,
    steps,
    store,
    wide,
    written_zeros,
    zero_word,
)
from fastbta.runtime.jit import Array, lean_helper

NO_SOURCE, EVERY_SOURCE, FIRST_SLOT = range(3)
MOST_HUBS = 2**16
TILE_BITS = 12  # the words of a tile fill half of a small second-level cache
BUCKET_LENGTH = 8208  # not a power of two, or all buckets would compete for the same cache lines
LIST_LENGTH = 1024
CACHED_SLOTS = 20_000  # more than these, and their words are asked for in advance
SLOTS_AHEAD = 16
ROWS_AHEAD, LINES_AHEAD, LINE_ENTRIES = 2, 8, 16


class Reached(NamedTuple):
    """A word for each node. Only the nodes that are reached take up room, in a slot each."""

    slots: Array  # of each node; many share the first two, whose words never change
    nodes: Array  # in each slot
    words: Array


class Waiting(NamedTuple):
    """Links that are yet to be followed: a list for those of short rows, and then the buckets."""

    tails: Array
    heads: Array
    filled: Array  # the links in each bucket
    hub_words: Array


def new_reached(n_nodes: int) -> Reached:
    n_slots = FIRST_SLOT + n_nodes + BLOCK
    words = new_words(n_slots, large_empty)
    words[NO_SOURCE], words[EVERY_SOURCE] = 0, 2**64 - 1
    return Reached(written_zeros(n_nodes, np.uint32), large_empty(n_slots, np.uint32), words)


def new_waiting(n_nodes: int, has_hubs_first: bool) -> Waiting:
    n_tiles = (n_nodes >> TILE_BITS) + 1
    tails, heads = large_empty(2 * (1 + n_tiles) * BUCKET_LENGTH, np.uint32).reshape(2, -1)
    n_hubs = min(n_nodes, MOST_HUBS) if has_hubs_first or n_nodes <= MOST_HUBS else 0
    hub_words = new_words(n_hubs, written_zeros)
    return Waiting(tails, heads, np.zeros(n_tiles, np.int64), hub_words)


@lean_helper
def join(reached: Reached, node: int, words: Array, row: int, n_slots: int) -> int:
    """Join a word into a node's, and give the number of slots that are then in use.

    Whether the node is new is a toss-up, so there is no branch.
    """
    old = wide(reached.slots[node])
    is_new = wide(old == NO_SOURCE)
    reached.slots[node] = slot = old + n_slots * is_new
    reached.nodes[np.uint64(n_slots)] = node
    store(reached.words, slot, load(reached.words, old) | load(words, row))
    return n_slots + is_new


@lean_helper
def _follow(
    waiting: Waiting, start: int, count: int, words: Array, into: Reached, n_slots: int
) -> int:
    tails, heads, last = waiting.tails, waiting.heads, start + count - 1
    is_large = n_slots > CACHED_SLOTS
    for link in steps(start, start + count):
        if is_large:
            soon = np.uint64(min(wide(link) + SLOTS_AHEAD, last))
            prefetch(into.slots, heads[np.uint64(min(wide(link) + 2 * SLOTS_AHEAD, last))])
            prefetch(into.words, wide(into.slots[heads[soon]]) * LIMBS)
            prefetch(into.words, (n_slots + SLOTS_AHEAD) * LIMBS)
            prefetch(words, wide(tails[soon]) * LIMBS)
        n_slots = join(into, heads[link], words, tails[link], n_slots)
    return n_slots


@lean_helper
def _spread_short_rows(
    csr: Csr, nodes: Array, words: Array, into: Reached, n_slots: int, waiting: Waiting
) -> int:
    """A loop for each short row would mispredict, so they are copied into one list."""
    count = 0
    for row in steps(0, len(nodes)):
        start, length = csr.indptr[nodes[row]], row_length(csr, nodes[row])
        if length <= BLOCK:
            if start + BLOCK <= len(csr.indices):
                copy_block(csr.indices, start, waiting.heads, count)
            else:
                for index in steps(0, length):
                    waiting.heads[count + index] = csr.indices[start + index]
            fill_block(waiting.tails, count, row)
            count += length
        if count >= LIST_LENGTH or row + 1 == len(nodes):
            n_slots, count = _follow(waiting, 0, count, words, into, n_slots), 0
    return n_slots


@lean_helper
def _spread_long_rows(
    csr: Csr, nodes: Array, words: Array, into: Reached, waiting: Waiting, n_hubs: int
) -> int:
    n_slots, (tails, heads, filled, hub_words) = FIRST_SLOT, waiting
    for row in range(len(nodes)):
        prefetch(csr.indptr, nodes[min(row + 4 * ROWS_AHEAD, len(nodes) - 1)])
        ahead = nodes[min(row + ROWS_AHEAD, len(nodes) - 1)]
        for line in steps(0, min(row_length(csr, ahead) // LINE_ENTRIES + 1, LINES_AHEAD)):
            prefetch(csr.indices, csr.indptr[ahead] + LINE_ENTRIES * (line + 1))
        if row_length(csr, nodes[row]) <= BLOCK:
            continue
        word = load(words, row)
        for entry in steps(csr.indptr[nodes[row]], csr.indptr[nodes[row] + 1]):
            node = csr.indices[entry]
            if node < n_hubs:
                store(hub_words, node, load(hub_words, node) | word)
                continue
            tile = np.uint64(node >> TILE_BITS)
            start, count = (wide(tile) + 1) * BUCKET_LENGTH, filled[tile]
            tails[np.uint64(start + count)], heads[np.uint64(start + count)] = row, node
            filled[tile] = count + 1
            if count + 1 == BUCKET_LENGTH:
                n_slots, filled[tile] = _follow(waiting, start, count + 1, words, into, n_slots), 0
    for hub in steps(0, n_hubs):
        if not is_empty(hub_words, hub):
            n_slots = join(into, hub, hub_words, hub, n_slots)
            store(hub_words, hub, zero_word())
    for tile in steps(0, len(filled)):
        start = (wide(tile) + 1) * BUCKET_LENGTH
        n_slots, filled[tile] = _follow(waiting, start, filled[tile], words, into, n_slots), 0
    return n_slots


@lean_helper
def spread(csr: Csr, nodes: Array, words: Array, into: Reached, waiting: Waiting) -> int:
    """Join the word of each of `nodes` into its neighbours' words. Gives the slots now in use."""
    long_entries, n_slots = 0, FIRST_SLOT
    for row in steps(0, len(nodes)):
        prefetch(csr.indices, csr.indptr[nodes[row]])
        length = row_length(csr, nodes[row])
        long_entries += length * (length > BLOCK)
    if long_entries:
        # The hubs' array must be searched afterwards, which few links would not repay.
        n_hubs = min(len(waiting.hub_words), long_entries // 4)
        n_slots = _spread_long_rows(csr, nodes, words, into, waiting, n_hubs)
    return _spread_short_rows(csr, nodes, words, into, n_slots, waiting)


@lean_helper
def forget(reached: Reached, n_slots: int) -> None:
    for slot in steps(FIRST_SLOT, n_slots):
        reached.slots[reached.nodes[slot]] = NO_SOURCE
