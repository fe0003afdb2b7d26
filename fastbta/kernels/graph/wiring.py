"""The random processes that make networks, where NumPy would be slow or cannot vectorise them."""

import numpy as np

from fastbta.runtime.jit import Array, helper, kernel


@helper
def _below(limit: int, random: np.random.Generator) -> int:
    """Several times faster than `random.integers`; its bias is under limit / 2**53."""
    return int(random.random() * limit)


@helper
def _mark_neighbours(
    targets: Array, newest: Array, older: Array, node: int, taken: Array, value: int
) -> int:
    """Set `taken` at `node` and at its neighbours, and count those neighbours."""
    n_laps = targets.shape[1]
    taken[node] = value
    degree = 0
    for lap in range(n_laps):
        if targets[node, lap] >= 0:
            taken[targets[node, lap]] = value
            degree += 1
        if targets[node - lap - 1, lap] == node:
            taken[node - lap - 1] = value
            degree += 1
    link = newest[node]
    while link >= 0:
        taken[link // n_laps] = value
        degree += 1
        link = older[link]
    return degree


@kernel
def rewire(
    targets: Array,
    probability: float,
    random: np.random.Generator,
    newest: Array,
    older: Array,
    taken: Array,
    free: Array,
) -> None:
    """Move the far end of each link, with `probability`, to a node that is no neighbour yet.

    `targets[node, lap]` starts as the node `lap + 1` places on, or -1 for no link. `newest` (per
    node, all -1) and `older` (per link) chain the moved links by their new end; `taken` (all 0)
    and `free` have an entry per node. O(links) at any density.
    """
    n_nodes, n_laps = targets.shape
    for node in range(n_nodes):
        n_free = n_nodes - 1 - _mark_neighbours(targets, newest, older, node, taken, 1)
        is_crowded = 2 * n_free < n_nodes  # most blind draws would fail, so list the free nodes
        if is_crowded:
            size = 0
            for other in range(n_nodes):
                free[size] = other
                size += 1 - int(taken[other])
        for lap in range(n_laps if n_free else 0):
            old = int(targets[node, lap])
            if old < 0 or random.random() >= probability:
                continue
            if is_crowded:
                place = _below(n_free, random)
                new = int(free[place])
                free[place] = old
            else:
                new = node
                while taken[new]:
                    new = _below(n_nodes, random)
            taken[old], taken[new] = 0, 1
            targets[node, lap] = new
            older[node * n_laps + lap] = newest[new]
            newest[new] = node * n_laps + lap
        _mark_neighbours(targets, newest, older, node, taken, 0)


@kernel
def attach(
    sources: Array, targets: Array, first: int, random: np.random.Generator, taken: Array
) -> None:
    """Fill `targets[first:]` with earlier nodes, drawn by degree and distinct for each source.

    `sources` never falls, and no source has more links than the earlier links have nodes. `taken`
    has a 0 for each node. O(links), and O(links × log nodes) when almost complete.
    """
    n_earlier = first
    for link in range(first, len(sources)):
        if sources[link] != sources[n_earlier]:
            for done in range(n_earlier, link):
                taken[targets[done]] = 0
            n_earlier = link
        while True:  # a node is the end of as many links as its degree
            end = _below(2 * n_earlier, random)
            chosen = sources[end] if end < n_earlier else targets[end - n_earlier]
            if not taken[chosen]:
                break
        taken[chosen] = 1
        targets[link] = chosen


@kernel
def draw_quadrants(
    bounds: Array, shuffled: Array, random: np.random.Generator, pairs: Array
) -> None:
    """Fill `pairs` with R-MAT's cells, as `lower node * nodes + higher node`, or 0 for a self-loop.

    `bounds` are the running sums of the first three quadrants' probabilities. `shuffled` renumbers
    the nodes, whose count is a power of 2. O(log nodes) for each pair.
    """
    n_nodes = len(shuffled)
    first, second, third = bounds[0], bounds[1], bounds[2]
    for index in range(len(pairs)):
        row, column, size = 0, 0, 1
        while size < n_nodes:
            drawn = random.random()
            quadrant = int(drawn >= first) + int(drawn >= second) + int(drawn >= third)
            row, column, size = 2 * row + (quadrant >> 1), 2 * column + (quadrant & 1), 2 * size
        one, other = np.int64(shuffled[row]), np.int64(shuffled[column])
        pairs[index] = 0 if one == other else min(one, other) * n_nodes + max(one, other)
