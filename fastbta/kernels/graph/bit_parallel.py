"""Triangles and ring links for 512 sources at once, each source a bit of one wide word.

Each node that a bundle reaches gets a slot, whose word says in whose neighbourhood or ring the node
lies. A link is inside for the sources in `word[tail] & word[head]`. These words are added up in
bit-sliced counters by carry-save adders (Harley and Seal), at five logical operations a word.

Memory for each thread: 4 bytes a node, and up to 132 more for the nodes that a bundle may reach.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import (
    Counts,
    Csr,
    Oriented,
    Routes,
    entries,
    head_span,
    row_length,
)
from fastbta.kernels.simd.machine import (
    BLOCK,
    LIMBS,
    WORD_BITS,
    Word,
    copy_block,
    fill_block,
    load,
    new_words,
    prefetch,
    steps,
    store,
    wide,
    zero_word,
)
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

FLAT_LENGTH = 1024
COUNTER_BITS = 42

_OWN_BITS = new_words(WORD_BITS, np.empty)
_OWN_BITS[:] = np.packbits(np.eye(WORD_BITS, dtype=bool), axis=1, bitorder="little").view("<u8")

Digits = tuple[Word, Word, Word]


class Scratch(NamedTuple):
    slots: Array  # of each node; 0, whose words stay empty, if the bundle has not reached it
    nodes: Array  # in each slot
    own_bits: Array  # of each source
    near: Array  # the sources that a slot is beside
    ring: Array  # the sources in whose ring a slot lies
    n_zeroed: Array  # of those two; most bundles reach only a small part of a large graph
    tails: Array  # slots, and
    heads: Array  # nodes, of the links that wait to be counted
    carries: Array
    triangle_counter: Array  # row b holds bit b of every source's count
    ring_counter: Array


def new_scratch(n_nodes: int, longest_row: int) -> Scratch:
    flat_length, n_slots = FLAT_LENGTH + longest_row + BLOCK, n_nodes + 1 + BLOCK
    return Scratch(
        slots=np.zeros(n_nodes, np.uint32),
        nodes=np.empty(n_slots, np.uint32),
        own_bits=_OWN_BITS,
        near=new_words(n_slots, np.empty),
        ring=new_words(n_slots, np.empty),
        n_zeroed=np.zeros(1, np.int64),
        tails=np.empty(flat_length, np.uint32),
        heads=np.empty(flat_length, np.uint32),
        carries=new_words(flat_length // 8 + 8, np.empty),
        triangle_counter=new_words(COUNTER_BITS, np.zeros),
        ring_counter=new_words(COUNTER_BITS, np.zeros),
    )


@lean_helper
def _add_three(a: Word, b: Word, c: Word) -> tuple[Word, Word]:
    """Bit by bit, the sum's low digit and its carry."""
    odd = a ^ b
    return odd ^ c, (a & b) | (odd & c)


@lean_helper
def _add_eight(digits: Digits, words: tuple[Word, ...]) -> tuple[Digits, Word]:
    """Add eight words to a three-digit counter; the carry is worth eight."""
    ones, twos, fours = digits
    ones, two = _add_three(words[0], words[1], ones)
    ones, other_two = _add_three(words[2], words[3], ones)
    twos, four = _add_three(two, other_two, twos)
    ones, two = _add_three(words[4], words[5], ones)
    ones, other_two = _add_three(words[6], words[7], ones)
    twos, other_four = _add_three(two, other_two, twos)
    fours, eight = _add_three(four, other_four, fours)
    return (ones, twos, fours), eight


@lean_helper
def _load_digits(counter: Array, bit: int) -> Digits:
    return load(counter, bit), load(counter, bit + 1), load(counter, bit + 2)


@lean_helper
def _store_digits(counter: Array, bit: int, digits: Digits) -> None:
    for place in range(3):
        store(counter, bit + place, digits[place])


@lean_helper
def _is_empty(words: Array, row: int) -> bool:
    bits = words[row, 0]
    for limb in range(1, LIMBS):
        bits |= words[row, limb]
    return bool(bits == 0)


@lean_helper
def _clear(words: Array, start: int, stop: int) -> None:
    for row in range(start, stop):
        store(words, row, zero_word())


@lean_helper
def _remove(words: Array, row: int, bits: Word) -> None:
    store(words, row, (load(words, row) | bits) ^ bits)


