"""Triangles and ring links, one source at a time: mark the nodes, then scan their oriented rows.

Rows are short and of unforeseeable length, so a loop over each would mispredict once a row. They
are copied in whole blocks to one flat list instead, and that is scanned.

Sources beside the same hub share most of their ring. The neighbours of such hubs form a *base*
whose links stay counted from one source to the next, which makes a star or a wheel linear.

Memory for each thread: 1 byte a node, and 9 more where there are hubs.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.jit import Array, lean_helper, lean_kernel
from fastbta.kernels.machine import BLOCK, copy_block, fill_block, prefetch, steps, wide
from fastbta.kernels.planning import HUB_DEGREE, SHARING_RUN
from fastbta.kernels.rows import (
    Counts,
    Oriented,
    Routes,
    Rows,
    entries,
    head_entries,
    head_span,
    row_length,
)

FLAT_LENGTH = 2048
SIEVE_MASK = 2**15 - 1
MOST_SIFTED = 1000  # beyond this, too many blocks would pass the sieve
SIEVE_FROM_NODES = 2_000_000
IN_RING, BESIDE = 1, 2
N_HUBS, SIZE, LINKS = range(3)


class Scratch(NamedTuple):
    marks: Array
    members: Array
    flat: Array
    sieve: Array  # marks by their low bits alone, which stay in the cache; empty if `marks` does


class Base(NamedTuple):
    hubs: Array
    is_hub: Array
    cover: Array  # how many of the hubs a node is beside
    inward: Array  # the oriented links that reach a node from the base
    totals: Array  # indexed by N_HUBS, SIZE and LINKS


def new_scratch(n_nodes: int, longest_row: int) -> Scratch:
    flat = np.empty(FLAT_LENGTH + longest_row + BLOCK, np.uint32)
    marks, members = np.zeros(n_nodes + 1, np.uint8), np.empty(n_nodes + BLOCK, np.uint32)
    sieve = np.zeros(SIEVE_MASK + 1 if n_nodes >= SIEVE_FROM_NODES else 0, np.uint8)
    return Scratch(marks, members, flat, sieve)


def new_base(n_nodes: int) -> Base:
    hubs, cover, inward = (np.zeros(n_nodes + spare, np.uint32) for spare in (0, 0, 1))
    return Base(hubs, np.zeros(n_nodes, np.uint8), cover, inward, np.zeros(3, np.int64))


@lean_helper
def _sum_at(values: Array, places: Array, count: int, shift: int, sieve: Array) -> int:
    """The sum of `values >> shift` at the first places, read a whole block at a time.

    Unless `sieve` is empty, blocks of which no place is flagged in it are passed over.
    """
    fill_block(places, count, len(values) - 1)  # the spare last value, always 0
    total = 0
    for block in steps(0, (count + BLOCK - 1) // BLOCK):
        flags = 1
        if len(sieve):
            flags = 0
            for index in range(BLOCK):
                flags |= wide(sieve[places[np.uint64(block * BLOCK + index)] & SIEVE_MASK])
        if flags:
            for index in range(BLOCK):
                total += wide(values[places[np.uint64(block * BLOCK + index)]]) >> shift
    return total


@lean_helper
def _set_flags(sieve: Array, nodes: Array, value: int) -> None:
    for index in steps(0, len(nodes) if len(sieve) else 0):
        sieve[nodes[index] & SIEVE_MASK] = value


@lean_helper
def _marked_heads(links: Oriented, nodes: Array, scratch: Scratch, shift: int, sift: bool) -> int:
    """The sum of `marks >> shift` at the heads of the links under `nodes`.

    `sift` says that only `nodes` themselves can count, so that the sieve may be used.
    """
    marks, flat = scratch.marks, scratch.flat
    sieve = scratch.sieve[: len(scratch.sieve) * (sift and len(nodes) <= MOST_SIFTED)]
    _set_flags(sieve, nodes, 1)
    total = filled = 0
    for index in steps(0, len(nodes)):
        start, length = head_span(links, nodes[index])
        copy_block(links.heads, start, flat, filled)
        for block in steps(1, (length + BLOCK - 1) >> 3):
            copy_block(links.heads, start + block * BLOCK, flat, filled + block * BLOCK)
        filled += length
        if filled >= FLAT_LENGTH or index + 1 == len(nodes):
            total += _sum_at(marks, flat, filled, shift, sieve)
            filled = 0
    _set_flags(sieve, nodes, 0)
    return total


@lean_helper
def _prefetch_heads(links: Oriented, nodes: Array) -> None:
    for index in steps(0, len(nodes)):
        start, _ = head_span(links, nodes[index])
        prefetch(links.heads, start)
        prefetch(links.heads, start + BLOCK - 1)


@lean_helper
def _is_beside(rows: Rows, node: int, other: int) -> bool:
    low, high = wide(rows.offsets[node]), wide(rows.offsets[node + 1])
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if rows.targets[middle] <= other else (low, middle)
    return bool(low < high and rows.targets[low] == other)


@lean_helper
def _move(links: Oriented, base: Base, marks: Array, node: int, change: int) -> None:
    """Put a node into the base (`change` 1) or take it out (-1), keeping the totals true."""
    inside = wide(base.inward[node])
    for entry in head_entries(links, node):
        head = links.heads[entry]
        inside += wide(marks[head])
        base.inward[head] = wide(base.inward[head]) + change
    marks[node] = change > 0
    base.totals[SIZE] += change
    base.totals[LINKS] += change * inside


@lean_helper
def _move_hub(routes: Routes, base: Base, marks: Array, hub: int, change: int) -> None:
    base.is_hub[hub] = change > 0
    for entry in entries(routes.second_step, hub):
        node = routes.second_step.targets[entry]
        before = wide(base.cover[node])
        base.cover[node] = before + change
        if before == 0 or before + change == 0:
            _move(routes.links, base, marks, node, change)


@lean_helper
def _choose_hubs(routes: Routes, base: Base, marks: Array, sources: Array, index: int) -> None:
    """Drop the hubs that this source lacks, and adopt those that the next sources share with it."""
    rows, kept = routes.first_step, 0
    for place in steps(0, base.totals[N_HUBS]):
        hub = base.hubs[place]
        if _is_beside(rows, sources[index], hub):
            base.hubs[kept] = hub
            kept += 1
        else:
            _move_hub(routes, base, marks, hub, -1)
    if index + SHARING_RUN < len(sources):
        for entry in entries(rows, sources[index]):
            hub = rows.targets[entry]
            if (
                row_length(routes.second_step, hub) >= HUB_DEGREE
                and not base.is_hub[hub]
                and _is_beside(rows, sources[index + 1], hub)
                and _is_beside(rows, sources[index + SHARING_RUN], hub)
            ):
                _move_hub(routes, base, marks, hub, 1)
                base.hubs[kept] = hub
                kept += 1
    base.totals[N_HUBS] = kept


@lean_helper
def _move_closest(routes: Routes, base: Base, marks: Array, source: int, change: int) -> None:
    """Move the source and its neighbours, which are never in its ring, out of the base or back."""
    rows = routes.first_step
    for entry in range(rows.offsets[source] - 1, rows.offsets[source + 1]):
        node = source if entry < rows.offsets[source] else rows.targets[entry]
        if base.cover[node]:
            _move(routes.links, base, marks, node, change)


@lean_helper
def _set_marks(marks: Array, nodes: Array, value: int) -> None:
    for index in steps(0, len(nodes)):
        marks[nodes[index]] = value


@lean_helper
def _collect_ring(routes: Routes, base: Base, scratch: Scratch, source: int) -> int:
    """Mark and list the unmarked nodes that are two steps away, and count them."""
    first_step, second_step, links = routes
    marks, has_base, size = scratch.marks, base.totals[N_HUBS] > 0, 0
    for entry in entries(first_step, source):
        neighbour = first_step.targets[entry]
        if has_base and base.is_hub[neighbour]:
            continue
        for onward in entries(second_step, neighbour):
            node = second_step.targets[onward]
            prefetch(links.places, node)
            scratch.members[np.uint64(size)] = node  # kept only if new
            size += wide(marks[node] == 0)
            marks[node] = IN_RING
    return size


@lean_helper
def _prefetch_ahead(routes: Routes, marks: Array, sources: Array, index: int, rings: bool) -> None:
    """Request the rows of the next source's neighbours, and where to find those after that."""
    first_step, second_step, links = routes
    if index + 2 < len(sources):
        for entry in entries(first_step, sources[index + 2]):
            prefetch(links.places, first_step.targets[entry])
            prefetch(marks, first_step.targets[entry])
            if rings:
                prefetch(second_step.offsets, first_step.targets[entry])
        offsets, following = first_step.offsets, sources[index + 1]
        neighbours = first_step.targets[offsets[following] : offsets[following + 1]]
        _prefetch_heads(links, neighbours)
        for place in steps(0, len(neighbours) if rings else 0):
            prefetch(second_step.targets, second_step.offsets[neighbours[place]])
            prefetch(second_step.targets, second_step.offsets[neighbours[place] + 1] - 1)


