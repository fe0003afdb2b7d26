"""The six measures, one node at a time, from nothing but that node's surroundings.

No pass over the whole graph is needed, which suits small graphs, subsets of nodes and users' own
compiled code. The formulas live here alone: the faster counting kernels feed `fill_measures` too.
"""

import math
from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import Counts, Csr, entries, row_length
from fastbta.kernels.simd.machine import LOOK_AHEAD, prefetch, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

BYTE_CAP = 255

Six = tuple[float, float, float, float, float, float]


class Adjacency(NamedTuple):
    """A graph with direction ignored, beside its own CSR. Undirected, the two are the same."""

    neighbours: Csr
    arcs: Csr
    multiplicity: Array  # the arcs behind each entry of `neighbours`; empty if undirected
    degree_sums: Array  # the degrees (in plus out) of all earlier nodes
    entries_per_link: int  # in `arcs`: 2 if undirected, 1 if directed


@lean_helper
def _ratio(numerator: float, denominator: int) -> float:
    """0 for a denominator of 0, since the numerators here are then 0 too."""
    return numerator / max(denominator, 1)


@lean_helper
def _set_marks(marks: Array, nodes: Array, value: int) -> None:
    for index in steps(0, len(nodes)):
        marks[nodes[index]] = value


@lean_helper
def _links_among(graph: Adjacency, nodes: Array, marks: Array) -> int:
    _set_marks(marks, nodes, 1)
    inside = 0
    for index in steps(0, len(nodes)):
        for entry in entries(graph.arcs, nodes[index]):
            inside += wide(marks[graph.arcs.indices[entry]])
    _set_marks(marks, nodes, 0)
    return inside // graph.entries_per_link


@lean_helper
def triangles_at(graph: Adjacency, node: int, marks: Array) -> int:
    """The links among a node's neighbours. `marks` is all zero before and after."""
    indptr, indices = graph.neighbours
    if row_length(graph.neighbours, node) < 2:
        return 0
    return _links_among(graph, indices[indptr[node] : indptr[node + 1]], marks)


@lean_helper
def ring_at(graph: Adjacency, node: int, marks: Array, ring: Array) -> tuple[int, int]:
    """Count the nodes at distance 2, which go first in `ring`, and the links among them.

    Costs a step for each link of a node within distance 2.
    """
    csr = graph.neighbours
    neighbours = csr.indices[csr.indptr[node] : csr.indptr[node + 1]]
    marks[node] = 1
    _set_marks(marks, neighbours, 1)
    size = 0
    for index in steps(0, len(neighbours)):
        for entry in entries(csr, neighbours[index]):
            reached = csr.indices[entry]
            ring[np.uint64(size)] = reached  # kept only if new: a branch here would mispredict
            size += 1 - wide(marks[reached])
            marks[reached] = 1
    marks[node] = 0
    _set_marks(marks, neighbours, 0)
    return size, _links_among(graph, ring[:size], marks)


@lean_helper
def _degree(graph: Adjacency, node: int) -> int:
    return wide(graph.degree_sums[node + 1] - graph.degree_sums[node])


@lean_helper
def degree_moments(graph: Adjacency, node: int, byte_degrees: Array) -> tuple[int, int]:
    """The sum of the neighbours' degrees, and of their squares.

    `byte_degrees`, unless empty, holds the degrees capped at BYTE_CAP, in far less of the cache.
    """
    indices = graph.neighbours.indices
    total = squares = 0
    for entry in entries(graph.neighbours, node):
        degree = BYTE_CAP
        if len(byte_degrees):
            prefetch(byte_degrees, indices[np.uint64(min(entry + LOOK_AHEAD, len(indices) - 1))])
            degree = wide(byte_degrees[indices[entry]])
        if degree == BYTE_CAP:
            degree = _degree(graph, indices[entry])
        total += degree
        squares += degree * degree
    return total, squares


@lean_helper
def six_at(
    graph: Adjacency, node: int, moments: tuple[int, int], triangles: int, ring: tuple[int, int]
) -> Six:
    """`six_of_counts` for a node of `graph`."""
    own = row_length(graph.neighbours, node), _degree(graph, node)
    whole = len(graph.arcs.indices), graph.entries_per_link
    return six_of_counts(own, whole, moments, triangles, ring)


