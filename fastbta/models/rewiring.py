"""Random networks with the degrees of a given one, by link swaps (Maslov and Sneppen, 2002)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.graph import Graph
from fastbta.graph.graph import annotated
from fastbta.graph.sides import Sides, side_attribute, sides_of
from fastbta.io import as_graph
from fastbta.kernels.graph.swaps import enter_links, new_table, swap_ends
from fastbta.models.generators import seeded
from fastbta.notices import Notice, warn

FEW_SWAPS = "too few swaps"
ATTEMPTS_PER_LINK = 10
ATTEMPTS_AT_ONCE = 2**14  # their draws stay in the cache, and Ctrl-C is seen in between
LEAST_SWAPS = 20


def rewired(graph: Any, *, seed: int = 0) -> Graph:
    """Shuffle a network's links while every node keeps its degree.

    Ten times for each link, two random links are drawn and exchange an end, unless that would make
    a self-loop or repeat a link. In a directed network each node keeps its in-degree and its
    out-degree, and in a two-mode network the links keep running between the sides. If the degrees
    allow few swaps, as in a star or an almost complete network, the result stays close to the
    original, and an `InputWarning` and its `notices` say so.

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
        The attribute "bipartite" holds the sides of a two-mode network.

    Examples
    --------
    >>> import fastbta
    >>> club = fastbta.examples.karate()
    >>> copy = rewired(club)
    >>> copy.indptr.tolist() == club.indptr.tolist(), copy.indices.tolist() == club.indices.tolist()
    (True, False)
    """
    graph = as_graph(graph)
    sides = sides_of(graph)
    copy, n_swaps = swapped(graph, sides, seed)
    notices = []
    if shortage := swap_shortage(graph, sides, n_swaps):
        text = f"{shortage}, so the rewired network stays close to the original"
        notices.append(Notice(FEW_SWAPS, text))
    warn(*notices)
    return annotated(
        copy,
        labels=graph._labels,
        coordinates=graph.coordinates,
        name=graph.name,
        notices=notices,
        attributes={**({} if sides is None else side_attribute(sides)), **graph.attributes},
    )


def swapped(graph: Graph, sides: Sides | None, seed: int) -> tuple[Graph, int]:
    """Make the bare links of `rewired`, and count the swaps that succeeded."""
    random, kinds = seeded(seed), _kinds_of_link(graph, sides)
    n_swaps = sum(_swap(kind.ends, kind.has_roles, random) for kind in kinds)
    ends = np.concatenate([kind.ends for kind in kinds])
    copy = Graph.from_edges(ends[::2], ends[1::2], n_nodes=graph.n_nodes, directed=graph.directed)
    return copy, n_swaps


def swap_shortage(graph: Graph, sides: Sides | None, n_swaps: int) -> str | None:
    """Word the problem, if this many swaps cannot have shuffled the network.

    A swap moves two links and two unlinked pairs. Whichever are fewer should move twice on average.
    """
    counts = ((len(kind.ends) // 2, kind.n_pairs) for kind in _kinds_of_link(graph, sides))
    needed = max(LEAST_SWAPS, sum(min(n_links, n_pairs - n_links) for n_links, n_pairs in counts))
    if n_swaps >= needed:
        return None
    attempts = counted(ATTEMPTS_PER_LINK * graph.n_edges, "attempt")
    return (
        f"the degrees allow too few link swaps ({n_swaps:,} in {attempts}, "
        f"where {needed:,} are needed)"
    )


class _Kind(NamedTuple):
    """Links that may exchange their ends, and the number of pairs that they could join."""

    ends: NDArray[np.int32]  # of each link in turn
    has_roles: bool  # whether a first end must stay a first end
    n_pairs: int


def _kinds_of_link(graph: Graph, sides: Sides | None) -> list[_Kind]:
    """Sort the links by the sides of their ends. A link across counts as an arc from side 0."""
    links = graph.edges()

    def within(ends: NDArray[np.int32], n_nodes: int) -> _Kind:
        return _Kind(ends, graph.directed, n_nodes * (n_nodes - 1) // (1 if graph.directed else 2))

    if sides is None:
        return [within(links.ravel(), graph.n_nodes)]
    if not graph.directed:
        links = np.where(sides[links[:, :1]] > sides[links[:, 1:]], links[:, ::-1], links)
    (first, second), codes = np.bincount(sides).tolist(), sides[links] @ (2, 1)
    in_first, out, back, in_second = (links[codes == code].ravel() for code in range(4))
    across = [_Kind(ends, True, first * second) for ends in (out, back)]
    return [within(in_first, first), *across, within(in_second, second)]


def _swap(ends: NDArray[np.int32], has_roles: bool, random: np.random.Generator) -> int:
    """Shuffle `ends` in place, and count the swaps that succeeded."""
    n_links, n_swaps = len(ends) // 2, 0
    table = new_table(n_links)
    enter_links(ends, has_roles, table)
    for n_left in range(ATTEMPTS_PER_LINK * n_links, 0, -ATTEMPTS_AT_ONCE):
        attempts = random.integers(len(ends), size=(min(n_left, ATTEMPTS_AT_ONCE), 2))
        if has_roles:
            attempts |= 1  # arcs exchange their targets only
        n_swaps += swap_ends(ends, has_roles, table, attempts)
    return n_swaps
