"""Measuring the tasks of a plan on an executor's workers, each of which lays the graph out once.

A graph that is mapped from a file is not sent: a worker maps the file itself. If one finds no
such file, or another graph in it, the remaining tasks go out with a copy.
"""

import threading
import uuid
from collections import deque
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io.options import ReadOptions
from fastbta.io.saved.graphs import can_map, map_graph
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.measures.counting import run_plan
from fastbta.measures.layout import Layout, Preparation, lay_out
from fastbta.measures.plan import Plan, Task
from fastbta.measures.saved import content_key
from fastbta.measures.selection import MeasureOptions
from fastbta.runtime.executors import map_tasks
from fastbta.runtime.jit import Array

IDLE_SECONDS = 30  # a worker is not told that a run has ended, so it lets go after this long


class _Run(NamedTuple):
    """What the tasks of one call have in common."""

    id: uuid.UUID
    names: tuple[str, ...]
    options: MeasureOptions
    threads: int
    preparation: Preparation | None
    triangles: Array | None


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
    """The graph and layout of the latest run in this process, which a worker's threads share."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held: dict[uuid.UUID, tuple[Graph, Layout | None]] = {}
        self._timer: threading.Timer | None = None

    def laid_out(
        self, run: _Run, source: Graph | _SavedGraph
    ) -> tuple[Graph, Layout | None] | None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            if run.id not in self._held:
                self._held = {}  # before the next one takes up memory
                if (graph := source if isinstance(source, Graph) else source.mapped()) is None:
                    return None
                self._held = {run.id: (graph, _layout_of(graph, run))}
            return self._held.get(run.id)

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


def on_workers(
    executor: Any, plan: Plan, tasks: list[Task], threads: int, triangles: Array | None
) -> Generator[Array, None, None]:
    """Yield the values of each task in turn. The layout is not sent, but made again."""
    graph, layout = plan.graph, plan.layout
    preparation = layout.preparation if layout else None
    run = _Run(uuid.uuid4(), plan.names, plan.options, threads, preparation, triangles)
    saved = [_SavedGraph(graph._file.path, content_key(graph))] if graph._file else []
    remaining = deque(tasks)
    try:
        for source in (*saved, graph):
            with closing(map_tasks(executor, _run_task, tuple(remaining), source, run)) as results:
                for values in results:
                    if values is None:
                        break
                    remaining.popleft()
                    yield values
            if not remaining:
                return
    finally:
        _workbench.release(run)  # in case the workers are threads of this process


def _layout_of(graph: Graph, run: _Run) -> Layout | None:
    if run.preparation is None:
        return None
    adjacency = adjacency_of(graph, run.threads)
    return lay_out(adjacency, degrees_of(adjacency, run.threads), run.preparation, run.threads)


def _run_task(source: Graph | _SavedGraph, run: _Run, task: Task) -> Array | None:
    try:
        if (held := _workbench.laid_out(run, source)) is None:
            return None
        (graph, layout), (sources, counted, places, steps) = held, task
        task = Task(read_only(sources), read_only(counted), places, steps)  # they came writable
        return run_plan(
            Plan(graph, run.names, run.options, task, layout), run.threads, run.triangles
        )
    finally:
        _workbench.release_later(run)
