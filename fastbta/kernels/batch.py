"""Triangles and ring links for 512 sources at once, each source a bit of one wide word.

Every node that a batch reaches gets a slot, whose word says in whose neighbourhood or ring the node
lies. A link is inside for the sources in `word[tail] & word[head]`. These words are added up in
bit-sliced counters by carry-save adders (Harley and Seal), at five logical operations a word.

Memory for each thread: 4 bytes a node, and up to 132 for each node that one batch reaches.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.jit import Array, lean_helper, lean_kernel
from fastbta.kernels.machine import (
    BLOCK,
    LIMBS,
    WORD_BITS,
    Word,
    copy_block,
    fill_block,
    load,
    store,
    wide,
    zero_word,
    zero_words,
)
from fastbta.kernels.rows import Oriented, Routes, Rows, entries, head_span

FLAT_LENGTH = 1024
COUNTER_BITS = 42

Digits = tuple[Word, Word, Word]


class Scratch(NamedTuple):
    slots: Array  # of each node; 0, whose words stay empty, if the batch has not reached it
    nodes: Array  # in each slot
    near: Array  # the sources that a slot is beside
    ring: Array  # the sources in whose ring a slot lies
    tails: Array  # slots, and
    heads: Array  # nodes, of the links that wait to be counted
    carries: Array
    counter: Array  # row b holds bit b of every source's count


def new_scratch(n_nodes: int, longest_row: int) -> Scratch:
    flat_length, n_slots = FLAT_LENGTH + longest_row + BLOCK, n_nodes + 1 + BLOCK
    return Scratch(
        slots=np.zeros(n_nodes, np.uint32),
        nodes=np.empty(n_slots, np.uint32),
        near=zero_words(n_slots),
        ring=zero_words(n_slots),
        tails=np.empty(flat_length, np.uint32),
        heads=np.empty(flat_length, np.uint32),
        carries=zero_words(flat_length // 8 + 8),
        counter=zero_words(COUNTER_BITS),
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
def _count_words(words: Array, count: int, counter: Array, bit: int) -> None:
    """Add the first words, each worth 2**bit, to the counter. Their carries overwrite them."""
    while count > 1 or (count == 1 and not _is_empty(words, 0)):
        _clear(words, count, (count + 7) & -8)
        count = (count + 7) >> 3
        digits = _load_digits(counter, bit)
        for group in range(count):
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
def _count_waiting(words: Array, scratch: Scratch, count: int) -> None:
    """The hot loop: add the waiting links to the counter."""
    slots, tails, heads = scratch.slots, scratch.tails, scratch.heads
    fill_block(tails, count, 0)
    fill_block(heads, count, 0)
    n_groups = (count + 7) >> 3
    digits = _load_digits(scratch.counter, 0)
    for group in range(n_groups):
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
    _store_digits(scratch.counter, 0, digits)
    _count_words(scratch.carries, n_groups, scratch.counter, 3)


@lean_helper
def _count_links(links: Oriented, words: Array, scratch: Scratch, n_slots: int) -> None:
    """Add every link under a slot to the counter, flattening the rows as `scan.py` does."""
    waiting = 0
    for slot in range(1, n_slots):
        start, length = head_span(links, scratch.nodes[slot])
        copy_block(links.heads, start, scratch.heads, waiting)
        fill_block(scratch.tails, waiting, slot)
        for done in range(BLOCK, length, BLOCK):
            copy_block(links.heads, start + done, scratch.heads, waiting + done)
            fill_block(scratch.tails, waiting + done, slot)
        waiting += length
        if waiting >= FLAT_LENGTH or slot == n_slots - 1:
            _count_waiting(words, scratch, waiting)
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
def _claim_slot(slots: Array, nodes: Array, node: int, n_slots: int) -> tuple[int, int]:
    """A node's slot, the next free one if it has none, and the slots now in use."""
    slot = wide(slots[node])
    is_new = wide(slot == 0)
    slots[node] = slot = slot + n_slots * is_new
    nodes[np.uint64(n_slots)] = node
    return slot, n_slots + is_new


@lean_helper
def _bit_of(source: int) -> np.uint64:
    return np.uint64(1) << np.uint64(source & 63)


@lean_helper
def _mark_neighbours(rows: Rows, sources: Array, scratch: Scratch) -> int:
    n_slots = 1
    for source in range(len(sources)):
        limb, bit = source >> 6, _bit_of(source)
        for entry in entries(rows, sources[source]):
            slot, n_slots = _claim_slot(scratch.slots, scratch.nodes, rows.targets[entry], n_slots)
            scratch.near[np.uint64(slot), limb] |= bit
    return n_slots


@lean_helper
def _mark_rings(rows: Rows, sources: Array, scratch: Scratch, n_near: int) -> int:
    slots, nodes, near, ring, n_slots = (
        scratch.slots,
        scratch.nodes,
        scratch.near,
        scratch.ring,
        n_near,
    )
    for neighbour in range(1, n_near):
        beside = load(near, neighbour)
        for entry in entries(rows, nodes[neighbour]):
            slot, n_slots = _claim_slot(slots, nodes, rows.targets[entry], n_slots)
            store(ring, slot, load(ring, slot) | beside)
    for neighbour in range(1, n_near):
        beside = load(near, neighbour)
        store(ring, neighbour, (load(ring, neighbour) | beside) ^ beside)
    for source in range(len(sources)):
        ring[slots[sources[source]], source >> 6] &= ~_bit_of(source)
    return n_slots


@lean_kernel
def count_batches(
    routes: Routes,
    sources: Array,
    sizes: Array,
    inner_links: Array,
    scratch: Scratch,
    start: int,
    stop: int,
) -> None:
    """For a range of batches, fill in the size of each source's ring and the links inside it.

    If `sizes` is empty, count the links among the neighbours instead. A batch costs a step for each
    link of a neighbour and each link under a node reached, however many sources share them.
    """
    of_rings = len(sizes) > 0
    words = scratch.ring if of_rings else scratch.near
    for batch in range(start, stop):
        own = slice(batch * WORD_BITS, (batch + 1) * WORD_BITS)
        n_slots = n_near = _mark_neighbours(routes.first_step, sources[own], scratch)
        if of_rings:
            n_slots = _mark_rings(routes.second_step, sources[own], scratch, n_near)
        _count_links(routes.links, words, scratch, n_slots)
        _read_counter(scratch.counter, inner_links[own])
        if of_rings:
            _count_words(scratch.ring, n_slots, scratch.counter, 0)
            _read_counter(scratch.counter, sizes[own])
            _clear(scratch.ring, 0, n_slots)
        _clear(scratch.near, 0, n_near)
        for slot in range(1, n_slots):
            scratch.slots[scratch.nodes[slot]] = 0
