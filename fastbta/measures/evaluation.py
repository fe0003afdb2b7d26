"""Any choice of the built-in measures, computed in this process or on an executor's workers."""

from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import count_walks
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.built_in import MEASURES
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.six import fill_six
from fastbta.runtime import progress
from fastbta.runtime.costs import WALK_COUNT_PER_NODE_NS
from fastbta.runtime.executors import is_dask, map_tasks, worker_count
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks, split

DASK_RANGES_PER_WORKER = 2


def built_in_values(
    names: tuple[str, ...], options: MeasureOptions, threads: int, graph: Graph, sources: Array
) -> Array:
    """A row for each source and a column for each name."""
    for name in names:
        if check := MEASURES[name].needs:
            check(graph, name)
    sources, values = read_only(sources), np.empty((len(sources), len(names)))
    for index, name in enumerate(names):
        if compute := MEASURES[name].compute:
            values[:, index] = compute(graph, sources, threads)
    fill_six(graph, sources, names, values, threads=threads, **options.to_dict())
    return values


def built_in_values_on(
    executor: Any,
    names: tuple[str, ...],
    options: MeasureOptions,
    threads: int,
    graph: Graph,
    sources: Array,
) -> Array:
    """The same on an executor's workers, each of which takes a range of nodes.

    Every range costs a pass over all links, and outside Dask a copy of them, so ranges are few.
    """
    n_ranges = worker_count(executor) * (DASK_RANGES_PER_WORKER if is_dask(executor) else 1)
    ranges = split(_workload(graph, sources, threads), n_ranges)
    parts = (sources[start:stop] for start, stop, _ in ranges)
    results = map_tasks(executor, partial(built_in_values, names, options, threads), parts, graph)
    values = np.empty((len(sources), len(names)))
    with closing(results), progress.task("Measuring on the workers", 1.0) as advance:
        for (start, stop, share), rows in zip(ranges, results, strict=True):
            values[start:stop] = rows
            advance(share)
    return values


def _workload(graph: Graph, sources: Array, threads: int) -> Workload:
    """A node costs about as much as it has walks of two links."""
    walks = np.empty(len(sources), np.int64)
    counting = Workload("Sharing out nodes", len(sources), WALK_COUNT_PER_NODE_NS * len(sources))
    run_chunks(count_walks, (adjacency_of(graph), sources, walks), counting, threads)
    return counting._replace(cumulative=np.append(0, (walks + 1).cumsum()))
