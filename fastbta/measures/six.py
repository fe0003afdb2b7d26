"""The paper's six measures: count what they need by the cheapest route, then apply the formulas."""

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import (
    BYTE_CAP,
    Adjacency,
    count_directly,
    count_walks,
    fill_measures,
)
from fastbta.kernels.graph.layouts import Counts
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.measures.counting import count
from fastbta.measures.estimates import CACHED_NODES
from fastbta.measures.prepared import Needs, pass_over, prepare
from fastbta.measures.sampling import sample_rings
from fastbta.measures.selection import DEFAULT_MEASURES
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

FORMULAS_NS = 15.0

# Counting directly takes about a nanosecond a step. Preparing takes CALLS_NS, and some for each
# entry: less where all nodes are wanted, as the faster kernels then earn it back.
DIRECT_SOURCE_NS = 20.0
CALLS_NS = 60_000
WHOLE_PREPARING_NS, SUBSET_PREPARING_NS = 5.0, 16.0


def fill_six(
    graph: Graph,
    sources: Array,
    names: tuple[str, ...],
    values: Array,
    *,
    threads: int,
    cc2_sample: int | None,
    seed: int,
) -> None:
    """Fill those columns of `values` whose name is one of the six."""
    columns = [names.index(name) if name in names else -1 for name in DEFAULT_MEASURES]
    if max(columns) < 0 or len(sources) == 0:
        return
    adjacency = adjacency_of(graph)
    needs = Needs(triangles="cc" in names or "loc" in names, rings="cc2" in names)
    counts = _count(adjacency, sources, needs, threads, cc2_sample, seed)
    n_rows_read = 0 if {"r", "cv", "loc"}.isdisjoint(names) else len(sources)
    byte_degrees = _byte_degrees(adjacency, n_rows_read)
    reading_ns = pass_over(adjacency.neighbours, n_rows_read).nanoseconds
    run_chunks(
        fill_measures,
        (adjacency, sources, counts, byte_degrees, np.array(columns), values),
        Workload("Measuring", len(sources), reading_ns + FORMULAS_NS * len(sources)),
        threads,
    )


def count_all(graph: Graph, threads: int) -> Counts:
    """Every node's triangles, ring size and ring links."""
    sources = read_only(np.arange(graph.n_nodes, dtype=np.uint32))
    return _count(adjacency_of(graph), sources, Needs(triangles=True, rings=True), threads)


def _byte_degrees(graph: Adjacency, n_rows_read: int) -> Array:
    """A compact table of degrees, where lookups will be many and would miss the cache; or none."""
    degree_sums = graph.degree_sums
    lookups = n_rows_read * degree_sums[-1] / len(degree_sums)
    if len(degree_sums) <= CACHED_NODES or lookups <= 4 * len(degree_sums):
        return np.empty(0, np.uint8)
    return degrees_of(graph).clip(max=BYTE_CAP).astype(np.uint8)


def _count(
    graph: Adjacency,
    sources: Array,
    needs: Needs,
    threads: int,
    cc2_sample: int | None = None,
    seed: int = 0,
) -> Counts:
    if not any(needs):
        return needs.empty_counts(len(sources))
    if needs.rings and cc2_sample:
        walks = _walks(graph, sources, threads)
        ring = sample_rings(graph, sources, walks, cc2_sample, seed, threads)
        return Counts(_count(graph, sources, needs._replace(rings=False), threads).triangles, *ring)
    workload = _direct_workload(graph, sources, needs.rings, threads)
    if workload is None:
        return count(prepare(graph, threads), sources, needs)
    counts, n_nodes = needs.empty_counts(len(sources)), len(graph.degree_sums) - 1
    run_chunks(
        count_directly,
        (graph, sources, counts),
        workload,
        threads,
        lambda: (np.zeros(n_nodes, np.uint8), np.empty(n_nodes, np.uint32)),
    )
    return counts


def _direct_workload(
    graph: Adjacency, sources: Array, rings: bool, threads: int
) -> Workload | None:
    """The work of counting node by node, if that is less than preparing the whole graph."""
    indptr, indices = graph.neighbours
    n_nodes, n_entries = len(indptr) - 1, len(indices)
    if len(sources) < n_nodes:
        n_walks, preparing_ns = float(_walks(graph, sources, threads).sum()), SUBSET_PREPARING_NS
    elif n_entries > (CALLS_NS if rings else 4 * n_nodes + CALLS_NS):
        return None
    else:
        lengths = indptr[1:] - indptr[:-1]
        n_walks, preparing_ns = float(lengths @ lengths), WHOLE_PREPARING_NS
    ring_steps = min(n_walks * n_entries / n_nodes, len(sources) * n_entries) if rings else 0
    if n_walks + ring_steps > CALLS_NS + preparing_ns * n_entries:
        return None
    nanoseconds = DIRECT_SOURCE_NS * len(sources) + n_walks + ring_steps
    return Workload("Counting", len(sources), nanoseconds)


def _walks(graph: Adjacency, sources: Array, threads: int) -> Array:
    walks = np.empty(len(sources), np.int64)
    run_chunks(
        count_walks, (graph, sources, walks), pass_over(graph.neighbours, len(sources)), threads
    )
    return walks
