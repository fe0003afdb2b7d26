"""Random networks with the degrees of a given one, by link swaps (Maslov and Sneppen, 2002)."""

from typing import Any

from fastbta.display import counted
from fastbta.errors import warn
from fastbta.graph import Graph
from fastbta.graph.graph import annotated
from fastbta.io import as_graph
from fastbta.kernels.graph.swaps import enter_links, new_table, swap_ends
from fastbta.models.generators import seeded

ATTEMPTS_PER_LINK = 10
ATTEMPTS_AT_ONCE = 2**14  # their draws stay in the cache, and Ctrl-C is seen in between
LEAST_SWAPS = 20


def rewired(graph: Any, *, seed: int = 0) -> Graph:
    """Shuffle a network's links while every node keeps its degree.

    Ten times for each link, two random links are drawn and exchange an end, unless that would make
    a self-loop or repeat a link. In a directed network each node keeps its in-degree and its
    out-degree. If the degrees allow few swaps, as in a star or an almost complete network, the
    result stays close to the original, and an `InputWarning` and its `notices` say so.

    Parameters
    ----------
    graph : Graph or anything that `as_graph` takes
        The network.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Graph
        The same nodes, with their labels, coordinates and attributes. The links have no weights.

    Examples
    --------
    >>> import fastbta
    >>> club = fastbta.examples.karate()
    >>> copy = rewired(club)
    >>> copy.indptr.tolist() == club.indptr.tolist(), copy.indices.tolist() == club.indices.tolist()
    (True, False)
    """
    graph = as_graph(graph)
    copy, n_swaps = swapped(graph, seed)
    notices = []
    if shortage := swap_shortage(graph, n_swaps):
        notices.append(f"{shortage}, so the rewired network stays close to the original")
        warn(notices[0])
    return annotated(
        copy,
        labels=graph._labels,
        coordinates=graph.coordinates,
        name=graph.name,
        notices=notices,
        attributes=graph.attributes,
    )


def swapped(graph: Graph, seed: int) -> tuple[Graph, int]:
    """The bare links of `rewired`, and the number of swaps that succeeded."""
    random, ends = seeded(seed), graph.edges().ravel()
    table = new_table(graph.n_edges)
    enter_links(ends, graph.directed, table)
    n_swaps = 0
    for n_left in range(ATTEMPTS_PER_LINK * graph.n_edges, 0, -ATTEMPTS_AT_ONCE):
        attempts = random.integers(len(ends), size=(min(n_left, ATTEMPTS_AT_ONCE), 2))
        if graph.directed:
            attempts |= 1  # arcs exchange their targets only
        n_swaps += swap_ends(ends, graph.directed, table, attempts)
    copy = Graph.from_edges(ends[::2], ends[1::2], n_nodes=graph.n_nodes, directed=graph.directed)
    return copy, n_swaps


def swap_shortage(graph: Graph, n_swaps: int) -> str | None:
    """The problem in words, if this many swaps cannot have shuffled the network.

    A swap moves two links and two unlinked pairs. Whichever are fewer should move twice on average.
    """
    n_pairs = graph.n_nodes * (graph.n_nodes - 1) // (1 if graph.directed else 2)
    needed = max(LEAST_SWAPS, min(graph.n_edges, n_pairs - graph.n_edges))
    if n_swaps >= needed:
        return None
    attempts = counted(ATTEMPTS_PER_LINK * graph.n_edges, "attempt")
    return (
        f"the degrees allow too few link swaps ({n_swaps:,} in {attempts}, "
        f"where {needed:,} are needed)"
    )
