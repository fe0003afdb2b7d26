"""Two-mode networks, whose links run between two kinds of node, such as users and films."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph.cleaning import kernel_arrays
from fastbta.graph.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.graph.sides import split_in_two
from fastbta.notices import Notice

SIDE = "bipartite"  # the node attribute that holds 0 or 1, named as in NetworkX
FEWEST_CYCLES = 20  # trees and small molecules have no odd cycle either, and are left alone
FEWEST_LINKS = 30  # with which there can be that many
TWO_MODE = "two-mode"

Sides = NDArray[np.int8]


def side_attribute(is_second: Any) -> dict[str, NDArray[Any]]:
    """Make the node attribute by which a source says that its network is two-mode."""
    return {SIDE: np.asarray(is_second, np.int64)}


def sides_of(graph: Graph) -> Sides | None:
    """Find each node's side, 0 or 1, or give None if the network is not two-mode.

    It is two-mode if its source says so, or if it has many cycles and none is odd. The first node
    of each component is then on side 0.
    """
    if (declared := _declared(graph)) is not None or graph.n_edges < FEWEST_LINKS:
        return declared
    is_two_mode, sides = split(graph, np.array([0, graph.n_nodes]))
    return sides if is_two_mode[0] else None


def split(graph: Graph, offsets: NDArray[np.int64]) -> tuple[NDArray[np.bool_], Sides]:
    """Tell which of the networks between `offsets` are two-mode by their links, and their sides."""
    parents, sides = np.empty(graph.n_nodes, np.int32), np.empty(graph.n_nodes, np.int8)
    n_cycles = np.empty(len(offsets) - 1, np.int64)
    bounds = read_only(np.ascontiguousarray(offsets, np.int64))
    split_in_two(*kernel_arrays(graph), graph.directed, bounds, parents, sides, n_cycles)
    return n_cycles >= FEWEST_CYCLES, sides


def nodes_of_side(graph: Graph, side: int) -> NDArray[np.bool_]:
    """Mark the nodes of one side, or refuse if the network has no sides."""
    side = checks.whole_number("side", side, most=1)
    if (sides := sides_of(graph)) is None:
        raise InputError(
            "side= (--side) needs a two-mode network, and this is not known to be one. Leave the "
            f"option out, or give each node the attribute {SIDE!r}, with the value 0 or 1."
        )
    return np.asarray(sides == side)


def two_mode_notices(graph: Graph, nodes: Any = slice(None)) -> list[Notice]:
    """Warn if the `nodes` that are analysed together come from both sides of a two-mode network."""
    if (sides := sides_of(graph)) is None or not 0 < sides[nodes].sum() < len(sides[nodes]):
        return []
    kinds = " and ".join(
        f"side {side} has {counted(len(members), 'node')}, such as {graph.labels[members[0]]},"
        for side, members in enumerate(map(np.flatnonzero, (sides == 0, sides == 1)))
    )
    n_within = np.count_nonzero(np.repeat(sides, np.diff(graph.indptr)) == sides[graph.indices])
    n_within //= 1 if graph.directed else 2
    wiring = (
        f"Yet it has {counted(n_within, 'link')} within a side"
        if n_within
        else "So cc and cc2 are zero at every node"
    )
    text = (
        f"The network is two-mode: {kinds.removesuffix(',')}. {wiring}, and a node can be singular "
        "for its side alone. To judge one side by itself, analyze it with "
    )
    return [Notice(TWO_MODE, text, {"side": 0}, " or ", {"side": 1}, ".")]


def _declared(graph: Graph) -> Sides | None:
    """Read the attribute, if it gives every node one of two values. The lower one is side 0."""
    if SIDE not in (graph._attributes or ()):
        return None
    marks = graph.attributes[SIDE]
    if marks.dtype == object and any(mark is None for mark in marks):
        return None
    values, sides = np.unique(
        marks.astype(str) if marks.dtype == object else marks, return_inverse=True
    )
    return sides.astype(np.int8) if len(values) == 2 else None
