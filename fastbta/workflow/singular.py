"""Step 4: which nodes are singular."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROUNDING_ALLOWANCE = 1e-9  # of the mean: equal probabilities must yield no candidate
MEDIAN_RATIO = 3
NARROW_MARGIN = 0.3


class Cut(NamedTuple):
    """The singular nodes, rarest first, and for the gap rule how clearly that cut won."""

    singular: NDArray[np.int64]
    margin: float | None = None
    runner_up_w: int | None = None


def candidate_limit(probability: NDArray[np.float64]) -> float:
    """The gap rule looks at probabilities below this: one deviation under the mean."""
    mean = probability.sum() / len(probability)
    deviation = np.sqrt(np.square(probability - mean).sum() / len(probability))
    return float(mean - deviation - ROUNDING_ALLOWANCE * mean)


def cut_at_gap(probability: NDArray[np.float64]) -> Cut:
    """Cut after the candidate with the widest gap to the next probability."""
    is_candidate = probability < candidate_limit(probability)
    candidates = _lowest_first(probability, is_candidate)
    if len(candidates) == 0:
        return Cut(candidates)
    ladder = np.append(probability[candidates], probability[~is_candidate].min())
    gaps = ladder[1:] - ladder[:-1]
    winner = int(gaps.argmax())
    widest, gaps[winner] = gaps[winner], 0
    runner_up = int(gaps.argmax())
    margin = float(1 - gaps[runner_up] / widest)
    return Cut(candidates[: winner + 1], margin, runner_up + 1 if gaps[runner_up] else None)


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
    return chosen[values[chosen].argsort(kind="stable")]
