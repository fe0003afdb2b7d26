"""Triangles and rings of any nodes of a graph, by the cheapest route that it allows."""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency, count_directly
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.graph.triangles import count_triangles
from fastbta.measures import estimates, schedule
from fastbta.measures.adjacency import degrees_of
from fastbta.measures.prepared import Prepared, Renumbered, has_hubs, prepare, renumbered
from fastbta.measures.sampling import sample_rings
from fastbta.measures.schedule import RINGS_ALONE, Needs
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


class Counter:
    """Counts for one set of sources after another, and prepares the graph only once for them all.

    Sets that are long runs of `prepared.sharing_order` take no longer in all than their union.
    """

    def __init__(
        self,
        graph: Adjacency,
        needs: Needs,
        threads: int,
        cc2_sample: int | None = None,
        seed: int = 0,
    ) -> None:
        self._graph, self._needs, self._threads = graph, needs, threads
        self._cc2_sample, self._seed = cc2_sample, seed
        self._n_nodes = len(graph.degree_sums) - 1
        self._renumbered: Renumbered | None = None
        self._prepared: Prepared | None = None
        self._all_triangles: Array | None = None

    def count(self, sources: Array) -> Counts:
        if not any(self._needs):
            return self._needs.empty_counts(len(sources))
        if self._renumbered is None:
            if not self._renumbering_pays(sources):
                return self._count(sources)
            self._prepared = None
            self._renumbered = renumbered(self._graph, self._threads)
            self._graph = self._renumbered.graph

        order, is_source = self._renumbered.sharing_order, np.zeros(self._n_nodes, bool)
        is_source[sources] = True
        order = order[is_source[order]]
        counts = self._count(read_only(self._renumbered.new_numbers[order]))
        rows = np.empty(self._n_nodes, np.intp)
        rows[order] = np.arange(len(order))
        rows = rows[sources]
        return Counts(*(values[rows] if len(values) else values for values in counts))

    def _renumbering_pays(self, sources: Array) -> bool:
        if len(sources) <= costs.FEW_SOURCES or not has_hubs(degrees := degrees_of(self._graph)):
            return False
        renumbering_ns = estimates.renumbering_ns(degrees)
        return self._needs.rings or self._saving_by_all_triangles(sources) > renumbering_ns

    def _saving_by_all_triangles(self, sources: Array) -> float:
        """In nanoseconds, against counting each source's own."""
        degrees = degrees_of(self._graph)
        each_ns = min(estimates.triangle_costs(degrees, len(sources)))
        return each_ns - estimates.all_triangles_workload(degrees).nanoseconds

    def _ready(self) -> Prepared:
        self._prepared = self._prepared or prepare(self._graph, self._threads)
        return self._prepared

    def _count(self, sources: Array) -> Counts:
        """In the present numbering, as are all methods below."""
        if not (self._needs.rings and self._cc2_sample):
            return self._count_exactly(sources, self._needs)
        triangles = self._count_exactly(sources, self._needs._replace(rings=False)).triangles
        draws = np.random.default_rng(self._seed).random(self._n_nodes)
        draws = draws[self._renumbered.old_numbers] if self._renumbered else draws
        rings = sample_rings(self._graph, sources, draws, self._cc2_sample, self._threads)
        return Counts(triangles, *rings)

    def _count_exactly(self, sources: Array, needs: Needs) -> Counts:
        if not any(needs):
            return needs.empty_counts(len(sources))
        if self._renumbered is None:
            if work := estimates.direct_workload(self._graph, sources, needs.rings, self._threads):
                return self._count_directly(sources, needs, work)
        elif self._all_triangles is None and self._saving_by_all_triangles(sources) > 0:
            work = estimates.all_triangles_workload(degrees_of(self._graph))
            self._all_triangles = _all_triangles(self._graph, work, self._threads)
        if self._all_triangles is None:
            return schedule.count(self._ready(), sources, needs)
        counts = needs.empty_counts(len(sources))._replace(triangles=self._all_triangles[sources])
        if needs.rings:
            _fill_rings(self._ready(), sources, self._all_triangles, counts)
        return counts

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
        lambda: (np.zeros(n_nodes, np.int64), np.zeros(n_nodes, tally_type)),
    )
    return np.asarray(sum(triangles for triangles, *_ in scratches))


def _fill_rings(graph: Prepared, sources: Array, all_triangles: Array, counts: Counts) -> None:
    """The ring of a leaf is the rest of its neighbour's neighbours, whose links are known."""
    indptr, indices = graph.routes.first_step
    lengths = np.diff(indptr)
    is_leaf = (lengths == 1)[sources]
    leaves, others = np.flatnonzero(is_leaf), np.flatnonzero(~is_leaf)
    stems = indices[indptr[sources[leaves]]]
    counts.ring_sizes[leaves], counts.ring_links[leaves] = lengths[stems] - 1, all_triangles[stems]
    if len(others):
        members, triangles = read_only(sources[others]), counts.triangles[others]
        _, *rings = schedule.count(graph, members, RINGS_ALONE, triangles)
        counts.ring_sizes[others], counts.ring_links[others] = rings
