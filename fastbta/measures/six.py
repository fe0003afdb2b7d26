"""The paper's six measures: count what they need by the cheapest route, then apply the formulas."""

from functools import lru_cache

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.graph import small
from fastbta.kernels.graph.direct import BYTE_CAP, Adjacency, fill_measures
from fastbta.kernels.graph.layouts import Counts
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.measures.counting import Census
from fastbta.measures.prepared import pass_over
from fastbta.measures.schedule import Needs
from fastbta.measures.selection import DEFAULT_MEASURES, MeasureOptions
from fastbta.runtime.costs import CACHED_NODES, FORMULAS_PER_NODE_NS, SMALL_NETWORK_NODES
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


def census_for(
    graph: Graph, names: tuple[str, ...], options: MeasureOptions, threads: int
) -> Census | None:
    """None if no name is one of the six."""
    if set(names).isdisjoint(DEFAULT_MEASURES):
        return None
    needs = Needs(triangles="cc" in names or "loc" in names, rings="cc2" in names)
    return Census(adjacency_of(graph), needs, threads, options)


def fill_six(
    graph: Graph,
    census: Census,
    sources: Array,
    names: tuple[str, ...],
    values: Array,
    threads: int,
) -> None:
    """Fill those columns of `values` whose name is one of the six."""
    if len(sources) == 0:
        return
    adjacency, columns = adjacency_of(graph), columns_of_six(names)
    if census.counts_exactly and _are_all_of_a_small_network(sources, graph.n_nodes):
        scratch = small.new_scratch(graph.n_nodes)
        small.measure_small(adjacency, 0, graph.n_nodes, columns, values, *scratch)
        return
    counts = census.count(sources)
    n_rows_read = 0 if {"r", "cv", "loc"}.isdisjoint(names) else len(sources)
    byte_degrees = _byte_degrees(adjacency, n_rows_read)
    reading_ns = pass_over(adjacency.neighbours, n_rows_read).nanoseconds
    run_chunks(
        fill_measures,
        (adjacency, sources, counts, byte_degrees, columns, values),
        Workload("Measuring", len(sources), reading_ns + FORMULAS_PER_NODE_NS * len(sources)),
        threads,
    )


@lru_cache
def columns_of_six(names: tuple[str, ...]) -> Array:
    """Where each of the six stands among `names`, or -1."""
    places = [names.index(name) if name in names else -1 for name in DEFAULT_MEASURES]
    return read_only(np.array(places))


def count_all(graph: Graph, threads: int) -> Counts:
    """Every node's triangles, ring size and ring links."""
    sources = read_only(np.arange(graph.n_nodes, dtype=np.uint32))
    return Census(adjacency_of(graph), Needs(triangles=True, rings=True), threads).count(sources)


def _are_all_of_a_small_network(sources: Array, n_nodes: int) -> bool:
    is_small = len(sources) == n_nodes <= SMALL_NETWORK_NODES
    return is_small and sources.tobytes() == np.arange(n_nodes, dtype=sources.dtype).tobytes()


def _byte_degrees(graph: Adjacency, n_rows_read: int) -> Array:
    """A compact table of degrees, where lookups will be many and would miss the cache; or none."""
    degree_sums = graph.degree_sums
    lookups = n_rows_read * degree_sums[-1] / len(degree_sums)
    if len(degree_sums) <= CACHED_NODES or lookups <= 4 * len(degree_sums):
        return np.empty(0, np.uint8)
    return degrees_of(graph).clip(max=BYTE_CAP).astype(np.uint8)
