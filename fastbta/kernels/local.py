"""The six measures, one node at a time, from nothing but that node's surroundings.

No pass over the whole graph is needed, which suits small graphs, subsets of nodes and users' own
compiled code. The formulas live here alone: the faster counting kernels feed `fill_measures` too.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.jit import Array, helper, kernel


class Skeleton(NamedTuple):
    """A graph with direction ignored, beside its own CSR. Undirected, the two are the same."""

    offsets: Array
    neighbours: Array
    arc_offsets: Array
    arc_heads: Array
    degree_sums: Array  # the degrees (in plus out) of all earlier nodes
    entries_per_link: int  # in `arc_heads`: 2 if undirected, 1 if directed


class Counts(NamedTuple):
    """What the costly measures need to know, for each of a list of source nodes."""

    neighbour_links: Array
    ring_sizes: Array
    ring_links: Array


@helper
def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else 0.0


@helper
def _set_marks(marks: Array, nodes: Array, value: int) -> None:
    for node in nodes:
        marks[node] = value


@helper
def _row(offsets: Array, targets: Array, node: int) -> Array:
    return targets[offsets[node] : offsets[np.int64(node) + 1]]


@helper
def links_among(graph: Skeleton, nodes: Array, marks: Array) -> int:
    """The links with both ends in `nodes`. `marks` is all zero before and after."""
    _set_marks(marks, nodes, 1)
    entries = 0
    for node in nodes:
        for entry in range(graph.arc_offsets[node], graph.arc_offsets[np.int64(node) + 1]):
            entries += np.int64(marks[graph.arc_heads[np.uint64(entry)]])
    _set_marks(marks, nodes, 0)
    return entries // graph.entries_per_link


@helper
def collect_ring(graph: Skeleton, node: int, marks: Array, ring: Array) -> int:
    """Put the nodes at distance 2 first in `ring` and count them. `marks` stays all zero."""
    neighbours = _row(graph.offsets, graph.neighbours, node)
    marks[node] = 1
    _set_marks(marks, neighbours, 1)
    size = 0
    for neighbour in neighbours:
        for entry in range(graph.offsets[neighbour], graph.offsets[np.int64(neighbour) + 1]):
            reached = graph.neighbours[np.uint64(entry)]
            ring[np.uint64(size)] = reached  # kept only if new: a branch here would mispredict
            size += 1 - np.int64(marks[reached])
            marks[reached] = 1
    marks[node] = 0
    _set_marks(marks, neighbours, 0)
    _set_marks(marks, ring[:size], 0)
    return size


@helper
def six_measures(
    graph: Skeleton, node: int, neighbour_links: int, ring_size: int, ring_links: int
) -> tuple[float, float, float, float, float, float]:
    """r, cv, cc, loc, cc2 and K. Sums are of integers, so the order of nodes changes no bit."""
    first, last = np.int64(graph.offsets[node]), np.int64(graph.offsets[np.int64(node) + 1])
    degree_sums, size = graph.degree_sums, last - first
    total = squares = 0
    for entry in range(first, last):
        neighbour = graph.neighbours[np.uint64(entry)]
        degree = np.int64(degree_sums[neighbour + np.uint64(1)] - degree_sums[neighbour])
        total += degree
        squares += degree * degree
    mean = _ratio(total, size)

    # Measuring from a whole number near the mean avoids both overflow and cancellation.
    centre = np.int64(mean + 0.5)
    excess = total - centre * size
    scatter = squares - centre * (total + excess)
    spread = np.sqrt(np.float64(scatter) * size - np.float64(excess) * excess)

    degree = np.int64(degree_sums[np.int64(node) + 1] - degree_sums[node])
    per_link = graph.entries_per_link
    return (
        mean,
        _ratio(spread, total),
        _ratio(neighbour_links * per_link, size * (size - 1)),
        _ratio(degree + neighbour_links, total - neighbour_links),
        _ratio(ring_links * per_link, ring_size * (ring_size - 1)),
        _ratio(degree * per_link, len(graph.arc_heads)),
    )


@kernel
def count_directly(
    graph: Skeleton,
    sources: Array,
    counts: Counts,
    marks: Array,
    ring: Array,
    start: int,
    stop: int,
) -> None:
    """Fill `counts` for `sources[start:stop]`, skipping arrays that are empty.

    Costs a step for every walk of two links from a source, and for the ring a step for every link
    of a node in it.
    """
    for row in range(start, stop):
        node = sources[row]
        if len(counts.neighbour_links):
            neighbours = _row(graph.offsets, graph.neighbours, node)
            counts.neighbour_links[row] = links_among(graph, neighbours, marks)
        if len(counts.ring_sizes):
            size = collect_ring(graph, node, marks, ring)
            counts.ring_sizes[row] = size
            counts.ring_links[row] = links_among(graph, ring[:size], marks)


@kernel
def fill_measures(
    graph: Skeleton,
    sources: Array,
    counts: Counts,
    columns: Array,
    values: Array,
    start: int,
    stop: int,
) -> None:
    """Write measure `i` of the six to `values[:, columns[i]]`, unless that is -1. O(links)."""
    for row in range(start, stop):
        neighbour_links = counts.neighbour_links[row] if len(counts.neighbour_links) else 0
        ring_size = counts.ring_sizes[row] if len(counts.ring_sizes) else 0
        ring_links = counts.ring_links[row] if len(counts.ring_sizes) else 0
        measures = six_measures(graph, sources[row], neighbour_links, ring_size, ring_links)
        for index in range(6):
            if columns[index] >= 0:
                values[row, columns[index]] = measures[index]


@kernel
def count_walks(graph: Skeleton, sources: Array, walks: Array, start: int, stop: int) -> None:
    """Fill `walks` with the number of walks of two links from each source. O(their links)."""
    for row in range(start, stop):
        total = 0
        for neighbour in _row(graph.offsets, graph.neighbours, sources[row]):
            total += graph.offsets[neighbour + np.uint64(1)] - graph.offsets[neighbour]
        walks[row] = total
