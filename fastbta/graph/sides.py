"""Two-mode networks, whose links run between two kinds of node, such as users and films."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.graph.cleaning import kernel_arrays
from fastbta.graph.graph import Graph, annotated
from fastbta.kernels.graph.sides import split_in_two

SIDE = "bipartite"  # the node attribute that holds 0 or 1, named as in NetworkX
FEWEST_CYCLES = 20  # trees and small molecules have no odd cycle either, and are left alone
FEWEST_LINKS = 30  # with which there can be that many

Sides = NDArray[np.int8]


def side_attribute(is_second: Any) -> dict[str, NDArray[Any]]:
    """Make the node attribute by which a source says that its network is two-mode."""
    return {SIDE: np.asarray(is_second, np.int64)}


def sides_of(graph: Graph) -> Sides | None:
    """Find each node's side, 0 or 1, or give None if the network is not two-mode.

    It is two-mode if its source says so, or if it has many cycles and none is odd. The first node
    of each component is then on side 0.
    """
    if (declared := declared_sides(graph)) is not None or graph.n_edges < FEWEST_LINKS:
        return declared
    is_two_mode, sides = split(graph, np.array([0]), np.array([graph.n_nodes]))
    return sides if is_two_mode[0] else None


def with_sides(graph: Graph) -> Graph:
    """Record the sides that the links show, for some of those links may show others, or none."""
    if SIDE in (graph._attributes or ()) or (sides := sides_of(graph)) is None:
        return graph
    return annotated(graph, attributes={**graph.attributes, **side_attribute(sides)})


def split(
    graph: Graph, starts: NDArray[np.int64], stops: NDArray[np.int64]
) -> tuple[NDArray[np.bool_], Sides]:
    """Tell which networks are two-mode by their links, and their sides. Each is a run of nodes."""
    parents, sides = np.empty(graph.n_nodes, np.int32), np.empty(graph.n_nodes, np.int8)
    n_cycles = np.empty(len(starts), np.int64)
    split_in_two(*kernel_arrays(graph), graph.directed, starts, stops, parents, sides, n_cycles)
    return n_cycles >= FEWEST_CYCLES, sides


def declared_sides(graph: Graph) -> Sides | None:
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
