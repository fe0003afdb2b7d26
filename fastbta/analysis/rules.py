"""Step 4: the rules that decide which nodes are singular. A new one is a function with `@rule`."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.distinct import Merged
from fastbta.kernels.analysis.singular import gap_candidates, widest_gaps

MEDIAN_RATIO = 3
FEW_CANDIDATES = 128  # the kernel sorts so few sooner than NumPy can be called


class Cut(NamedTuple):
    """The singular nodes, rarest first, and for the gap rule how clearly that cut won."""

    singular: NDArray[np.int64]
    margin: float | None = None
    runner_up_w: int | None = None


class RuleOptions(Protocol):
    """The fields of `Options` that some rule reads."""

    @property
    def alpha(self) -> float: ...


# Takes how common the nodes are, the number of principal components, and the options. Nodes with
# equal measures may share one value, which makes a road map of a million nodes a short list.
Cutter = Callable[[Merged, int, RuleOptions], Cut]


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
def cut_at_gap(commonness: Merged, *_: object) -> Cut:
    """Sorts the nodes of low probability, and cuts at the widest gap between two of them."""
    probability, weights, inverse = commonness
    rising, places = np.empty(len(probability)), np.empty(len(probability), np.int64)
    n_candidates, following = gap_candidates(probability, weights, rising, places, FEW_CANDIDATES)
    if n_candidates == 0:
        return Cut(np.empty(0, np.int64))
    rising = rising[:n_candidates]
    if n_candidates > FEW_CANDIDATES:
        rising.sort()
    n_below, runner_up_w, margin = widest_gaps(rising, following)
    if n_candidates <= FEW_CANDIDATES and inverse is None:
        return Cut(places[:n_below].copy(), float(margin), runner_up_w or None)
    if runner_up_w and inverse is not None:
        runner_up_w = int(weights[probability <= rising[runner_up_w - 1]].sum())
    singular = _lowest_first(commonness, probability <= rising[n_below - 1])
    return Cut(singular, float(margin), runner_up_w or None)


@rule("ratio")
def cut_at_ratio(commonness: Merged, *_: object) -> Cut:
    """Takes the nodes under a third of the median probability."""
    median = np.median(commonness.spread(commonness.points))
    return Cut(_lowest_first(commonness, commonness.points < median / MEDIAN_RATIO))


@rule("hotelling", needs_density=False)
def cut_at_hotelling(commonness: Merged, n_axes: int, options: RuleOptions) -> Cut:
    """Takes the nodes whose Hotelling T² is significant at the level `alpha`."""
    from scipy.special import betainccinv

    n_nodes = commonness.n_originals
    freedom = n_nodes - n_axes - 1
    if n_axes == 0 or freedom <= 0:
        return Cut(np.empty(0, np.int64))
    # With population variances, T² / (n - 1) follows this Beta distribution.
    limit = (n_nodes - 1) * betainccinv(n_axes / 2, freedom / 2, options.alpha)
    return Cut(_lowest_first(commonness, -commonness.points > limit))


def cut_at_count(commonness: Merged, w: int) -> Cut:
    """Take the `w` least common nodes; among equals, the earlier ones."""
    return Cut(commonness.spread(commonness.points).argsort(kind="stable")[:w].copy())


def _lowest_first(commonness: Merged, is_chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
    nodes = commonness.spread(is_chosen).nonzero()[0]
    keys = commonness.points
    if commonness.inverse is not None:  # ranks of 16 bits or fewer are sorted by counting
        ranks = np.unique(keys[is_chosen], return_inverse=True)[1]
        keys = np.empty(len(keys), np.min_scalar_type(len(ranks)))
        keys[is_chosen] = ranks
    return nodes.take(commonness.at(nodes, keys).argsort(kind="stable"))
