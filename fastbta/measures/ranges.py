"""Running a plan one range of its nodes after another, for workers to share or a cache to keep."""

from collections.abc import Generator
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures.counting import find_all_triangles, run_plan
from fastbta.measures.estimates import longest_rings_ns
from fastbta.measures.plan import Plan, Step, Task, exact_needs
from fastbta.measures.saved import Cache
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.workers import on_workers
from fastbta.runtime import costs, progress
from fastbta.runtime.executors import worker_count
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, split


class Range(NamedTuple):
    """Some rows of a plan's result, the task that gives them, and its share of the work."""

    rows: Array
    task: Task
    share: float


def run_in_ranges(plan: Plan, threads: int, executor: Any, cache: Cache | None) -> Array:
    """The same values as `run_plan`; or with a cache, the table that they complete."""
    n_workers = 1 if executor is None else worker_count(executor)
    ranges = ranges_of(plan, threads, n_workers)
    with closing(_finished(plan, ranges, threads, executor)) as finished:
        if cache:
            return cache.complete(finished, is_long=len(ranges) > n_workers)
        values = np.empty((len(plan.task.sources), len(plan.names)))
        for rows, part in finished:
            values[rows] = part
        return values


def may_take_long(
    graph: Graph, names: tuple[str, ...], options: MeasureOptions, sources: Array, threads: int
) -> bool:
    """Whether a run could fill several ranges. Only an exact cc2 can."""
    longest_ns = longest_rings_ns(graph.n_nodes, graph.n_edges, len(sources))
    return exact_needs(names, options.cc2_sample).rings and longest_ns > _range_ns(graph, threads)


def ranges_of(plan: Plan, threads: int, n_workers: int) -> list[Range]:
    """Runs of the counting order with equal work: one for each worker, or more if that is long."""
    sources, counted, places, steps = plan.task
    whole_ns = sum(step.nanoseconds.sum() for step in steps) if plan.needs.rings else 0
    n_ranges = n_workers * max(1, int(whole_ns / (_range_ns(plan.graph, threads) * n_workers)))
    if len(sources) == 0:
        return []
    if n_ranges == 1 or plan.task.is_small:
        return [Range(np.arange(len(sources)), plan.task, 1.0)]

    nanoseconds = np.ones(len(counted))
    for step in steps:
        own = nanoseconds[step.start : step.stop]
        own += step.nanoseconds.repeat(WORD_BITS)[: len(own)] / WORD_BITS
    # Cut between blocks that are long enough to share their hubs, unless workers would idle.
    block = max(1, min(costs.RANGE_BLOCK_SOURCES, len(counted) // (4 * n_workers)))
    blocks_ns = np.add.reduceat(nanoseconds, np.arange(0, len(counted), block))
    work = Workload("", len(blocks_ns), blocks_ns.sum(), np.append(0, blocks_ns.cumsum()))
    places = np.arange(len(sources)) if places is None else places
    by_place = places.argsort(kind="stable")
    in_order, ranges = places[by_place], []
    for first, last, share in split(work, n_ranges):
        start, stop = first * block, min(last * block, len(counted))
        rows = by_place[slice(*in_order.searchsorted([start, stop]))]
        own_steps = tuple(
            _clipped(step, start, stop, nanoseconds)
            for step in steps
            if step.start < stop and start < step.stop
        )
        task = Task(read_only(sources[rows]), counted[start:stop], places[rows] - start, own_steps)
        ranges.append(Range(rows, task, share))
    return ranges


def _clipped(step: Step, start: int, stop: int, nanoseconds: Array) -> Step:
    """The part of a step that lies in a range, given the time for each counted node."""
    first, last = max(start, step.start), min(stop, step.stop)
    of_bundles = np.add.reduceat(nanoseconds[first:last], np.arange(0, last - first, WORD_BITS))
    return Step(step.method, first - start, last - start, of_bundles)


def _range_ns(graph: Graph, threads: int) -> float:
    """The work in one range of a long run, over all threads."""
    pass_ns = costs.PASS_PER_ENTRY_NS * (2 * graph.n_edges + 4 * graph.n_nodes)
    return max(costs.RANGE_NS, costs.RANGE_LEAST_PASSES * pass_ns) * threads


def _finished(
    plan: Plan, ranges: list[Range], threads: int, executor: Any
) -> Generator[tuple[Array, Array], None, None]:
    """The rows of each range and their values, under one progress bar."""
    if executor is None and len(ranges) <= 1:  # its steps give finer bars of their own
        yield from ((each.rows, run_plan(plan, threads)) for each in ranges)
        return
    tasks, triangles = [each.task for each in ranges], find_all_triangles(plan, threads)
    if executor is None:
        description = "Measuring"
        finished = (
            _run_without_bars(plan._replace(task=task), threads, triangles) for task in tasks
        )
    else:
        description = "Measuring on the workers"
        finished = on_workers(executor, plan, tasks, threads, triangles)
    with closing(finished), progress.task(description, 1.0) as advance:
        for (rows, _, share), values in zip(ranges, finished, strict=True):
            yield rows, values
            advance(share)


def _run_without_bars(plan: Plan, threads: int, triangles: Array | None) -> Array:
    with progress.reporting_to(None):
        return run_plan(plan, threads, triangles)
