"""What counting costs by scans and in bundles. This steers choices and progress, never results."""

import numpy as np

from fastbta.errors import warn
from fastbta.kernels.graph import planning
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures.prepared import Needs, Prepared, pass_over
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

# Nanoseconds a step on one core, while the graph fits the cache.
SCAN_SOURCE_NS, SCAN_WALK_NS, SCAN_LINK_NS = 40.0, 4.0, 0.6
BUNDLE_WALK_NS, BUNDLE_LINK_NS = 2.0, 2.0
CACHED_NODES = 100_000
LONG_WAIT_SECONDS = 300


def bundles_for(n_sources: int) -> int:
    return -(-n_sources // WORD_BITS)


def typical_costs(graph: Prepared, sources: Array, needs: Needs) -> tuple[float, float]:
    """Nanoseconds by scans and in bundles, from the degrees alone.

    Hubs make rings dearer than this to scan, and no bundle costs more than this.
    """
    degree = graph.n_entries / graph.n_nodes
    if needs.rings:
        walks, links = degree**2, degree**3 / 2
    else:
        under = np.einsum("i,i", graph.degrees, graph.forward_degrees, dtype=np.int64)
        walks, links = 0.0, float(under) / graph.n_nodes
    source_ns = SCAN_SOURCE_NS + SCAN_WALK_NS * (degree + walks) + SCAN_LINK_NS * links
    scan_ns = len(sources) * source_ns

    sweep_ns = BUNDLE_WALK_NS * graph.n_entries * needs.rings
    sweep_ns += BUNDLE_LINK_NS * graph.n_links * sum(needs)
    bundle_ns = len(sources) * degree * BUNDLE_WALK_NS + bundles_for(len(sources)) * sweep_ns
    if needs.rings and not graph.has_hubs and _lie_together(graph, sources):
        bundle_ns = min(bundle_ns, 0.8 * scan_ns)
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
    first_step, second_step, _ = graph.routes
    reach = np.empty(graph.n_nodes, np.int64)
    arguments = second_step, graph.forward_degrees, reach
    run_chunks(planning.sum_over_rows, arguments, pass_over(second_step, len(reach)), graph.threads)

    n_bundles = bundles_for(len(sources))
    steps = planning.Steps(*(np.empty(n, np.int64) for n in [len(sources)] * 2 + [n_bundles] * 2))
    nanoseconds = 2 * pass_over(first_step, len(sources)).nanoseconds
    run_chunks(
        planning.count_steps,
        (graph.routes, reach, sources, steps),
        workload(graph, "Planning cc2", n_bundles, nanoseconds),
        graph.threads,
        lambda: (np.zeros((graph.n_nodes, 2), np.uint32),),
    )
    source_ns = SCAN_WALK_NS * steps.walks + SCAN_LINK_NS * steps.links.clip(max=graph.n_links)
    bundle_ns = BUNDLE_WALK_NS * steps.bundle_walks
    bundle_ns += BUNDLE_LINK_NS * steps.bundle_links.clip(max=graph.n_links)
    # A bundle's words are large, and leave the cache sooner than a scan's marks do.
    crowding = steps.bundle_walks.clip(max=min(graph.n_nodes, CACHED_NODES)) / CACHED_NODES
    return source_ns, bundle_ns * (1 + 3 * crowding)


def workload(
    graph: Prepared, description: str, n_items: int, nanoseconds: float | Array
) -> Workload:
    """Items that cost `nanoseconds`, in all or each, and more once the graph outgrows the cache."""
    slowdown = 1 + min(6.0, graph.n_nodes / CACHED_NODES)
    if not isinstance(nanoseconds, np.ndarray):
        return Workload(description, n_items, slowdown * nanoseconds)
    cumulative = np.zeros(n_items + 1)
    nanoseconds.cumsum(out=cumulative[1:])
    return Workload(description, n_items, slowdown * cumulative[-1], cumulative)


def announce_long_wait(graph: Prepared, *workloads: Workload) -> None:
    seconds = sum(work.nanoseconds for work in workloads) / graph.threads / 1e9
    if seconds > LONG_WAIT_SECONDS:
        warn(
            f"exact cc2 may take some {seconds / 60:,.0f} minutes on this network. To estimate it "
            "instead, pass cc2_sample=1000 (--cc2-sample 1000), or leave it out of the measures."
        )
