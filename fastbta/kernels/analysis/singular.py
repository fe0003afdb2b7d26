"""Steps 4 and 5: the gap rule, and the numbering of the singular nodes' groups."""

import math

from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_kernel

ROUNDING_ALLOWANCE = 1e-9  # of the mean: equal probabilities must yield no candidate


@lean_kernel
def gap_candidates(
    probability: Array, weights: Array, candidates: Array, places: Array, most_sorted: int
) -> tuple[int, float]:
    """List the values that lie a deviation below the mean in `candidates`, with their `places`.

    `weights` counts the nodes that have each value, or is empty. Up to `most_sorted` candidates are
    put in rising order by insertion, which is stable. Returns their number, and the least other
    value. O(values + most_sorted²).
    """
    size = len(probability)
    n_nodes = total = scatter = 0.0
    for node in steps(0, size):
        weight = weights[node] if len(weights) else 1.0
        n_nodes, total = n_nodes + weight, total + weight * probability[node]
    mean = total / n_nodes
    for node in steps(0, size):
        weight = weights[node] if len(weights) else 1.0
        scatter += weight * (probability[node] - mean) * (probability[node] - mean)
    limit = mean - math.sqrt(scatter / n_nodes) - ROUNDING_ALLOWANCE * mean
    count, following = wide(0), math.inf
    for node in steps(0, size):
        candidates[count] = value = probability[node]  # kept only if low: a branch would mispredict
        places[count] = node
        count += value < limit
        other = math.inf if value < limit else value
        following = other if other < following else following
    for index in steps(0, count if count <= most_sorted else 0):
        value, place, rank = candidates[index], places[index], wide(index)
        while rank and candidates[rank - 1] > value:
            candidates[rank], places[rank] = candidates[rank - 1], places[rank - 1]
            rank -= 1
        candidates[rank], places[rank] = value, place
    return count, following


@lean_kernel
def widest_gaps(rising: Array, following: float) -> tuple[int, int, float]:
    """Rank the gaps above the `rising` values, of which the last ends at `following`. O(values).

    Gives the number of values under the widest gap and under the second widest (0 if there is
    none), and the share by which the second falls short. Of equal gaps, the lower one leads.
    """
    winner = runner_up = wide(0)
    widest = second = 0.0
    for index in steps(0, len(rising)):
        rank = wide(index) + 1
        gap = (rising[rank] if rank < len(rising) else following) - rising[index]
        if gap > widest:
            runner_up, second, winner, widest = winner, widest, rank, gap
        elif gap > second:
            runner_up, second = rank, gap
    return winner, runner_up, 1 - second / widest


@lean_kernel
def number_by_size(clusters: Array, singular: Array, groups: Array, scratch: Array) -> None:
    """Fill `groups` with the rank of each singular node's cluster, and with -1 elsewhere. O(nodes).

    The largest cluster comes first, and among equals the one that appears first. `clusters` holds
    numbers below w, and `scratch` has the shape (2, w + 1) or more.
    """
    w, sizes, ranks = len(singular), scratch[0], scratch[1]
    for node in range(len(groups)):
        groups[node] = -1
    for index in steps(0, w + 1):
        sizes[index] = ranks[index] = 0
    for index in steps(0, w):
        sizes[clusters[index]] += 1
    for cluster in steps(0, w):
        ranks[sizes[cluster]] += 1
    n_larger = wide(0)
    for index in steps(0, w):  # a counting sort: each size gets the first rank that it may take
        size = w - wide(index)
        ranks[size], n_larger = n_larger, n_larger + ranks[size]
    for index in steps(0, w):
        size = sizes[clusters[index]]
        if size > 0:  # from now on, the entry holds the cluster's rank, inverted
            sizes[clusters[index]] = ~ranks[size]
            ranks[size] += 1
        groups[singular[index]] = ~sizes[clusters[index]]
