"""`analyze`: steps 1-5 in turn."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.options import Options
from fastbta.analysis.projection import Projection, project
from fastbta.analysis.result import Analysis
from fastbta.analysis.rules import RULES, Cut, cut_at_count
from fastbta.analysis.two_mode import on_side
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.grouping.distinct import Merged
from fastbta.grouping.kmeans import kmeans
from fastbta.grouping.overlap import overlap_components
from fastbta.immutable import read_only
from fastbta.io import as_graph
from fastbta.io.files.source import PathLike
from fastbta.kernels.analysis.singular import number_by_size
from fastbta.measures import DEFAULT_MEASURES, Features, Measures
from fastbta.measures.batch import of_one_network
from fastbta.measures.features import measure_nodes
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import MeasureOptions, select
from fastbta.notices import warn
from fastbta.options import takes
from fastbta.runtime.threads import thread_count, using_threads


@takes(Options, MeasureOptions)
def analyze(
    graph: Any,
    *,
    measures: Measures | None = None,
    threads: int | None = None,
    executor: Executor | Any = None,
    cache: PathLike | None = None,
    **keywords: Any,
) -> Analysis:
    """Find the singular nodes of a network, and group them into motifs.

    Each node is described by measures of the wiring around it. The measures are standardised and
    reduced to a few principal components, and a kernel density estimate there tells how common each
    node is. The rarest nodes are called singular, and a group of similar singular nodes is a motif.

    Parameters
    ----------
    graph : Graph, Features or anything that `as_graph` takes
        The network, or its measures.
    measures : str, callable, mapping or a list of those, optional
        What to measure, as in `node_features`. By default, the six standard measures.
    threads : int, optional
        How many threads to use. By default there is one for each core. The result is the same for
        any number.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Workers to share the work among. They compute the measures.
    cache : str or path-like, optional
        An .npz file that keeps the built-in measures. What it holds for this very network is not
        measured again, and a long run that was interrupted resumes from it.
    **keywords

    Returns
    -------
    Analysis
        The singular nodes, their motifs and the network's fingerprint.

    Examples
    --------
    >>> import fastbta
    >>> analyze(fastbta.examples.karate())
    Analysis(34 nodes: w=6 singular in k=3 groups, 77% of the variance kept)
    """
    options, measuring = Options.among(keywords), MeasureOptions.among(keywords)
    n_threads = thread_count(threads)
    if isinstance(graph, Features):
        if measures is not None or cache is not None or measuring.changed().keys() - {"seed"}:
            raise InputError("these Features are already measured; pass their .graph to redo that")
        features = of_one_network(graph)
    else:
        if not isinstance(graph, Graph):
            with using_threads(n_threads):
                graph = as_graph(graph)
        _check_room(options, graph.n_nodes)
        selection = select(DEFAULT_MEASURES if measures is None else measures)
        nodes = chosen_nodes(graph, None, None)
        features = measure_nodes(graph, nodes, selection, measuring, n_threads, executor, cache)
    features = on_side(features, options.side)
    _check_room(options, len(features.values))
    analysis = analyze_features(features, options, n_threads)
    if analysis._two_mode:
        warn(*analysis._two_mode)
    if options.k and 0 < analysis.k < options.k:
        raise InputError(
            f"k={options.k} groups need as many distinct singular nodes, but there are "
            f"{analysis.k}; lower k or raise w"
        )
    return analysis


def analyze_features(features: Features, options: Options, threads: int) -> Analysis:
    """Steps 2-5. A `w` or `k` that is too large for this network gives as many as there can be."""
    projection = project(features.values, options.components, threads)
    cut, probability = find_singular(projection, options, threads)
    groups = np.empty(len(features.values), np.int64)
    fill_groups(projection, cut.singular, options, threads, groups)
    return Analysis(
        features=features,
        options=options,
        singular=read_only(cut.singular),
        groups=read_only(groups),
        margin=cut.margin,
        runner_up_w=cut.runner_up_w,
        _projection=projection,
        _row_probability=probability,
        _threads=threads,
    )


def find_singular(
    projection: Projection, options: Options, threads: int
) -> tuple[Cut, NDArray[np.float64] | None]:
    """Steps 3 and 4: the singular nodes, and each row's probability if the rule needed it."""
    rule, probability = RULES[options.rule], None
    if rule.needs_density:
        values = probability = projection.probability(options.bandwidth, options.symmetric, threads)
    else:
        values = -np.square(projection.row_scores / projection.axis_deviations).sum(axis=1)
    _, weights, inverse = projection.rows
    commonness, n_axes = Merged(values, weights, inverse), len(projection.loadings)
    w = options.w if options.share is None else round(options.share * commonness.n_originals)
    cut = rule.cut(commonness, n_axes, options) if w is None else cut_at_count(commonness, w)
    return cut, probability


def fill_groups(
    projection: Projection,
    singular: NDArray[np.int64],
    options: Options,
    threads: int,
    groups: NDArray[np.int64],
) -> None:
    """Step 5: fill in each node's motif group, or -1."""
    clusters = _clusters(projection.z_of(singular), options, threads)
    number_by_size(clusters, singular, groups, np.empty((2, len(clusters) + 1), np.int64))


def _check_room(options: Options, n_nodes: int) -> None:
    if n_nodes == 0:
        raise InputError("there are no nodes to analyse")
    if options.w is not None and options.w > n_nodes:
        raise InputError(f"w={options.w} is more than the graph's {counted(n_nodes, 'node')}")


def _clusters(z: NDArray[np.float64], options: Options, threads: int) -> NDArray[np.int64]:
    """A label for each row of `z`, which holds the singular nodes, rarest first."""
    if z.size == 0:
        return np.zeros(len(z), np.int64)
    if options.k:
        return kmeans(z, options.k, options.seed)
    clusters = overlap_components(z, threads)
    if options.grouping == "kmeans":
        return kmeans(z, len(np.unique(clusters)), options.seed)
    return clusters
