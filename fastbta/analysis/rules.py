"""Step 4: the rules that decide which nodes are singular. A new one is a function with `@rule`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.gaps import mean_and_deviation, widest_gaps

if TYPE_CHECKING:
    from fastbta.analysis.options import Options

ROUNDING_ALLOWANCE = 1e-9  # of the mean: equal probabilities must yield no candidate
MEDIAN_RATIO = 3


class Cut(NamedTuple):
    """The singular nodes, rarest first, and for the gap rule how clearly that cut won."""

    singular: NDArray[np.int64]
    margin: float | None = None
    runner_up_w: int | None = None


# Takes how common each node is, the number of principal components, and the options.
Cutter = Callable[[NDArray[np.float64], int, "Options"], Cut]


class Rule(NamedTuple):
    """A node is as common as its probability if `needs_density`, and otherwise as minus its T²."""

    cut: Cutter
    needs_density: bool


RULES: dict[str, Rule] = {}


def rule(name: str, *, needs_density: bool = True) -> Callable[[Cutter], Cutter]:
    """Enter a function into `RULES`. Its docstring is what `analyze` says about it."""

    def register(cut: Cutter) -> Cutter:
        RULES[name] = Rule(cut, needs_density)
        return cut

    return register


def candidate_limit(probability: NDArray[np.float64]) -> float:
    """The gap rule looks at probabilities below this: one deviation under the mean."""
    mean, deviation = mean_and_deviation(read_only(probability))
    return float(mean - deviation - ROUNDING_ALLOWANCE * mean)


@rule("gap")
def cut_at_gap(probability: NDArray[np.float64], *_: object) -> Cut:
    """Sorts the nodes of low probability, and cuts at the widest gap between two of them."""
    candidates = _lowest_first(probability, probability < candidate_limit(probability))
    if len(candidates) == 0:
        return Cut(candidates)
    w, runner_up_w, closeness = widest_gaps(read_only(probability), candidates)
    return Cut(candidates[:w], float(1 - closeness), runner_up_w or None)


@rule("ratio")
def cut_at_ratio(probability: NDArray[np.float64], *_: object) -> Cut:
    """Takes the nodes under a third of the median probability."""
    return Cut(_lowest_first(probability, probability < np.median(probability) / MEDIAN_RATIO))


@rule("hotelling", needs_density=False)
def cut_at_hotelling(commonness: NDArray[np.float64], n_axes: int, options: "Options") -> Cut:
    """Takes the nodes whose Hotelling T² is significant at the level `alpha`."""
    from scipy.special import betainccinv

    n_nodes = len(commonness)
    freedom = n_nodes - n_axes - 1
    if n_axes == 0 or freedom <= 0:
        return Cut(np.empty(0, np.int64))
    # With population variances, T² / (n - 1) follows this Beta distribution.
    limit = (n_nodes - 1) * betainccinv(n_axes / 2, freedom / 2, options.alpha)
    return Cut(_lowest_first(commonness, -commonness > limit))


def cut_at_count(commonness: NDArray[np.float64], w: int) -> Cut:
    """Take the `w` least common nodes; among equals, the earlier ones."""
    return Cut(commonness.argsort(kind="stable")[:w].copy())


def _lowest_first(values: NDArray[np.float64], is_chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
    chosen = is_chosen.nonzero()[0]
    return chosen.take(values.take(chosen).argsort(kind="stable"))
