"""The calls that the scaling study times, and how a call is timed."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numba.core import event

from fastbta.analysis.projection import project
from fastbta.density.parzen import parzen_density
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import count_directly, fill_measures
from fastbta.kernels.graph.layouts import Counts
from fastbta.measures import DEFAULT_MEASURES, node_features
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.selection import columns_of_six
from fastbta.runtime.jit import Array

Clock = Callable[[], float]

FEWEST_RUNS, MOST_RUNS = 3, 200
SHORTEST_SECONDS, LONGEST_SECONDS = 0.02, 1.0


def best_seconds(call: Callable[[], object], clock: Clock) -> float:
    """The fastest run, leaving out compilation. A short call is run often, a long one once."""
    # Numba takes this lock both to compile a kernel and to load one from its cache.
    with event.install_recorder("numba:compiler_lock") as loading:
        first = _seconds(call, clock)
    runs = [] if loading.buffer else [first]
    while not _is_enough(runs):
        runs.append(_seconds(call, clock))
    return min(runs)


def _seconds(call: Callable[[], object], clock: Clock) -> float:
    start = clock()
    call()
    return clock() - start


def _is_enough(runs: list[float]) -> bool:
    if len(runs) < FEWEST_RUNS:
        return sum(runs) >= LONGEST_SECONDS
    return sum(runs) >= SHORTEST_SECONDS or len(runs) >= MOST_RUNS


Calls = Iterator[tuple[str, Callable[[], object]]]
CallMaker = Callable[[Graph], Calls]


def node_by_node_kernels(graph: Graph) -> Calls:
    """Each measure by the kernels for small graphs, whatever the size of `graph`.

    `node_features` would take many small networks side by side for a large one, and switch kernels.
    """
    adjacency, n_nodes = adjacency_of(graph), graph.n_nodes
    sources = read_only(np.arange(n_nodes, dtype=np.uint32))
    scratch = np.zeros(n_nodes, np.uint8), np.empty(n_nodes, np.uint32)
    values, no_table = np.empty((n_nodes, 1)), np.empty(0, np.uint8)

    def measure(counts: Counts, must_count: bool, columns: Array) -> Array:
        if must_count:
            count_directly(adjacency, sources, counts, *scratch, 0, n_nodes)
        fill_measures(adjacency, sources, counts, no_table, columns, values, 0, n_nodes)
        return values[:, 0]

    for name in DEFAULT_MEASURES:
        needed = name in ("cc", "loc"), name == "cc2", name == "cc2"
        counts = Counts(*(np.empty(n_nodes * is_needed, np.int64) for is_needed in needed))
        yield name, partial(measure, counts, any(needed), columns_of_six((name,)))


def public_measures(graph: Graph) -> Calls:
    """Each measure as a user gets it."""
    for name in DEFAULT_MEASURES:
        yield name, partial(node_features, graph, measures=name)


def measures_and_density(graph: Graph) -> Calls:
    """Each measure as a user gets it, then the density of the scores that those calls yield."""
    columns = {}

    def measure(name: str) -> None:
        columns[name] = node_features(graph, measures=name).values

    for name in DEFAULT_MEASURES:
        yield name, partial(measure, name)
    yield "density", density_of(np.hstack(list(columns.values())))


def density_of(measures: Array) -> Callable[[], object]:
    """The call for the density of the two principal components."""
    return partial(parzen_density, project(measures, components=2).scores)


def slow_control(graph: Graph) -> Calls:
    """Compare every link with every other: quartic at a fixed density, quadratic when sparse."""
    yield "slow", lambda: np.count_nonzero(np.equal.outer(graph.indices, graph.indices))