@lean_helper
def _count_words(words: Array, count: int, counter: Array, bit: int) -> None:
    """Add the first words, each worth 2**bit, to the counter. Their carries overwrite them."""
    while count > 1 or (count == 1 and not _is_empty(words, 0)):
        _clear(words, count, (count + 7) & -8)
        count = (count + 7) >> 3
        digits = _load_digits(counter, bit)
        for group in steps(0, count):
            at = 8 * group
            eight = (
                load(words, at), load(words, at + 1), load(words, at + 2), load(words, at + 3),
                load(words, at + 4), load(words, at + 5), load(words, at + 6), load(words, at + 7),
            )  # fmt: skip
            digits, carry = _add_eight(digits, eight)
            store(words, group, carry)
        _store_digits(counter, bit, digits)
        bit += 3


@lean_helper
def _inside(words: Array, slots: Array, tails: Array, heads: Array, link: int) -> Word:
    """The sources for which both ends of a waiting link are inside."""
    return load(words, tails[np.uint64(link)]) & load(words, slots[heads[np.uint64(link)]])


@lean_helper
def _count_waiting(words: Array, counter: Array, scratch: Scratch, count: int) -> None:
    """The hot loop: add the waiting links to the counter."""
    slots, tails, heads = scratch.slots, scratch.tails, scratch.heads
    fill_block(tails, count, 0)
    fill_block(heads, count, 0)
    n_groups = (count + 7) >> 3
    digits = _load_digits(counter, 0)
    for group in steps(0, n_groups):
        at = 8 * group
        eight = (
            _inside(words, slots, tails, heads, at),
            _inside(words, slots, tails, heads, at + 1),
            _inside(words, slots, tails, heads, at + 2),
            _inside(words, slots, tails, heads, at + 3),
            _inside(words, slots, tails, heads, at + 4),
            _inside(words, slots, tails, heads, at + 5),
            _inside(words, slots, tails, heads, at + 6),
            _inside(words, slots, tails, heads, at + 7),
        )
        digits, carry = _add_eight(digits, eight)
        store(scratch.carries, group, carry)
    _store_digits(counter, 0, digits)
    _count_words(scratch.carries, n_groups, counter, 3)


@lean_helper
def _count_links(
    links: Oriented, counts: Counts, scratch: Scratch, n_near: int, n_slots: int
) -> None:
    """Add every link under a slot to the counters, flattening the rows as `scan.py` does."""
    waiting = 0
    for slot in steps(1, n_slots):
        start, length = head_span(links, scratch.nodes[slot])
        copy_block(links.heads, start, scratch.heads, waiting)
        fill_block(scratch.tails, waiting, slot)
        for block in steps(1, (length + BLOCK - 1) >> 3):
            copy_block(links.heads, start + block * BLOCK, scratch.heads, waiting + block * BLOCK)
            fill_block(scratch.tails, waiting + block * BLOCK, slot)
        waiting += length
        if waiting >= FLAT_LENGTH or slot + 1 == n_near or slot + 1 == n_slots:
            if len(counts.triangles) and slot < n_near:
                _count_waiting(scratch.near, scratch.triangle_counter, scratch, waiting)
            if len(counts.ring_sizes):
                _count_waiting(scratch.ring, scratch.ring_counter, scratch, waiting)
            waiting = 0


@lean_helper
def _read_counter(counter: Array, counts: Array) -> None:
    """Move the counter into `counts`, leaving it zero."""
    for source in range(len(counts)):
        counts[source] = 0
    for bit in range(COUNTER_BITS):
        if not _is_empty(counter, bit):
            for limb in range((len(counts) + 63) >> 6):
                bits, part = np.int64(counter[bit, limb]), counts[64 * limb : 64 * limb + 64]
                for source in range(len(part)):
                    part[source] += (bits >> source & 1) << bit
            store(counter, bit, zero_word())


@lean_helper
def _claim_slot(scratch: Scratch, node: int, n_slots: int) -> tuple[int, int]:
    """A node's slot, and the slots now in use. Whether it is new is a toss-up, so no branch."""
    slot = wide(scratch.slots[node])
    is_new = wide(slot == 0)
    scratch.slots[node] = slot = slot + n_slots * is_new
    scratch.nodes[np.uint64(n_slots)] = node
    return slot, n_slots + is_new


@lean_helper
def _spread_waiting(words: Array, into: Array, scratch: Scratch, count: int, n_slots: int) -> int:
    for link in steps(0, count):
        slot, n_slots = _claim_slot(scratch, scratch.heads[link], n_slots)
        store(into, slot, load(into, slot) | load(words, scratch.tails[link]))
    return n_slots