@lean_helper
def six_of_counts(
    own: tuple[int, int],
    whole: tuple[int, int],
    moments: tuple[int, int],
    triangles: int,
    ring: tuple[int, int],
) -> Six:
    """r, cv, cc, loc, cc2 and K. Sums are of integers, so the order of nodes changes no bit.

    `own` is the node's neighbours and degree; `whole` the graph's entries, and those for a link.
    """
    (size, degree), (n_entries, per_link) = own, whole
    (total, squares), (ring_size, in_ring) = moments, ring
    scatter = float(size) * squares - float(total) * total
    if scatter < 2.0**62:  # cancellation may have spoilt it; modulo 2**64 it is exact
        scatter = float(
            wide(np.uint64(size) * np.uint64(squares) - np.uint64(total) * np.uint64(total))
        )

    return (
        _ratio(total, size),
        _ratio(math.sqrt(scatter), total),
        _ratio(triangles * per_link, size * (size - 1)),
        _ratio(degree + triangles, total - triangles),
        _ratio(in_ring * per_link, ring_size * (ring_size - 1)),
        _ratio(degree * per_link, n_entries),
    )


@lean_kernel
def count_directly(
    graph: Adjacency,
    sources: Array,
    counts: Counts,
    marks: Array,
    ring: Array,
    start: int,
    stop: int,
) -> None:
    """Fill the `counts` that are not empty.

    Costs a step for every walk of two links from a source, and for the ring a step for every link
    of a node in it.
    """
    for row in steps(start, stop):
        if len(counts.triangles):
            counts.triangles[row] = triangles_at(graph, sources[row], marks)
        if len(counts.ring_sizes):
            size, links = ring_at(graph, sources[row], marks, ring)
            counts.ring_sizes[row], counts.ring_links[row] = size, links


@lean_kernel
def fill_measures(
    graph: Adjacency,
    sources: Array,
    counts: Counts,
    byte_degrees: Array,
    columns: Array,
    values: Array,
    start: int,
    stop: int,
) -> None:
    """Write measure `i` of the six to `values[:, columns[i]]`, unless that is -1. O(links)."""
    needs_moments = max(columns[0], columns[1], columns[3]) >= 0  # r, cv or loc
    for row in steps(start, stop):
        node = sources[row]
        moments = degree_moments(graph, node, byte_degrees) if needs_moments else (0, 0)
        triangles = counts.triangles[row] if len(counts.triangles) else 0
        has_ring = len(counts.ring_sizes) > 0
        ring = (counts.ring_sizes[row], counts.ring_links[row]) if has_ring else (0, 0)
        measures = six_at(graph, node, moments, triangles, ring)
        for index in range(6):
            if columns[index] >= 0:
                values[row, np.uint64(columns[index])] = measures[index]


@lean_kernel
def count_walks(graph: Adjacency, sources: Array, walks: Array, start: int, stop: int) -> None:
    """Fill `walks` with the number of walks of two links from each source. O(their links)."""
    csr = graph.neighbours
    for row in steps(start, stop):
        total = 0
        for entry in entries(csr, sources[row]):
            total += row_length(csr, csr.indices[entry])
        walks[row] = total


# The rest is public, through `fastbta.embed`, which states what the arguments must be.


@lean_kernel
def neighbour_links(indptr: Array, indices: Array, node: int, marks: Array) -> int:
    """Count the links among a node's neighbours, at a step for each link of a neighbour.

    Parameters
    ----------
    indptr, indices : ndarray
        A symmetric CSR pattern of any integer type, with no self-loops or repeats.
    node : int
        The position of the node.
    marks : ndarray of uint8
        A zero for each node. It is all zero again on return.

    Returns
    -------
    int
        The number of links.

    Examples
    --------
    >>> import numpy as np
    >>> indptr, indices = np.array([0, 2, 4, 7, 8]), np.array([1, 2, 0, 2, 0, 1, 3, 2])
    >>> neighbour_links(indptr, indices, 2, np.zeros(4, np.uint8))
    1
    """
    csr = Csr(indptr, indices)
    return triangles_at(Adjacency(csr, csr, marks[:0], indptr, 2), node, marks)