@lean_kernel
def count_by_scans(
    routes: Routes,
    sources: Array,
    counts: Counts,
    is_scattered: bool,
    scratch: Scratch,
    base: Base,
    start: int,
    stop: int,
) -> None:
    """Fill the `counts` that are not empty. Hubs are looked for if `base` has room for them.

    Costs a step for each walk of two links and each link under the ring, except through a hub that
    consecutive sources share. The base may be left filled: it suits any later range.
    """
    rows, marks, members = routes.first_step, scratch.marks, scratch.members
    for index in steps(start, stop):
        source, size = sources[index], 0
        if is_scattered:
            _prefetch_ahead(routes, marks, sources, index, len(counts.ring_sizes) > 0)
        if len(counts.ring_sizes) == 0 and row_length(rows, source) < 2:
            counts.triangles[index] = 0
            continue
        if len(base.hubs):
            _choose_hubs(routes, base, marks, sources, index)
        has_base = base.totals[N_HUBS] > 0
        if has_base:
            _move_closest(routes, base, marks, source, -1)

        neighbours = rows.targets[rows.offsets[source] : rows.offsets[source + 1]]
        _set_marks(marks, neighbours, BESIDE)
        if len(counts.triangles):
            counts.triangles[index] = _marked_heads(routes.links, neighbours, scratch, 1, True)
        if len(counts.ring_sizes):
            marks[source] = IN_RING
            size = _collect_ring(routes, base, scratch, source)
            marks[source] = 0
        _set_marks(marks, neighbours, 0)

        if len(counts.ring_sizes):
            if is_scattered:
                _prefetch_heads(routes.links, members[:size])
            inside = _marked_heads(routes.links, members[:size], scratch, 0, not has_base)
            _set_marks(marks, members[:size], 0)
            if has_base:
                inside += base.totals[LINKS] + _sum_at(
                    base.inward, members, size, 0, scratch.sieve[:0]
                )
                size += base.totals[SIZE]
                _move_closest(routes, base, marks, source, 1)
            counts.ring_sizes[index], counts.ring_links[index] = size, inside
