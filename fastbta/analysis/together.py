"""Steps 1-5 of many small networks at once, in a kernel that holds no GIL."""

from collections.abc import Collection, Sequence
from itertools import accumulate

import numpy as np

from fastbta.analysis.options import Options
from fastbta.analysis.projection import axes_wanted
from fastbta.graph import Graph
from fastbta.graph.graph import disjoint_union
from fastbta.kernels.analysis import batch
from fastbta.kernels.graph import small
from fastbta.measures import DEFAULT_MEASURES
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.six import columns_of_six
from fastbta.runtime.costs import (
    DENSITY_MOST_POINTS_UNMERGED,
    GAUSSIAN_PER_PAIR_NS,
    SMALL_NETWORK_PER_ENTRY_NS,
    SMALL_NETWORK_PER_NODE_NS,
)
from fastbta.runtime.threads import Workload, run_chunks


def is_small(graph: Graph) -> bool:
    """Whether `analyze` takes the same route through this network as the kernel does."""
    return 0 < graph.n_nodes <= DENSITY_MOST_POINTS_UNMERGED


def can_measure_together(names: Collection[str], measuring: MeasureOptions) -> bool:
    return set(names).issubset(DEFAULT_MEASURES) and not measuring.applied_to(names).cc2_sample


def can_group_together(options: Options) -> bool:
    """The kernel has the default rule and grouping. Any other is applied to each network alone."""
    has_count = options.w is not None or options.share is not None
    return options.rule == "gap" and options.grouping == "overlap" and not has_count


def kernel_settings(options: Options, n_measures: int) -> batch.Settings:
    components = axes_wanted(options.components, n_measures)
    return batch.Settings(components, options.bandwidth, options.symmetric)


def analyze_together(
    graphs: Sequence[Graph], names: tuple[str, ...], options: Options | None, threads: int
) -> tuple[batch.Findings, list[int]]:
    """The findings in small graphs, all directed or all not, and where each one's rows start.

    Without `options`, the graphs are only measured.
    """
    sizes = [graph.n_nodes for graph in graphs]
    starts, union = [0, *accumulate(sizes)], disjoint_union(graphs)
    findings = batch.Findings(
        values=np.empty((union.n_nodes, len(names))),
        groups=np.empty(union.n_nodes if options else 0, np.int64),
        explained=np.zeros(len(graphs)),
        margins=np.full(len(graphs), np.nan),
    )
    settings = kernel_settings(options or Options.among({}), len(names))
    bounds = np.array(starts)
    nanoseconds = (
        SMALL_NETWORK_PER_NODE_NS * bounds + SMALL_NETWORK_PER_ENTRY_NS * union.indptr[bounds]
    )
    if options:
        nanoseconds[1:] += GAUSSIAN_PER_PAIR_NS / 2 * np.square(sizes).cumsum()
    run_chunks(
        batch.analyze_batch,
        (adjacency_of(union), bounds, columns_of_six(names), settings, findings),
        Workload("Analysing networks", len(graphs), nanoseconds[-1], nanoseconds),
        threads,
        lambda: (*small.new_scratch(max(sizes)), batch.new_scratch(max(sizes), len(names))),
    )
    return findings, starts
