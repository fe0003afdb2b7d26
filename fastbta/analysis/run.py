"""`analyze`: steps 1-5 in turn."""

from collections import Counter
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.options import Options
from fastbta.analysis.projection import Projection, project
from fastbta.analysis.result import Analysis, probability_of
from fastbta.analysis.rules import RULES, Cut, cut_at_count
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.grouping.kmeans import kmeans
from fastbta.grouping.overlap import overlap_components
from fastbta.immutable import read_only
from fastbta.io import as_graph
from fastbta.measures import DEFAULT_MEASURES, Features, Measures, node_features
from fastbta.measures.selection import MeasureOptions
from fastbta.options import takes
from fastbta.runtime.threads import thread_count, using_threads


@takes(Options, MeasureOptions)
def analyze(
    graph: Any,
    *,
    measures: Measures | None = None,
    threads: int | None = None,
    executor: Executor | Any = None,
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
        if measures is not None or measuring.changed().keys() - {"seed"}:
            raise InputError("these Features are already measured; pass their .graph to redo that")
        features = graph
        _check_room(options, len(features.values))
    else:
        with using_threads(threads):
            graph = as_graph(graph)
        _check_room(options, graph.n_nodes)
        features = node_features(
            graph,
            measures=DEFAULT_MEASURES if measures is None else measures,
            threads=threads,
            executor=executor,
            **measuring.to_dict(),
        )
    analysis = analyze_features(features, options, n_threads)
    if options.k and 0 < analysis.k < options.k:
        raise InputError(
            f"k={options.k} groups need as many distinct singular nodes, but there are "
            f"{analysis.k}; lower k or raise w"
        )
    return analysis


def analyze_features(features: Features, options: Options, threads: int) -> Analysis:
    """Steps 2-5. A `w` or `k` that is too large for this network gives as many as there can be."""
    projection = project(features.values, options.components)
    cut, probability = find_singular(projection, options, threads)
    groups = np.full(len(features.values), -1)
    z = projection.scores[cut.singular] / projection.axis_deviations
    groups[cut.singular] = group_singular(z, options, threads)
    return Analysis(
        features=features,
        options=options,
        singular=read_only(cut.singular),
        groups=read_only(groups),
        margin=cut.margin,
        runner_up_w=cut.runner_up_w,
        _projection=projection,
        _probability=probability,
        _threads=threads,
    )


def find_singular(
    projection: Projection, options: Options, threads: int
) -> tuple[Cut, NDArray[np.float64] | None]:
    """Steps 3 and 4: the singular nodes, and the probabilities if the rule needed them."""
    n_nodes, n_axes = projection.scores.shape
    rule, probability = RULES[options.rule], None
    if rule.needs_density:
        commonness = probability = probability_of(projection, options, threads)
    else:
        commonness = -np.square(projection.scores / projection.axis_deviations).sum(axis=1)
    w = options.w if options.share is None else round(options.share * n_nodes)
    cut = rule.cut(commonness, n_axes, options) if w is None else cut_at_count(commonness, w)
    return cut, probability


def _check_room(options: Options, n_nodes: int) -> None:
    if n_nodes == 0:
        raise InputError("there are no nodes to analyse")
    if options.w is not None and options.w > n_nodes:
        raise InputError(f"w={options.w} is more than the graph's {counted(n_nodes, 'node')}")


def group_singular(z: NDArray[np.float64], options: Options, threads: int) -> NDArray[np.int64]:
    """Step 5: the group of each row of `z`, which holds the singular nodes, rarest first."""
    if z.size == 0:
        return np.zeros(len(z), np.int64)
    clusters = kmeans(z, options.k, options.seed) if options.k else overlap_components(z, threads)
    if options.grouping == "kmeans" and not options.k:
        clusters = kmeans(z, int(clusters.max()) + 1, options.seed)
    return _numbered_by_size(clusters)


def _numbered_by_size(clusters: NDArray[np.int64]) -> NDArray[np.int64]:
    """Largest first; among equals, the one that holds the rarest node."""
    # A Counter lists equal counts in the order of their first appearance.
    members = clusters.tolist()
    number = {cluster: rank for rank, (cluster, _) in enumerate(Counter(members).most_common())}
    return np.array([number[cluster] for cluster in members], dtype=np.int64)