@lean_kernel
def ring_links(
    indptr: Array, indices: Array, node: int, marks: Array, ring: Array
) -> tuple[int, int]:
    """Count the nodes at distance 2 and the links among them.

    This costs a step for each link of a node within distance 2.

    Parameters
    ----------
    indptr, indices : ndarray
        A symmetric CSR pattern of any integer type, with no self-loops or repeats.
    node : int
        The position of the node.
    marks : ndarray of uint8
        A zero for each node. It is all zero again on return.
    ring : ndarray of int
        Room for every node. The nodes at distance 2 are left at its start.

    Returns
    -------
    tuple of int
        The number of nodes, and the number of links.

    Examples
    --------
    >>> import numpy as np
    >>> indptr, indices = np.array([0, 2, 4, 7, 8]), np.array([1, 2, 0, 2, 0, 1, 3, 2])
    >>> ring_links(indptr, indices, 3, np.zeros(4, np.uint8), np.empty(4, np.int32))
    (2, 1)
    """
    csr = Csr(indptr, indices)
    return ring_at(Adjacency(csr, csr, marks[:0], indptr, 2), node, marks, ring)


@lean_helper
def _count_and_measure(graph: Adjacency, node: int, marks: Array, ring: Array) -> Six:
    moments, triangles = degree_moments(graph, node, marks[:0]), triangles_at(graph, node, marks)
    return six_at(graph, node, moments, triangles, ring_at(graph, node, marks, ring))


@lean_kernel
def six_measures(indptr: Array, indices: Array, node: int, marks: Array, ring: Array) -> Six:
    """Measure one node, at the cost of `ring_links`.

    Parameters
    ----------
    indptr, indices : ndarray
        A symmetric CSR pattern of any integer type, with no self-loops or repeats.
    node : int
        The position of the node.
    marks : ndarray of uint8
        A zero for each node. It is all zero again on return.
    ring : ndarray of int
        Room for every node. The nodes at distance 2 are left at its start.

    Returns
    -------
    tuple of float
        The measures r, cv, cc, loc, cc2 and K.

    Examples
    --------
    >>> import numpy as np
    >>> indptr, indices = np.array([0, 2, 4, 7, 8]), np.array([1, 2, 0, 2, 0, 1, 3, 2])
    >>> six_measures(indptr, indices, 3, np.zeros(4, np.uint8), np.empty(4, np.int32))
    (3.0, 0.0, 0.0, 0.3333333333333333, 1.0, 0.25)
    """
    csr = Csr(indptr, indices)
    return _count_and_measure(Adjacency(csr, csr, marks[:0], indptr, 2), node, marks, ring)


@lean_kernel
def directed_six_measures(
    indptr: Array,
    indices: Array,
    arc_indptr: Array,
    arc_indices: Array,
    degree_sums: Array,
    node: int,
    marks: Array,
    ring: Array,
) -> Six:
    """Measure one node of a directed graph.

    Parameters
    ----------
    indptr, indices : ndarray
        The CSR pattern of `A + A.T`, where `A` is the adjacency matrix and has no self-loops.
    arc_indptr, arc_indices : ndarray
        The CSR pattern of `A`.
    degree_sums : ndarray
        `arc_indptr` plus the CSR `indptr` of `A.T`.
    node : int
        The position of the node.
    marks : ndarray of uint8
        A zero for each node. It is all zero again on return.
    ring : ndarray of int
        Room for every node. The nodes at distance 2 are left at its start.

    Returns
    -------
    tuple of float
        The measures r, cv, cc, loc, cc2 and K.

    Examples
    --------
    >>> import numpy as np
    >>> either_way = np.array([0, 1, 3, 4]), np.array([1, 0, 2, 1])  # the path 0 -> 1 -> 2
    >>> arcs, degree_sums = (np.array([0, 1, 2, 2]), np.array([1, 2])), np.array([0, 1, 3, 4])
    >>> marks, ring = np.zeros(3, np.uint8), np.empty(3, np.int32)
    >>> directed_six_measures(*either_way, *arcs, degree_sums, 0, marks, ring)
    (2.0, 0.0, 0.0, 0.5, 0.0, 0.5)
    """
    graph = Adjacency(Csr(indptr, indices), Csr(arc_indptr, arc_indices), marks[:0], degree_sums, 1)
    return _count_and_measure(graph, node, marks, ring)
