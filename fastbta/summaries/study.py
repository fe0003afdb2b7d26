"""A comparison with the questions that were put to it, and what its tables and pictures share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks, notices
from fastbta.comparison import Comparison, details
from fastbta.comparison.result import DEFAULT_SPAN
from fastbta.errors import InputError
from fastbta.inference.results import GroupTest, PermutationTest, TrendTest
from fastbta.measures.traits import REGULAR, Description
from fastbta.notices import Notice
from fastbta.summaries.labels import LONGEST_LABEL, shortened
from fastbta.summaries.sections import NO_OWN_COLOUR

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Study:
    """A comparison with its test and its span, from which all outputs are made.

    The networks are a series if they have times or a `span`, and otherwise a cohort.
    `left_out` names those that could not be analysed, and says why.
    """

    comparison: Comparison
    test: GroupTest | TrendTest | None = None
    span: int | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)
    _doubts: list[Notice] = field(default_factory=list, init=False, compare=False)
    _titles: dict[int, list[str]] = field(default_factory=dict, init=False, compare=False)

    def __post_init__(self) -> None:
        if self.span is not None:
            checks.whole_number("span", self.span, least=1)
        elif self.comparison.times is not None:
            self.__dict__["span"] = DEFAULT_SPAN
        if self.test is None:
            return
        if not isinstance(self.test, PermutationTest):
            kind = type(self.test).__name__
            raise InputError(f"test takes the result of test_groups or test_trend, not a {kind}")
        if not details.is_tested_by(self.comparison, self.test):
            raise InputError("this test belongs to another comparison; use its own test_groups")

    @property
    def is_series(self) -> bool:
        return self.span is not None

    @property
    def noun(self) -> str:
        return "network" if self.comparison.times is None else "window"

    @property
    def change_span(self) -> int:
        return self.span or DEFAULT_SPAN

    @property
    def grouping(self) -> GroupTest | None:
        """The test, if it is one of groups."""
        return self.test if isinstance(self.test, GroupTest) else None

    @cached_property
    def members(self) -> dict[str, NDArray[np.int64]]:
        """The networks of each group. Without groups, all are in one that has no name."""
        if self.grouping is None:
            return {"": np.arange(len(self.comparison))}
        groups = np.array(self.grouping.groups, object)
        return {name: np.flatnonzero(groups == name) for name in self.grouping.sizes}

    @cached_property
    def group_numbers(self) -> NDArray[np.int64]:
        """For each network, the place of its group among `members`."""
        numbers = np.empty(len(self.comparison), np.int64)
        for number, networks in enumerate(self.members.values()):
            numbers[networks] = number
        return numbers

    def titles(self, networks: Iterable[int], longest: int = LONGEST_LABEL) -> list[str]:
        """Name some networks, each in the same way wherever it stands."""
        if longest not in self._titles:
            self._titles[longest] = shortened(self.comparison.titles, longest)
        return [self._titles[longest][at] for at in networks]

    @cached_property
    def region_names(self) -> list[str]:
        """The name of each column of the fingerprints."""
        return [*self.comparison.regions.names, "NO"]

    @cached_property
    def descriptions(self) -> list[Description]:
        """What each column of the fingerprints holds."""
        return [*details.descriptions_of(self.comparison.regions), REGULAR]

    @cached_property
    def warnings(self) -> list[Notice]:
        """The warnings of the test, of matching the nodes, and of the comparison."""
        of_matching = self._doubts if self.consistency is not None else ()
        of_test = self.test.warnings if self.test else ()
        return list(dict.fromkeys([*of_test, *of_matching, *self.comparison.warnings]))

    @cached_property
    def consistency(self) -> pd.DataFrame | None:
        return self._if_matched(self.comparison.consistency)

    @cached_property
    def node_changes(self) -> pd.DataFrame | None:
        return self._if_matched(self.comparison.node_changes) if self.is_series else None

    def _if_matched(self, table: Callable[[], pd.DataFrame]) -> pd.DataFrame | None:
        with notices.redirected(self._doubts.append):
            return None if self.comparison.labels is None else table()

    @cached_property
    def often_singular(self) -> NDArray[np.int64]:
        """The nodes that are ever singular, as rows of `consistency`; none if they do not match.

        They go by count, since by frequency a node that shows up once would lead with 100%.
        """
        if self.consistency is None:
            return np.empty(0, np.int64)
        counts = self.consistency["n_singular"].to_numpy()
        ever = np.flatnonzero(counts)
        return ever[np.lexsort((self.consistency["n_networks"].to_numpy()[ever], -counts[ever]))]

    def node_values(self, column: str, nodes: NDArray[np.int64]) -> Any:
        """Give some rows of a column of `consistency`."""
        return np.empty(0) if self.consistency is None else self.consistency[column].array[nodes]

    def usual_regions(self, nodes: NDArray[np.int64]) -> list[int]:
        """Give the region in which each of these nodes mostly lies when it is singular."""
        return list(map(self.region_names.index, self.node_values("region", nodes)))

    def inks(self, regions: Iterable[int]) -> list[int]:
        """Number the colours of singular nodes. One counted in NO is dark, unlike regular ones."""
        no = len(self.comparison.regions)
        return [NO_OWN_COLOUR if region == no else region for region in regions]

    def node_labels(self, nodes: NDArray[np.int64], longest: int) -> list[str]:
        return shortened(self.node_values("node", nodes), longest)

    @cached_property
    def scores(self) -> dict[str, NDArray[np.float64]]:
        """Each network's outlier score, and its change score in a series."""
        comparison = self.comparison
        changes = {"change_score": comparison.change_scores(span=self.span)} if self.span else {}
        return {"outlier_score": comparison.outlier_scores()} | changes
