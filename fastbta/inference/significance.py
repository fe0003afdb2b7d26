"""Whether the degrees alone explain a node: compare it with rewired copies of the network."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted, notebook_html
from fastbta.graph import Graph
from fastbta.graph.sides import Sides, sides_of
from fastbta.immutable import Immutable, read_only
from fastbta.inference.reuse import measured
from fastbta.io import as_graph
from fastbta.measures import Features
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.models.generators import child_seeds
from fastbta.models.rewiring import FEW_SWAPS, swap_shortage, swapped
from fastbta.notices import Notice
from fastbta.runtime import costs, progress
from fastbta.runtime.executors import map_tasks
from fastbta.runtime.threads import Workload, run_chunks, thread_count

if TYPE_CHECKING:
    import pandas as pd

MEASURES = ("r", "cv", "cc", "loc")  # cc2 would spread one node's oddness over its surroundings
LEVEL = 0.05
DEFAULT_COPIES = 20  # the fewest with which a lone node can reach LEVEL
MOST_COPIES = 10_000
RELATIVE_NOISE, ABSOLUTE_NOISE = 0.01, 0.001  # a measure that never varies must not divide by 0
TIE = 1e-9
FEW_COPIES = "too few copies"

Values = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Significance(Immutable):
    """Which nodes are wired in a way that the degrees do not explain, from `significance`.

    Attributes
    ----------
    graph : Graph
        The network that was tested.
    p_values : ndarray of float
        For each node, the share of the copies' nodes that depart at least as far from what is usual
        for their degree.
    q_values : ndarray of float
        The p-values adjusted for testing every node (Benjamini and Hochberg). Of the nodes with
        ``q <= 0.05``, about 5% or fewer are expected to be false discoveries.
    copies : int
        The number of rewired copies.
    seed : int
        The seed with which they were made.
    swaps : int
        The mean number of link swaps that succeeded in a copy.
    warnings : tuple of str
        Why this result needs care, if it does.

    Examples
    --------
    >>> import fastbta
    >>> significance(fastbta.models.erdos_renyi(200, 800))
    Significance(200 nodes against 20 rewired copies: 0 with q <= 0.05)
    """

    graph: Graph
    p_values: NDArray[np.float64]
    q_values: NDArray[np.float64]
    copies: int
    seed: int
    swaps: int
    warnings: tuple[Notice, ...]

    @property
    def significant(self) -> NDArray[np.bool_]:
        """Whether each node has ``q <= 0.05``."""
        return self.q_values <= LEVEL

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each node.

        Returns
        -------
        pandas.DataFrame
            The label, the p-value, the q-value, and whether that is at most 0.05.

        Examples
        --------
        >>> import fastbta
        >>> list(fastbta.significance(fastbta.examples.karate()).to_frame())
        ['node', 'p_value', 'q_value', 'significant']
        """
        import pandas as pd

        frame = pd.DataFrame({"node": self.graph.labels.tolist()})
        return frame.assign(
            p_value=self.p_values, q_value=self.q_values, significant=self.significant
        )

    _repr_html_ = notebook_html

    def __repr__(self) -> str:
        copies = f"{self.copies:,} rewired cop{'y' if self.copies == 1 else 'ies'}"
        tested = f"{counted(self.graph.n_nodes, 'node')} against {copies}"
        found = f"{self.significant.sum():,} with q <= {LEVEL}"
        return " ".join([f"Significance({tested}: {found})", *self.warnings])


def significance(
    graph: Any,
    *,
    copies: int = DEFAULT_COPIES,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | Any = None,
) -> Significance:
    """Test for each node whether the network's degrees alone explain its wiring.

    Each node's ``r``, ``cv``, ``cc`` and ``loc`` are compared with those of nodes of the same
    degree in copies made by `models.rewired`. The test is not from the paper. In a real network
    many nodes are significant, so it gives no shortlist: it tells which singular nodes are more
    than their degree. A two-mode network is rewired across its sides, and a node is compared only
    with those of its side.

    Parameters
    ----------
    graph : Graph or anything that `as_graph` takes
        The network. Its weights are ignored.
    copies : int, default 20
        The number of rewired copies. Each takes 32 bytes for a node.
    seed : int, default 0
        The seed of the rewiring. The same seed gives the same result.
    threads : int, optional
        How many threads to use. By default there is one for each core. The result is the same for
        any number.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Workers to share the work among. Each task makes and measures one copy.

    Returns
    -------
    Significance
        A p-value and a q-value for each node. Its `warnings` say if the network admits too few
        swaps for them to mean anything.

    Examples
    --------
    >>> import fastbta
    >>> int(significance(fastbta.models.erdos_renyi(200, 800)).significant.sum())
    0
    """
    checked_copies(copies)
    graph = as_graph(graph)
    return find_significance(
        graph, None, copies=copies, seed=seed, threads=threads, executor=executor
    )