@lean_helper
def _spread(
    csr: Csr, nodes: Array, words: Array, into: Array, scratch: Scratch, n_slots: int
) -> int:
    """Join the word of each of `nodes` into its neighbours' words. Gives the slots now in use."""
    waiting = 0
    for index in steps(0, len(nodes)):
        start, length = csr.indptr[nodes[index]], row_length(csr, nodes[index])
        if length <= BLOCK and start + BLOCK <= len(csr.indices):
            copy_block(csr.indices, start, scratch.heads, waiting)
            fill_block(scratch.tails, waiting, index)
            waiting += length
        else:
            word = load(words, index)
            for entry in steps(start, start + length):
                node = csr.indices[entry]
                slot = wide(scratch.slots[node])
                if slot == 0:
                    scratch.slots[node] = slot = n_slots
                    scratch.nodes[slot] = node
                    n_slots += 1
                store(into, slot, load(into, slot) | word)
        if waiting >= FLAT_LENGTH or index + 1 == len(nodes):
            n_slots = _spread_waiting(words, into, scratch, waiting, n_slots)
            waiting = 0
    return n_slots


@lean_helper
def _gather(csr: Csr, scratch: Scratch, n_slots: int) -> int:
    """What spreading `near` into `ring` does, but asked of every node: no link costs a store."""
    for node in steps(0, len(scratch.slots)):
        word = zero_word()
        for entry in entries(csr, node):
            word = word | load(scratch.near, scratch.slots[csr.indices[entry]])
        slot, n_slots = _claim_slot(scratch, node, n_slots)
        store(scratch.ring, slot, word)
    return n_slots


@lean_helper
def _make_room(csr: Csr, nodes: Array, scratch: Scratch, n_slots: int) -> int:
    """Zero all the words that spreading from `nodes` could reach; gives their number of links."""
    walks = 0
    for index in steps(0, len(nodes)):
        prefetch(csr.indices, csr.indptr[nodes[index]])
        walks += row_length(csr, nodes[index])
    needed = min(n_slots + walks + BLOCK, len(scratch.near))
    _clear(scratch.near, scratch.n_zeroed[0], needed)
    _clear(scratch.ring, scratch.n_zeroed[0], needed)
    scratch.n_zeroed[0] = max(scratch.n_zeroed[0], needed)
    return walks


@lean_helper
def _mark_neighbours(csr: Csr, sources: Array, scratch: Scratch) -> int:
    _make_room(csr, sources, scratch, 1)
    return _spread(csr, sources, scratch.own_bits, scratch.near, scratch, 1)


@lean_helper
def _mark_rings(routes: Routes, sources: Array, scratch: Scratch, n_near: int) -> int:
    near, ring, csr = scratch.near, scratch.ring, routes.second_step
    walks = _make_room(csr, scratch.nodes[1:n_near], scratch, n_near)
    is_symmetric = len(csr.indices) == len(routes.first_step.indices)  # not thinned
    # Gathering gives every node a slot; so many walks have made room for that.
    if is_symmetric and walks > len(csr.indices) // 2 + 4 * len(scratch.slots):
        n_slots = _gather(csr, scratch, n_near)
    else:
        n_slots = _spread(csr, scratch.nodes[1:n_near], near[1:], ring, scratch, n_near)
    for slot in steps(1, n_near):
        _remove(ring, slot, load(near, slot))
    for source in steps(0, len(sources)):
        _remove(ring, scratch.slots[sources[source]], load(scratch.own_bits, source))
    return n_slots


@lean_kernel
def count_by_bundles(
    routes: Routes, sources: Array, counts: Counts, scratch: Scratch, start: int, stop: int
) -> None:
    """Fill the `counts` that are not empty, for a range of bundles.

    A bundle costs a step for each link of a neighbour and each link under a node reached, however
    many sources share them.
    """
    for bundle in range(start, stop):
        own = slice(bundle * WORD_BITS, (bundle + 1) * WORD_BITS)
        n_near = _mark_neighbours(routes.first_step, sources[own], scratch)
        has_rings = len(counts.ring_sizes) > 0
        n_slots = _mark_rings(routes, sources[own], scratch, n_near) if has_rings else n_near
        _count_links(routes.links, counts, scratch, n_near, n_slots)
        _read_counter(scratch.triangle_counter, counts.triangles[own])
        if has_rings:
            _read_counter(scratch.ring_counter, counts.ring_links[own])
            _count_words(scratch.ring, n_slots, scratch.ring_counter, 0)
            _read_counter(scratch.ring_counter, counts.ring_sizes[own])
            _clear(scratch.ring, 0, n_slots)
        _clear(scratch.near, 0, n_near)
        for slot in steps(1, n_slots):
            scratch.slots[scratch.nodes[slot]] = 0
