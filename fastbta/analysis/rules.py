"""Step 4: which nodes are singular."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.gaps import mean_and_deviation, widest_gaps

ROUNDING_ALLOWANCE = 1e-9  # of the mean: equal probabilities must yield no candidate
MEDIAN_RATIO = 3


class Cut(NamedTuple):
    """The singular nodes, rarest first, and for the gap rule how clearly that cut won."""

    singular: NDArray[np.int64]
    margin: float | None = None
    runner_up_w: int | None = None


def candidate_limit(probability: NDArray[np.float64]) -> float:
    """The gap rule looks at probabilities below this: one deviation under the mean."""
    mean, deviation = mean_and_deviation(read_only(probability))
    return float(mean - deviation - ROUNDING_ALLOWANCE * mean)


def cut_at_gap(probability: NDArray[np.float64]) -> Cut:
    """Cut after the candidate with the widest gap to the next probability."""
    candidates = _lowest_first(probability, probability < candidate_limit(probability))
    if len(candidates) == 0:
        return Cut(candidates)
    w, runner_up_w, closeness = widest_gaps(read_only(probability), candidates)
    return Cut(candidates[:w], float(1 - closeness), runner_up_w or None)


def cut_at_ratio(probability: NDArray[np.float64]) -> Cut:
    """Take the nodes under a third of the median probability."""
    return Cut(_lowest_first(probability, probability < np.median(probability) / MEDIAN_RATIO))


def cut_at_hotelling(t_squared: NDArray[np.float64], n_axes: int, alpha: float) -> Cut:
    """Take the nodes whose T² exceeds its in-sample quantile."""
    from scipy.special import betainccinv

    n_nodes = len(t_squared)
    freedom = n_nodes - n_axes - 1
    if n_axes == 0 or freedom <= 0:
        return Cut(np.empty(0, np.int64))
    # With population variances, T² / (n - 1) follows this Beta distribution.
    limit = (n_nodes - 1) * betainccinv(n_axes / 2, freedom / 2, alpha)
    return Cut(_lowest_first(-t_squared, t_squared > limit))


def cut_at_count(commonness: NDArray[np.float64], w: int) -> Cut:
    """Take the `w` least common nodes; among equals, the earlier ones."""
    return Cut(commonness.argsort(kind="stable")[:w].copy())


def _lowest_first(values: NDArray[np.float64], is_chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
    chosen = is_chosen.nonzero()[0]
    return chosen.take(values.take(chosen).argsort(kind="stable"))