def find_significance(
    graph: Graph,
    known: Features | None,
    *,
    copies: int,
    seed: int,
    threads: int | None,
    executor: Any,
) -> Significance:
    """Do what `significance` does, without measuring again what is `known`."""
    from scipy.stats import false_discovery_control  # slow to import

    seeds, threads, sides = child_seeds(seed, copies), thread_count(threads), sides_of(graph)
    values = np.empty((1 + len(seeds), len(MEASURES), graph.n_nodes))
    values[0] = measured(graph, MEASURES, known, threads).T
    swaps = int(_measure_copies(graph, sides, seeds, values[1:], threads, executor).mean())
    p_values = _p_values(_departures(values, _classes(graph, sides)))
    q_values = np.atleast_1d(false_discovery_control(p_values))
    warnings = tuple(_warnings(swap_shortage(graph, sides, swaps), len(seeds), q_values))
    return Significance(
        graph, read_only(p_values), read_only(q_values), len(seeds), int(seed), swaps, warnings
    )


def _warnings(shortage: str | None, copies: int, q_values: Values) -> Iterator[Notice]:
    if shortage:
        yield Notice(FEW_SWAPS, f"The significance test means little here: {shortage}.")
    if copies < DEFAULT_COPIES:
        text = f"With under {DEFAULT_COPIES} copies, a lone odd node cannot reach q <= {LEVEL}."
        yield Notice(FEW_COPIES, text)
    if 2 * np.count_nonzero(q_values <= LEVEL) > len(q_values):
        text = "Most nodes are significant: the network as a whole differs from its copies."
        yield Notice("mostly significant", text)


def checked_copies(copies: int) -> int:
    """`copies`, if it is usable."""
    return checks.whole_number("copies", copies, least=1, most=MOST_COPIES)


def _measured_copy(
    threads: int, graph: Graph, sides: Sides | None, seed: int
) -> tuple[Values, int]:
    with progress.reporting_to(None):
        copy, n_swaps = swapped(graph, sides, seed)
        return measured(copy, MEASURES, None, threads).T, n_swaps


def _measure_copies(
    graph: Graph, sides: Sides | None, seeds: list[int], values: Values, threads: int, executor: Any
) -> NDArray[np.int64]:
    """Fill `values` with a copy's measures for each seed, and return how many swaps each took."""
    swaps = np.empty(len(seeds), np.int64)
    measure = partial(_measured_copy, max(1, threads // len(seeds)))

    def measure_range(start: int, stop: int) -> None:
        for copy in range(start, stop):
            values[copy], swaps[copy] = measure(graph, sides, seeds[copy])

    if executor is None:
        nanoseconds = costs.REWIRED_COPY_PER_LINK_NS * graph.n_edges * len(seeds)
        run_chunks(measure_range, (), Workload("Rewiring", len(seeds), nanoseconds), threads)
        return swaps
    results = map_tasks(executor, measure, seeds, graph, sides)
    with closing(results), progress.task("Rewiring on the workers", len(seeds)) as advance:
        for copy, result in enumerate(results):
            values[copy], swaps[copy] = result
            advance(1)
    return swaps


def _classes(graph: Graph, sides: Sides | None) -> NDArray[np.int64]:
    """Number the nodes from 0, alike if they have the same in-degree, out-degree and side."""
    pairs = np.diff(graph.indptr) << 32 | degrees_of(adjacency_of(graph))
    classes = np.unique(pairs, return_inverse=True)[1]
    return classes if sides is None else np.unique(2 * classes + sides, return_inverse=True)[1]


def _departures(values: Values, classes: NDArray[np.int64]) -> Values:
    """How many standard deviations each node of each graph lies from its class in the others.

    `values` is (graphs, measures, nodes). The original is treated like any copy, which is what
    makes their departures comparable.
    """
    sizes = np.bincount(classes)
    n_others = sizes * (len(values) - 1)
    squared = np.zeros((len(values), len(classes)))
    for measure in values.transpose(1, 0, 2):
        centres = np.bincount(classes, measure[0]) / sizes  # so that the variances do not cancel
        shifted = measure - centres[classes]
        sums = np.array([np.bincount(classes, row) for row in shifted])
        squares = np.array([np.bincount(classes, row * row) for row in shifted])
        means = (sums.sum(axis=0) - sums) / n_others
        variances = (squares.sum(axis=0) - squares) / n_others - means**2
        variances += (RELATIVE_NOISE * (centres + means)) ** 2 + ABSOLUTE_NOISE**2
        for total, row, mean, variance in zip(squared, shifted, means, variances, strict=True):
            total += (row - mean[classes]) ** 2 / variance[classes]
    return np.sqrt(squared, out=squared)


def _p_values(departures: Values) -> Values:
    """Rank the first row among all the others. What differs only by rounding is a tie."""
    observed, by_chance = departures[0], np.sort(departures[1:], axis=None)
    n_as_large = len(by_chance) - by_chance.searchsorted(observed - TIE * (1 + observed))
    return (1 + n_as_large) / (1 + len(by_chance))
