"""Measuring ranges of nodes on an executor's workers, each of which prepares the graph once.

A graph that is mapped from a file is not sent: a worker maps the file itself. If one finds no
such file, or another graph in it, the remaining ranges go out with a copy.
"""

import threading
import uuid
from collections import deque
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.options import ReadOptions
from fastbta.io.saved.graphs import can_map, map_graph
from fastbta.measures.evaluation import Finished, Measurer, Range
from fastbta.measures.saved import content_key
from fastbta.measures.selection import MeasureOptions
from fastbta.runtime.executors import map_tasks, worker_count
from fastbta.runtime.jit import Array

IDLE_SECONDS = 30  # a worker is not told that a run has ended, so it lets go after this long


class _Run(NamedTuple):
    """What the tasks of one call have in common."""

    id: uuid.UUID
    names: tuple[str, ...]
    options: MeasureOptions
    threads: int
    n_sources: int
    n_workers: int


class _SavedGraph(NamedTuple):
    path: Path
    key: str

    def mapped(self) -> Graph | None:
        try:
            graph = map_graph(self.path, ReadOptions()) if can_map(self.path) else None
        except InputError:
            return None
        return graph if graph and content_key(graph) == self.key else None


class _Workbench:
    """The measurer of the latest run in this process, which a worker's threads share."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held: dict[uuid.UUID, Measurer] = {}
        self._timer: threading.Timer | None = None

    def measurer(self, run: _Run, source: Graph | _SavedGraph) -> Measurer | None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            if (measurer := self._held.get(run.id)) is None:
                self._held = {}  # before the next one takes up memory
                if (graph := source if isinstance(source, Graph) else source.mapped()) is None:
                    return None
                measurer = Measurer(run.names, run.options, run.threads, graph)
                measurer.settle_for(run.n_sources, run.n_workers)
                self._held = {run.id: measurer}
            return measurer

    def release_later(self, run: _Run) -> None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            self._timer = threading.Timer(IDLE_SECONDS, self.release, [run])
            self._timer.daemon = True
            self._timer.start()

    def release(self, run: _Run) -> None:
        if self._held.pop(run.id, None) and self._timer:
            self._timer.cancel()


_workbench = _Workbench()


def on_workers(executor: Any, measurer: Measurer, sources: Array, ranges: list[Range]) -> Finished:
    graph = measurer.graph
    size = len(sources), worker_count(executor)
    run = _Run(uuid.uuid4(), measurer.names, measurer.options, measurer.threads, *size)
    saved = [_SavedGraph(graph._file.path, content_key(graph))] if graph._file else []
    remaining = deque(ranges)
    try:
        for source in (*saved, graph):
            tasks = ((run, sources[each.rows]) for each in tuple(remaining))
            with closing(map_tasks(executor, _measure_range, tasks, source)) as results:
                for values in results:
                    if values is None:
                        break
                    yield remaining.popleft(), values
            if not remaining:
                return
    finally:
        _workbench.release(run)  # in case the workers are threads of this process


def _measure_range(source: Graph | _SavedGraph, task: tuple[_Run, Array]) -> Array | None:
    run, sources = task
    try:
        measurer = _workbench.measurer(run, source)
        return measurer.range_values(sources) if measurer else None
    finally:
        _workbench.release_later(run)
