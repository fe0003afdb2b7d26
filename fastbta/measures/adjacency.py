"""A Graph as the measure kernels see it: with direction ignored."""

from itertools import accumulate
from operator import itemgetter
from weakref import WeakKeyDictionary

import numpy as np

from fastbta.graph import Graph
from fastbta.graph.cleaning import kernel_arrays
from fastbta.graph.merging import transposed
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr
from fastbta.kernels.graph.merging import join_rows
from fastbta.kernels.simd.machine import large_empty
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

ALL_SINGLE = read_only(np.empty(0, np.uint8))

# Finding in-neighbours takes a pass over all arcs, which calls for a few nodes must not repeat.
_of_digraphs: WeakKeyDictionary[Graph, Adjacency] = WeakKeyDictionary()


def adjacency_of(graph: Graph, threads: int = 1) -> Adjacency:
    """Free for an undirected graph; for a directed one, made once and kept while it lives."""
    own = Csr(*kernel_arrays(graph))
    if not graph.directed:
        return Adjacency(own, own, ALL_SINGLE, degree_sums=own.indptr, entries_per_link=2)
    if graph not in _of_digraphs:
        _of_digraphs[graph] = _symmetrised(own, threads)
    return _of_digraphs[graph]


def degrees_of(graph: Adjacency, threads: int = 1) -> Array:
    """Each node's degree, in plus out, as uint32."""
    return differences(graph.degree_sums, threads)


def differences(sums: Array, threads: int) -> Array:
    """`np.diff` as uint32, in chunks."""
    found = large_empty(len(sums) - 1, np.uint32)

    def subtract(start: int, stop: int) -> None:
        np.subtract(sums[1:][start:stop], sums[start:stop], found[start:stop], casting="unsafe")

    run_chunks(subtract, (), Workload("Reading the links", len(found), len(found)), threads)
    return found


def _symmetrised(arcs: Csr, threads: int) -> Adjacency:
    """Join each node's out-neighbours and in-neighbours.

    How long the rows are shows only afterwards, so each chunk fills arrays of its own at first.
    """
    starts, tails = transposed(*arcs, threads)
    reverse = Csr(read_only(starts), read_only(tails))
    degree_sums = read_only(arcs.indptr + reverse.indptr)
    indptr = np.zeros_like(degree_sums)
    pieces: list[tuple[int, int, Array, Array]] = []

    def join(start: int, stop: int) -> None:
        room = degree_sums[stop] - degree_sums[start]
        piece = np.empty(room, np.uint32), np.empty(room, np.uint8)
        size = join_rows(arcs, reverse, indptr, *piece, start, stop)
        pieces.append((start, stop, piece[0][:size], piece[1][:size]))

    n_nodes, n_entries = len(indptr) - 1, int(degree_sums[-1])
    nanoseconds = costs.JOINING_PER_ENTRY_NS * (n_entries + n_nodes)
    run_chunks(join, (), Workload("Ignoring direction", n_nodes, nanoseconds, degree_sums), threads)
    pieces.sort(key=itemgetter(0))
    firsts = [0, *accumulate(len(piece[-1]) for piece in pieces)]
    indices, multiplicity = large_empty(firsts[-1], np.uint32), large_empty(firsts[-1], np.uint8)

    def move(first_piece: int, last_piece: int) -> None:
        for at in range(first_piece, last_piece):
            own = slice(firsts[at], firsts[at + 1])
            start, stop, indices[own], multiplicity[own] = pieces[at]
            indptr[start + 1 : stop + 1] += firsts[at]

    run_chunks(move, (), Workload("Ignoring direction", len(pieces), n_entries), threads)
    neighbours = Csr(read_only(indptr), read_only(indices))
    return Adjacency(neighbours, arcs, read_only(multiplicity), degree_sums, entries_per_link=1)
