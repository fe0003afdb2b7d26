"""Step 4: the rules that decide which nodes are singular. A new one is a function with `@rule`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.kernels.analysis.singular import gap_candidates, widest_gaps

if TYPE_CHECKING:
    from fastbta.analysis.options import Options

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


@rule("gap")
def cut_at_gap(probability: NDArray[np.float64], *_: object) -> Cut:
    """Sorts the nodes of low probability, and cuts at the widest gap between two of them."""
    candidates = np.empty(len(probability))
    n_candidates, _limit, following = gap_candidates(probability, candidates)
    if n_candidates == 0:
        return Cut(np.empty(0, np.int64))
    rising = candidates[:n_candidates]
    rising.sort()
    w, runner_up_w, margin = widest_gaps(rising, following)
    singular = _lowest_first(probability, probability <= rising[w - 1])
    return Cut(singular, float(margin), runner_up_w or None)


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
