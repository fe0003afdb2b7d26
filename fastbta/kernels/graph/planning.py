"""Linear passes that prepare the counting of triangles and rings, and foresee its cost."""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import LENGTH_BITS, Csr, Oriented, Routes, entries, row_length
from fastbta.kernels.simd.machine import LOOK_AHEAD, WORD_BITS, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_kernel

HUB_DEGREE = 48
SHARING_RUN = 3  # a hub is worth keeping counted if this many further sources will use it


class Steps(NamedTuple):
    """Upper bounds on the steps that rings take: for each source alone, and for each bundle."""

    walks: Array
    links: Array
    bundle_walks: Array
    bundle_links: Array


@lean_kernel
def orient(
    csr: Csr,
    multiplicity: Array,
    degrees: Array,
    degree_sums: Array,
    links: Oriented,
    start: int,
    stop: int,
) -> None:
    """Fill `links` for a range of nodes. O(their links).

    `multiplicity` is each entry's number of arcs, or empty for all ones. The range packs its rows
    from `degree_sums[start]` on, where no other range can reach.
    """
    position, last_entry = wide(degree_sums[start]), len(csr.indices) - 1
    for node in steps(start, stop):
        first, degree = position, wide(degrees[node])
        for entry in entries(csr, node):
            head = csr.indices[entry]
            prefetch(degrees, csr.indices[np.uint64(min(entry + LOOK_AHEAD, last_entry))])
            copies = wide(wide(degrees[head]) + (head > wide(node)) > degree)
            links.heads[np.uint64(position)] = head  # kept only if it points upwards
            if len(multiplicity):
                copies *= wide(multiplicity[entry])
                links.heads[np.uint64(position + (copies >> 1))] = head
            position += copies
        links.places[node] = first << LENGTH_BITS | position - first


@lean_kernel
def sum_over_rows(csr: Csr, values: Array, sums: Array, start: int, stop: int) -> None:
    """Fill `sums` with the total of `values` over each node's row. O(their links)."""
    for node in steps(start, stop):
        total = 0
        for entry in entries(csr, node):
            total += wide(values[csr.indices[entry]])
        sums[node] = total


@lean_kernel
def hub_keys(csr: Csr, degrees: Array, sources: Array, keys: Array, start: int, stop: int) -> None:
    """Fill `keys` so that sorting brings together sources with the same two largest neighbours.

    A source that has no hub beside it keeps its place, and with it the locality of the numbering.
    """
    for index in steps(start, stop):
        largest = second = 0
        for entry in entries(csr, sources[index]):
            neighbour = csr.indices[entry]
            rank = wide(degrees[neighbour]) << 31 | wide(neighbour)
            second = max(second, min(largest, rank))
            largest = max(largest, rank)
        has_hub = largest >> 31 >= HUB_DEGREE
        leader = largest & 0x7FFFFFFF if has_hub else wide(sources[index])
        keys[index] = leader << 32 | (second & 0x7FFFFFFF) + 1 if has_hub else leader << 32


@lean_kernel
def count_steps(
    routes: Routes,
    reach: Array,
    sources: Array,
    bounds: Steps,
    visits: Array,
    start: int,
    stop: int,
) -> None:
    """Fill `bounds` for a range of bundles. O(their sources' links).

    `reach` is the number of oriented links under each node's neighbours. `visits` starts as zeros;
    for each node it holds the last source beside it (from 1), and how many came in a row.
    """
    for bundle in range(start, stop):
        first = bundle * WORD_BITS
        bundle_walks = bundle_links = 0
        for index in range(first, min(first + WORD_BITS, len(sources))):
            walks = links = 0
            for entry in entries(routes.first_step, sources[index]):
                neighbour = routes.first_step.indices[entry]
                degree, under = row_length(routes.second_step, neighbour), wide(reach[neighbour])
                last, run = wide(visits[neighbour, 0]), wide(visits[neighbour, 1])
                is_new = last <= first
                run = (run + 1) * (last == index) * (not is_new)
                visits[neighbour, 0], visits[neighbour, 1] = index + 1, run
                is_scanned = (run < SHARING_RUN) | (degree < HUB_DEGREE)
                walks += degree * is_scanned + 1
                links += under * is_scanned
                bundle_walks += degree * is_new + 1
                bundle_links += under * is_new
            bounds.walks[index], bounds.links[index] = walks, links
        bounds.bundle_walks[bundle], bounds.bundle_links[bundle] = bundle_walks, bundle_links
