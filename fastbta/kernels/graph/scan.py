"""Triangles and ring links, one source at a time: mark the nodes, then scan their oriented rows.

Rows are short and of unforeseeable length, so a loop over each would mispredict once a row. They
are copied in whole blocks to one flat list instead, and that is scanned.

Sources beside the same hub share most of their ring. The neighbours of such hubs form a *base*
whose links stay counted from one source to the next, which makes a star or a wheel linear.

Memory for each thread: its marks, and 9 bytes a node where there are hubs.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import (
    Counts,
    Csr,
    Oriented,
    Routes,
    entries,
    head_entries,
    head_span,
    row_length,
)
from fastbta.kernels.graph.marks import (
    Marks,
    count_marked,
    is_marked,
    new_marks,
    set_mark,
    set_marks,
)
from fastbta.kernels.graph.planning import HUB_DEGREE, SHARING_RUN
from fastbta.kernels.simd.machine import BLOCK, copy_block, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

FLAT_LENGTH = 2048
ROWS_AHEAD = 16  # asking for all of a ring's rows at once would stall the processor instead
N_HUBS, SIZE, LINKS = range(3)


class Scratch(NamedTuple):
    marks: Marks  # the ring, with the base
    beside: Marks  # the source's neighbours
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
    return Scratch(new_marks(n_nodes), new_marks(n_nodes), np.empty(n_nodes, np.uint32), flat)


def new_base(n_nodes: int) -> Base:
    hubs, cover, inward = np.zeros((3, n_nodes), np.uint32)
    return Base(hubs, np.zeros(n_nodes, np.uint8), cover, inward, np.zeros(3, np.int64))


@lean_helper
def _prefetch_heads(links: Oriented, node: int) -> None:
    start, _ = head_span(links, node)
    prefetch(links.heads, start)
    prefetch(links.heads, start + BLOCK - 1)


@lean_helper
def _marked_heads(links: Oriented, nodes: Array, marks: Marks, flat: Array, fetch: bool) -> int:
    """How many links under `nodes` have a marked head. `fetch` asks for their rows in advance."""
    for index in steps(0, min(ROWS_AHEAD, len(nodes)) * fetch):
        _prefetch_heads(links, nodes[index])
    total = filled = 0
    for index in steps(0, len(nodes)):
        if fetch:
            _prefetch_heads(links, nodes[np.uint64(min(wide(index) + ROWS_AHEAD, len(nodes) - 1))])
        start, length = head_span(links, nodes[index])
        copy_block(links.heads, start, flat, filled)
        for block in steps(1, (length + BLOCK - 1) >> 3):
            copy_block(links.heads, start + block * BLOCK, flat, filled + block * BLOCK)
        filled += length
        if filled >= FLAT_LENGTH or index + 1 == len(nodes):
            total += count_marked(marks, flat, filled)
            filled = 0
    return total


@lean_helper
def _is_beside(csr: Csr, node: int, other: int) -> bool:
    low, high = wide(csr.indptr[node]), wide(csr.indptr[node + 1])
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if csr.indices[middle] <= other else (low, middle)
    return bool(low < high and csr.indices[low] == other)


@lean_helper
def _move(links: Oriented, base: Base, marks: Marks, node: int, change: int) -> None:
    """Put a node into the base (`change` 1) or take it out (-1), keeping the totals true."""
    inside = wide(base.inward[node])
    for entry in head_entries(links, node):
        head = links.heads[entry]
        inside += is_marked(marks, head)
        base.inward[head] = wide(base.inward[head]) + change
    set_mark(marks, node, change > 0)
    base.totals[SIZE] += change
    base.totals[LINKS] += change * inside


@lean_helper
def _move_hub(routes: Routes, base: Base, marks: Marks, hub: int, change: int) -> None:
    base.is_hub[hub] = change > 0
    for entry in entries(routes.second_step, hub):
        node = routes.second_step.indices[entry]
        before = wide(base.cover[node])
        base.cover[node] = before + change
        if before == 0 or before + change == 0:
            _move(routes.links, base, marks, node, change)


@lean_helper
def _choose_hubs(routes: Routes, base: Base, marks: Marks, sources: Array, index: int) -> None:
    """Drop the hubs that this source lacks, and adopt those that the next sources share with it."""
    csr, kept = routes.first_step, 0
    for place in steps(0, base.totals[N_HUBS]):
        hub = base.hubs[place]
        if _is_beside(csr, sources[index], hub):
            base.hubs[kept] = hub
            kept += 1
        else:
            _move_hub(routes, base, marks, hub, -1)
    if index + SHARING_RUN < len(sources):
        for entry in entries(csr, sources[index]):
            hub = csr.indices[entry]
            if (
                row_length(routes.second_step, hub) >= HUB_DEGREE
                and not base.is_hub[hub]
                and _is_beside(csr, sources[index + 1], hub)
                and _is_beside(csr, sources[index + SHARING_RUN], hub)
            ):
                _move_hub(routes, base, marks, hub, 1)
                base.hubs[kept] = hub
                kept += 1
    base.totals[N_HUBS] = kept


@lean_helper
def _move_closest(routes: Routes, base: Base, marks: Marks, source: int, change: int) -> None:
    """Move the source and its neighbours, which are never in its ring, out of the base or back."""
    csr = routes.first_step
    for entry in range(csr.indptr[source] - 1, csr.indptr[source + 1]):
        node = source if entry < csr.indptr[source] else csr.indices[entry]
        if base.cover[node]:
            _move(routes.links, base, marks, node, change)


@lean_helper
def _collect_ring(routes: Routes, base: Base, scratch: Scratch, source: int) -> int:
    """Mark and list the unmarked nodes that are two steps away, and count them."""
    first_step, second_step, links = routes
    marks, has_base, size = scratch.marks, base.totals[N_HUBS] > 0, 0
    for entry in entries(first_step, source):
        neighbour = first_step.indices[entry]
        if has_base and base.is_hub[neighbour]:
            continue
        for onward in entries(second_step, neighbour):
            node = second_step.indices[onward]
            prefetch(links.places, node)
            scratch.members[np.uint64(size)] = node  # kept only if new
            size += 1 - is_marked(marks, node)
            set_mark(marks, node, 1)
    return size


@lean_helper
def _prefetch_ahead(routes: Routes, sources: Array, index: int, rings: bool) -> None:
    """Request the rows of the next source's neighbours, and where to find those after that."""
    first_step, second_step, links = routes
    if index + 2 < len(sources):
        for entry in entries(first_step, sources[index + 2]):
            prefetch(links.places, first_step.indices[entry])
            if rings:
                prefetch(second_step.indptr, first_step.indices[entry])
        for entry in entries(first_step, sources[index + 1]):
            neighbour = first_step.indices[entry]
            _prefetch_heads(links, neighbour)
            if rings:
                prefetch(second_step.indices, second_step.indptr[neighbour])
                prefetch(second_step.indices, second_step.indptr[neighbour + 1] - 1)


