"""Counting in a prepared graph: by scans or in bundles, whichever is cheaper for each source."""

from typing import NamedTuple

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import bit_parallel, scan
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures import estimates
from fastbta.measures.prepared import Prepared
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


class Needs(NamedTuple):
    """Which counts the measures call for."""

    triangles: bool
    rings: bool

    def empty_counts(self, n_sources: int) -> Counts:
        needed = self.triangles, self.rings, self.rings
        return Counts(*(np.empty(n_sources * is_needed, np.int64) for is_needed in needed))


RINGS_ALONE = Needs(triangles=False, rings=True)


class Share(NamedTuple):
    """The sources that one of the two kernels takes."""

    in_bundles: bool
    rows: Array | slice
    workload: Workload


def count(graph: Prepared, sources: Array, needs: Needs, triangles: Array | None = None) -> Counts:
    """Count what is needed for each source. Their `triangles` may be known already."""
    counts = needs.empty_counts(len(sources))
    shares = _share_out(graph, sources, triangles is None, needs.rings)
    if needs.rings:
        estimates.announce_long_wait(graph.threads, *(share.workload for share in shares))
    for in_bundles, rows, workload in shares:
        members = read_only(sources[rows])
        if in_bundles:
            known = None if triangles is None else triangles[rows]
            part = _in_bundles(graph, members, needs.rings, known, workload)
        else:
            part = _by_scans(graph, members, needs, workload)
        if len(shares) == 1:
            return part
        for whole, values in zip(counts, part, strict=True):
            if len(whole):
                whole[rows] = values
    return counts


def ring_nanoseconds(graph: Prepared, sources: Array) -> Array:
    """The part that each source has in the time which `count` takes for their rings."""
    nanoseconds = np.empty(len(sources))
    for in_bundles, rows, workload in _share_out(graph, sources, triangles=False, rings=True):
        n_members = len(nanoseconds[rows])
        if workload.cumulative is None:
            nanoseconds[rows] = workload.nanoseconds / n_members
        else:
            per_item = WORD_BITS if in_bundles else 1
            nanoseconds[rows] = np.diff(workload.cumulative).repeat(per_item)[:n_members] / per_item
    return nanoseconds


def _share_out(graph: Prepared, sources: Array, triangles: bool, rings: bool) -> list[Share]:
    n_bundles = estimates.bundles_for(len(sources))
    scan_ns, bundle_ns = estimates.typical_costs(graph, sources, triangles, rings)
    bundles_win = bundle_ns < scan_ns
    is_too_short_to_plan = len(sources) <= costs.FEW_SOURCES or bundle_ns < costs.UNPLANNED_NS
    if not (rings and graph.has_hubs) or (bundles_win and is_too_short_to_plan):
        description = "Counting rings" if rings else "Counting triangles"
        n_items = n_bundles if bundles_win else len(sources)
        workload = Workload(description, n_items, min(scan_ns, bundle_ns))
        return [Share(bundles_win, slice(None), workload)]

    source_ns, each_bundle_ns = estimates.ring_costs(graph, sources)
    bundle_pays = each_bundle_ns < np.add.reduceat(source_ns, np.arange(0, len(sources), WORD_BITS))
    in_bundle = bundle_pays.repeat(WORD_BITS)[: len(sources)]
    shares = [
        Share(
            True,
            np.flatnonzero(in_bundle),
            _workload("Counting shared rings", each_bundle_ns[bundle_pays]),
        ),
        Share(
            False, np.flatnonzero(~in_bundle), _workload("Counting rings", source_ns[~in_bundle])
        ),
    ]
    return [share for share in shares if share.workload.n_items]


def _workload(description: str, nanoseconds: Array) -> Workload:
    cumulative = np.append(0, nanoseconds.cumsum())
    return Workload(description, len(nanoseconds), cumulative[-1], cumulative)


def _by_scans(graph: Prepared, sources: Array, needs: Needs, workload: Workload) -> Counts:
    counts = needs.empty_counts(len(sources))
    is_scattered = graph.n_entries > max(5 * costs.CACHED_NODES, 4 * graph.n_nodes)
    run_chunks(
        scan.count_by_scans,
        (graph.routes, sources, counts, is_scattered),
        workload,
        graph.threads,
        lambda: (scan.new_scratch(graph.n_nodes, graph.longest_row),),
    )
    return counts


def _in_bundles(
    graph: Prepared, sources: Array, rings: bool, triangles: Array | None, workload: Workload
) -> Counts:
    counts = Needs(triangles is None, rings).empty_counts(len(sources))  # rings follow from balls
    counts = counts if triangles is None else counts._replace(triangles=triangles)
    run_chunks(
        bit_parallel.count_by_bundles,
        (graph.routes, sources, counts, triangles is not None),
        workload,
        graph.threads,
        lambda: (bit_parallel.new_scratch(graph.n_nodes, graph.longest_row),),
    )
    return counts
