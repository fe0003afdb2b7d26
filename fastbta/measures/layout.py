"""A large graph laid out for counting triangles and rings: renumbered, and oriented."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import renumbering
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr, Oriented, Routes
from fastbta.kernels.graph.planning import orient
from fastbta.kernels.simd.machine import BLOCK, large_empty
from fastbta.measures.adjacency import degrees_of, differences, running_sums, thinned
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks, split

SORTED_AT_ONCE = 2**15  # entries, whose keys stay in the cache


class Numbering(NamedTuple):
    """New numbers for a graph with hubs: by falling degree, and otherwise in the sharing order.

    The words of the hubs then stay in the cache, and those of one hub's neighbours lie together.
    """

    old_numbers: Array
    new_numbers: Array
    # All nodes, such that those with the same largest neighbours are together. Their rings overlap,
    # so counting is much faster for a run of this order than for random nodes.
    sharing_order: Array  # in new numbers


class Preparation(NamedTuple):
    """What is done to a graph before counting."""

    renumbers: bool
    for_rings: bool  # triangles alone gain nothing from the sharing order
    orients: bool


class Layout(NamedTuple):
    """A graph in the numbers that it is counted in, and the routes that scans and bundles take."""

    adjacency: Adjacency  # once renumbered, a digraph has lost its `arcs`
    numbering: Numbering | None
    routes: Routes | None
    preparation: Preparation

    @property
    def n_nodes(self) -> int:
        return len(self.adjacency.degree_sums) - 1

    @property
    def longest_row(self) -> int:
        """A bound on the oriented links under one node, each of which leads to a larger node."""
        return math.isqrt(2 * int(self.adjacency.degree_sums[-1])) + 1


def lay_out(graph: Adjacency, degrees: Array, preparation: Preparation, threads: int) -> Layout:
    """The same graph always gets the same numbers, on any machine. O(links)."""
    numbering = None
    if preparation.renumbers:
        numbering = _by_degree(degrees, np.arange(len(degrees), dtype=np.uint32), threads)
        if preparation.for_rings:
            order = _sharing_order(graph.neighbours, numbering.new_numbers, threads)
            numbering = _by_degree(degrees, order, threads)
        graph, degrees = _renumbered(graph, degrees, numbering, threads)
    routes = _routes(graph, graph, degrees, threads) if preparation.orients else None
    return Layout(graph, numbering, routes, preparation)


def sampled(layout: Layout, is_sampled: Array | None, threads: int) -> Layout:
    """With routes on which only the sampled nodes count in triangles and rings. None is all."""
    graph = layout.adjacency
    degrees = degrees_of(graph, threads)
    if is_sampled is None:
        return layout._replace(routes=layout.routes or _routes(graph, graph, degrees, threads))
    sample = thinned(graph, is_sampled, threads)
    routes = _routes(graph, sample, degrees, threads)
    np.multiply(routes.links.places, is_sampled, out=routes.links.places)
    return layout._replace(routes=routes._replace(degrees=degrees_of(sample, threads)))


def pass_over(csr: Csr, n_sources: int, entry_ns: float = costs.PASS_PER_ENTRY_NS) -> Workload:
    """The work of reading that many rows once. Where they are all, their lengths share it out."""
    n_nodes = len(csr.indptr) - 1
    nanoseconds = entry_ns * n_sources * (len(csr.indices) / n_nodes + 4)
    cumulative = csr.indptr if n_sources == n_nodes else None
    return Workload("Reading the links", n_sources, nanoseconds, cumulative)


def gathered(table: Array, places: Array, threads: int) -> Array:
    """`table[places]`, in chunks."""
    found = large_empty(len(places), table.dtype)

    def take(start: int, stop: int) -> None:
        table.take(places[start:stop], out=found[start:stop], mode="clip")  # "raise" would copy

    run_chunks(
        take, (), Workload("Looking up", len(places), costs.LOOK_UP_NS * len(places)), threads
    )
    return found


def _sharing_order(csr: Csr, ranks: Array, threads: int) -> Array:
    keys = large_empty(len(ranks), np.int64)
    work = pass_over(csr, len(ranks), costs.LOOK_UP_NS)
    run_chunks(renumbering.neighbour_keys, (csr, ranks, keys), work, threads)
    _sort(keys, threads)
    order = keys.astype(np.uint32)
    order &= 2 ** len(ranks).bit_length() - 1
    return order


def _by_degree(degrees: Array, order: Array, threads: int) -> Numbering:
    """A counting sort by the bit length of the degrees, which keeps what locality `order` has."""
    n_blocks = -(-len(order) // renumbering.BLOCK_NODES)
    counts = np.zeros((n_blocks, 1 + np.iinfo(degrees.dtype).bits), np.int64)
    work = Workload("Renumbering", n_blocks, costs.LOOK_UP_NS * len(order))
    run_chunks(renumbering.count_bit_lengths, (degrees, order, counts), work, threads)
    n_with = counts.sum(axis=0)
    free = len(order) - n_with.cumsum() + counts.cumsum(axis=0) - counts
    numbering = Numbering(*(large_empty(len(order), np.uint32) for _ in Numbering._fields))
    run_chunks(renumbering.number_by_degree, (degrees, order, free, *numbering), work, threads)
    return Numbering(*map(read_only, numbering))


def _sort(keys: Array, threads: int) -> None:
    """Halve the keys at their median until each thread has a piece, and sort the pieces."""
    pieces = [keys]

    def for_each_piece(action: Callable[[Array], None], key_ns: float) -> None:
        work = Workload("Renumbering", len(pieces), key_ns * len(keys))
        run_chunks(lambda start, stop: list(map(action, pieces[start:stop])), (), work, threads)

    while (
        len(pieces) < threads
        and len(pieces[0]) * costs.SORTING_PER_KEY_NS > 2 * costs.WORTH_A_THREAD_NS
    ):
        for_each_piece(lambda piece: piece.partition(len(piece) // 2), costs.PASS_PER_ENTRY_NS)
        pieces = [half for piece in pieces for half in np.split(piece, [len(piece) // 2])]
    for_each_piece(np.ndarray.sort, costs.SORTING_PER_KEY_NS)


def _renumbered(
    graph: Adjacency, degrees: Array, numbering: Numbering, threads: int
) -> tuple[Adjacency, Array]:
    """The graph with sorted rows in its new numbers, and its degrees."""
    csr, (old, new, _) = graph.neighbours, numbering
    degrees = gathered(degrees, old, threads)
    indptr = degree_sums = running_sums(degrees)
    if len(graph.multiplicity):
        indptr = running_sums(gathered(differences(csr.indptr, threads), old, threads))
    indices, multiplicity = (
        large_empty(len(csr.indices), np.uint32),
        large_empty(len(graph.multiplicity), np.uint8),
    )
    work = Workload("Renumbering", len(old), costs.RENUMBERING_PER_ENTRY_NS * len(indices), indptr)
    pieces = split(work, 1 + len(indices) // SORTED_AT_ONCE)

    def renumber(first_piece: int, last_piece: int) -> None:
        for start, stop, _ in pieces[first_piece:last_piece]:
            own = slice(indptr[start], indptr[stop])
            keys = np.empty(own.stop - own.start, np.int64)
            renumbering.renumbered_entries(csr, graph.multiplicity, old[start:stop], new, keys)
            keys.sort()
            renumbering.unpack_entries(keys, indices[own], multiplicity[own])

    run_chunks(renumber, (), work._replace(n_items=len(pieces), cumulative=None), threads)
    csr = Csr(indptr, read_only(indices))
    return Adjacency(
        csr, csr, read_only(multiplicity), degree_sums, graph.entries_per_link
    ), degrees


def _routes(graph: Adjacency, sample: Adjacency, degrees: Array, threads: int) -> Routes:
    """Orient the links of the `sample` by the `degrees` of the whole graph."""
    degree_sums = sample.degree_sums
    links = Oriented(
        large_empty(len(degrees), np.int64), large_empty(degree_sums[-1] + BLOCK, np.uint32)
    )
    arguments = sample.neighbours, sample.multiplicity, degrees, degree_sums, links
    run_chunks(orient, arguments, pass_over(sample.neighbours, len(degrees)), threads)
    return Routes(graph.neighbours, sample.neighbours, links, degrees)
