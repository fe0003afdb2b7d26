"""Any choice of the built-in measures, for all nodes at once or for one range after another."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.measures import estimates
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.built_in import MEASURES
from fastbta.measures.prepared import in_order, pass_over, sharing_order
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.six import census_for, fill_six
from fastbta.runtime import costs, progress
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, split


class Range(NamedTuple):
    """Some rows of the result, and their share of the work."""

    rows: Array
    share: float


Finished = Generator[tuple[Range, Array], None, None]  # each range with its values


class Measurer:
    """Measures one set of sources after another, and prepares the graph only once for them all."""

    def __init__(
        self, names: tuple[str, ...], options: MeasureOptions, threads: int, graph: Graph
    ) -> None:
        for name in names:
            if check := MEASURES[name].needs:
                check(graph, name)
        self.names, self.options, self.threads, self.graph = names, options, threads, graph
        self._census = census_for(graph, names, options, threads)

    def values(self, sources: Array) -> Array:
        """A row for each source and a column for each name. No row depends on the other sources."""
        sources, values = read_only(sources), np.empty((len(sources), len(self.names)))
        for index, name in enumerate(self.names):
            if compute := MEASURES[name].compute:
                values[:, index] = compute(self.graph, sources, self.threads)
        if self._census:
            fill_six(self.graph, self._census, sources, self.names, values, self.threads)
        return values

    def range_values(self, sources: Array) -> Array:
        """The same for a part of a run, whose progress and length are reported as a whole."""
        with progress.reporting_to(None), estimates.already_announced():
            return self.values(sources)

    def settle_for(self, n_sources: int, n_workers: int = 1) -> None:
        """Prepare for a run whose sources will come in several ranges."""
        if self._census:
            self._census.settle_for(n_sources, n_workers)

    def one_by_one(self, sources: Array, ranges: list[Range]) -> Finished:
        self.settle_for(len(sources))
        return ((each, self.range_values(sources[each.rows])) for each in ranges)

    def may_take_long(self, sources: Array) -> bool:
        """Only an exact cc2 can take much longer than its preparation."""
        if "cc2" not in self.names or self.options.cc2_sample:
            return False
        return estimates.longest_rings_ns(adjacency_of(self.graph), len(sources)) > self._range_ns()

    def ranges(self, sources: Array, n_workers: int) -> list[Range]:
        """Runs of the sharing order with equal work: one for each worker, or more if that is long.

        A long wait is announced here, once for all of them.
        """
        if len(sources) == 0:
            return []
        if self._census and self.may_take_long(sources):
            order, nanoseconds = self._census.plan(sources)
            whole = Workload("Counting rings", len(sources), nanoseconds.sum())
            estimates.announce_long_wait(self.threads * n_workers, whole)
            n_rounds = max(1, int(whole.nanoseconds / (self._range_ns() * n_workers)))
            return _cut(order, nanoseconds, n_rounds * n_workers, n_workers)
        if n_workers == 1:
            return [Range(np.arange(len(sources)), 1.0)]
        adjacency = adjacency_of(self.graph)
        order = in_order(sources, sharing_order(adjacency, self.threads))
        walks = estimates.walks_from(adjacency, read_only(sources[order]), self.threads)
        return _cut(order, walks + 1, n_workers, n_workers)

    def _range_ns(self) -> float:
        """The work in one range of a long run, over all threads."""
        pass_ns = pass_over(adjacency_of(self.graph).neighbours, self.graph.n_nodes).nanoseconds
        return max(costs.RANGE_NS, costs.RANGE_LEAST_PASSES * pass_ns) * self.threads


def _cut(order: Array, work: Array, n_ranges: int, n_workers: int) -> list[Range]:
    """Cut between blocks that are long enough to share their hubs, unless workers would idle."""
    block = max(1, min(costs.RANGE_BLOCK_SOURCES, len(order) // (4 * n_workers)))
    cumulative = np.append(0, np.add.reduceat(work, np.arange(0, len(order), block)).cumsum())
    chunks = split(Workload("", len(cumulative) - 1, cumulative[-1], cumulative), n_ranges)
    return [Range(order[start * block : stop * block], share) for start, stop, share in chunks]
