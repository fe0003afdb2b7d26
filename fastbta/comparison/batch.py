"""Analysing many networks in batches.

The small networks of a batch go through one kernel together. Batches run side by side, unless they
spend their time in Python, where threads would only contend. A large network has all threads.
"""

from collections.abc import Generator, Iterable, Iterator, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from fastbta.analysis.together import is_small
from fastbta.comparison.jobs import Job, jobs_of
from fastbta.comparison.network import (
    NetworkResult,
    Pipeline,
    analyze_network,
    analyze_small_networks,
)
from fastbta.comparison.remarks import abridged, held_warnings, remarks_of
from fastbta.errors import InputError, MissingExtraError, warn
from fastbta.graph import Graph
from fastbta.io.collection.graphs import Entry
from fastbta.runtime import progress
from fastbta.runtime.costs import (
    FEWEST_NETWORKS_TOGETHER,
    LARGE_NETWORK_ENTRIES,
    LEAST_BATCH_ENTRIES,
    MOSTLY_KERNEL_ENTRIES,
    TINY_NETWORK_ENTRIES,
)
from fastbta.runtime.executors import map_tasks, worker_count
from fastbta.runtime.threads import thread_count, using_threads

NETWORKS_PER_BATCH = 128
BATCHES_PER_WORKER = 2


class Outcome(NamedTuple):
    """What became of the job at this position. An error names its network."""

    position: int
    found: NetworkResult | Exception


def analyze_networks(
    graphs: Any, pipeline: Pipeline, threads: int | None, executor: Any
) -> list[NetworkResult]:
    """A result for each network, in order. The first bad network ends the run.

    The warnings of reading are issued here, in the caller's thread, once for each kind.
    """
    jobs, results = jobs_of(graphs), []
    total = next((len(items) for items in (jobs, graphs) if isinstance(items, Sized)), None)
    with closing(run_jobs(jobs, total, pipeline, threads, executor)) as batches:
        for _, found in (outcome for batch in batches for outcome in batch):
            if isinstance(found, Exception):
                raise found
            results.append(found)
    for remark in abridged(remarks_of((each.name, each.warnings) for each in results), "warning"):
        warn(remark)
    return results


def run_jobs(
    jobs: Iterable[Job], total: int | None, pipeline: Pipeline, threads: int | None, executor: Any
) -> Generator[list[Outcome], None, None]:
    """The outcomes in order, a batch at a time. An executor's tasks use one thread by default."""
    n_threads = thread_count(threads)
    if executor is None:
        batches = _run_here(
            _batches(jobs, total, n_threads, pipeline.finishes_together), pipeline, n_threads
        )
    else:
        task = partial(_run_batch, pipeline, threads or 1)
        batches = map_tasks(executor, task, _batches(jobs, total, worker_count(executor)))
    with closing(batches), progress.task("Analysing networks", total) as advance:
        for outcomes in batches:
            advance(len(outcomes))
            yield outcomes


def _run_here(
    batches: Iterable[list[Job]], pipeline: Pipeline, threads: int
) -> Generator[list[Outcome], None, None]:
    def suits_a_thread(batch: list[Job]) -> bool:
        is_compiled = pipeline.finishes_together and isinstance(batch[0].network, Graph)
        least = (
            MOSTLY_KERNEL_ENTRIES if is_compiled and pipeline.finds_motifs else TINY_NETWORK_ENTRIES
        )
        return threads > 1 and least <= max(job.size for job in batch) < LARGE_NETWORK_ENTRIES

    with ThreadPoolExecutor(threads, thread_name_prefix="fastbta") as pool:
        for is_side_by_side, run in groupby(batches, suits_a_thread):
            if is_side_by_side:
                yield from map_tasks(pool, partial(_run_batch, pipeline, 1), run)
            else:  # in the calling thread, which alone sees Ctrl-C and shows progress
                for batch in run:
                    yield _run_batch(pipeline, threads, batch)


def _batches(
    jobs: Iterable[Job], total: int | None, n_workers: int, is_compiled: bool = False
) -> Iterator[list[Job]]:
    """A large network has a batch to itself, and a short list still gives every worker several.

    Listed graphs that go through one kernel here take too little time for a small batch to pay.
    """
    fair_share = total // (BATCHES_PER_WORKER * n_workers) if total else NETWORKS_PER_BATCH
    most_jobs = min(fair_share, NETWORKS_PER_BATCH)
    batch: list[Job] = []
    size = 0
    for job in jobs:
        if batch and job.size >= LARGE_NETWORK_ENTRIES:
            yield batch
            batch, size = [], 0
        batch.append(job)
        size += job.size
        is_quick = is_compiled and total and isinstance(job.network, Graph)
        least = LEAST_BATCH_ENTRIES if is_quick else 0
        if size >= LARGE_NETWORK_ENTRIES or (len(batch) >= most_jobs and size >= least):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _run_batch(pipeline: Pipeline, threads: int, batch: list[Job]) -> list[Outcome]:
    networks, messages = [], []
    with held_warnings() as held, using_threads(threads):
        for job in batch:
            networks.append(_loaded(job))
            messages.append((*job.warnings, *held))
            held.clear()
    found: dict[int, NetworkResult | Exception] = {}
    for directed in (False, True) if pipeline.measures_together else ():
        places = [
            place
            for place, network in enumerate(networks)
            if isinstance(network, Graph) and network.directed == directed and is_small(network)
        ]
        if len(places) >= FEWEST_NETWORKS_TOGETHER:
            graphs, names = [networks[at] for at in places], [batch[at].name for at in places]
            results = analyze_small_networks(graphs, names, pipeline, threads)
            found.update(zip(places, results, strict=True))

    outcomes = []
    for place, (job, warnings) in enumerate(zip(batch, messages, strict=True)):
        result = found.get(place) or _analyzed(job, networks[place], pipeline, threads)
        if warnings and isinstance(result, NetworkResult):
            result = result._replace(warnings=warnings)
        outcomes.append(Outcome(job.position, result))
    return outcomes


def _loaded(job: Job) -> Any:
    try:
        return job.network.load() if isinstance(job.network, Entry) else job.network
    except InputError as error:
        # A new error has no traceback, which would keep the file's content alive.
        return InputError(str(error))
    except MissingExtraError as error:
        return MissingExtraError(f"{job.name}: {error}")


def _analyzed(
    job: Job, network: Any, pipeline: Pipeline, threads: int
) -> NetworkResult | Exception:
    if isinstance(network, Exception):
        return network
    try:
        return analyze_network(network, pipeline, threads, job.name)
    except InputError as error:
        return InputError(f"network {job.name}: {error}")
