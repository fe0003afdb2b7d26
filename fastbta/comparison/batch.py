"""Profiling many networks in batches.

Tiny networks spend their time in Python, where threads would only contend: they are measured
together, on all threads. Middling ones run side by side, and a large one has all threads to itself.
"""

from collections.abc import Generator, Iterable, Iterator, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from fastbta.comparison.holding import held_warnings
from fastbta.comparison.jobs import Job, jobs_of, size_of
from fastbta.comparison.profile import Profile, profile_of
from fastbta.comparison.recipe import Recipe
from fastbta.comparison.remarks import abridged, remarks_of
from fastbta.comparison.together import can_measure_together, measure_together
from fastbta.errors import InputError, MissingExtraError, warn
from fastbta.graph import Graph
from fastbta.io.collection.graphs import Entry
from fastbta.runtime import progress
from fastbta.runtime.costs import LARGE_NETWORK_ENTRIES, TINY_NETWORK_ENTRIES
from fastbta.runtime.executors import map_tasks, worker_count
from fastbta.runtime.threads import thread_count

NETWORKS_PER_BATCH = 32
BATCHES_PER_WORKER = 2


class Outcome(NamedTuple):
    """What became of the job at this position. An error names its network."""

    position: int
    result: Profile | Exception


def profile_all(graphs: Any, recipe: Recipe, threads: int | None, executor: Any) -> list[Profile]:
    """A profile for each network, in order. The first bad network ends the run.

    The warnings of reading are issued here, in the caller's thread, once for each kind.
    """
    jobs, profiles = jobs_of(graphs), []
    total = next((len(items) for items in (jobs, graphs) if isinstance(items, Sized)), None)
    with closing(run_jobs(jobs, total, recipe, threads, executor)) as batches:
        for _, result in (outcome for batch in batches for outcome in batch):
            if isinstance(result, Exception):
                raise result
            profiles.append(result)
    for remark in abridged(remarks_of((each.name, each.warnings) for each in profiles), "warning"):
        warn(remark)
    return profiles


def run_jobs(
    jobs: Iterable[Job], total: int | None, recipe: Recipe, threads: int | None, executor: Any
) -> Generator[list[Outcome], None, None]:
    """The outcomes in order, a batch at a time. An executor's tasks use one thread by default."""
    n_threads = thread_count(threads)
    if executor is None:
        batches = _run_here(_batches(jobs, total, n_threads), recipe, n_threads)
    else:
        task = partial(_run_batch, recipe, threads or 1)
        batches = map_tasks(executor, task, _batches(jobs, total, worker_count(executor)))
    with closing(batches), progress.task("Analysing networks", total) as advance:
        for outcomes in batches:
            advance(len(outcomes))
            yield outcomes


def _run_here(
    batches: Iterable[list[Job]], recipe: Recipe, threads: int
) -> Generator[list[Outcome], None, None]:
    def suits_a_thread(batch: list[Job]) -> bool:
        return (
            threads > 1
            and TINY_NETWORK_ENTRIES <= max(job.size for job in batch) < LARGE_NETWORK_ENTRIES
        )

    with ThreadPoolExecutor(threads, thread_name_prefix="fastbta") as pool:
        for is_side_by_side, run in groupby(batches, suits_a_thread):
            if is_side_by_side:
                yield from map_tasks(pool, partial(_run_batch, recipe, 1), run)
            else:  # in the calling thread, which alone sees Ctrl-C and shows progress
                yield from (_run_batch(recipe, threads, batch) for batch in run)


def _batches(jobs: Iterable[Job], total: int | None, n_workers: int) -> Iterator[list[Job]]:
    """A large network has a batch to itself, and a short list still gives every worker several."""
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
        if len(batch) >= most_jobs or size >= LARGE_NETWORK_ENTRIES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _run_batch(recipe: Recipe, threads: int, batch: list[Job]) -> list[Outcome]:
    networks, doubts = [], []
    for job in batch:
        with held_warnings() as held:
            networks.append(_loaded(job))
        doubts.append((*job.warnings, *held))
    for directed in (False, True) if can_measure_together(recipe) else ():
        tiny = {
            place: network
            for place, network in enumerate(networks)
            if isinstance(network, Graph)
            and network.directed == directed
            and size_of(network) < TINY_NETWORK_ENTRIES
        }
        if len(tiny) > 1:
            measured = measure_together(list(tiny.values()), recipe, threads)
            for place, features in zip(tiny, measured, strict=True):
                networks[place] = features
    return [
        Outcome(job.position, _profiled(job, network, warnings, recipe, threads))
        for job, network, warnings in zip(batch, networks, doubts, strict=True)
    ]


def _loaded(job: Job) -> Any:
    try:
        return job.network.load() if isinstance(job.network, Entry) else job.network
    except InputError as error:
        # A new error has no traceback, which would keep the file's content alive.
        return InputError(str(error))
    except MissingExtraError as error:
        return MissingExtraError(f"{job.name}: {error}")


def _profiled(
    job: Job, network: Any, warnings: tuple[str, ...], recipe: Recipe, threads: int
) -> Profile | Exception:
    if isinstance(network, Exception):
        return network
    try:
        return profile_of(network, recipe, threads, job.name)._replace(warnings=warnings)
    except InputError as error:
        return InputError(f"network {job.name}: {error}")
