"""How far a result can be trusted: analyse again and again with a few links missing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.analysis import together
from fastbta.analysis.projection import project
from fastbta.analysis.result import Analysis
from fastbta.analysis.run import analyze, find_singular
from fastbta.display import counted, notebook_html
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.graph.cleaning import rows_of
from fastbta.immutable import Immutable, read_only
from fastbta.io import as_graph
from fastbta.io.collection.batch import batch_of
from fastbta.measures import DEFAULT_MEASURES, Features, Measures
from fastbta.measures.batch import measure_batch
from fastbta.measures.features import measure_nodes
from fastbta.measures.selection import Column, as_measures, select
from fastbta.runtime import progress
from fastbta.runtime.costs import FEWEST_NETWORKS_TOGETHER
from fastbta.runtime.threads import thread_count, using_threads

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_DROP = 0.01
DEFAULT_REPEATS = 20
MOST_REPEATS = 1_000_000
REPEATS_PER_BATCH = 32


@dataclass(frozen=True, eq=False, repr=False)
class Stability(Immutable):
    """How the singular nodes change when a few links are dropped, from `stability`.

    Attributes
    ----------
    analysis : Analysis
        The analysis of the whole network.
    frequency : ndarray of float
        For each node, the share of the repeats in which it was singular.
    overlaps : ndarray of float
        For each repeat, the Jaccard overlap of its singular nodes with those of `analysis`. It is 1
        if neither has any.
    w : ndarray of int
        For each repeat, its number of singular nodes.
    drop : float
        The share of the links that each repeat dropped.

    Examples
    --------
    >>> import fastbta
    >>> stability(fastbta.examples.karate(), repeats=3, w=2).w.tolist()
    [2, 2, 2]
    """

    analysis: Analysis
    frequency: NDArray[np.float64]
    overlaps: NDArray[np.float64]
    w: NDArray[np.int64]
    drop: float

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each node.

        Returns
        -------
        pandas.DataFrame
            The label, whether the node is singular in the whole network, and its frequency.

        Examples
        --------
        >>> import fastbta
        >>> fastbta.stability(fastbta.examples.karate(), repeats=2).to_frame().shape
        (34, 3)
        """
        import pandas as pd

        labels, is_singular = self.analysis.features.labels.tolist(), self.analysis.groups >= 0
        return pd.DataFrame({"node": labels, "singular": is_singular, "frequency": self.frequency})

    _repr_html_ = notebook_html

    def __repr__(self) -> str:
        return (
            f"Stability({counted(len(self.w), 'repeat')} without {self.drop * 100:g}% of the "
            f"links: mean overlap {self.overlaps.mean():.2f}, worst {self.overlaps.min():.2f})"
        )


def stability(
    graph: Any,
    *,
    drop: float = DEFAULT_DROP,
    repeats: int = DEFAULT_REPEATS,
    measures: Measures | None = None,
    **options: Any,
) -> Stability:
    """Test whether the singular nodes stay the same when a few links are missing.

    The network is analysed once whole, and then repeatedly with random links dropped.

    Parameters
    ----------
    graph : Graph or anything that `as_graph` takes
        The network.
    drop : float, default 0.01
        The share of the links that each repeat drops. At least one link is dropped.
    repeats : int, default 20
        The number of repeats.
    measures : str, callable, mapping or a list of those, optional
        What to measure, as in `node_features`. By default, the six standard measures. A function is
        called again in every repeat, and given values stay as they are.
    **options
        The other options of `analyze`. Its `seed` also picks the links.

    Returns
    -------
    Stability
        How often each node was singular, and how well each repeat agrees with the whole.

    Examples
    --------
    >>> import fastbta
    >>> result = stability(fastbta.examples.karate(), w=2)
    >>> result.analysis.features.labels[result.frequency > 0.9].tolist()
    ['17']
    """
    drop, repeats = checked_thinning(drop, repeats)
    if isinstance(graph, Features):
        raise InputError("stability drops links and measures again; pass these Features' .graph")
    with using_threads(options.get("threads")):
        graph = as_graph(graph)
    # Spelt out, because the caller's may be an iterator, which would last for one repeat only.
    selection = select(DEFAULT_MEASURES if measures is None else measures)
    analysis = analyze(graph, measures=as_measures(selection), **options)

    random = np.random.default_rng(analysis.options.seed)
    thinned = (_thinned(graph, drop, random) for _ in range(repeats))
    threads, executor = thread_count(options.get("threads")), options.get("executor")
    is_small = graph.n_nodes <= together.MOST_NODES and analysis.options.side is None
    if is_small and repeats >= FEWEST_NETWORKS_TOGETHER and executor is None:
        found = _singular_together(thinned, analysis, selection, threads)
    else:
        found = (_singular_in(each, analysis, selection, threads, executor) for each in thinned)
    times_singular = np.zeros(len(analysis.groups), np.int64)
    w, shared = np.empty((2, repeats), np.int64)
    with progress.task("Dropping links", repeats) as advance:
        for repeat, singular in enumerate(found):
            times_singular[singular] += 1
            w[repeat], shared[repeat] = len(singular), (analysis.groups[singular] >= 0).sum()
            advance(1)

    either = analysis.w + w - shared
    overlaps = np.divide(shared, either, out=np.ones(repeats), where=either > 0)
    frequency = times_singular / repeats
    return Stability(analysis, read_only(frequency), read_only(overlaps), read_only(w), drop)


def checked_thinning(drop: float, repeats: int) -> tuple[float, int]:
    """`drop` and `repeats`, if they are usable."""
    if not 0 < checks.finite_number("drop", drop) < 1:
        raise InputError(f"drop must be a share above 0 and below 1 (0.01 is 1%), not {drop!r}")
    return float(drop), checks.whole_number("repeats", repeats, least=1, most=MOST_REPEATS)


def _singular_in(
    graph: Graph, whole: Analysis, selection: dict[str, Column | None], threads: int, executor: Any
) -> NDArray[np.int64]:
    nodes, measuring = whole.features.nodes, whole.features._options
    values = measure_nodes(graph, nodes, selection, measuring, threads, executor).values
    projection = project(values, whole.options.components, threads)
    return find_singular(projection, whole.options, threads)[0].singular


def _singular_together(
    graphs: Iterator[Graph], whole: Analysis, selection: dict[str, Column | None], threads: int
) -> Iterator[NDArray[np.int64]]:
    while some := list(islice(graphs, REPEATS_PER_BATCH)):
        batch = batch_of(some)
        values = measure_batch(selection, whole.features._options, threads, batch)
        groups = together.analyze_together(values, batch.offsets, whole.options, threads).groups
        yield from map(np.flatnonzero, groups.reshape(len(batch), -1) >= 0)


def _thinned(graph: Graph, drop: float, random: np.random.Generator) -> Graph:
    """The same nodes, labels and coordinates, with fewer links."""
    if graph.n_edges == 0:
        return graph
    sources, targets = rows_of(graph.indptr), graph.indices
    links = np.arange(graph.n_edges) if graph.directed else np.flatnonzero(sources < targets)
    n_dropped = max(1, round(drop * graph.n_edges))
    kept = np.delete(links, random.choice(graph.n_edges, n_dropped, replace=False))
    return Graph.from_edges(
        sources[kept],
        targets[kept],
        directed=graph.directed,
        weights=None if graph.weights is None else graph.weights[kept],
        labels=graph.labels,
        coordinates=graph.coordinates,
        name=graph.name,
    )
