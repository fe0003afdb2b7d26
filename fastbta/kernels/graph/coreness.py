"""Core numbers, by peeling off the node of lowest remaining degree (Batagelj and Zaversnik).

Memory: three integers for each node.
"""

from typing import NamedTuple

import numpy as np

from fastbta.runtime.jit import Array, lean_kernel


class Peeling(NamedTuple):
    """The nodes, kept sorted by remaining degree. Once a node is peeled, that is its coreness."""

    degrees: Array
    order: Array
    places: Array  # of each node in `order`
    bin_starts: Array  # where each degree begins in `order`


@lean_kernel
def peel(indptr: Array, indices: Array, state: Peeling, start: int, stop: int) -> None:
    """Peel the nodes at `order[start:stop]`; all earlier ones must be peeled. O(their links).

    A node's row lists a neighbour once for each arc between the two.
    """
    degrees, order, places, bin_starts = state
    for place in range(start, stop):
        node = np.int64(order[place])
        for entry in range(indptr[node], indptr[node + 1]):
            neighbour = indices[np.uint64(entry)]
            degree = degrees[neighbour]
            if degree > degrees[node]:
                # Swapped to the front of its bin, the neighbour can slip into the bin below.
                front, own_place = bin_starts[degree], places[neighbour]
                displaced = order[front]
                order[front], order[own_place] = neighbour, displaced
                places[displaced], places[neighbour] = own_place, front
                bin_starts[degree] += 1
                degrees[neighbour] -= 1
