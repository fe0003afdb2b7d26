"""Triangles and ring links, one source at a time: mark the nodes, then scan their oriented rows.

Rows are short and of unforeseeable length, so a loop over each would mispredict once a row. They
are copied in whole blocks to one flat list instead, and that is scanned.

Memory for each thread: its marks, and 4 bytes for each node of a ring.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import (
    Counts,
    Oriented,
    Routes,
    entries,
    head_span,
)
from fastbta.kernels.graph.marks import (
    Marks,
    count_marked,
    is_marked,
    new_marks,
    set_mark,
    set_marks,
)
from fastbta.kernels.simd.machine import BLOCK, copy_block, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

FLAT_LENGTH = 2048
ROWS_AHEAD = 16  # asking for all of a ring's rows at once would stall the processor instead


class Scratch(NamedTuple):
    marks: Marks  # the ring
    beside: Marks  # the source's neighbours
    members: Array
    flat: Array


def new_scratch(n_nodes: int, longest_row: int) -> Scratch:
    flat = np.empty(FLAT_LENGTH + longest_row + BLOCK, np.uint32)
    return Scratch(new_marks(n_nodes), new_marks(n_nodes), np.empty(n_nodes, np.uint32), flat)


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
def _collect_ring(routes: Routes, scratch: Scratch, source: int) -> int:
    """Mark and list the unmarked nodes that are two steps away, and count them."""
    first_step, second_step, links, _ = routes
    marks, size = scratch.marks, 0
    for entry in entries(first_step, source):
        neighbour = first_step.indices[entry]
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
    first_step, second_step, links, _ = routes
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
    routes: Routes, scratch: Scratch, source: int, neighbours: Array, is_scattered: bool
) -> tuple[int, int]:
    """The number of nodes in the source's ring, and of links among them."""
    marks = scratch.marks
    set_mark(marks, source, 1)
    set_marks(marks, neighbours, 1)
    size = _collect_ring(routes, scratch, source)
    set_mark(marks, source, 0)
    set_marks(marks, neighbours, 0)

    members = scratch.members[:size]
    inside = _marked_heads(routes.links, members, marks, scratch.flat, is_scattered)
    set_marks(marks, members, 0)
    return size, inside


@lean_kernel
def count_by_scans(
    routes: Routes,
    sources: Array,
    counts: Counts,
    is_scattered: bool,
    scratch: Scratch,
    start: int,
    stop: int,
) -> None:
    """Fill the `counts` that are not empty.

    Costs a step for each walk of two links and each link under the ring.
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
            size, inside = _ring(routes, scratch, source, neighbours, is_scattered)
            counts.ring_sizes[index], counts.ring_links[index] = size, inside