@lean_helper
def _triangles(links: Oriented, neighbours: Array, scratch: Scratch) -> int:
    if len(neighbours) < 2:
        return 0
    set_marks(scratch.beside, neighbours, 1)
    inside = _marked_heads(links, neighbours, scratch.beside, scratch.flat, False)
    set_marks(scratch.beside, neighbours, 0)
    return inside


@lean_helper
def _ring(
    routes: Routes, base: Base, scratch: Scratch, source: int, neighbours: Array, is_scattered: bool
) -> tuple[int, int]:
    """The number of nodes in the source's ring, and of links among them."""
    marks, has_base = scratch.marks, base.totals[N_HUBS] > 0
    if has_base:
        _move_closest(routes, base, marks, source, -1)
    set_mark(marks, source, 1)
    set_marks(marks, neighbours, 1)
    size = _collect_ring(routes, base, scratch, source)
    set_mark(marks, source, 0)
    set_marks(marks, neighbours, 0)

    members = scratch.members[:size]
    inside = _marked_heads(routes.links, members, marks, scratch.flat, is_scattered)
    set_marks(marks, members, 0)
    if has_base:
        for index in steps(0, size):
            inside += wide(base.inward[members[index]])
        size, inside = size + base.totals[SIZE], inside + base.totals[LINKS]
        _move_closest(routes, base, marks, source, 1)
    return size, inside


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
    indptr, indices = routes.first_step
    for index in steps(start, stop):
        source = sources[index]
        neighbours = indices[indptr[source] : indptr[source + 1]]
        if is_scattered:
            _prefetch_ahead(routes, sources, index, len(counts.ring_sizes) > 0)
        if len(counts.triangles):
            counts.triangles[index] = _triangles(routes.links, neighbours, scratch)
        if len(counts.ring_sizes):
            if len(base.hubs):
                _choose_hubs(routes, base, scratch.marks, sources, index)
            size, inside = _ring(routes, base, scratch, source, neighbours, is_scattered)
            counts.ring_sizes[index], counts.ring_links[index] = size, inside
