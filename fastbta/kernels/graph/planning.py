"""Linear passes that prepare the counting of triangles and rings, and foresee its cost."""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import LENGTH_BITS, Csr, Oriented, Routes, entries, row_length
from fastbta.kernels.simd.machine import LOOK_AHEAD, WORD_BITS, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_kernel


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

    A link points to its end of higher degree, or of lower number where the degrees are equal.
    `multiplicity` is each entry's number of arcs, or empty for all ones. The range packs its rows
    from `degree_sums[start]` on, where no other range can reach.
    """
    position, last_entry = wide(degree_sums[start]), len(csr.indices) - 1
    for node in steps(start, stop):
        first, degree = position, wide(degrees[node])
        for entry in entries(csr, node):
            head = csr.indices[entry]
            prefetch(degrees, csr.indices[np.uint64(min(entry + LOOK_AHEAD, last_entry))])
            copies = wide(wide(degrees[head]) + (head < wide(node)) > degree)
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
    for each node it holds the last bundle beside it (from 1), and how many of its sources were.
    """
    for bundle in range(start, stop):
        bundle_walks = bundle_links = 0
        for index in range(bundle * WORD_BITS, min((bundle + 1) * WORD_BITS, len(sources))):
            walks = links = 0
            for entry in entries(routes.first_step, sources[index]):
                neighbour = routes.first_step.indices[entry]
                degree, under = row_length(routes.second_step, neighbour), wide(reach[neighbour])
                n_beside = 1 + wide(visits[neighbour, 1]) * (visits[neighbour, 0] == bundle + 1)
                visits[neighbour, 0], visits[neighbour, 1] = bundle + 1, n_beside
                times = wide(n_beside == 1) - wide(n_beside == WORD_BITS)  # a common hub is free
                walks, links = walks + degree + 1, links + under
                bundle_walks += degree * times + 1
                bundle_links += under * times
            bounds.walks[index], bounds.links[index] = walks, links
        bounds.bundle_walks[bundle], bounds.bundle_links[bundle] = bundle_walks, bundle_links
