"""Triangles and rings for a bundle of 512 sources at once, each of them one bit of a wide word.

A node's word says which sources have it as a neighbour, or in their *ball*, the nodes within two
steps. A link lies inside for the sources in `word[tail] & word[head]`, so adding up these words
counts the links for all sources together. A ring is a ball without the source and its neighbours.

Memory for each thread: 36 bytes a node, and 68 for each node that a bundle reaches.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.common_hubs import LINKS, SIZE, Base, new_base, update_base
from fastbta.kernels.graph.layouts import Counts, Oriented, Routes, entries, head_span, row_length
from fastbta.kernels.graph.spreading import (
    CACHED_SLOTS,
    FIRST_SLOT,
    SLOTS_AHEAD,
    Reached,
    Waiting,
    forget,
    join,
    new_reached,
    new_waiting,
    spread,
)
from fastbta.kernels.simd.counters import (
    add_multiple,
    add_pairs,
    add_words,
    new_counter,
    read_counter,
)
from fastbta.kernels.simd.machine import (
    BLOCK,
    LIMBS,
    WORD_BITS,
    copy_block,
    fill_block,
    new_words,
    prefetch,
    steps,
    wide,
)
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

LIST_LENGTH = 512

_OWN_BITS = new_words(WORD_BITS, np.empty)
_OWN_BITS[:] = np.packbits(np.eye(WORD_BITS, dtype=bool), axis=1, bitorder="little").view("<u8")


class Adder(NamedTuple):
    counter: Array
    tails: Array  # of the links that wait to be counted
    heads: Array
    carries: Array


class Scratch(NamedTuple):
    own_bits: Array  # the word of each source alone
    near: Reached
    ball: Reached
    base: Base
    waiting: Waiting
    adder: Adder
    sizes: Array  # a counter of the nodes in each ball


def new_scratch(n_nodes: int, longest_row: int, has_hubs_first: bool) -> Scratch:
    length = LIST_LENGTH + longest_row + 3 * BLOCK
    tails, heads = np.empty((2, length), np.uint32)
    return Scratch(
        _OWN_BITS,
        near=new_reached(n_nodes),
        ball=new_reached(n_nodes),
        base=new_base(n_nodes),
        waiting=new_waiting(n_nodes, has_hubs_first),
        adder=Adder(new_counter(), tails, heads, new_words(length // 8 + 8, np.empty)),
        sizes=new_counter(),
    )


@lean_helper
def _add_listed(reached: Reached, adder: Adder, count: int, is_large: bool) -> None:
    counter, tails, heads, carries = adder
    if is_large:
        for link in steps(0, count):
            heads[link] = slot = reached.slots[heads[link]]
            prefetch(reached.words, slot * LIMBS)
    else:
        for link in range(count):
            heads[np.uint64(link)] = reached.slots[heads[np.uint64(link)]]
    add_pairs(counter, reached.words, tails, heads, count, carries)


@lean_helper
def _add_links(
    links: Oriented,
    reached: Reached,
    first: int,
    stop: int,
    n_slots: int,
    inward: Array,
    adder: Adder,
) -> None:
    """Count the links under the nodes of a range of slots, and their `inward` ones, if any.

    The rows are flattened into one list, as in `scan.py`.
    """
    tails, heads, count, is_large = adder.tails, adder.heads, 0, n_slots > CACHED_SLOTS
    for slot in steps(first, stop):
        if slot + 2 * SLOTS_AHEAD < n_slots:
            prefetch(links.places, reached.nodes[slot + 2 * SLOTS_AHEAD])
            start, length = head_span(links, reached.nodes[slot + SLOTS_AHEAD])
            prefetch(links.heads, start)
            if is_large:
                prefetch(links.heads, start + length)
                prefetch(inward, reached.nodes[slot + SLOTS_AHEAD])
                prefetch(reached.words, (slot + SLOTS_AHEAD) * LIMBS)
        node = reached.nodes[slot]
        start, length = head_span(links, node)
        copy_block(links.heads, start, heads, count)
        fill_block(tails, count, slot)
        for block in steps(1, (length + BLOCK - 1) >> 3):
            copy_block(links.heads, start + block * BLOCK, heads, count + block * BLOCK)
            fill_block(tails, count + block * BLOCK, slot)
        count += length
        if len(inward):
            # A link from the base is inside wherever this node is, like a link to itself.
            fill_block(heads, count, node)
            fill_block(tails, count, slot)
            if inward[node] <= BLOCK:
                count += wide(inward[node])
            else:
                add_multiple(adder.counter, reached.words, slot, wide(inward[node]))
        if count >= LIST_LENGTH or slot + 1 == stop:
            _add_listed(reached, adder, count, is_large)
            count = 0


@lean_helper
def _count_rings(
    routes: Routes, sources: Array, counts: Counts, scratch: Scratch, n_near: int
) -> None:
    _, near, ball, base, waiting, adder, sizes = scratch
    nodes, words = near.nodes[FIRST_SLOT:n_near], near.words[FIRST_SLOT:]
    n_slots = spread(routes.second_step, nodes, words, ball, waiting)
    for index in range(len(sources)):
        source, degrees = sources[index], 0
        for entry in entries(routes.second_step, source):
            degrees += wide(routes.degrees[routes.second_step.indices[entry]])
        is_in_ball = wide(ball.words[ball.slots[source], index >> 6]) >> (index & 63) & 1
        n_inner = row_length(routes.second_step, source) + is_in_ball
        counts.ring_sizes[index] = base.totals[SIZE] - n_inner
        counts.ring_links[index] = base.totals[LINKS] - (degrees - counts.triangles[index])

    inward = base.inward[: len(base.inward) * (base.totals[SIZE] > 0)]
    for first in range(FIRST_SLOT, n_slots, LIST_LENGTH):  # so that each word is fetched only once
        stop = min(first + LIST_LENGTH, n_slots)
        _add_links(routes.links, ball, first, stop, n_slots, inward, adder)
        add_words(sizes, 0, ball.words[first:], stop - first, adder.carries)
    read_counter(adder.counter, counts.ring_links)
    read_counter(sizes, counts.ring_sizes)
    forget(ball, n_slots)


@lean_kernel
def count_by_bundles(
    routes: Routes,
    sources: Array,
    counts: Counts,
    knows_triangles: bool,
    scratch: Scratch,
    start: int,
    stop: int,
) -> None:
    """For a range of bundles, fill the triangles unless they are known, and any rings in `counts`.

    A bundle costs a step for each link of a neighbour and each link under a node reached, however
    many sources share them. The base may be left filled: it suits any later range.
    """
    own_bits, near, ball, base, waiting, adder, _ = scratch
    for bundle in range(start, stop):
        own = slice(bundle * WORD_BITS, (bundle + 1) * WORD_BITS)
        members = sources[own]
        part = Counts(counts.triangles[own], counts.ring_sizes[own], counts.ring_links[own])
        n_near = spread(routes.first_step, members, own_bits, near, waiting)
        if not knows_triangles:
            for index in range(len(members)):
                part.triangles[index] = 0
            _add_links(routes.links, near, FIRST_SLOT, n_near, n_near, base.inward[:0], adder)
            read_counter(adder.counter, part.triangles)
        if len(counts.ring_sizes):
            for index in steps(0, len(members)):
                n_near = join(near, members[index], own_bits, index, n_near)
            n_near = update_base(routes, members[0], base, near, n_near, ball)
            _count_rings(routes, members, part, scratch, n_near)
        forget(near, n_near)
