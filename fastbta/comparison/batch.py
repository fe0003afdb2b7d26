"""Analysing many networks in batches.

Tiny networks spend their time in Python, where threads would only contend: they are measured
together, on all threads. Middling ones run side by side, and a large one has all threads to itself.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from fastbta.comparison.jobs import Job, jobs_of, size_of
from fastbta.comparison.network import NetworkResult, Pipeline, analyze_network
from fastbta.comparison.remarks import abridged, held_warnings, remarks_of
from fastbta.errors import InputError, MissingExtraError, warn
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io.collection.graphs import Entry
from fastbta.measures import DEFAULT_MEASURES, Features, node_features
from fastbta.runtime import progress
from fastbta.runtime.costs import LARGE_NETWORK_ENTRIES, TINY_NETWORK_ENTRIES
from fastbta.runtime.executors import map_tasks, worker_count
from fastbta.runtime.threads import thread_count, using_threads

NETWORKS_PER_BATCH = 32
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
        batches = _run_here(_batches(jobs, total, n_threads), pipeline, n_threads)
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
        return (
            threads > 1
            and TINY_NETWORK_ENTRIES <= max(job.size for job in batch) < LARGE_NETWORK_ENTRIES
        )

    with ThreadPoolExecutor(threads, thread_name_prefix="fastbta") as pool:
        for is_side_by_side, run in groupby(batches, suits_a_thread):
            if is_side_by_side:
                yield from map_tasks(pool, partial(_run_batch, pipeline, 1), run)
            else:  # in the calling thread, which alone sees Ctrl-C and shows progress
                yield from (_run_batch(pipeline, threads, batch) for batch in run)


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


def _run_batch(pipeline: Pipeline, threads: int, batch: list[Job]) -> list[Outcome]:
    networks, messages = [], []
    for job in batch:
        with held_warnings() as held, using_threads(threads):
            networks.append(_loaded(job))
        messages.append((*job.warnings, *held))
    for directed in (False, True) if can_measure_together(pipeline) else ():
        tiny = {
            place: network
            for place, network in enumerate(networks)
            if isinstance(network, Graph)
            and network.directed == directed
            and size_of(network) < TINY_NETWORK_ENTRIES
        }
        if len(tiny) > 1:
            measured = measure_together(list(tiny.values()), pipeline, threads)
            for place, features in zip(tiny, measured, strict=True):
                networks[place] = features
    return [
        Outcome(job.position, _analyzed(job, network, warnings, pipeline, threads))
        for job, network, warnings in zip(batch, networks, messages, strict=True)
    ]


def _loaded(job: Job) -> Any:
    try:
        return job.network.load() if isinstance(job.network, Entry) else job.network
    except InputError as error:
        # A new error has no traceback, which would keep the file's content alive.
        return InputError(str(error))
    except MissingExtraError as error:
        return MissingExtraError(f"{job.name}: {error}")


def _analyzed(
    job: Job, network: Any, warnings: tuple[str, ...], pipeline: Pipeline, threads: int
) -> NetworkResult | Exception:
    if isinstance(network, Exception):
        return network
    try:
        return analyze_network(network, pipeline, threads, job.name)._replace(warnings=warnings)
    except InputError as error:
        return InputError(f"network {job.name}: {error}")


def can_measure_together(pipeline: Pipeline) -> bool:
    """A sample of a ring depends on how the nodes are numbered."""
    is_six = set(pipeline.measures or ()).issubset(DEFAULT_MEASURES)
    return is_six and pipeline.measuring.cc2_seed is None and pipeline.can_measure


def measure_together(graphs: Sequence[Graph], pipeline: Pipeline, threads: int) -> list[Features]:
    """Measure graphs that are all directed, or all undirected, as the parts of one graph.

    That shares the cost of the call among them, and gives the threads enough to divide. Five of the
    six measures never look beyond a node's own part, and come out with the same bits.
    """
    starts = [0, *accumulate(graph.n_nodes for graph in graphs)]
    n_entries = [len(graph.indices) for graph in graphs]
    indices = np.concatenate([graph.indices for graph in graphs])
    indices += np.repeat(np.array(starts[:-1], np.int32), n_entries)
    indptr = np.concatenate([[0], *(graph.indptr[1:] for graph in graphs)])
    indptr[1:] += np.repeat([0, *accumulate(n_entries[:-1])], np.diff(starts))
    union = Graph.from_csr(indptr, indices, directed=graphs[0].directed)

    names, options = tuple(pipeline.measures or DEFAULT_MEASURES), pipeline.measuring
    values = node_features(
        union, measures=names, threads=threads, **options.to_dict()
    ).values.copy()
    if "K" in names:  # the degree over the links of the node's own network
        n_edges = np.repeat([max(graph.n_edges, 1) for graph in graphs], np.diff(starts))
        shares = values[:, names.index("K")]
        shares[:] = np.rint(shares * union.n_edges) / n_edges
    values, nodes = read_only(values), read_only(np.arange(starts[-1], dtype=np.uint32))
    return [
        Features(values[start:stop], names, graph, nodes[: stop - start], options)
        for graph, (start, stop) in zip(graphs, pairwise(starts), strict=True)
    ]
