"""Triangles and ring links, one source at a time: mark the nodes, then scan their oriented rows.

Rows are short and of unforeseeable length, so a loop over each would mispredict once a row. They
are copied in whole blocks to one flat list instead, and that is scanned.

Sources beside the same hub share most of their ring. The neighbours of such hubs form a *base*
whose links stay counted from one source to the next, which makes a star or a wheel linear.

Memory: 14 bytes a node for each thread, of which 9 are touched only around hubs.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.jit import Array, lean_helper, lean_kernel
from fastbta.kernels.machine import BLOCK, copy_block, prefetch, wide
from fastbta.kernels.planning import HUB_DEGREE, SHARING_RUN
from fastbta.kernels.rows import (
    Oriented,
    Routes,
    Rows,
    entries,
    head_entries,
    head_span,
    row_length,
)

FLAT_LENGTH = 2048
LOOK_AHEAD = 12
N_HUBS, SIZE, LINKS = range(3)


class Scratch(NamedTuple):
    marks: Array  # 1 for the nodes whose links are being counted
    members: Array
    flat: Array


class Base(NamedTuple):
    hubs: Array
    is_hub: Array
    cover: Array  # how many of the hubs a node is beside
    inward: Array  # the oriented links that reach a node from the base
    totals: Array  # indexed by N_HUBS, SIZE and LINKS


def new_scratch(n_nodes: int, longest_row: int) -> Scratch:
    flat = np.empty(FLAT_LENGTH + longest_row + BLOCK, np.uint32)
    return Scratch(np.zeros(n_nodes, np.uint8), np.zeros(n_nodes + LOOK_AHEAD, np.uint32), flat)


def new_base(n_nodes: int) -> Base:
    hubs, cover, inward = (np.zeros(n_nodes, np.uint32) for _ in range(3))
    return Base(hubs, np.zeros(n_nodes, np.uint8), cover, inward, np.zeros(3, np.int64))


@lean_helper
def _sum_at(values: Array, places: Array, count: int) -> int:
    total = 0
    for index in range(count):
        total += wide(values[places[index]])
    return total


@lean_helper
def _marked_heads(links: Oriented, scratch: Scratch, n_members: int) -> int:
    """How many oriented links lead from the first members to a marked node."""
    marks, members, flat = scratch
    for index in range(min(n_members, LOOK_AHEAD)):
        prefetch(links.heads, head_span(links, members[index])[0])
    total = filled = 0
    for index in range(n_members):
        prefetch(links.heads, head_span(links, members[index + LOOK_AHEAD])[0])
        start, length = head_span(links, members[index])
        copy_block(links.heads, start, flat, filled)
        for done in range(BLOCK, length, BLOCK):
            copy_block(links.heads, start + done, flat, filled + done)
        filled += length
        if filled >= FLAT_LENGTH:
            total += _sum_at(marks, flat, filled)
            filled = 0
    return total + _sum_at(marks, flat, filled)


@lean_helper
def _unmark_members(scratch: Scratch, n_members: int) -> None:
    for index in range(n_members):
        scratch.marks[scratch.members[index]] = 0


@lean_kernel
def scan_triangles(
    routes: Routes, sources: Array, triangles: Array, scratch: Scratch, start: int, stop: int
) -> None:
    """Fill in the links among each source's neighbours, at a step for each link under them."""
    rows = routes.first_step
    for index in range(start, stop):
        size = 0
        for entry in entries(rows, sources[index]):
            scratch.members[np.uint64(size)] = neighbour = rows.targets[entry]
            scratch.marks[neighbour] = 1
            size += 1
        triangles[index] = _marked_heads(routes.links, scratch, size) if size > 1 else 0
        _unmark_members(scratch, size)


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
    for place in range(base.totals[N_HUBS]):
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
def _mark_closest(rows: Rows, marks: Array, source: int, value: int) -> None:
    marks[source] = value
    for entry in entries(rows, source):
        marks[rows.targets[entry]] = value


@lean_helper
def _collect_ring(routes: Routes, base: Base, scratch: Scratch, source: int) -> int:
    """Mark and list the ring's nodes that are not in the base, and count them."""
    first_step, second_step, links = routes
    marks, has_base, size = scratch.marks, base.totals[N_HUBS] > 0, 0
    _mark_closest(first_step, marks, source, 1)
    for entry in entries(first_step, source):
        neighbour = first_step.targets[entry]
        if has_base and base.is_hub[neighbour]:
            continue
        for onward in entries(second_step, neighbour):
            node = second_step.targets[onward]
            prefetch(links.places, node)
            scratch.members[np.uint64(size)] = node  # kept only if new
            size += 1 - wide(marks[node])
            marks[node] = 1
    _mark_closest(first_step, marks, source, 0)
    return size


@lean_helper
def _prefetch_walks(routes: Routes, sources: Array, index: int) -> None:
    """Request the offsets that the source after next will need, and the next one's rows."""
    first_step, second_step, _ = routes
    if index + 2 < len(sources):
        for entry in entries(first_step, sources[index + 2]):
            prefetch(second_step.offsets, first_step.targets[entry])
        for entry in entries(first_step, sources[index + 1]):
            prefetch(second_step.targets, second_step.offsets[first_step.targets[entry]])


@lean_kernel
def scan_rings(
    routes: Routes,
    sources: Array,
    sizes: Array,
    ring_links: Array,
    has_hubs: bool,
    is_scattered: bool,
    scratch: Scratch,
    base: Base,
    start: int,
    stop: int,
) -> None:
    """Fill in the size of each source's ring and the links inside it.

    Costs a step for each walk of two links and each link under the ring, except through a hub that
    consecutive sources share. The base may be left filled: it suits any later range.
    """
    for index in range(start, stop):
        source = sources[index]
        if is_scattered:
            _prefetch_walks(routes, sources, index)
        if has_hubs:
            _choose_hubs(routes, base, scratch.marks, sources, index)
        has_base = base.totals[N_HUBS] > 0
        if has_base:
            _move_closest(routes, base, scratch.marks, source, -1)
        size = _collect_ring(routes, base, scratch, source)
        sizes[index] = base.totals[SIZE] + size
        ring_links[index] = base.totals[LINKS] + _marked_heads(routes.links, scratch, size)
        _unmark_members(scratch, size)
        if has_base:
            ring_links[index] += _sum_at(base.inward, scratch.members, size)
            _move_closest(routes, base, scratch.marks, source, 1)
