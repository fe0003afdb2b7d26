"""The table of built-in measures. A new one is a function with `@measure` above it.

Throughout, the degree of a node in a directed network is its in-degree plus its out-degree.
"""

from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.graph.cleaning import as_matrix, kernel_arrays
from fastbta.immutable import read_only
from fastbta.kernels.graph.coreness import Peeling, peel
from fastbta.kernels.graph.weighted import WeightedCsr, length_moments, sum_rows, sum_triangles
from fastbta.measures.adjacency import adjacency_of
from fastbta.runtime.costs import (
    CORENESS_PER_ENTRY_NS,
    LINK_LENGTH_PER_ENTRY_NS,
    PASS_PER_ENTRY_NS,
    WEIGHTED_CLUSTERING_PER_ENTRY_NS,
    WEIGHTED_CLUSTERING_PER_WALK_NS,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

Nodes = NDArray[np.uint32]
Values = NDArray[np.float64]
Prepared = TypeVar("Prepared")

# Takes the graph, the nodes to measure and a thread count; gives one value for each of the nodes.
Compute = Callable[[Graph, Nodes, int], Values]
# Takes the graph and the measure's name, and raises InputError if the graph lacks something.
Requirement = Callable[[Graph, str], None]


class BuiltIn(NamedTuple):
    """A measure in a few words, what a `low` and a `high` value mean, and how it is computed.

    `needs` checks for whatever it needs beyond links.
    """

    meaning: str
    low: str
    high: str
    compute: Compute | None = None
    needs: Requirement | None = None


# The paper's six share their counts, so `run_plan` computes them together, in this order.
MEASURES = {
    "r": BuiltIn(
        "mean degree of the neighbours", "neighbours with few links", "neighbours with many links"
    ),
    "cv": BuiltIn(
        "how much the neighbours' degrees vary",
        "neighbours of similar degree",
        "neighbours of very different degrees",
    ),
    "cc": BuiltIn(
        "link density among the neighbours",
        "sparsely connected neighbours",
        "densely connected neighbours",
    ),
    "loc": BuiltIn(
        "share of the neighbourhood's links that stay in it",
        "an outward-facing neighbourhood",
        "a self-contained neighbourhood",
    ),
    "cc2": BuiltIn(
        "link density among second neighbours",
        "sparsely connected second neighbours",
        "densely connected second neighbours",
    ),
    "K": BuiltIn("degree, as a share of all links", "few links", "many links"),
}


def measure(
    meaning: str, low: str, high: str, needs: Requirement | None = None
) -> Callable[[Compute], Compute]:
    """Enter a function into `MEASURES` under its own name."""

    def register(compute: Compute) -> Compute:
        MEASURES[compute.__name__] = BuiltIn(meaning, low, high, compute, needs)
        return compute

    return register


def _weights(graph: Graph, name: str) -> None:
    if graph.weights is None and graph.n_edges:
        raise InputError(
            f"measure {name!r} needs link weights, but this network has none. "
            "Name their column with weight= (--weight), or leave the measure out."
        )


def _coordinates(graph: Graph, _name: str) -> None:
    if problem := _problem_with_coordinates(graph):
        raise InputError(
            f"measures of link length need node coordinates, but {problem}. "
            "Give them with coordinates= (--coordinates), or leave those measures out."
        )


@measure("number of incoming links", "few incoming links", "many incoming links")
def in_degree(graph: Graph, nodes: Nodes, threads: int) -> Values:
    """The arcs that end at each node; the degree, if undirected."""
    if not graph.directed:
        return out_degree(graph, nodes, threads)
    return _sizes(adjacency_of(graph).degree_sums, nodes) - out_degree(graph, nodes, threads)


@measure("number of outgoing links", "few outgoing links", "many outgoing links")
def out_degree(graph: Graph, nodes: Nodes, _threads: int) -> Values:
    """The arcs that start at each node; the degree, if undirected."""
    return _sizes(graph.indptr, nodes)


@measure("the highest k-core that holds the node", "on the periphery", "deep in the core")
def coreness(graph: Graph, nodes: Nodes, _threads: int) -> Values:
    """The largest c for which the node is in a subgraph whose degrees are all at least c."""
    return _core_numbers(graph)[nodes].astype(np.float64)


@measure("summed weight of the links", "little link weight", "much link weight", needs=_weights)
def strength(graph: Graph, nodes: Nodes, threads: int) -> Values:
    """The summed weights of each node's links, in both directions."""
    rows, sums = _weight_rows(graph), np.empty(len(nodes))
    work = _workload("strength", rows.indptr, nodes, PASS_PER_ENTRY_NS)
    run_chunks(sum_rows, (rows, nodes, sums), work, threads)
    if not np.isfinite(sums).all():
        raise InputError("measure 'strength' overflows; divide the link weights by a large number")
    return sums


@measure(
    "clustering, by the weights of the triangles",
    "few or weak triangles",
    "many strong triangles",
    needs=_weights,
)
def weighted_clustering(graph: Graph, nodes: Nodes, threads: int) -> Values:
    """Onnela's clustering coefficient, in Fagiolo's form if directed."""
    rows, triangles = _root_rows(graph), np.empty(len(nodes))
    mean_degree = len(rows.indices) / graph.n_nodes
    entry_ns = WEIGHTED_CLUSTERING_PER_ENTRY_NS + WEIGHTED_CLUSTERING_PER_WALK_NS * mean_degree
    work = _workload("weighted clustering", rows.indptr, nodes, entry_ns)
    arguments = rows, nodes, triangles
    run_chunks(sum_triangles, arguments, work, threads, lambda: (np.zeros(graph.n_nodes),))

    degrees = _sizes(adjacency_of(graph).degree_sums, nodes)
    mutual = degrees - _sizes(rows.indptr, nodes)
    pairs = degrees * (degrees - 1) - 2 * mutual
    return triangles * (1 if graph.directed else 2) / np.maximum(pairs, 1)


@measure("mean distance to the neighbours", "short links", "long links", needs=_coordinates)
def link_length(graph: Graph, nodes: Nodes, threads: int) -> Values:
    """The mean Euclidean distance to each node's neighbours."""
    return _length_moments(graph, nodes, threads)[:, 0]


@measure(
    "how much the distances to the neighbours vary",
    "links of similar length",
    "links of very different lengths",
    needs=_coordinates,
)
def link_length_cv(graph: Graph, nodes: Nodes, threads: int) -> Values:
    """The standard deviation of those distances over their mean."""
    return _length_moments(graph, nodes, threads)[:, 1]


def _once_per_graph(prepare: Callable[[Graph], Prepared]) -> Callable[[Graph], Prepared]:
    """Keep the result of a pass over all links, which calls for a few nodes must not repeat."""
    kept: WeakKeyDictionary[Graph, Prepared] = WeakKeyDictionary()

    @wraps(prepare)
    def prepared(graph: Graph) -> Prepared:
        if graph not in kept:
            kept[graph] = prepare(graph)
        return kept[graph]

    return prepared


@_once_per_graph
def _core_numbers(graph: Graph) -> Array:
    adjacency = adjacency_of(graph)
    indptr, neighbours = adjacency.degree_sums, adjacency.neighbours.indices
    if graph.directed:
        neighbours = read_only(neighbours.repeat(adjacency.multiplicity))
    degrees = np.diff(indptr).astype(np.uint32)
    order = degrees.argsort(kind="stable").astype(np.uint32)
    places = np.empty_like(order)
    places[order] = np.arange(graph.n_nodes)
    bin_sizes = np.bincount(degrees)
    state = Peeling(degrees, order, places, bin_sizes.cumsum() - bin_sizes)
    # Peeling is serial by nature. It runs in chunks all the same, for progress and for Ctrl-C.
    work = Workload("Finding the cores", graph.n_nodes, CORENESS_PER_ENTRY_NS * len(neighbours))
    run_chunks(peel, (indptr, neighbours, state), work, threads=1)
    return degrees


@_once_per_graph
def _weight_rows(graph: Graph) -> WeightedCsr:
    return _both_ways(graph, _link_weights(graph))


@_once_per_graph
def _root_rows(graph: Graph) -> WeightedCsr:
    weights = _link_weights(graph)
    if weights.min(initial=0) < 0:
        raise InputError(
            f"measure 'weighted_clustering' needs positive weights, but one is {weights.min():g}. "
            "Read the network with threshold=0 (--threshold 0) to drop the negative links."
        )
    return _both_ways(graph, np.cbrt(weights) / (np.cbrt(weights.max(initial=0)) or 1))


def _link_weights(graph: Graph) -> Values:
    return np.empty(0) if graph.weights is None else graph.weights


def _both_ways(graph: Graph, values: Values) -> WeightedCsr:
    """`values`, one for each CSR entry, with those of a pair of opposite arcs added up."""
    if not graph.directed:
        return WeightedCsr(*kernel_arrays(graph), read_only(values))
    arcs = as_matrix(graph, values)
    either = arcs + arcs.T
    arrays = either.indptr.astype(np.int64), either.indices.astype(np.uint32), either.data
    return WeightedCsr(*map(read_only, arrays))


@_once_per_graph
def _problem_with_coordinates(graph: Graph) -> str | None:
    places = graph.coordinates
    if places is None:
        return "this network has none"
    if graph.n_edges and (places == places[0]).all():
        return "all of its nodes are at the same place"
    return "these are too large to be squared" if np.abs(places).max() > 1e140 else None


def _length_moments(graph: Graph, nodes: Nodes, threads: int) -> Values:
    places, rows = graph.coordinates, adjacency_of(graph).neighbours
    moments = np.zeros((len(nodes), 2))
    work = _workload("link lengths", rows.indptr, nodes, LINK_LENGTH_PER_ENTRY_NS)
    run_chunks(length_moments, (*rows, places, nodes, moments), work, threads)
    return moments


def _sizes(indptr: Array, nodes: Nodes) -> Values:
    return (indptr[1:][nodes] - indptr[nodes]).astype(np.float64)


def _workload(
    description: str, indptr: Array, nodes: Nodes, nanoseconds_per_link: float
) -> Workload:
    cumulative = np.append(0, (_sizes(indptr, nodes) + 1).cumsum())
    return Workload(description, len(nodes), cumulative[-1] * nanoseconds_per_link, cumulative)
