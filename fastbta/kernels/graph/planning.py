"""Orienting the links for counting triangles and rings, and foreseeing what that will cost."""

import numpy as np

from fastbta.kernels.graph.layouts import LENGTH_BITS, Csr, Oriented, entries, row_length
from fastbta.kernels.simd.machine import LOOK_AHEAD, WORD_BITS, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_kernel

ROWS_AHEAD = 4
N_FIGURES = 6  # that `survey_bundles` finds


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
def survey_bundles(
    first_step: Csr,
    second_step: Csr,
    places: Array,
    sources: Array,
    bundles: Array,
    figures: Array,
    beside: Array,
    near: Array,
    reached: Array,
    start: int,
    stop: int,
) -> None:
    """Count the steps for the rings of some bundles, by scans and as a bundle. O(their walks).

    A row of `figures` gets the walks and oriented links of the scans, and the bundle's walks,
    neighbours, nodes reached and their links. A hub beside all sources is free for the bundle, and
    is not followed. `beside` and `reached` start as zeros, and there are at most 255 `bundles`.
    """
    for survey in range(start, stop):
        n_near = walks = links = bundle_walks = n_reached = reached_links = 0
        first = bundles[survey] * WORD_BITS
        for index in steps(first, min(first + WORD_BITS, len(sources))):
            for entry in entries(first_step, sources[index]):
                near[np.uint64(n_near)] = neighbour = first_step.indices[entry]  # kept only if new
                n_near += beside[neighbour] == 0
                beside[neighbour] += 1
                bundle_walks += 1
        for index in steps(0, n_near):
            prefetch(second_step.indptr, near[min(wide(index) + 2 * ROWS_AHEAD, n_near - 1)])
            ahead = near[min(wide(index) + ROWS_AHEAD, n_near - 1)]
            prefetch(second_step.indices, second_step.indptr[ahead])
            n_beside, degree = wide(beside[near[index]]), row_length(second_step, near[index])
            walks, beside[near[index]] = walks + n_beside * (degree + 1), 0
            if n_beside < WORD_BITS:
                bundle_walks += degree
                for entry in entries(second_step, near[index]):
                    node = second_step.indices[entry]
                    length = wide(places[node]) & (1 << LENGTH_BITS) - 1
                    is_new, reached[node] = wide(reached[node] != survey + 1), survey + 1
                    links += n_beside * length
                    n_reached, reached_links = n_reached + is_new, reached_links + is_new * length
        found = figures[survey]
        found[0], found[1], found[2] = walks, links, bundle_walks
        found[3], found[4], found[5] = n_near, n_reached, reached_links
