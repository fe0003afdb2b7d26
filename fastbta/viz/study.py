"""A comparison with the questions that were put to it, and what its pictures and tables share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.comparison import Comparison
from fastbta.comparison.node_tables import consistency_columns
from fastbta.comparison.result import DEFAULT_SPAN
from fastbta.errors import InputError
from fastbta.inference.results import GroupTest
from fastbta.viz import colours
from fastbta.viz.layers import LegendEntry
from fastbta.viz.text import printable


@dataclass(frozen=True)
class Study:
    """The networks are a series if they have times or a `span`, and otherwise a cohort."""

    comparison: Comparison
    test: GroupTest | None = None
    span: int | None = None

    def __post_init__(self) -> None:
        if self.span is not None:
            checks.whole_number("span", self.span, least=1)
        if self.test is None:
            return
        if not isinstance(self.test, GroupTest):
            kind = type(self.test).__name__
            raise InputError(f"test takes the result of test_groups, not one of type {kind}")
        if not self._is_own(self.test):
            raise InputError("this test belongs to another comparison; use its own test_groups")

    def _is_own(self, test: GroupTest) -> bool:
        shares, first = self.comparison.fingerprints, test.groups[0]
        if len(test.groups) != len(shares):
            return False
        means = shares[[group == first for group in test.groups]].mean(axis=0)
        tested = test._by_region[f"share_{first}"]
        return len(tested) == len(means) and np.allclose(tested, means)

    @property
    def is_series(self) -> bool:
        return self.span is not None or self.comparison.times is not None

    @property
    def noun(self) -> str:
        return "network" if self.comparison.times is None else "window"

    @property
    def change_span(self) -> int:
        return self.span or DEFAULT_SPAN

    @cached_property
    def members(self) -> dict[str, NDArray[np.int64]]:
        """The networks of each group. Without a test, all are in one that has no name."""
        if self.test is None:
            return {"": np.arange(len(self.comparison))}
        groups = np.array(self.test.groups, object)
        return {name: np.flatnonzero(groups == name) for name in self.test.sizes}

    @cached_property
    def group_keys(self) -> list[LegendEntry]:
        """An entry for each of `members`."""
        return [
            LegendEntry(f"{printable(name, 24)} ({len(networks):,})", colours.of_cohort(number))
            for number, (name, networks) in enumerate(self.members.items())
        ]

    @property
    def legend(self) -> list[LegendEntry]:
        """The groups that have a colour of their own."""
        return self.group_keys[: len(colours.COHORTS)] if self.test else []

    @cached_property
    def network_colours(self) -> NDArray[Any]:
        fills = np.empty(len(self.comparison), object)
        for key, networks in zip(self.group_keys, self.members.values(), strict=True):
            fills[networks] = key.colour
        return fills

    @cached_property
    def consistency(self) -> dict[str, Any]:
        """The columns of `Comparison.consistency`, without its checks."""
        return consistency_columns(self.comparison._nodes)

    @cached_property
    def often_singular(self) -> NDArray[np.int64]:
        """The nodes that are ever singular, by falling count; none if they cannot be matched."""
        if self.comparison.labels is None:
            return np.empty(0, np.int64)
        counts = self.consistency["n_singular"]
        ranked = np.lexsort((self.consistency["n_networks"], -counts))
        return ranked[: np.count_nonzero(counts)]

    def node_labels(self, nodes: NDArray[np.int64], longest: int) -> list[str]:
        labels = self.comparison._alignment.labels[nodes]
        return [printable(label, longest) for label in labels.tolist()]

    def appearances(
        self, nodes: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Wherever one of `nodes` occurs: its index in them, the network, and its region there.

        The region is -1 unless the node is singular.
        """
        pool, alignment, regions, _ = self.comparison._nodes
        index_of = np.full(len(alignment.labels), -1, np.int32)
        index_of[nodes] = np.arange(len(nodes))
        indices = index_of[alignment.places]
        rows = np.flatnonzero(indices >= 0)
        networks = np.searchsorted(pool.starts, rows, side="right") - 1
        states = np.where(pool.groups[rows] >= 0, regions[rows], -1)
        return indices[rows].astype(np.int64), networks, states.astype(np.int64)

    def region_colours(self, regions: NDArray[Any]) -> list[str]:
        """Of singular nodes. One that is counted in NO is dark, unlike the regular ones."""
        no = len(self.comparison.regions)
        return [colours.OTHER_MOTIFS if it == no else colours.of_motif(it) for it in regions]
