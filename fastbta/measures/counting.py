"""Counting triangles and ring links on large graphs: by scans, or in batches, as is cheaper."""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import bit_parallel as batch
from fastbta.kernels.graph import planning, scan
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures import estimates as costs
from fastbta.measures.prepared import Needs, Prepared, pass_over
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

FEW_BATCHES = 4  # each reaches so much of the graph that no order of the sources would help


def count(graph: Prepared, sources: Array, needs: Needs) -> Counts:
    """Count what is needed for each source."""
    counts, n_batches = needs.empty_counts(len(sources)), costs.batches_for(len(sources))
    scan_ns, batch_ns = costs.typical_costs(graph, sources, needs)
    batches_win = batch_ns < scan_ns
    if needs.rings and graph.has_hubs and not (batches_win and n_batches <= FEW_BATCHES):
        _count_by_plan(graph, sources, needs, counts)
        return counts

    description = "Counting rings" if needs.rings else "Counting triangles"
    n_items = n_batches if batches_win else len(sources)
    workload = costs.workload(graph, description, n_items, min(scan_ns, batch_ns))
    if needs.rings:
        costs.announce_long_wait(graph, workload)
    (_in_batches if batches_win else _by_scans)(graph, sources, counts, workload)
    return counts


def _count_by_plan(graph: Prepared, sources: Array, needs: Needs, counts: Counts) -> None:
    """Put sources with common hubs together, and choose the kernel for each batch of them."""
    order = _sharing_order(graph, sources)
    source_ns, batch_ns = costs.ring_costs(graph, read_only(sources[order]))
    batch_pays = batch_ns < np.add.reduceat(source_ns, np.arange(0, len(sources), WORD_BITS))
    in_batch = batch_pays.repeat(WORD_BITS)[: len(sources)]
    batched, scanned = (
        costs.workload(graph, description, len(nanoseconds), nanoseconds)
        for description, nanoseconds in [
            ("Counting shared rings", batch_ns[batch_pays]),
            ("Counting rings", source_ns[~in_batch]),
        ]
    )
    costs.announce_long_wait(graph, batched, scanned)
    for fill, rows, workload in [
        (_in_batches, order[in_batch], batched),
        (_by_scans, order[~in_batch], scanned),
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
    is_scattered = graph.n_entries > max(5 * costs.CACHED_NODES, 4 * graph.n_nodes)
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


def _in_batches(graph: Prepared, sources: Array, counts: Counts, workload: Workload) -> None:
    run_chunks(
        batch.count_by_batches,
        (graph.routes, sources, counts),
        workload,
        graph.threads,
        lambda: (batch.new_scratch(graph.n_nodes, graph.longest_row),),
    )
