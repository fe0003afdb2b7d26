"""`analyze` in a loop over small networks: steps 2-5 as one kernel, which gives the same bits.

A process that analyses only a few networks never reaches it, and so does not wait for the compiler.
"""

from itertools import count

import numpy as np

from fastbta.analysis.options import Options
from fastbta.analysis.projection import Projection
from fastbta.analysis.result import Analysis
from fastbta.analysis.together import can_group_together, is_small, kernel_settings
from fastbta.graph import Graph
from fastbta.grouping.distinct import Merged
from fastbta.grouping.standardisation import Standardisation
from fastbta.immutable import read_only
from fastbta.kernels.analysis.batch import analyze_rows, new_scratch
from fastbta.kernels.graph import small
from fastbta.measures import DEFAULT_MEASURES, Features
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.six import columns_of_six
from fastbta.runtime.costs import SMALL_NETWORKS_BEFORE_ONE_KERNEL

_n_seen = count()


def pays_for_one_kernel(graph: Graph, measuring: MeasureOptions, options: Options) -> bool:
    """Whether the kernel suits this network, and many such networks came before it."""
    suits = is_small(graph) and can_group_together(options) and not measuring.cc2_sample
    return suits and next(_n_seen) >= SMALL_NETWORKS_BEFORE_ONE_KERNEL


def analyze_small(
    graph: Graph, measuring: MeasureOptions, options: Options, threads: int
) -> Analysis:
    """Steps 1-5 with the six measures."""
    n_nodes, n_measures = graph.n_nodes, len(DEFAULT_MEASURES)
    values, columns = np.empty((n_nodes, n_measures)), columns_of_six(DEFAULT_MEASURES)
    words, counts = small.new_scratch(n_nodes)
    small.measure_small(adjacency_of(graph), 0, n_nodes, columns, values, words, counts)

    probability, groups = np.empty(n_nodes), np.empty(n_nodes, np.int64)
    scratch = new_scratch(n_nodes, n_measures)
    explained, margin, n_axes, w, runner_up_w = analyze_rows(
        values, kernel_settings(options, n_measures), probability, groups, scratch
    )
    values, nodes = read_only(values), chosen_nodes(graph, None, None)
    projection = Projection(
        Standardisation.from_summary(scratch.summary, n_measures),
        scratch.loadings[:n_axes],
        scratch.deviations[:n_axes],
        explained,
        Merged(values),
        scratch.reals[0, : n_nodes * n_axes].reshape(n_nodes, n_axes).copy(),
    )
    return Analysis(
        features=Features(values, DEFAULT_MEASURES, graph, nodes, measuring),
        options=options,
        singular=read_only(scratch.integers[0, :w].copy()),
        groups=read_only(groups),
        margin=margin if w else None,
        runner_up_w=runner_up_w or None,
        _projection=projection,
        _probability=read_only(probability),
        _threads=threads,
    )
