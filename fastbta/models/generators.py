"""Random networks, made in time and memory that follow their number of links."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.graph.cleaning import MAX_NODES, rows_of
from fastbta.kernels.graph.wiring import attach, draw_quadrants, rewire
from fastbta.notices import Notice, warn

FEW_LINKS_PER_NODE = 0.1
SHUFFLE_ABOVE = 1 / 8  # from this density on, a byte per pair is no more than a number per link
RMAT_QUADRANTS = (0.57, 0.19, 0.19)  # Graph500's probabilities; the fourth quadrant has the rest
DRAWS_AT_A_TIME = 2**19  # Ctrl-C is noticed between them

Links = tuple[NDArray[np.int32], NDArray[np.int32]]


def erdos_renyi(
    n_nodes: int, n_edges: int | None = None, *, density: float | None = None, seed: int = 0
) -> Graph:
    """Make an Erdős-Rényi network, in which every choice of links is equally likely.

    Parameters
    ----------
    n_nodes : int
        The number of nodes.
    n_edges : int, optional
        The exact number of links in the whole network. Give either this or `density`.
    density : float, optional
        The share of all pairs of nodes that are linked. It is rounded to a whole number of links.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Graph
        An undirected network.

    Examples
    --------
    >>> erdos_renyi(100, density=0.1)
    Graph(100 nodes, 495 links, undirected)
    """
    n_nodes, n_edges = _size(n_nodes, n_edges, density)
    return Graph.from_edges(*_uniform_links(n_nodes, n_edges, seeded(seed)), n_nodes=n_nodes)


def watts_strogatz(
    n_nodes: int,
    n_edges: int | None = None,
    *,
    density: float | None = None,
    rewiring: float = 0.3,
    seed: int = 0,
) -> Graph:
    """Make a Watts-Strogatz network: a ring with some of its links moved at random.

    The ring is filled with links to the next node, the next but one and so on. Links too few for a
    whole lap are spread evenly. Then, node by node, the far end of each link may move to a random
    node that is not yet a neighbour.

    Parameters
    ----------
    n_nodes : int
        The number of nodes.
    n_edges : int, optional
        The exact number of links in the whole network. Give either this or `density`.
    density : float, optional
        The share of all pairs of nodes that are linked. It is rounded to a whole number of links.
    rewiring : float, default 0.3
        The probability that a link moves.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Graph
        An undirected network.

    Examples
    --------
    >>> watts_strogatz(100, 300, rewiring=0.1)
    Graph(100 nodes, 300 links, undirected)
    """
    n_nodes, n_edges = _size(n_nodes, n_edges, density, may_be_degree=True)
    probability, random = checks.share("rewiring", rewiring), seeded(seed)
    targets = _lattice(n_nodes, n_edges)
    if probability:
        _rewire(targets, probability, random)
    is_link = targets >= 0
    sources = np.repeat(np.arange(n_nodes, dtype=np.int32), is_link.sum(axis=1))
    targets = targets[is_link]
    return Graph.from_edges(sources, targets, n_nodes=n_nodes)


def barabasi_albert(
    n_nodes: int, n_edges: int | None = None, *, density: float | None = None, seed: int = 0
) -> Graph:
    """Make a Barabási-Albert network, in which new nodes prefer well-linked ones.

    It grows from the smallest clique that allows the number of links. The other nodes share the
    other links evenly, give or take one, and each links to distinct earlier nodes, drawn by degree.
    With fewer than ``n_nodes - 1`` links, some nodes bring none and stay isolated.

    Parameters
    ----------
    n_nodes : int
        The number of nodes.
    n_edges : int, optional
        The exact number of links in the whole network. Give either this or `density`.
    density : float, optional
        The share of all pairs of nodes that are linked. It is rounded to a whole number of links.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Graph
        An undirected network.

    Examples
    --------
    >>> barabasi_albert(100, 300)
    Graph(100 nodes, 300 links, undirected)
    """
    n_nodes, n_edges = _size(n_nodes, n_edges, density, may_be_degree=True)
    return Graph.from_edges(*_attached_links(n_nodes, n_edges, seeded(seed)), n_nodes=n_nodes)


def rmat(scale: int, draws_per_node: int = 16, *, seed: int = 0) -> Graph:
    """Make an R-MAT network, whose hubs are as heavy as those of social and web networks.

    Each draw finds a cell of the adjacency matrix by choosing one of its quadrants, then a quadrant
    of that, and so on, with Graph500's probabilities of 0.57, 0.19, 0.19 and 0.05. Self-loops and
    repeats are left out, so there are fewer links than draws, and many nodes stay isolated. The
    node numbers are shuffled.

    Parameters
    ----------
    scale : int
        The network has ``2**scale`` nodes.
    draws_per_node : int, default 16
        The number of draws, divided by the number of nodes. Graph500 calls it the edge factor.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Graph
        An undirected network.

    Examples
    --------
    >>> rmat(10)
    Graph(1,024 nodes, 10,412 links, undirected)
    """
    name = "scale, the base-2 logarithm of the number of nodes,"
    n_nodes = 2 ** checks.whole_number(name, scale, most=MAX_NODES.bit_length() - 1)
    n_draws = n_nodes * checks.whole_number("draws_per_node", draws_per_node)
    return Graph.from_edges(*_rmat_links(n_nodes, n_draws, seeded(seed)), n_nodes=n_nodes)


def ring(n_nodes: int, neighbours: int) -> Graph:
    """Make a ring in which every node is linked to its nearest nodes.

    Parameters
    ----------
    n_nodes : int
        The number of nodes.
    neighbours : int
        The number of links of each node, half of them to either side. It must be even.

    Returns
    -------
    Graph
        An undirected network.

    Examples
    --------
    >>> ring(100, 4)
    Graph(100 nodes, 200 links, undirected)
    """
    n_nodes = checks.whole_number("n_nodes", n_nodes, least=1, most=MAX_NODES)
    if checks.whole_number("neighbours", neighbours, most=n_nodes - 1) % 2:
        raise InputError(f"neighbours must be even, half to either side, not {neighbours}")
    return watts_strogatz(n_nodes, n_nodes * (int(neighbours) // 2), rewiring=0)


MODELS: dict[str, Callable[..., Graph]] = {
    "ER": erdos_renyi,
    "WS": watts_strogatz,
    "BA": barabasi_albert,
}


def seeded(seed: int) -> np.random.Generator:
    """The random numbers of a checked seed."""
    return np.random.default_rng(checks.whole_number("seed", seed))


def child_seeds(seed: int, count: int) -> list[int]:
    """Seeds for the parts of one seeded job, unrelated to those of any other seed."""
    return seeded(seed).integers(2**63, size=count).tolist()


def _pairs(n_nodes: int) -> int:
    return n_nodes * (n_nodes - 1) // 2


def _size(
    n_nodes: int, n_edges: int | None, density: float | None, *, may_be_degree: bool = False
) -> tuple[int, int]:
    """`may_be_degree`: other libraries' generators take a node's links in place of `n_edges`."""
    n_nodes = checks.whole_number("n_nodes", n_nodes, least=1, most=MAX_NODES)
    if (n_edges is None) == (density is None):
        raise InputError("give either n_edges, the number of links, or density=, their share")
    if density is not None:
        return n_nodes, round(checks.share("density", density) * _pairs(n_nodes))
    n_edges = checks.whole_number("n_edges", n_edges)
    if n_edges > _pairs(n_nodes):
        raise InputError(
            f"n_edges is {n_edges:,}, but a network of {counted(n_nodes, 'node')} has room for "
            f"{counted(_pairs(n_nodes), 'link')}"
        )
    if may_be_degree and 0 < n_edges < FEW_LINKS_PER_NODE * n_nodes:
        text = (
            f"n_edges={n_edges} is the number of links in all, not for each node, so most nodes "
            "stay isolated. If that is meant, give "
        )
        warn(Notice("few links", text, {"density": ...}, " instead."))
    return n_nodes, n_edges


def _uniform_links(n_nodes: int, n_edges: int, random: np.random.Generator) -> Links:
    """Pairs are numbered row by row through the lower triangle."""
    pairs = _distinct_numbers(_pairs(n_nodes), n_edges, random)
    row_starts = np.arange(-1, n_nodes, dtype=np.int64).clip(0).cumsum()
    sources = rows_of(pairs.searchsorted(row_starts))
    pairs -= row_starts[sources]
    return sources, pairs.astype(np.int32)


def _distinct_numbers(limit: int, count: int, random: np.random.Generator) -> NDArray[np.int64]:
    """A sorted uniform sample. `random.choice` would take up to 50 numbers of memory for each."""
    if count > SHUFFLE_ABOVE * limit:
        is_chosen = np.zeros(limit, bool)
        is_chosen[:count] = True
        random.shuffle(is_chosen)
        return np.flatnonzero(is_chosen)
    numbers = np.empty(0, np.int64)
    while len(numbers) < count:
        drawn = random.integers(limit, size=count - len(numbers))
        drawn.sort()
        if len(numbers):
            drawn = np.insert(numbers, numbers.searchsorted(drawn), drawn)
        numbers = drawn[np.append(True, drawn[1:] != drawn[:-1])]
    return numbers


def _lattice(n_nodes: int, n_edges: int) -> NDArray[np.int32]:
    """`[node, lap]` holds the node `lap + 1` places on, or -1 where the last lap has no link."""
    n_laps, n_extra = divmod(n_edges, n_nodes)
    nodes = np.arange(n_nodes, dtype=np.int64)
    targets = np.full((n_nodes, n_laps + bool(n_extra)), -1, np.int32)
    for lap in range(n_laps):
        targets[:, lap] = np.roll(nodes, -lap - 1)
    if n_extra:
        # Opposite nodes share their link, so only half of them may start it.
        n_places = n_nodes // 2 if 2 * (n_laps + 1) == n_nodes else n_nodes
        chosen = nodes[:n_extra] * n_places // n_extra
        targets[chosen, n_laps] = (chosen + n_laps + 1) % n_nodes
    return targets


def _rewire(targets: NDArray[np.int32], probability: float, random: np.random.Generator) -> None:
    n_nodes = len(targets)
    chains = np.full(n_nodes, -1, np.int64), np.empty(targets.size, np.int64)
    scratch = np.zeros(n_nodes, np.uint8), np.empty(n_nodes, np.int32)
    rewire(targets, probability, random, *chains, *scratch)


def _attached_links(n_nodes: int, n_edges: int, random: np.random.Generator) -> Links:
    def most_links(clique: int) -> int:
        return _pairs(n_nodes) - _pairs(n_nodes - clique)

    least = 2 if n_edges else 1  # drawing by degree needs a first link
    clique = bisect_left(range(n_nodes), n_edges, lo=least, key=most_links)
    n_later, first = n_nodes - clique, _pairs(clique)
    each, n_extra = divmod(n_edges - first, max(1, n_later))
    extras = np.diff(np.arange(n_later + 1, dtype=np.int64) * n_extra // max(1, n_later))
    brought = np.concatenate((np.arange(clique), each + extras))
    sources = np.repeat(np.arange(n_nodes, dtype=np.int32), brought)
    targets = np.empty(n_edges, np.int32)
    targets[:first] = np.tril_indices(clique, -1)[1]
    attach(sources, targets, first, random, np.zeros(n_nodes, np.uint8))
    return sources, targets


def _rmat_links(n_nodes: int, n_draws: int, random: np.random.Generator) -> Links:
    bounds, shuffled = np.cumsum(RMAT_QUADRANTS), random.permutation(n_nodes).astype(np.int32)
    pairs = np.zeros(1 + n_draws, np.int64)  # the first stays 0, and the self-loops repeat it
    for start in range(1, len(pairs), DRAWS_AT_A_TIME):
        draw_quadrants(bounds, shuffled, random, pairs[start : start + DRAWS_AT_A_TIME])
    pairs.sort()
    pairs = pairs[1:][pairs[1:] != pairs[:-1]]
    sources = rows_of(pairs.searchsorted(np.arange(n_nodes + 1) * n_nodes))
    pairs &= n_nodes - 1
    return sources, pairs.astype(np.int32)
