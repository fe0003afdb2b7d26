"""Analysing many networks in tasks, each of which is a run of jobs.

The small networks of a task are gathered into a GraphBatch. Tasks run side by side if their
networks are of middling size. Tinier ones spend their time in Python, where threads would only
contend, and a large network or a batch keeps all threads busy by itself.
"""

from collections.abc import Generator, Iterable, Iterator, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from itertools import groupby
from typing import Any

from fastbta.analysis import together
from fastbta.comparison.jobs import Job, jobs_of, opened
from fastbta.comparison.network import Pipeline, Results, analyze_batch, analyze_network
from fastbta.errors import InputError, MissingExtraError
from fastbta.graph import Graph
from fastbta.io.collection.batch import GraphBatch, batch_of
from fastbta.io.collection.graphs import Entry
from fastbta.io.messages import within
from fastbta.notices import Notice, redirected
from fastbta.runtime import progress
from fastbta.runtime.costs import (
    FEWEST_NETWORKS_TOGETHER,
    LARGE_NETWORK_ENTRIES,
    TINY_BATCHED_ENTRIES,
    TINY_NETWORK_ENTRIES,
)
from fastbta.runtime.executors import TASKS_PER_WORKER, map_tasks, worker_count
from fastbta.runtime.machine import affordable_threads
from fastbta.runtime.threads import thread_count, using_threads

JOBS_PER_TASK = 128

Outcome = Results | Exception  # an error stands for one job, and names its network


def analyze_networks(
    graphs: Any, pipeline: Pipeline, threads: int | None, executor: Any
) -> list[Results]:
    """The results of all networks, in order. The first bad network ends the run."""
    n_tasks = 1 if executor is None else TASKS_PER_WORKER * worker_count(executor)
    graphs = opened(graphs)
    if isinstance(graphs, GraphBatch) and not pipeline.takes_batches:
        graphs = list(graphs)
    jobs, results = jobs_of(graphs, n_tasks), []
    total = next((len(items) for items in (jobs, graphs) if isinstance(items, Sized)), None)
    with closing(run_jobs(jobs, total, pipeline, threads, executor)) as tasks:
        for outcome in (outcome for task in tasks for outcome in task):
            if isinstance(outcome, Exception):
                raise outcome
            results.append(outcome)
    return results


def run_jobs(
    jobs: Iterable[Job], total: int | None, pipeline: Pipeline, threads: int | None, executor: Any
) -> Generator[list[Outcome], None, None]:
    """The outcomes in order, a task at a time. An executor's tasks use one thread by default."""
    n_threads = thread_count(threads)
    if executor is None:
        tasks = _tasks(jobs, total, n_threads, pipeline.is_compiled)
        finished = _run_here(tasks, pipeline, n_threads)
    else:
        tasks = _tasks(jobs, total, worker_count(executor))
        finished = map_tasks(executor, partial(_run_task, pipeline, threads or 1), tasks)
    with closing(finished), progress.task("Analysing networks", total) as advance:
        for outcomes in finished:
            advance(sum(len(it.names) if isinstance(it, Results) else 1 for it in outcomes))
            yield outcomes


def _run_here(
    tasks: Iterable[list[Job]], pipeline: Pipeline, threads: int
) -> Generator[list[Outcome], None, None]:
    def suits_a_thread(task: list[Job]) -> bool:
        is_quick = pipeline.is_compiled and isinstance(task[0].network, Graph)
        least = TINY_BATCHED_ENTRIES if is_quick else TINY_NETWORK_ENTRIES
        return threads > 1 and least <= max(job.size for job in task) < LARGE_NETWORK_ENTRIES

    with ThreadPoolExecutor(
        max(1, affordable_threads(threads)), thread_name_prefix="fastbta"
    ) as pool:
        for is_side_by_side, run in groupby(tasks, suits_a_thread):
            if is_side_by_side:
                yield from map_tasks(pool, partial(_run_task, pipeline, 1), run)
            else:  # in the calling thread, which alone sees Ctrl-C and shows progress
                yield from map(partial(_run_task, pipeline, threads), run)


def _tasks(
    jobs: Iterable[Job], total: int | None, n_workers: int, is_compiled: bool = False
) -> Iterator[list[Job]]:
    """A large job has a task to itself, and a short list still gives every worker several.

    Graphs that only go through kernels are too quickly done for that to pay.
    """
    fair_share = total // (TASKS_PER_WORKER * n_workers) if total else JOBS_PER_TASK
    task: list[Job] = []
    size = 0
    for job in jobs:
        if task and job.size >= LARGE_NETWORK_ENTRIES:
            yield task
            task, size = [], 0
        task.append(job)
        size += job.size
        is_batch = isinstance(job.network, GraphBatch)
        is_quick = is_compiled and isinstance(job.network, Graph)
        most_jobs = JOBS_PER_TASK if is_quick else min(fair_share, JOBS_PER_TASK)
        if is_batch or size >= LARGE_NETWORK_ENTRIES or len(task) >= most_jobs:
            yield task
            task, size = [], 0
    if task:
        yield task


def _run_task(pipeline: Pipeline, threads: int, jobs: list[Job]) -> list[Outcome]:
    outcomes: list[Outcome] = []
    with using_threads(threads):
        for directed, run in groupby(map(_loaded, jobs), _direction_if_small):
            alike: list[Any] = list(run)
            is_batch = directed is not None and len(alike) >= FEWEST_NETWORKS_TOGETHER
            if is_batch and pipeline.takes_batches:
                with suppress(InputError):  # one by one, the bad networks are found
                    names, graphs, *_ = zip(*alike, strict=True)
                    results = analyze_batch(batch_of(graphs, names=names), pipeline, threads)
                    outcomes.append(_with_warnings(results, alike))
                    continue
            outcomes += (_outcome(job, pipeline, threads) for job in alike)
    return outcomes


def _loaded(job: Job) -> Job | Exception:
    if not isinstance(job.network, Entry):
        return job
    warnings: list[Notice] = []
    try:
        with redirected(warnings.append):
            graph = job.network.load()
        return job._replace(network=graph, warnings=tuple(warnings))
    except InputError as error:
        # A new error has no traceback, which would keep the file's content alive.
        return InputError(str(error))
    except MissingExtraError as error:
        return MissingExtraError(f"{job.name}: {error}")


def _direction_if_small(job: Job | Exception) -> bool | None:
    if isinstance(job, Job) and isinstance(graph := job.network, Graph):
        return graph.directed if 0 < graph.n_nodes <= together.MOST_NODES else None
    return None


def _outcome(job: Job | Exception, pipeline: Pipeline, threads: int) -> Outcome:
    if isinstance(job, Exception):
        return job
    try:
        if isinstance(job.network, GraphBatch):
            return analyze_batch(job.network, pipeline, threads)
        with within(f"network {job.name}"):
            return _with_warnings(analyze_network(job.network, pipeline, threads, job.name), [job])
    except InputError as error:
        return InputError(str(error))


def _with_warnings(results: Results, jobs: list[Job]) -> Results:
    pairs = zip(results.origins, jobs, strict=True)
    origins = [
        it._replace(warnings=job.warnings + it.warnings) if job.warnings else it
        for it, job in pairs
    ]
    return results._replace(origins=origins)
