"""Splitting networks into two sides that every link joins, by union-find with parities.

`sides[node]` is 1 if the node lies opposite `parents[node]`. A root is its tree's lowest node.
Memory: five bytes for each node.
"""

from fastbta.kernels.simd.machine import wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

ODD_CYCLE = -1


@lean_helper
def _root(parents: Array, sides: Array, node: int) -> tuple[int, int]:
    """Find the node's root, and whether it lies opposite. The path is halved on the way."""
    side = 0
    while parents[node] != node:
        parent = parents[node]
        sides[node] ^= sides[parent]
        parents[node] = parents[parent]
        side ^= sides[node]
        node = wide(parents[node])
    return node, side


@lean_helper
def _has_arc(indptr: Array, indices: Array, source: int, target: int) -> bool:
    low, high = indptr[source], indptr[source + 1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if indices[middle] < target else (low, middle)
    return bool(low < indptr[source + 1] and indices[low] == target)


@lean_helper
def _split(
    indptr: Array,
    indices: Array,
    directed: bool,
    start: int,
    stop: int,
    parents: Array,
    sides: Array,
) -> int:
    n_cycles = 0
    for node in range(start, stop):
        parents[node], sides[node] = node, 0
    for node in range(start, stop):
        for entry in range(indptr[node], indptr[node + 1]):
            other = wide(indices[entry])
            if other < node and (not directed or _has_arc(indptr, indices, other, node)):
                continue
            root, side = _root(parents, sides, node)
            other_root, other_side = _root(parents, sides, other)
            if root != other_root:
                parents[max(root, other_root)] = min(root, other_root)
                sides[max(root, other_root)] = side == other_side
            elif side == other_side:
                return ODD_CYCLE
            else:
                n_cycles += 1
    for node in range(start, stop):  # a parent comes before its children
        sides[node] ^= sides[parents[node]]
    return n_cycles


@lean_kernel
def split_in_two(
    indptr: Array,
    indices: Array,
    directed: bool,
    starts: Array,
    stops: Array,
    parents: Array,
    sides: Array,
    n_cycles: Array,
) -> None:
    """Find the sides of each network, whose nodes run from one of `starts` up to its `stops`.

    `n_cycles` gets each one's links - nodes + components, with direction ignored, and `sides` each
    node's 0 or 1. An odd cycle ends a network's turn at once, with ODD_CYCLE. About O(links).
    """
    for network in range(len(n_cycles)):
        start, stop = starts[network], stops[network]
        n_cycles[network] = _split(indptr, indices, directed, start, stop, parents, sides)
