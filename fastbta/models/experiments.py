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
    """Experiment A: a ring beside an unconnected random part of 1, 2, ... 50 nodes.

    Nodes 0-99 are the ring, with 4 neighbours each. The rest are Erdős-Rényi at density 25%.

    >>> random_part_series()[19]
    Graph('random part of 20': 120 nodes, 248 links, undirected)
    """
    host = ring(HOST_NODES, 4)
    return [
        disjoint_union([host, erdos_renyi(size, density=0.25, seed=own)], f"random part of {size}")
        for size, own in enumerate(child_seeds(seed, SERIES_LENGTH), start=1)
    ]


def wheel_series(model: str, *, seed: int = 0) -> list[Graph]:
    """Experiment B: a random network of density 1%, 2%, ... 50% beside an unconnected wheel.

    Nodes 0-99 follow `model`, which is "ER", "WS" or "BA". Nodes 100-105 are the wheel's rim, and
    node 106 is its hub.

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
    """Experiment C: a ring turns into a small world; one network after each step.

    There are `neighbours / 2` rounds of `n_nodes` steps. In round `j`, each node in turn moves its
    link to the `j`-th node on its right, with probability `rewiring`, to a random node that is no
    neighbour yet.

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
