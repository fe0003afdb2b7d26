"""Measuring networks one after another, by editing where each differs little from the last.

Overlapping time windows are such a series. Nodes are matched by label, as a window holds only its
active ones. A poor match costs time and never accuracy, because the links are compared in full.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fastbta.graph import Graph
from fastbta.graph.cleaning import as_matrix, pattern_of, rows_of
from fastbta.immutable import read_only
from fastbta.kernels.graph.editing import FIXED_STEPS, STEPS_PER_WALK
from fastbta.measures.dynamic import DynamicGraph
from fastbta.measures.estimates import all_rings_ns
from fastbta.measures.features import Features, node_features
from fastbta.measures.selection import DEFAULT_MEASURES
from fastbta.runtime import costs

SPARE_SLOTS = 0.25  # for nodes that join later, as a share of the first network's


class Series:
    """Gives each node a slot in a DynamicGraph, and keeps that only while editing it pays."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._followed: tuple[DynamicGraph, sparse.csr_array] | None = None
        self._start_over(n_slots=0)
        self._last_size = 0, False
        self._n_refused = 0  # the networks in a row that were alike in size, yet not edited

    def features(self, graph: Graph) -> Features:
        """The same as `node_features(graph)`."""
        is_due = self._n_refused % costs.SERIES_RETRY_AFTER < 2  # a comparison takes two networks
        is_candidate = self._resembles_last(graph)
        budget_ns = self._editing_budget_ns(graph) if is_candidate and is_due else 0
        slots = self._slots_of(graph) if budget_ns > 0 else None
        if slots is None or self._editing_ns(graph, slots) >= budget_ns:
            self._followed = None
            self._n_refused = self._n_refused + 1 if is_candidate else 0
            return node_features(graph, threads=self._threads)
        self._n_refused = 0
        values = self._follow(graph, slots).features(slots).values
        nodes = read_only(np.arange(graph.n_nodes, dtype=np.uint32))
        return Features(values, DEFAULT_MEASURES, graph, nodes)

    def _start_over(self, n_slots: int) -> None:
        self._slot_by_label: dict[object, int] = {}
        self._last_rows = np.zeros((2, n_slots))  # each slot's degree, and a checksum of its row
        self._followed = None

    def _resembles_last(self, graph: Graph) -> bool:
        """A test that costs nothing, and spares most unrelated networks all the others."""
        (n_edges, directed), self._last_size = self._last_size, (graph.n_edges, graph.directed)
        most_change = costs.SERIES_MOST_CHANGE_SHARE * graph.n_edges
        return directed == graph.directed and abs(graph.n_edges - n_edges) < most_change

    def _editing_budget_ns(self, graph: Graph) -> float:
        """The time to measure afresh, less the time to find what changed."""
        degrees = np.diff(graph.indptr).astype(np.float64)
        if graph.directed:
            degrees += np.bincount(graph.indices, minlength=graph.n_nodes)
        afresh_ns = all_rings_ns(graph.n_nodes, degrees.sum(), np.square(degrees).sum())
        comparing_ns = costs.SERIES_PER_ENTRY_NS * (graph.n_nodes + len(graph.indices))
        if graph._labels is not None:
            comparing_ns += costs.SERIES_PER_LABEL_NS * graph.n_nodes
        return afresh_ns / self._threads - comparing_ns

    def _slots_of(self, graph: Graph) -> NDArray[np.int32] | None:
        """None if two nodes share a label."""
        if graph._labels is None:
            slots = np.arange(graph.n_nodes, dtype=np.int32)
        else:
            known, labels = self._slot_by_label, graph.labels.tolist()
            slots = np.array([known.setdefault(label, len(known)) for label in labels], np.int32)
        if slots.max() >= self._last_rows.shape[1]:
            self._start_over(graph.n_nodes + int(SPARE_SLOTS * graph.n_nodes))
            return self._slots_of(graph)
        return slots if np.bincount(slots).max() == 1 else None

    def _editing_ns(self, graph: Graph, slots: NDArray[np.int32]) -> float:
        """Judged by the rows that changed, so that the last network need not be kept for it."""
        links = as_matrix(graph, np.ones(len(graph.indices)))

        def over_neighbours(values: NDArray[np.generic]) -> NDArray[np.float64]:
            return np.asarray(links @ values + (values @ links if graph.directed else 0))

        degrees = over_neighbours(np.ones(graph.n_nodes))
        walks, rows = over_neighbours(degrees), np.zeros_like(self._last_rows)
        rows[:, slots] = degrees, over_neighbours(slots)
        (gained, altered), self._last_rows = (rows - self._last_rows)[:, slots], rows
        n_ends = np.maximum(np.abs(gained), altered != 0)
        return float(costs.EDIT_STEP_NS * n_ends @ (FIXED_STEPS / 2 + STEPS_PER_WALK * walks))

    def _follow(self, graph: Graph, slots: NDArray[np.int32]) -> DynamicGraph:
        links = _in_slots(graph, slots, self._last_rows.shape[1])
        if self._followed is None:
            start = Graph.from_csr(links.indptr, links.indices, directed=graph.directed)
            live = DynamicGraph(start, threads=self._threads)
        else:
            live, last_links = self._followed
            change = links - last_links
            pairs = np.column_stack((rows_of(change.indptr), change.indices))
            signs = change.data if graph.directed else change.data * (pairs[:, 0] < pairs[:, 1])
            live.remove_edges(pairs[signs < 0])
            live.add_edges(pairs[signs > 0])
        self._followed = live, links
        return live


def _in_slots(graph: Graph, slots: NDArray[np.int32], n_slots: int) -> sparse.csr_array:
    """The adjacency matrix with each node moved to its slot. Rows are left unsorted."""
    links = pattern_of(graph)
    indptr = np.append(links.indptr, links.indptr[-1:])  # an empty row for the unused slots
    links = sparse.csr_array((links.data, slots[links.indices], indptr), (len(slots) + 1, n_slots))
    nodes = np.full(n_slots, graph.n_nodes)
    nodes[slots] = np.arange(graph.n_nodes)
    return links[nodes]
