"""Cost estimates for counting. They steer choices and progress, and never change a result."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

import numpy as np

from fastbta.errors import warn
from fastbta.kernels.graph import planning
from fastbta.kernels.graph.direct import Adjacency, count_walks
from fastbta.kernels.simd.machine import WORD_BITS, written_zeros
from fastbta.measures.adjacency import ALL_SINGLE
from fastbta.measures.prepared import Prepared, links_under_neighbours, pass_over, thinned
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

Amount = TypeVar("Amount", float, Array)

_is_announced = ContextVar("is_announced", default=False)


def bundles_for(n_sources: int) -> int:
    return -(-n_sources // WORD_BITS)


def all_rings_ns(n_nodes: int, n_entries: float, n_walks: float) -> float:
    """A rough time for every node's ring, by walks or in bundles, with no graph prepared."""
    bundles_ns = costs.AFRESH_PER_BUNDLED_ENTRY_NS * bundles_for(n_nodes) * n_entries
    return min(costs.AFRESH_PER_WALK_NS * n_walks, bundles_ns)


def walks_from(graph: Adjacency, sources: Array, threads: int) -> Array:
    """The number of walks of two links from each source."""
    walks, work = np.empty(len(sources), np.int64), pass_over(graph.neighbours, len(sources))
    run_chunks(count_walks, (graph, sources, walks), work, threads)
    return walks


def direct_workload(graph: Adjacency, sources: Array, rings: bool, threads: int) -> Workload | None:
    """The work of counting node by node, if that is less than preparing the whole graph."""
    indptr, indices = graph.neighbours
    n_nodes, n_entries, calls_ns = len(indptr) - 1, len(indices), costs.PREPARING_CALLS_NS
    if len(sources) < n_nodes:
        n_walks = float(walks_from(graph, sources, threads).sum())
        preparing_ns = costs.PREPARING_FOR_SOME_PER_ENTRY_NS
    elif n_entries > (calls_ns if rings else 4 * n_nodes + calls_ns):
        return None
    else:
        lengths = indptr[1:] - indptr[:-1]
        n_walks, preparing_ns = float(lengths @ lengths), costs.PREPARING_FOR_ALL_PER_ENTRY_NS
    ring_steps = min(n_walks * n_entries / n_nodes, len(sources) * n_entries) if rings else 0
    if n_walks + ring_steps > calls_ns + preparing_ns * n_entries:
        return None
    nanoseconds = costs.DIRECT_PER_SOURCE_NS * len(sources) + n_walks + ring_steps
    return Workload("Counting", len(sources), nanoseconds)


def typical_costs(
    graph: Prepared, sources: Array, triangles: bool, rings: bool
) -> tuple[float, float]:
    """Nanoseconds by scans and in bundles, from the degrees alone.

    Hubs make rings dearer than this to scan, and no bundle costs more than this.
    """
    if not rings:
        return triangle_costs(graph.routes.degrees, len(sources))
    n_nodes, degree = graph.n_nodes, graph.n_entries / graph.n_nodes
    walks = min(len(sources), WORD_BITS) * degree + graph.n_entries
    sweep_ns = _bundle_ns(n_nodes, walks, n_nodes, graph.n_links * (1 + triangles))
    bundle_ns = bundles_for(len(sources)) * sweep_ns
    mean_walks = degree**2
    if graph.has_hubs and bundle_ns < costs.UNPLANNED_NS:  # no plan may follow to allow for hubs
        mean_walks = float(np.square(np.diff(graph.routes.second_step.indptr)).mean())
    scan_ns = len(sources) * _scan_ns(n_nodes, degree + mean_walks, mean_walks * degree / 2)
    scan_ns *= costs.UNSORTED_SCAN_FACTOR
    if not graph.has_hubs and _lie_together(graph, sources):
        bundle_ns = min(bundle_ns, 0.5 * scan_ns)
    return scan_ns, bundle_ns


def triangle_costs(degrees: Array, n_sources: int) -> tuple[float, float]:
    """The same for triangles alone."""
    n_nodes, (entries_by_degree, _, forward) = len(degrees), _by_degree(degrees)
    n_entries, under = float(entries_by_degree.sum()), float(entries_by_degree @ forward)
    links = costs.UNSORTED_SCAN_FACTOR * under / n_nodes
    scan_ns = n_sources * _scan_ns(n_nodes, n_entries / n_nodes, links)
    walks = min(n_sources, WORD_BITS) * n_entries / n_nodes
    return scan_ns, bundles_for(n_sources) * _bundle_ns(n_nodes, walks, n_nodes, n_entries / 2)


def _by_degree(degrees: Array) -> tuple[Array, Array, Array]:
    """The entries and nodes of each degree, and its oriented links if links were made at random."""
    n_nodes = np.bincount(degrees)
    n_entries = n_nodes * np.arange(len(n_nodes))
    share_above = 1 - (n_entries.cumsum() - n_entries / 2) / max(n_entries.sum(), 1)
    return n_entries, n_nodes, share_above * np.arange(len(n_nodes))


