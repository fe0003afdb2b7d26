"""A large graph laid out for counting triangles and rings: renumbered, oriented and thinned."""

import math
from typing import NamedTuple

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import renumbering
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr, Oriented, Routes
from fastbta.kernels.graph.planning import orient
from fastbta.kernels.simd.machine import BLOCK
from fastbta.measures.adjacency import degrees_of
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks, split

SORTED_AT_ONCE = 2**14  # entries, whose keys stay in the cache


class Numbering(NamedTuple):
    """New numbers for a graph with hubs: by falling degree, and otherwise in the sharing order.

    The words of the hubs then stay in the cache, and those of one hub's neighbours lie together.
    """

    old_numbers: Array
    new_numbers: Array
    # The old numbers, such that nodes with the same largest neighbours are together. Their rings
    # overlap, so counting is much faster for a run of this order than for random nodes.
    sharing_order: Array


class Layout(NamedTuple):
    """A graph in the numbers that it is counted in, and the routes that scans and bundles take."""

    adjacency: Adjacency  # once renumbered, a digraph has lost its `arcs`
    numbering: Numbering | None
    routes: Routes | None

    @property
    def n_nodes(self) -> int:
        return len(self.adjacency.degree_sums) - 1

    @property
    def longest_row(self) -> int:
        """A bound on the oriented links under one node, each of which leads to a larger node."""
        return math.isqrt(2 * int(self.adjacency.degree_sums[-1])) + 1


def lay_out(
    graph: Adjacency, degrees: Array, renumbers: bool, orients: bool, threads: int
) -> Layout:
    """The same graph always gets the same numbers, on any machine. O(links)."""
    numbering = _numbering(graph.neighbours, degrees, threads) if renumbers else None
    if numbering:
        graph, degrees = _renumbered(graph, degrees, numbering, threads)
    return Layout(graph, numbering, _routes(graph, graph, degrees, threads) if orients else None)


def sampled(layout: Layout, is_sampled: Array | None, threads: int) -> Layout:
    """With routes on which only the sampled nodes count in triangles and rings. None is all."""
    graph = layout.adjacency
    degrees = degrees_of(graph, threads)
    if is_sampled is None:
        return layout._replace(routes=layout.routes or _routes(graph, graph, degrees, threads))
    sample = _thinned(graph, is_sampled)
    routes = _routes(graph, sample, degrees, threads)
    np.multiply(routes.links.places, is_sampled, out=routes.links.places)
    return layout._replace(routes=routes._replace(degrees=degrees_of(sample, threads)))


def pass_over(csr: Csr, n_sources: int, entry_ns: float = costs.PASS_PER_ENTRY_NS) -> Workload:
    """The work of reading that many rows once. Where they are all, their lengths share it out."""
    n_nodes = len(csr.indptr) - 1
    nanoseconds = entry_ns * n_sources * (len(csr.indices) / n_nodes + 4)
    cumulative = csr.indptr if n_sources == n_nodes else None
    return Workload("Reading the links", n_sources, nanoseconds, cumulative)


def places_in(order: Array, n_nodes: int, places: Array | None = None) -> Array:
    """Where each node stands in `order`, or its item of `places`. Undefined if it is not in it."""
    found = np.empty(n_nodes, np.uint32)
    found[order] = np.arange(len(order), dtype=np.uint32) if places is None else places
    return found


def _numbering(csr: Csr, degrees: Array, threads: int) -> Numbering:
    n_nodes = len(degrees)
    ranks, keys = (
        _by_degree(degrees, np.arange(n_nodes, dtype=np.uint32)),
        np.empty(n_nodes, np.int64),
    )
    work = pass_over(csr, n_nodes, costs.SHARING_KEY_PER_ENTRY_NS)
    run_chunks(renumbering.neighbour_keys, (csr, ranks, keys), work, threads)
    keys.sort()
    order = keys.astype(np.uint32)
    order &= 2 ** n_nodes.bit_length() - 1
    new_numbers = _by_degree(degrees, order)
    return Numbering(places_in(new_numbers, n_nodes), new_numbers, order)


def _by_degree(degrees: Array, order: Array) -> Array:
    numbers = np.empty_like(order)
    renumbering.number_by_degree(degrees, order, np.zeros(33, np.int64), numbers)
    return numbers


def _renumbered(
    graph: Adjacency, degrees: Array, numbering: Numbering, threads: int
) -> tuple[Adjacency, Array]:
    """The graph with sorted rows in its new numbers, and its degrees."""
    csr, (old, new, _) = graph.neighbours, numbering
    degrees = degrees.take(old)
    degree_sums = _sums(degrees)
    indptr = _sums(np.diff(csr.indptr).take(old)) if len(graph.multiplicity) else degree_sums
    indices, multiplicity = np.empty_like(csr.indices), np.empty_like(graph.multiplicity)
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


def _sums(lengths: Array) -> Array:
    sums = np.empty(len(lengths) + 1, np.int64)
    sums[0], sums[1:] = 0, lengths
    return read_only(sums.cumsum(out=sums))


def _routes(graph: Adjacency, sample: Adjacency, degrees: Array, threads: int) -> Routes:
    """Orient the links of the `sample` by the `degrees` of the whole graph."""
    degree_sums = sample.degree_sums
    links = Oriented(np.empty(len(degrees), np.int64), np.empty(degree_sums[-1] + BLOCK, np.uint32))
    arguments = sample.neighbours, sample.multiplicity, degrees, degree_sums, links
    run_chunks(orient, arguments, pass_over(sample.neighbours, len(degrees)), threads)
    return Routes(graph.neighbours, sample.neighbours, links, degrees)


def _thinned(graph: Adjacency, is_kept: Array) -> Adjacency:
    """Only the entries that lead to a kept node."""
    csr, is_directed = graph.neighbours, len(graph.multiplicity) > 0
    room = csr.indptr[-1] + 1  # only the part that is written takes up memory
    kept = Csr(np.empty_like(csr.indptr), np.empty(room, np.uint32))
    multiplicity = np.empty(room if is_directed else 0, np.uint8)
    renumbering.thin(csr, graph.multiplicity, is_kept, kept, multiplicity)
    kept = Csr(read_only(kept.indptr), read_only(kept.indices[: kept.indptr[-1]]))
    multiplicity = read_only(multiplicity[: len(kept.indices)])
    degree_sums = read_only(_sums(multiplicity)[kept.indptr]) if is_directed else kept.indptr
    return graph._replace(neighbours=kept, multiplicity=multiplicity, degree_sums=degree_sums)
