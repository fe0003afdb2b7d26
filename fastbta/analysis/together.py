"""Steps 2-5 of many small networks at once, in a kernel that holds no GIL."""

from itertools import pairwise

import numpy as np

from fastbta.analysis.options import Options
from fastbta.analysis.projection import axes_wanted, project
from fastbta.analysis.run import fill_groups, find_singular
from fastbta.immutable import read_only
from fastbta.kernels.analysis import batch
from fastbta.runtime.costs import (
    DENSITY_MOST_POINTS_UNMERGED,
    GAUSSIAN_PER_PAIR_NS,
    SMALL_NETWORK_PER_NODE_NS,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

MOST_NODES = DENSITY_MOST_POINTS_UNMERGED  # beyond, `analyze` adds up the density in another order


def kernel_settings(options: Options, n_measures: int) -> batch.Settings:
    components = axes_wanted(options.components, n_measures)
    return batch.Settings(components, options.bandwidth, options.symmetric)


def has_kernel(options: Options) -> bool:
    """Whether these are the default rule and grouping, which the kernel has."""
    has_count = options.w is not None or options.share is not None
    return options.rule == "gap" and options.grouping == "overlap" and not has_count


def analyze_together(values: Array, offsets: Array, options: Options, threads: int) -> batch.Motifs:
    """Analyse networks of up to `MOST_NODES` nodes, whose rows in `values` begin at `offsets`.

    A rule or grouping that the kernel lacks is applied to each network in turn.
    """
    sizes, n_measures = np.diff(offsets), values.shape[1]
    motifs = batch.Motifs(np.empty(len(values), np.int64), *np.empty((2, len(sizes))))
    if not has_kernel(options):
        for network, (start, stop) in enumerate(pairwise(offsets.tolist())):
            projection = project(values[start:stop], options.components)
            cut, _ = find_singular(projection, options, threads)
            fill_groups(projection, cut.singular, options, threads, motifs.groups[start:stop])
            motifs.explained[network] = projection.explained
            motifs.margins[network] = np.nan if cut.margin is None else cut.margin
        return motifs

    each_ns = (SMALL_NETWORK_PER_NODE_NS + GAUSSIAN_PER_PAIR_NS / 2 * sizes) * sizes
    nanoseconds = np.append(0, each_ns.cumsum())
    run_chunks(
        batch.analyze_networks,
        (read_only(values), offsets, kernel_settings(options, n_measures), motifs),
        Workload("Finding motifs", len(sizes), nanoseconds[-1], nanoseconds),
        threads,
        lambda: (batch.new_scratch(sizes.max(), n_measures),),
    )
    return motifs
