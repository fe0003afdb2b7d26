"""A large graph made ready for counting triangles and rings: renumbered, thinned and oriented."""

from typing import Any, NamedTuple

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import renumbering
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import LENGTH_BITS, Csr, Oriented, Routes
from fastbta.kernels.graph.planning import orient, sum_over_rows
from fastbta.kernels.simd.machine import BLOCK
from fastbta.measures.adjacency import degrees_of
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


class Prepared(NamedTuple):
    """The routes through a graph, and the figures that their costs are estimated from."""

    routes: Routes
    forward_degrees: Array  # the lengths of the oriented rows
    has_hubs: bool
    longest_row: int
    n_links: int
    threads: int

    @property
    def n_nodes(self) -> int:
        return len(self.forward_degrees)

    @property
    def n_entries(self) -> int:
        return len(self.routes.second_step.indices)


class Renumbered(NamedTuple):
    """A graph whose nodes come by falling degree, and otherwise in the sharing order."""

    graph: Adjacency  # a digraph's `arcs` are not kept, so it cannot be counted directly
    old_numbers: Array
    new_numbers: Array
    sharing_order: Array  # in old numbers


def has_hubs(degrees: Array) -> bool:
    return bool(degrees.max() >= costs.HUB_DEGREE)


def _degree_classes(degrees: Array) -> Array:
    """One lower for each doubling. Within a class, the numbering keeps what locality it has."""
    return -np.frexp(degrees.astype(np.float32))[1].astype(np.int8)


def sharing_order(graph: Adjacency, threads: int) -> Array:
    """All nodes, such that those with the same largest neighbours are together.

    Their rings overlap, so counting is much faster for a run of this order than for random nodes.
    """
    degrees = degrees_of(graph)
    ranks = places_in(_degree_classes(degrees).argsort(kind="stable"), len(degrees))
    keys = np.empty(len(degrees), np.int64)
    work = pass_over(graph.neighbours, len(ranks), costs.SHARING_KEY_PER_ENTRY_NS)
    run_chunks(renumbering.neighbour_keys, (graph.neighbours, ranks, keys), work, threads)
    keys.sort()
    return (keys & 2 ** len(keys).bit_length() - 1).astype(np.uint32)


def in_order(sources: Array, order: Array) -> Array:
    """The rows of `sources`, sorted by where their nodes stand in `order`."""
    return places_in(order, len(order)).take(sources).argsort()


def places_in(order: Array, n_nodes: int) -> Array:
    """Where each node stands in `order`; undefined for one that is not in it."""
    places = np.empty(n_nodes, np.uint32)
    places[order] = np.arange(len(order), dtype=np.uint32)
    return places


def renumbered(graph: Adjacency, threads: int) -> Renumbered:
    """The words of the hubs then stay in the cache, and those of one hub's leaves lie together."""
    order, degrees = sharing_order(graph, threads), degrees_of(graph)
    old = order.take(_degree_classes(degrees).take(order).argsort(kind="stable"))
    new = places_in(old, len(old))

    csr, multiplicity = graph.neighbours, np.empty_like(graph.multiplicity)
    degree_sums = _sums(degrees.take(old))
    indptr = _sums(np.diff(csr.indptr).take(old)) if len(multiplicity) else degree_sums
    indices = np.empty_like(csr.indices)
    arguments = csr, graph.multiplicity, old, indptr.take(new), indices, multiplicity
    _transpose_in_parts(arguments, csr, threads)
    csr = Csr(indptr, read_only(indices))
    moved = Adjacency(csr, csr, read_only(multiplicity), degree_sums, graph.entries_per_link)
    return Renumbered(moved, old, new, order)


def _transpose_in_parts(arguments: tuple[Any, ...], csr: Csr, threads: int) -> None:
    """A thread for the rows of each range of old numbers. Each reads all rows, so they are few."""
    n_nodes, n_entries = len(csr.indptr) - 1, len(csr.indices)
    n_parts = max(1, min(threads, n_entries // (4 * n_nodes)))
    bounds = csr.indptr.searchsorted(np.arange(n_parts + 1) * n_entries // n_parts)
    work = Workload("Renumbering", n_parts, costs.RENUMBERING_PER_ENTRY_NS * n_entries)
    run_chunks(renumbering.renumber, (*arguments, bounds), work, threads)


def _sums(lengths: Array) -> Array:
    sums = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=sums[1:])
    return read_only(sums)


def thinned(csr: Csr, multiplicity: Array, is_kept: Array) -> tuple[Csr, Array]:
    """Only the entries that lead to a kept node, and their multiplicities."""
    room = csr.indptr[-1] + 1  # only the part that is written takes up memory
    kept = Csr(np.empty_like(csr.indptr), np.empty(room, np.uint32))
    kept_multiplicity = np.empty(room if len(multiplicity) else 0, np.uint8)
    renumbering.thin(csr, multiplicity, is_kept, kept, kept_multiplicity)
    n_kept = kept.indptr[-1]
    kept = Csr(read_only(kept.indptr), read_only(kept.indices[:n_kept]))
    return kept, read_only(kept_multiplicity[:n_kept])


def _sample_of(graph: Adjacency, is_sampled: Array) -> Adjacency:
    csr, multiplicity = thinned(graph.neighbours, graph.multiplicity, is_sampled)
    degree_sums = read_only(_sums(multiplicity)[csr.indptr]) if len(multiplicity) else csr.indptr
    return graph._replace(neighbours=csr, multiplicity=multiplicity, degree_sums=degree_sums)


def prepare(graph: Adjacency, threads: int, is_sampled: Array | None = None) -> Prepared:
    """Orient the links by degree. Only the sampled nodes will count in triangles and rings."""
    sample = graph if is_sampled is None else _sample_of(graph, is_sampled)
    degrees, degree_sums = degrees_of(graph), sample.degree_sums
    links = Oriented(np.empty(len(degrees), np.int64), np.empty(degree_sums[-1] + BLOCK, np.uint32))
    arguments = sample.neighbours, sample.multiplicity, degrees, degree_sums, links
    run_chunks(orient, arguments, pass_over(sample.neighbours, len(degrees)), threads)
    if is_sampled is not None:
        np.multiply(links.places, is_sampled, out=links.places)
    forward_degrees = links.places.astype(np.uint32)
    forward_degrees &= 2**LENGTH_BITS - 1
    return Prepared(
        Routes(
            graph.neighbours,
            sample.neighbours,
            links,
            degrees if is_sampled is None else degrees_of(sample),
        ),
        forward_degrees,
        has_hubs=has_hubs(degrees),
        longest_row=int(forward_degrees.max()),
        n_links=int(forward_degrees.sum()),
        threads=threads,
    )


def links_under_neighbours(graph: Prepared) -> Array:
    """For each node, the oriented links under all its neighbours."""
    csr, sums = graph.routes.second_step, np.empty(graph.n_nodes, np.int64)
    work = pass_over(csr, len(sums))
    run_chunks(sum_over_rows, (csr, graph.forward_degrees, sums), work, graph.threads)
    return sums


def pass_over(csr: Csr, n_sources: int, entry_ns: float = costs.PASS_PER_ENTRY_NS) -> Workload:
    """The work of reading that many rows once. Where they are all, their lengths share it out."""
    n_nodes = len(csr.indptr) - 1
    nanoseconds = entry_ns * n_sources * (len(csr.indices) / n_nodes + 4)
    cumulative = csr.indptr if n_sources == n_nodes else None
    return Workload("Reading the links", n_sources, nanoseconds, cumulative)
