"""A run over all the chosen nodes: here or on workers, and with or without a cache."""

from collections.abc import Generator
from contextlib import closing
from typing import Any

import numpy as np

from fastbta.graph import Graph
from fastbta.measures import estimates
from fastbta.measures.evaluation import Measurer, Range
from fastbta.measures.saved import Cache
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.workers import on_workers
from fastbta.runtime import progress
from fastbta.runtime.executors import worker_count
from fastbta.runtime.jit import Array


def built_in_values(
    names: tuple[str, ...],
    options: MeasureOptions,
    threads: int,
    graph: Graph,
    sources: Array,
    executor: Any,
    cache: Cache | None,
) -> tuple[Array, MeasureOptions]:
    """A row for each source and a column for each name, and the options that gave them."""
    measurer = Measurer(names, options, threads, graph)
    if cache and cache.is_automatic and not measurer.may_take_long(sources):
        cache = None
    if not names or (executor is None and cache is None):
        return measurer.values(sources), options
    if cache:
        return _completed(cache, measurer, sources, executor)
    values = np.empty((len(sources), len(names)))
    ranges = measurer.ranges(sources, worker_count(executor))
    with closing(_finished(measurer, sources, ranges, executor)) as finished:
        for rows, part in finished:
            values[rows] = part
    return values, options


def _completed(
    cache: Cache, measurer: Measurer, sources: Array, executor: Any
) -> tuple[Array, MeasureOptions]:
    """Measure what the cache lacks, and keep it there range by range."""
    names, options, graph = measurer.names, measurer.options, measurer.graph
    n_workers = 1 if executor is None else worker_count(executor)
    table = cache.open(graph, sources, names, options)
    values, options = table.values, table.options
    is_missing = np.isnan(values)
    rows, columns = np.flatnonzero(is_missing.any(axis=1)), np.flatnonzero(is_missing.any(axis=0))
    measurer = Measurer(tuple(names[at] for at in columns), options, measurer.threads, graph)
    ranges = measurer.ranges(sources[rows], n_workers)
    with (
        cache.keeping(is_long=len(ranges) > n_workers) as note_progress,
        closing(_finished(measurer, sources[rows], ranges, executor)) as finished,
    ):
        for some_rows, part in finished:
            values[np.ix_(rows[some_rows], columns)] = part
            note_progress()
    return values, options


def _finished(
    measurer: Measurer, sources: Array, ranges: list[Range], executor: Any
) -> Generator[tuple[Array, Array], None, None]:
    """The rows of each range and their values, under one progress bar."""
    if executor is None and len(ranges) == 1:  # its steps give finer bars of their own
        with estimates.already_announced():
            values = measurer.values(sources)
        yield np.arange(len(sources)), values
    elif ranges:
        if executor is None:
            description, finished = "Measuring", measurer.one_by_one(sources, ranges)
        else:
            description = "Measuring on the workers"
            finished = on_workers(executor, measurer, sources, ranges)
        with closing(finished), progress.task(description, 1.0) as advance:
            for (rows, share), values in finished:
                yield rows, values
                advance(share)