def _lie_together(graph: Prepared, sources: Array) -> bool:
    """Whether consecutive sources share neighbours, as on a map or a lattice. Tries one bundle."""
    indptr, indices = graph.routes.first_step
    middle = len(sources) // 2
    first, last = map(int, sources[[middle, min(middle + WORD_BITS, len(sources)) - 1]])
    if not 0 < last - first < WORD_BITS:
        return False
    neighbours = np.sort(indices[indptr[first] : indptr[last + 1]])
    n_distinct = np.count_nonzero(neighbours[1:] != neighbours[:-1])
    return bool(n_distinct < min(2 * (last - first), 0.75 * len(neighbours)))


def ring_costs(graph: Prepared, sources: Array) -> tuple[Array, Array]:
    """Nanoseconds to scan each source's ring, and to count each bundle as one. O(links)."""
    steps = _ring_steps(graph, sources)
    links = steps.links / (1 + steps.links / max(graph.n_links, 1))  # each counts only once
    reached = (planning.PROBE_SPACING * counted for counted in (steps.probes, steps.probe_links))
    return _scan_ns(graph.n_nodes, steps.walks, links), _bundle_ns(
        graph.n_nodes, steps.bundle_walks, *reached
    )


def _ring_steps(graph: Prepared, sources: Array) -> planning.Steps:
    n_nodes, n_bundles = graph.n_nodes, bundles_for(len(sources))
    is_probe = np.zeros(n_nodes, bool)
    is_probe[planning.PROBE_SPACING // 2 :: planning.PROBE_SPACING] = True
    to_probes, _ = thinned(graph.routes.second_step, ALL_SINGLE, is_probe)
    steps = planning.Steps(*(np.empty(n, np.int64) for n in [len(sources)] * 2 + [n_bundles] * 3))
    nanoseconds = 3 * pass_over(graph.routes.first_step, len(sources)).nanoseconds
    shapes = (n_nodes, 2), n_nodes + 1, n_nodes // planning.PROBE_SPACING + 1
    run_chunks(
        planning.count_steps,
        (graph.routes, to_probes, links_under_neighbours(graph), sources, steps),
        Workload("Planning cc2", n_bundles, nanoseconds),
        graph.threads,
        lambda: (planning.Visits(*(written_zeros(shape, np.uint32) for shape in shapes)),),
    )
    return steps


def _scan_ns(n_nodes: int, walks: Amount, links: Amount) -> Amount:
    """For one source."""
    walk_ns = costs.SCAN_PER_WALK_NS * _slowdown(n_nodes)
    return costs.SCAN_PER_SOURCE_NS + walk_ns * walks + costs.SCAN_PER_LINK_NS * links


def _bundle_ns(n_nodes: int, walks: Amount, reached: Amount, links: Amount) -> Amount:
    """For one bundle, which reaches so many nodes."""
    node_ns = costs.BUNDLE_PER_NODE_NS * _slowdown(n_nodes)
    step_ns = costs.BUNDLE_PER_STEP_NS
    return costs.BUNDLE_PER_SOURCE_NS * WORD_BITS + node_ns * reached + step_ns * (walks + links)


def _slowdown(n_nodes: int) -> float:
    """Reading at random takes longer as the graph outgrows one cache after another."""
    return 1 + math.log2(1 + n_nodes / costs.CACHED_NODES)


def all_triangles_workload(degrees: Array) -> Workload:
    """The work of finding every triangle once, in a renumbered graph."""
    n_entries, n_nodes, forward = _by_degree(degrees)
    n_links, n_pairs = n_entries.sum() / 2, n_nodes @ forward**2 / 2
    nanoseconds = costs.TRIANGLE_PER_PAIR_NS * n_pairs + costs.TRIANGLE_PER_LINK_NS * n_links
    return Workload("Counting triangles", len(degrees), float(nanoseconds))


def renumbering_ns(degrees: Array) -> float:
    entry_ns = costs.SHARING_KEY_PER_ENTRY_NS + costs.RENUMBERING_PER_ENTRY_NS
    return entry_ns * int(degrees.sum()) + costs.RENUMBERING_PER_NODE_NS * len(degrees)


def seconds_for(threads: int, *workloads: Workload) -> float:
    return sum(work.nanoseconds for work in workloads) / threads / 1e9


def longest_rings_ns(graph: Adjacency, n_sources: int) -> float:
    """The time if every bundle reached every node and link."""
    n_nodes, n_entries = len(graph.degree_sums) - 1, len(graph.neighbours.indices)
    steps_ns = 2 * costs.BUNDLE_PER_STEP_NS * n_entries
    return bundles_for(n_sources) * (steps_ns + costs.BUNDLE_PER_NODE_NS * n_nodes)


@contextmanager
def already_announced() -> Iterator[None]:
    """For the parts of a run whose wait was announced as a whole."""
    token = _is_announced.set(True)
    try:
        yield
    finally:
        _is_announced.reset(token)


def announce_long_wait(threads: int, *workloads: Workload) -> None:
    seconds = seconds_for(threads, *workloads)
    if seconds > costs.CC2_LONG_WAIT_SECONDS and not _is_announced.get():
        warn(
            f"exact cc2 may take some {seconds / 60:,.0f} minutes on this network. To estimate it "
            "instead, pass cc2_sample=1000 (--cc2-sample 1000), or leave it out of the measures."
        )
