"""Linear passes that prepare the counting of triangles and rings, and foresee its cost."""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import (
    LENGTH_BITS,
    Csr,
    Oriented,
    Routes,
    entries,
    head_span,
    row_length,
)
from fastbta.kernels.simd.machine import LOOK_AHEAD, WORD_BITS, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

PROBE_SPACING = 64
NEIGHBOUR_STEPS = 6  # giving a neighbour a word takes as long as so many walks


class Steps(NamedTuple):
    """The steps that rings take: for each source alone, and for each bundle."""

    walks: Array
    links: Array  # an upper bound
    bundle_walks: Array
    probes: Array  # how many of them the bundle reaches
    probe_links: Array  # and the oriented links under those


class Visits(NamedTuple):
    """Starts as zeros. Bundles are numbered from 1 here."""

    beside: Array  # for each node, the last bundle beside it and how many of its sources were
    near: Array  # the nodes beside this bundle
    reached: Array  # for each probe, the last bundle that reached it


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


@lean_helper
def _reach_probes(
    to_probes: Csr, links: Oriented, near: Array, visits: Visits, bundle: int, by_common_hubs: bool
) -> tuple[int, int]:
    """The new probes beside the common hubs or the other `near` nodes, and their links."""
    n_probes = n_links = 0
    for index in steps(0, len(near)):
        if (visits.beside[near[index], 1] == WORD_BITS) == by_common_hubs:
            for entry in entries(to_probes, near[index]):
                probe = to_probes.indices[entry]
                is_new = wide(visits.reached[probe // PROBE_SPACING] != bundle)
                visits.reached[probe // PROBE_SPACING] = bundle
                n_probes, n_links = n_probes + is_new, n_links + is_new * head_span(links, probe)[1]
    return n_probes, n_links


@lean_kernel
def count_steps(
    routes: Routes,
    to_probes: Csr,
    reach: Array,
    sources: Array,
    counted: Steps,
    visits: Visits,
    start: int,
    stop: int,
) -> None:
    """Fill `counted` for a range of bundles, at a step for each of their sources' links.

    `reach` is the number of oriented links under each node's neighbours. How much of the graph a
    bundle reaches is judged by the *probes*, every PROBE_SPACING-th node.
    """
    beside, near, _ = visits
    for bundle in range(start, stop):
        n_near = bundle_walks = 0
        for index in range(bundle * WORD_BITS, min((bundle + 1) * WORD_BITS, len(sources))):
            walks = links = 0
            for entry in entries(routes.first_step, sources[index]):
                neighbour = routes.first_step.indices[entry]
                degree = row_length(routes.second_step, neighbour)
                n_beside = 1 + wide(beside[neighbour, 1]) * (beside[neighbour, 0] == bundle + 1)
                beside[neighbour, 0], beside[neighbour, 1] = bundle + 1, n_beside
                near[np.uint64(n_near)] = neighbour  # kept only if new
                n_near += n_beside == 1
                walks, links = walks + degree + 1, links + wide(reach[neighbour])
                times = wide(n_beside == 1) - wide(n_beside == WORD_BITS)  # a common hub is free
                bundle_walks += degree * times + 1
            counted.walks[index], counted.links[index] = walks, links
        counted.bundle_walks[bundle] = bundle_walks + NEIGHBOUR_STEPS * n_near
        for by_common_hubs in True, False:  # what the hubs reach is free too
            found = _reach_probes(
                to_probes, routes.links, near[:n_near], visits, bundle + 1, by_common_hubs
            )
            counted.probes[bundle], counted.probe_links[bundle] = found
