"""A large graph made ready for counting triangles and rings."""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import LENGTH_BITS, Counts, Csr, Oriented, Routes
from fastbta.kernels.graph.planning import HUB_DEGREE, orient
from fastbta.kernels.simd.machine import BLOCK
from fastbta.measures.adjacency import degrees_of
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

PASS_NS = 2.0  # for each entry, in a pass over the whole graph


class Needs(NamedTuple):
    """Which counts the measures call for."""

    triangles: bool
    rings: bool

    def empty_counts(self, n_sources: int) -> Counts:
        needed = self.triangles, self.rings, self.rings
        return Counts(*(np.empty(n_sources * is_needed, np.int64) for is_needed in needed))


class Prepared(NamedTuple):
    """The routes through a graph, and the figures that their costs are estimated from."""

    routes: Routes
    degrees: Array
    forward_degrees: Array  # the lengths of the oriented rows
    has_hubs: bool
    longest_row: int
    n_links: int
    threads: int

    @property
    def n_nodes(self) -> int:
        return len(self.degrees)

    @property
    def n_entries(self) -> int:
        return len(self.routes.second_step.indices)


def prepare(graph: Adjacency, threads: int, sample: Adjacency | None = None) -> Prepared:
    """Orient the links by degree. Rings will hold only the nodes that `sample` still links to."""
    sample = sample or graph
    degree_sums, degrees = graph.degree_sums, degrees_of(graph)
    links = Oriented(np.empty(len(degrees), np.int64), np.empty(degree_sums[-1] + BLOCK, np.uint32))
    arguments = sample.neighbours, sample.multiplicity, degrees, degree_sums, links
    run_chunks(orient, arguments, pass_over(sample.neighbours, len(degrees)), threads)
    forward_degrees = links.places.astype(np.uint32)
    forward_degrees &= 2**LENGTH_BITS - 1
    return Prepared(
        Routes(graph.neighbours, sample.neighbours, links),
        degrees,
        forward_degrees,
        has_hubs=bool(degrees.max() >= HUB_DEGREE),
        longest_row=int(forward_degrees.max()),
        n_links=int(forward_degrees.sum()),
        threads=threads,
    )


def pass_over(rows: Csr, n_sources: int) -> Workload:
    """The work of reading that many rows once. Where they are all, their lengths share it out."""
    n_nodes = len(rows.indptr) - 1
    nanoseconds = PASS_NS * n_sources * (len(rows.indices) / n_nodes + 4)
    cumulative = rows.indptr if n_sources == n_nodes else None
    return Workload("Reading the links", n_sources, nanoseconds, cumulative)
