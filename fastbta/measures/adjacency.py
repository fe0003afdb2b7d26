"""A Graph as the measure kernels see it: with direction ignored."""

from itertools import accumulate
from operator import itemgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from fastbta.graph import Graph
from fastbta.graph.cleaning import kernel_arrays
from fastbta.graph.merging import transposed
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr
from fastbta.kernels.graph.merging import join_rows
from fastbta.kernels.graph.renumbering import thin
from fastbta.kernels.simd.machine import large_empty
from fastbta.runtime import costs
from fastbta.runtime.jit import Array, Kernel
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


def thinned(graph: Adjacency, is_kept: Array, threads: int) -> Adjacency:
    """Only the entries that lead to a kept node."""
    csr, is_directed = graph.neighbours, len(graph.multiplicity) > 0
    nanoseconds = costs.PASS_PER_ENTRY_NS * (len(csr.indices) + len(is_kept))
    work = Workload("Sampling", len(is_kept), nanoseconds, csr.indptr)
    kept, multiplicity = _rows_by(
        thin, (csr, graph.multiplicity, is_kept), work, is_directed, threads
    )
    degree_sums = read_only(running_sums(multiplicity)[kept.indptr]) if is_directed else kept.indptr
    return graph._replace(neighbours=kept, multiplicity=multiplicity, degree_sums=degree_sums)


def running_sums(lengths: Array) -> Array:
    """The offsets of rows with these lengths."""
    sums = large_empty(len(lengths) + 1, np.int64)
    sums[0], sums[1:] = 0, lengths
    return read_only(sums.cumsum(out=sums))


def _symmetrised(arcs: Csr, threads: int) -> Adjacency:
    """Join each node's out-neighbours and in-neighbours."""
    starts, tails = transposed(*arcs, threads)
    degree_sums = read_only(arcs.indptr + starts)
    nanoseconds = costs.LOOK_UP_NS * (2 * len(tails) + len(starts))
    work = Workload("Ignoring direction", len(starts) - 1, nanoseconds, degree_sums)
    reverse = Csr(read_only(starts), read_only(tails))
    neighbours, multiplicity = _rows_by(join_rows, (arcs, reverse), work, True, threads)
    return Adjacency(neighbours, arcs, multiplicity, degree_sums, entries_per_link=1)


def _rows_by(
    kernel: Kernel, arguments: tuple[Any, ...], work: Workload, is_directed: bool, threads: int
) -> tuple[Csr, Array]:
    """The rows that a kernel makes, and their multiplicities. The work's costs bound their lengths.

    How long they are shows only afterwards, so each chunk fills arrays of its own at first.
    """
    assert work.cumulative is not None
    bounds, indptr = work.cumulative, np.zeros(work.n_items + 1, np.int64)
    pieces: list[tuple[int, int, Array, Array]] = []

    def fill(start: int, stop: int) -> None:
        room = bounds[stop] - bounds[start] + 1
        indices, multiplicity = np.empty(room, np.uint32), np.empty(room * is_directed, np.uint8)
        size = kernel(*arguments, indptr, indices, multiplicity, start, stop)
        pieces.append((start, stop, indices[:size], multiplicity[:size]))

    run_chunks(fill, (), work, threads)
    pieces.sort(key=itemgetter(0))
    firsts = [0, *accumulate(len(piece[2]) for piece in pieces)]
    indices = large_empty(firsts[-1], np.uint32)
    multiplicity = large_empty(firsts[-1] * is_directed, np.uint8)

    def move(first_piece: int, last_piece: int) -> None:
        for at in range(first_piece, last_piece):
            own = slice(firsts[at], firsts[at + 1])
            start, stop, indices[own], multiplicity[own] = pieces[at]
            indptr[start + 1 : stop + 1] += firsts[at]

    run_chunks(move, (), Workload(work.description, len(pieces), firsts[-1] + len(indptr)), threads)
    return Csr(read_only(indptr), read_only(indices)), read_only(multiplicity)
