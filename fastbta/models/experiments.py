"""The networks of the paper's experiments A, B and C."""

from collections.abc import Sequence

import numpy as np

from fastbta import checks
from fastbta.graph import Graph, annotated
from fastbta.models.generators import MODELS, child_seeds, erdos_renyi, ring, seeded

HOST_NODES = 100
SERIES_LENGTH = 50
RIM_NODES = 6


def random_part_series(*, seed: int = 0) -> list[Graph]:
    """Make the networks of the paper's experiment A: a ring beside a growing random part.

    Nodes 0-99 are the ring, with 4 neighbours each. The other nodes form an Erdős-Rényi network of
    density 25%, which has no link to the ring.

    Parameters
    ----------
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    list of Graph
        Fifty networks, whose random parts have 1 to 50 nodes.

    Examples
    --------
    >>> random_part_series()[19]
    Graph('random part of 20': 120 nodes, 248 links, undirected)
    """
    host = ring(HOST_NODES, 4)
    return [
        disjoint_union([host, erdos_renyi(size, density=0.25, seed=own)], f"random part of {size}")
        for size, own in enumerate(child_seeds(seed, SERIES_LENGTH), start=1)
    ]


def wheel_series(model: str, *, seed: int = 0) -> list[Graph]:
    """Make the networks of the paper's experiment B: a random network beside a wheel.

    Nodes 0-99 are the random network. Nodes 100-105 are the wheel's rim, and node 106 is its hub.
    No link joins the two parts.

    Parameters
    ----------
    model : {"ER", "WS", "BA"}
        The kind of random network: Erdős-Rényi, Watts-Strogatz or Barabási-Albert.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    list of Graph
        Fifty networks, whose random parts have densities of 1% to 50%.

    Examples
    --------
    >>> wheel_series("BA")[9]
    Graph('BA at 10%': 107 nodes, 507 links, undirected)
    """
    generate = MODELS[checks.one_of("model", model, MODELS)]
    spokes = [(node, RIM_NODES) for node in range(RIM_NODES)]
    wheel = Graph.from_edges(np.vstack((ring(RIM_NODES, 2).edges(), spokes)))
    return [
        disjoint_union(
            [generate(HOST_NODES, density=percent / 100, seed=own), wheel], f"{model} at {percent}%"
        )
        for percent, own in enumerate(child_seeds(seed, SERIES_LENGTH), start=1)
    ]


def rewiring_series(
    n_nodes: int = 200, neighbours: int = 6, *, rewiring: float = 0.4, seed: int = 0
) -> list[Graph]:
    """Make the networks of the paper's experiment C: a ring that turns into a small world.

    There are ``neighbours / 2`` rounds of `n_nodes` steps. In round ``j``, each node in turn may
    move its link to the ``j``-th node on its right to a random node that is not yet a neighbour.

    Parameters
    ----------
    n_nodes : int, default 200
        The number of nodes.
    neighbours : int, default 6
        The number of links of each node in the ring. It must be even.
    rewiring : float, default 0.4
        The probability that a link moves.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    list of Graph
        The network after each step.

    Examples
    --------
    >>> rewiring_series(20, 4)[-1]
    Graph('step 40': 20 nodes, 40 links, undirected)
    """
    graph = ring(n_nodes, neighbours)
    probability, random = checks.share("rewiring", rewiring), seeded(seed)
    n_nodes = graph.n_nodes
    laps, sources = np.divmod(np.arange(graph.n_edges), n_nodes)
    targets = (sources + laps + 1) % n_nodes
    series = []
    for step, node in enumerate(sources.tolist()):
        if random.random() < probability:
            taken = [node, *graph.indices[graph.indptr[node] : graph.indptr[node + 1]]]
            if len(taken) < n_nodes:
                targets[step] = random.choice(np.delete(np.arange(n_nodes), taken))
                graph = Graph.from_edges(sources, targets, n_nodes=n_nodes)
        series.append(annotated(graph, name=f"step {step + 1}"))
    return series


def disjoint_union(graphs: Sequence[Graph], name: str = "") -> Graph:
    """Undirected `graphs` side by side, their nodes numbered in turn."""
    first_nodes = np.cumsum([0, *(graph.n_nodes for graph in graphs[:-1])]).tolist()
    indices = [graph.indices + first for graph, first in zip(graphs, first_nodes, strict=True)]
    degrees = np.concatenate([[0], *(np.diff(graph.indptr) for graph in graphs)])
    return Graph.from_csr(degrees.cumsum(), np.concatenate(indices), name=name)
