"""The graph layouts that the counting kernels share, and how a row of each is read."""

from typing import NamedTuple

from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_helper

# Oriented by degree, no row is longer than about sqrt(8 × links): ample for 2**39 links.
LENGTH_BITS = 24


class Csr(NamedTuple):
    """A CSR pattern with sorted rows."""

    indptr: Array
    indices: Array


class Oriented(NamedTuple):
    """Every link once, under its end of lower degree; a pair of opposite arcs twice.

    A node's place packs its row's start and length, so that one cache miss fetches both.
    `heads` has room for a whole block after every row.
    """

    places: Array
    heads: Array


class Routes(NamedTuple):
    """How to reach a ring and count its links. All but `first_step` hold a sample's nodes alone."""

    first_step: Csr
    second_step: Csr
    links: Oriented
    degrees: Array  # in plus out


class Counts(NamedTuple):
    """What the costly measures need to know about each source node. Empty where not needed."""

    triangles: Array
    ring_sizes: Array
    ring_links: Array


@lean_helper
def entries(csr: Csr, node: int) -> range:
    """The positions of a node's row in `indices`."""
    return steps(csr.indptr[node], csr.indptr[node + 1])


@lean_helper
def row_length(csr: Csr, node: int) -> int:
    return wide(csr.indptr[node + 1] - csr.indptr[node])


@lean_helper
def head_span(links: Oriented, node: int) -> tuple[int, int]:
    """Where a node's row starts in `heads`, and its length."""
    place = wide(links.places[node])
    return place >> LENGTH_BITS, place & ((1 << LENGTH_BITS) - 1)


@lean_helper
def head_entries(links: Oriented, node: int) -> range:
    start, length = head_span(links, node)
    return steps(start, start + length)
