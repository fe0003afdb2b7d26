"""Cost estimates for counting. They steer choices and progress, and never change a result."""

import math
from typing import TypeVar

import numpy as np

from fastbta.errors import warn
from fastbta.kernels.graph import planning
from fastbta.kernels.graph.direct import Adjacency, count_walks
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures.adjacency import ALL_SINGLE
from fastbta.measures.prepared import Prepared, links_under_neighbours, pass_over, thinned
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

Amount = TypeVar("Amount", float, Array)


def bundles_for(n_sources: int) -> int:
    return -(-n_sources // WORD_BITS)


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
    degree = graph.n_entries / graph.n_nodes
    if rings:
        walks, links = degree**2, degree**3 / 2
    else:
        under = np.einsum("i,i", graph.routes.degrees, graph.forward_degrees, dtype=np.int64)
        walks, links = 0.0, float(under) / graph.n_nodes
    scan_ns = len(sources) * _scan_ns(graph, degree + walks, links)
    sweep_walks = min(len(sources), WORD_BITS) * degree + graph.n_entries * rings
    sweep_links = graph.n_links * (triangles + rings)
    sweep_ns = _bundle_ns(graph, sweep_walks, graph.n_nodes, sweep_links)
    bundle_ns = bundles_for(len(sources)) * sweep_ns
    if rings and not graph.has_hubs and _lie_together(graph, sources):
        bundle_ns = min(bundle_ns, 0.5 * scan_ns)
    return scan_ns, bundle_ns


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
    return _scan_ns(graph, steps.walks, links), _bundle_ns(graph, steps.bundle_walks, *reached)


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
        lambda: (planning.Visits(*(np.zeros(shape, np.uint32) for shape in shapes)),),
    )
    return steps


def _scan_ns(graph: Prepared, walks: Amount, links: Amount) -> Amount:
    """For one source."""
    walk_ns = costs.SCAN_PER_WALK_NS * _slowdown(graph)
    return costs.SCAN_PER_SOURCE_NS + walk_ns * walks + costs.SCAN_PER_LINK_NS * links


def _bundle_ns(graph: Prepared, walks: Amount, nodes: Amount, links: Amount) -> Amount:
    """For one bundle, which reaches so many nodes."""
    node_ns = costs.BUNDLE_PER_NODE_NS * _slowdown(graph)
    step_ns = costs.BUNDLE_PER_STEP_NS
    return costs.BUNDLE_PER_SOURCE_NS * WORD_BITS + node_ns * nodes + step_ns * (walks + links)


def _slowdown(graph: Prepared) -> float:
    """Reading at random takes longer as the graph outgrows one cache after another."""
    return 1 + math.log2(1 + graph.n_nodes / costs.CACHED_NODES)


def all_triangles_workload(graph: Prepared) -> Workload:
    """The work of finding every triangle once, in a renumbered graph."""
    pairs = np.einsum("i,i", graph.forward_degrees, graph.forward_degrees, dtype=np.int64) / 2
    nanoseconds = costs.TRIANGLE_PER_PAIR_NS * pairs + costs.TRIANGLE_PER_LINK_NS * graph.n_links
    return Workload(
        "Counting triangles", graph.n_nodes, nanoseconds, graph.routes.first_step.indptr
    )


def renumbering_ns(graph: Prepared) -> float:
    entry_ns = costs.SHARING_KEY_PER_ENTRY_NS + costs.RENUMBERING_PER_ENTRY_NS
    return entry_ns * graph.n_entries + costs.RENUMBERING_PER_NODE_NS * graph.n_nodes


def seconds_for(threads: int, *workloads: Workload) -> float:
    return sum(work.nanoseconds for work in workloads) / threads / 1e9


def announce_long_wait(threads: int, *workloads: Workload) -> None:
    seconds = seconds_for(threads, *workloads)
    if seconds > costs.CC2_LONG_WAIT_SECONDS:
        warn(
            f"exact cc2 may take some {seconds / 60:,.0f} minutes on this network. To estimate it "
            "instead, pass cc2_sample=1000 (--cc2-sample 1000), or leave it out of the measures."
        )
