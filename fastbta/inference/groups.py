"""Whether groups of networks differ: as a whole, in which regions, and at which nodes."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.comparison import Comparison
from fastbta.comparison.remarks import Remark
from fastbta.display import counted, html_table
from fastbta.errors import warn
from fastbta.immutable import Immutable
from fastbta.inference.design import LEVEL, Design
from fastbta.inference.permanova import Effect, Table, permanova
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd

MOST_PERMUTATIONS = 10_000_000
# By how much the groups' mean sizes or densities must differ for a warning: in any case, and if
# chance does not explain it.
LARGE_IMBALANCE, SMALL_IMBALANCE = 0.1, 0.01
DEPENDENT_WINDOWS = (
    "the test takes the networks to be independent, but windows of one series resemble their "
    "neighbours, so its p-values may be far too small"
)


@dataclass(frozen=True, eq=False, repr=False)
class GroupTest(Immutable):
    """Whether groups of networks differ in their fingerprints, from `Comparison.test_groups`.

    Attributes
    ----------
    p_value : float
        How often chance gives groups that differ at least as much.
    effect_size : float
        R², the share of the fingerprints' variation that lies between the groups. With blocks, it
        is a share of the variation within them.
    statistic : float
        PERMANOVA's pseudo-F. It is infinite if the groups explain all variation.
    groups : tuple of str
        The group of each network, in the order of the comparison's `names`.
    blocks : tuple of str or None
        Likewise, the block of each network.
    permutations, seed : int
        As they were given.
    warnings : tuple of str
        Why the test needs care, such as groups that differ in the size of their networks.

    Examples
    --------
    >>> import fastbta
    >>> graphs = [fastbta.models.watts_strogatz(60, 180, seed=seed) for seed in range(8)]
    >>> fastbta.compare(graphs).test_groups(["a", "b"] * 4).sizes
    {'a': 4, 'b': 4}
    """

    p_value: float
    effect_size: float
    statistic: float
    groups: tuple[str, ...]
    blocks: tuple[str, ...] | None
    permutations: int
    seed: int
    warnings: tuple[Remark, ...]
    _by_region: dict[str, Any]
    _by_node: dict[str, Any] | None

    @property
    def sizes(self) -> dict[str, int]:
        """The number of networks in each group, in the order of the tables' columns."""
        return dict(sorted(Counter(self.groups).items()))

    @property
    def by_region(self) -> pd.DataFrame:
        """A row for each region and NO: each group's mean share, the effect size and the p-value.

        The p-values are corrected for testing all the regions.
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
            The numbers of networks, groups and permutations, pseudo-F, R² and the p-value.

        Examples
        --------
        >>> import fastbta
        >>> graphs = [fastbta.models.watts_strogatz(60, 180, seed=seed) for seed in range(8)]
        >>> fastbta.compare(graphs).test_groups(["a", "b"] * 4).to_frame().shape
        (1, 6)
        """
        import pandas as pd

        counts = {"n_networks": len(self.groups), "n_groups": len(self.sizes)}
        names = "permutations", "statistic", "effect_size", "p_value"
        return pd.DataFrame([counts | {name: getattr(self, name) for name in names}])

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.groups), 'network')} in {len(self.sizes):,} groups"
        care = f"; {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        return f"GroupTest({sizes}: p={self.p_value:.2g}, R²={self.effect_size:.2f}{care})"

    def _repr_html_(self) -> str:
        table = self.by_region.sort_values("effect_size", ascending=False, kind="stable")
        rows = table.itertuples(index=False)
        return html_table(repr(self), list(table.columns), rows, len(table), self.warnings)


def checked_permutations(permutations: int) -> int:
    return checks.whole_number("permutations", permutations, least=1, most=MOST_PERMUTATIONS)


