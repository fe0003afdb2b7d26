"""Counting triangles and ring links on large graphs: by scans, or in bundles, as is cheaper."""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import bit_parallel, planning, scan
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures import estimates
from fastbta.measures.prepared import Needs, Prepared, pass_over
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

FEW_BUNDLES = 4  # each reaches so much of the graph that no order of the sources would help


def count(graph: Prepared, sources: Array, needs: Needs) -> Counts:
    """Count what is needed for each source."""
    counts, n_bundles = needs.empty_counts(len(sources)), estimates.bundles_for(len(sources))
    scan_ns, bundle_ns = estimates.typical_costs(graph, sources, needs)
    bundles_win = bundle_ns < scan_ns
    if needs.rings and graph.has_hubs and not (bundles_win and n_bundles <= FEW_BUNDLES):
        _count_by_plan(graph, sources, needs, counts)
        return counts

    description = "Counting rings" if needs.rings else "Counting triangles"
    n_items = n_bundles if bundles_win else len(sources)
    workload = estimates.workload(graph, description, n_items, min(scan_ns, bundle_ns))
    if needs.rings:
        estimates.announce_long_wait(graph, workload)
    (_in_bundles if bundles_win else _by_scans)(graph, sources, counts, workload)
    return counts


def _count_by_plan(graph: Prepared, sources: Array, needs: Needs, counts: Counts) -> None:
    """Put sources with common hubs together, and choose the kernel for each bundle of them."""
    order = _sharing_order(graph, sources)
    source_ns, bundle_ns = estimates.ring_costs(graph, read_only(sources[order]))
    bundle_pays = bundle_ns < np.add.reduceat(source_ns, np.arange(0, len(sources), WORD_BITS))
    in_bundle = bundle_pays.repeat(WORD_BITS)[: len(sources)]
    bundled, scanned = (
        estimates.workload(graph, description, len(nanoseconds), nanoseconds)
        for description, nanoseconds in [
            ("Counting shared rings", bundle_ns[bundle_pays]),
            ("Counting rings", source_ns[~in_bundle]),
        ]
    )
    estimates.announce_long_wait(graph, bundled, scanned)
    for fill, rows, workload in [
        (_in_bundles, order[in_bundle], bundled),
        (_by_scans, order[~in_bundle], scanned),
    ]:
        if len(rows):
            part = needs.empty_counts(len(rows))
            fill(graph, read_only(sources[rows]), part, workload)
            for whole, values in zip(counts, part, strict=True):
                if len(values):
                    whole[rows] = values


def _sharing_order(graph: Prepared, sources: Array) -> Array:
    keys, rows = np.empty(len(sources), np.int64), graph.routes.first_step
    arguments = rows, graph.degrees, sources, keys
    run_chunks(planning.hub_keys, arguments, pass_over(rows, len(sources)), graph.threads)
    return keys.argsort()


def _by_scans(graph: Prepared, sources: Array, counts: Counts, workload: Workload) -> None:
    shares_hubs = graph.has_hubs and len(counts.ring_sizes) > 0
    is_scattered = graph.n_entries > max(5 * estimates.CACHED_NODES, 4 * graph.n_nodes)
    run_chunks(
        scan.count_by_scans,
        (graph.routes, sources, counts, is_scattered),
        workload,
        graph.threads,
        lambda: (
            scan.new_scratch(graph.n_nodes, graph.longest_row),
            scan.new_base(graph.n_nodes if shares_hubs else 0),
        ),
    )


def _in_bundles(graph: Prepared, sources: Array, counts: Counts, workload: Workload) -> None:
    run_chunks(
        bit_parallel.count_by_bundles,
        (graph.routes, sources, counts),
        workload,
        graph.threads,
        lambda: (bit_parallel.new_scratch(graph.n_nodes, graph.longest_row),),
    )
