"""The results of `Comparison.test_groups` and `Comparison.test_trend`."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted, notebook_html
from fastbta.immutable import Immutable
from fastbta.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class PermutationTest(Immutable):
    """What the tests of groups and of trends have in common."""

    p_value: float
    effect_size: float
    statistic: float
    name: str
    blocks: tuple[str, ...] | None
    subjects: tuple[str, ...] | None
    permutations: int
    seed: int
    warnings: tuple[Notice, ...]
    notices: tuple[Notice, ...]
    _covariates: dict[str, tuple[str, ...]]
    _fingerprints: NDArray[np.float64]
    _by_region: dict[str, Any]
    _by_node: dict[str, Any] | None

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the covariates."""
        return tuple(self._covariates)

    @property
    def by_region(self) -> pd.DataFrame:
        """A row for each region and NO, with the effect size and the p-value.

        Before those come each group's mean share, or the slope of a trend. The p-values are
        corrected for testing all the regions.
        """
        import pandas as pd

        return pd.DataFrame(self._by_region)

    @property
    def by_node(self) -> pd.DataFrame | None:
        """Likewise for each node that all networks have, from how often it is singular.

        It is None if the networks share no node.
        """
        import pandas as pd

        return None if self._by_node is None else pd.DataFrame(self._by_node)

    def to_frame(self) -> pd.DataFrame:
        """Make a table of one row, with the test of the whole fingerprints.

        Returns
        -------
        pandas.DataFrame
            The numbers of networks, of any groups and of permutations, then pseudo-F, R² and the
            p-value. The numbers of subjects and covariates follow, if those were given.

        Examples
        --------
        >>> import fastbta
        >>> graphs = [fastbta.models.watts_strogatz(60, 180, seed=seed) for seed in range(8)]
        >>> fastbta.compare(graphs).test_groups(["a", "b"] * 4).to_frame().shape
        (1, 6)
        """
        import pandas as pd

        names = "permutations", "statistic", "effect_size", "p_value"
        row = self._counts() | {name: getattr(self, name) for name in names}
        given = {"n_subjects": len(set(self.subjects or ())), "n_covariates": len(self.covariates)}
        return pd.DataFrame([row | {name: count for name, count in given.items() if count}])

    def _counts(self) -> dict[str, int]:
        return {"n_networks": len(self._fingerprints)}

    def __repr__(self) -> str:
        counts = self._counts()
        sizes = counted(counts["n_networks"], "network")
        sizes += f" of {counted(len(set(self.subjects)), 'subject')}" if self.subjects else ""
        sizes += f" in {counts['n_groups']:,} groups" if "n_groups" in counts else ""
        sizes += f", {counted(len(self.covariates), 'covariate')}" if self.covariates else ""
        care = f"; {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        found = f"p={self.p_value:.2g}, R²={self.effect_size:.2f}{care}"
        return f"{type(self).__name__}({sizes}: {found})"

    _repr_html_ = notebook_html


@dataclass(frozen=True, eq=False, repr=False)
class GroupTest(PermutationTest):
    """Whether groups of networks differ in their fingerprints, from `Comparison.test_groups`.

    Attributes
    ----------
    p_value : float
        How often chance gives groups that differ at least as much.
    effect_size : float
        R², the share of the fingerprints' variation that lies between the groups. With blocks or
        covariates, it is a share of the variation that those leave.
    statistic : float
        The pseudo-F. It is infinite if the groups explain all variation.
    groups : tuple of str
        The group of each network, in the order of the comparison's `names`.
    name : str
        What the groups' column or Series is called, if anything.
    blocks, subjects : tuple of str or None
        The block and the subject of each network.
    permutations, seed : int
        As they were given.
    warnings : tuple of str
        Why the test needs care, such as groups that differ in the size of their networks.
    notices : tuple of str
        How repeated scans were treated, and how each covariate was read.

    Examples
    --------
    >>> import fastbta
    >>> graphs = [fastbta.models.watts_strogatz(60, 180, seed=seed) for seed in range(8)]
    >>> fastbta.compare(graphs).test_groups(["a", "b"] * 4).sizes
    {'a': 4, 'b': 4}
    """

    groups: tuple[str, ...]

    @property
    def sizes(self) -> dict[str, int]:
        """The number of networks in each group, in the order of the tables' columns."""
        return dict(sorted(Counter(self.groups).items()))

    def _counts(self) -> dict[str, int]:
        return super()._counts() | {"n_groups": len(self.sizes)}


@dataclass(frozen=True, eq=False, repr=False)
class TrendTest(PermutationTest):
    """Whether fingerprints change in a straight line with a number, from `Comparison.test_trend`.

    Attributes
    ----------
    p_value : float
        How often chance gives a trend that is at least as strong, in any direction.
    effect_size : float
        R², the share of the fingerprints' variation that the trend explains. With blocks or
        covariates, it is a share of the variation that those leave.
    statistic : float
        The pseudo-F. It is infinite if the trend explains all variation.
    values : ndarray of float
        The number of each network, in the order of the comparison's `names`.
    name : str
        What the numbers' column or Series is called, if anything.
    blocks, subjects : tuple of str or None
        The block and the subject of each network.
    permutations, seed : int
        As they were given.
    warnings : tuple of str
        Why the test needs care, such as networks that grow denser along the trend.
    notices : tuple of str
        How repeated scans were treated, and how each covariate was read.

    Examples
    --------
    >>> import fastbta
    >>> graphs = [fastbta.models.watts_strogatz(60, 180, seed=seed) for seed in range(8)]
    >>> list(fastbta.compare(graphs).test_trend(range(20, 28)).by_region)
    ['region', 'description', 'slope', 'effect_size', 'p_value']
    """

    values: NDArray[np.float64]
