"""Triangles and rings of any nodes of a graph, by the cheapest route that it allows."""

import operator
import threading
from functools import reduce

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency, count_directly
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.graph.triangles import count_triangles
from fastbta.kernels.simd.machine import written_zeros
from fastbta.measures import estimates, schedule
from fastbta.measures.adjacency import degrees_of
from fastbta.measures.prepared import (
    Prepared,
    Renumbered,
    has_hubs,
    in_order,
    places_in,
    prepare,
    renumbered,
)
from fastbta.measures.sampling import sample_rings
from fastbta.measures.schedule import Needs
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.shortcuts import count_with_shortcuts, needs_counting
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


class Census:
    """Counts for one set of sources after another, and prepares the graph only once for them all.

    Sets that are long runs of `prepared.sharing_order` take no longer in all than their union.
    """

    def __init__(
        self,
        graph: Adjacency,
        needs: Needs,
        threads: int,
        options: MeasureOptions = MeasureOptions(),
    ) -> None:
        self._graph, self._needs, self._threads = graph, needs, threads
        self.cc2_sample, self._draws = options.cc2_sample, options.draws
        self._n_nodes = len(graph.degree_sums) - 1
        self._renumbered: Renumbered | None = None
        self._prepared: Prepared | None = None
        self._all_triangles: Array | None = None
        self._is_settled, self._preparing = False, threading.Lock()

    @property
    def counts_exactly(self) -> bool:
        """Whether anything is to be counted, and nothing sampled."""
        return any(self._needs) and not self.cc2_sample

    def count(self, sources: Array) -> Counts:
        if not any(self._needs):
            return self._needs.empty_counts(len(sources))
        self._renumber_if_it_pays(len(sources))
        if self._renumbered is None:
            return self._count(sources)

        order, is_source = self._renumbered.sharing_order, np.zeros(self._n_nodes, bool)
        is_source[sources] = True
        order = order.compress(is_source.take(order))
        counts = self._count(read_only(self._renumbered.new_numbers.take(order)))
        rows = places_in(order, self._n_nodes).take(sources).astype(np.intp)
        return Counts(*(values.take(rows) if len(values) else values for values in counts))

    def settle_for(self, n_sources: int, n_workers: int) -> None:
        """Choose the route for one worker's part of a run, which comes in several sets.

        Rings are counted in the numbering that the whole run was planned in. From then on the
        route is fixed, so threads may count side by side.
        """
        share = n_sources // n_workers
        if any(self._needs):
            self._renumber_if_it_pays(n_sources if self._needs.rings else share)
        if self._renumbered:
            self._find_all_triangles_if_it_pays(share)
        self._is_settled = True

    def plan(self, sources: Array) -> tuple[Array, Array]:
        """The order in which to count these sources' exact rings, and the nanoseconds of each."""
        self._renumber_if_it_pays(len(sources))
        if self._renumbered is None:
            return np.arange(len(sources)), schedule.ring_nanoseconds(self._ready(), sources)
        order = in_order(sources, self._renumbered.sharing_order)
        ordered = self._renumbered.new_numbers[sources[order]]
        is_counted = needs_counting(self._graph.neighbours, ordered)
        nanoseconds = np.full(len(sources), costs.FORMULAS_PER_NODE_NS)
        if is_counted.any():
            counted = read_only(ordered[is_counted])
            nanoseconds[is_counted] = schedule.ring_nanoseconds(self._ready(), counted)
        return order, nanoseconds

    def _renumber_if_it_pays(self, n_sources: int) -> None:
        if not (self._is_settled or self._renumbered) and self._renumbering_pays(n_sources):
            self._prepared = None
            self._renumbered = renumbered(self._graph, self._threads)
            self._graph = self._renumbered.graph

    def _find_all_triangles_if_it_pays(self, n_sources: int) -> None:
        is_open = not self._is_settled and self._all_triangles is None
        if is_open and self._saving_by_all_triangles(n_sources) > 0:
            work = estimates.all_triangles_workload(degrees_of(self._graph))
            self._all_triangles = _all_triangles(self._graph, work, self._threads)

    def _renumbering_pays(self, n_sources: int) -> bool:
        if n_sources <= costs.FEW_SOURCES or not has_hubs(degrees := degrees_of(self._graph)):
            return False
        renumbering_ns = estimates.renumbering_ns(degrees)
        return self._needs.rings or self._saving_by_all_triangles(n_sources) > renumbering_ns

    def _saving_by_all_triangles(self, n_sources: int) -> float:
        """In nanoseconds, against counting each source's own."""
        degrees = degrees_of(self._graph)
        each_ns = min(estimates.triangle_costs(degrees, n_sources))
        return each_ns - estimates.all_triangles_workload(degrees).nanoseconds

    def _ready(self) -> Prepared:
        with self._preparing:
            self._prepared = self._prepared or prepare(self._graph, self._threads)
            return self._prepared

    def _count(self, sources: Array) -> Counts:
        """In the present numbering, as are all methods below."""
        if not (self._needs.rings and self.cc2_sample):
            return self._count_exactly(sources, self._needs)
        triangles = self._count_exactly(sources, self._needs._replace(rings=False)).triangles
        draws = self._draws(self._n_nodes)
        draws = draws[self._renumbered.old_numbers] if self._renumbered else draws
        rings = sample_rings(self._graph, sources, draws, self.cc2_sample, self._threads)
        return Counts(triangles, *rings)

    def _count_exactly(self, sources: Array, needs: Needs) -> Counts:
        if not any(needs):
            return needs.empty_counts(len(sources))
        if self._renumbered is None:
            if work := estimates.direct_workload(self._graph, sources, needs.rings, self._threads):
                return self._count_directly(sources, needs, work)
        else:
            self._find_all_triangles_if_it_pays(len(sources))
        if self._all_triangles is None:
            return schedule.count(self._ready(), sources, needs)
        if needs.rings:
            return count_with_shortcuts(self._ready(), sources, self._all_triangles)
        return needs.empty_counts(len(sources))._replace(triangles=self._all_triangles[sources])

    def _count_directly(self, sources: Array, needs: Needs, workload: Workload) -> Counts:
        counts, n_nodes = needs.empty_counts(len(sources)), self._n_nodes
        run_chunks(
            count_directly,
            (self._graph, sources, counts),
            workload,
            self._threads,
            lambda: (np.zeros(n_nodes, np.uint8), np.empty(n_nodes, np.uint32)),
        )
        return counts


def _all_triangles(graph: Adjacency, workload: Workload, threads: int) -> Array:
    n_nodes, largest_degree = workload.n_items, degrees_of(graph).max()
    tally_type = np.uint32 if largest_degree < 2**30 else np.int64  # two bits are not for counting
    scratches = run_chunks(
        count_triangles,
        (graph.neighbours, graph.multiplicity),
        workload._replace(cumulative=graph.neighbours.indptr),
        threads,
        lambda: (written_zeros(n_nodes, np.int64), written_zeros(n_nodes, tally_type)),
    )
    return reduce(operator.iadd, (triangles for triangles, _ in scratches))