def group_test(
    comparison: Comparison, design: Design, permutations: int, seed: int, threads: int | None
) -> GroupTest:
    """Run the test, and issue its warnings."""
    permutations, seed = checked_permutations(permutations), checks.whole_number("seed", seed)
    shared, is_tested, is_singular = _singular_at_shared_nodes(comparison)
    n_nodes = comparison.n_nodes[:, None].astype(np.float64)
    confounders = {
        "size (mean nodes": n_nodes,
        "density (mean links per node": comparison.n_edges[:, None] / n_nodes,
    }
    tables = [comparison.fingerprints, is_singular, *confounders.values()]
    codes = design.group_codes(), design.block_codes()
    whole, of_nodes, *of_confounders = permanova(
        tables, *codes, permutations, seed, thread_count(threads)
    )

    regions = comparison.regions
    by_region = {
        "region": [*regions.names, "NO"],
        "description": [*regions.descriptions, "regular nodes"],
        **_columns("share", comparison.fingerprints, whole, design),
    }
    by_node = {"node": comparison._alignment.labels[shared]}
    for name, values in _columns("frequency", is_singular, of_nodes, design).items():
        by_node[name] = np.full(len(shared), float(name == "p_value"))  # for the never singular
        by_node[name][is_tested] = values

    warnings = [*design.warnings, *_unmatched_nodes(comparison, len(shared))]
    if 1 / (1 + permutations) > LEVEL:
        warnings.append(Remark(f"with so few permutations the p-value cannot fall to {LEVEL}"))
    if comparison.times is not None:
        warnings.append(Remark(DEPENDENT_WINDOWS))
    for (what, values), effect in zip(confounders.items(), of_confounders, strict=True):
        warnings += _imbalance(what, _group_means(values, design), effect.p_value)
    for remark in warnings:
        warn(remark)
    return GroupTest(
        whole.p_value,
        whole.size,
        whole.statistic,
        design.groups,
        design.blocks,
        permutations,
        seed,
        tuple(warnings),
        by_region,
        by_node if len(shared) else None,
    )


def _singular_at_shared_nodes(
    comparison: Comparison,
) -> tuple[NDArray[np.intp], NDArray[np.bool_], Table]:
    """The nodes of all networks, which of those are ever singular, and for these a table of 0/1."""
    labels, places, obstacle, _ = comparison._alignment
    is_shared = (np.bincount(places, minlength=len(labels)) == len(comparison)) & (not obstacle)
    rows = np.flatnonzero((comparison._pool.groups >= 0) & is_shared[places])
    ever, columns = np.unique(places[rows], return_inverse=True)
    table = np.zeros((len(comparison), len(ever)))
    table[np.searchsorted(comparison._pool.starts, rows, side="right") - 1, columns] = 1
    shared = np.flatnonzero(is_shared)
    return shared, np.isin(shared, ever), table


def _unmatched_nodes(comparison: Comparison, n_shared: int) -> list[Remark]:
    labels, _, _, doubt = comparison._alignment
    partly = f"the test by node covers only the {n_shared:,} of {len(labels):,} shared by all"
    messages = [doubt, partly if n_shared < len(labels) else None]
    return [Remark(message) for message in messages if message and n_shared]


def _group_means(table: Table, design: Design) -> dict[str, NDArray[np.float64]]:
    names, codes = sorted(set(design.groups)), design.group_codes()
    return {name: table[codes == code].mean(axis=0) for code, name in enumerate(names)}


def _columns(quantity: str, table: Table, effect: Effect, design: Design) -> dict[str, Any]:
    means = {f"{quantity}_{group}": mean for group, mean in _group_means(table, design).items()}
    return means | {"effect_size": effect.column_sizes, "p_value": effect.column_p_values}


def _imbalance(what: str, means: dict[str, NDArray[np.float64]], p_value: float) -> list[Remark]:
    ranked = sorted((mean.item(), group) for group, mean in means.items())
    (least, lowest), (most, highest) = ranked[0], ranked[-1]
    if most - least <= most * (SMALL_IMBALANCE if p_value <= LEVEL else LARGE_IMBALANCE):
        return []
    message = (
        f"the groups' networks differ in {what}: {least:,.5g} in {lowest}, {most:,.5g} in "
        f"{highest}), which alone moves fingerprints. Give all networks the same nodes, and read "
        "weighted ones at the same density= (--density)"
    )
    return [Remark(message)]
