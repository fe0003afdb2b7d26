"""The gap rule's two passes. As NumPy calls they would be a tenth of a small analysis."""

import math

from fastbta.runtime.jit import Array, lean_kernel


@lean_kernel
def mean_and_deviation(values: Array) -> tuple[float, float]:
    """The mean and the population standard deviation. O(values)."""
    total = scatter = 0.0
    for index in range(len(values)):
        total += values[index]
    mean = total / len(values)
    for index in range(len(values)):
        scatter += (values[index] - mean) * (values[index] - mean)
    return mean, math.sqrt(scatter / len(values))


@lean_kernel
def widest_gaps(values: Array, lowest: Array) -> tuple[int, int, float]:
    """Rank the gaps above `values[lowest]`, which rise and are below all other values. O(values).

    Gives the number of values under the widest gap and under the second widest (0 if there is
    none), and the second's width over the first's. Of equal gaps, the lower one leads.
    """
    top, following = values[lowest[-1]], math.inf
    for index in range(len(values)):
        if top < values[index] < following:
            following = values[index]
    winner = runner_up = 0
    widest = second = 0.0
    for rank in range(1, len(lowest) + 1):
        gap = (values[lowest[rank]] if rank < len(lowest) else following) - values[lowest[rank - 1]]
        if gap > widest:
            runner_up, second, winner, widest = winner, widest, rank, gap
        elif gap > second:
            runner_up, second = rank, gap
    return winner, runner_up, second / widest
