"""An analysis with the further results that were asked for, and the tables that they add."""

from collections.abc import Callable
from typing import Any, NamedTuple

from fastbta.analysis import Analysis
from fastbta.inference.anomalies import Anomalies
from fastbta.inference.significance import Significance
from fastbta.inference.stability import Stability
from fastbta.io.writers.results import footnotes_of
from fastbta.summaries.node_results import NodeResult, node_results


class PendingTable(NamedTuple):
    """How to make a table, and the settings that its record holds beyond the analysis's."""

    make: Callable[[], Any]
    settings: dict[str, Any]


class Findings(NamedTuple):
    """An analysis and its further results, of which any that was not asked for is None."""

    analysis: Analysis
    stability: Stability | None = None
    anomalies: Anomalies | None = None
    significance: Significance | None = None

    def node_results(self) -> list[NodeResult]:
        return node_results(self.analysis, [result for result in self[1:] if result is not None])

    def further_tables(self) -> dict[str, PendingTable]:
        """Give a table with a row for each node, for each result beyond the analysis."""
        tables = {}
        if repeated := self.stability:
            settings = {"drop": repeated.drop, "repeats": len(repeated.w)}
            tables["stability"] = PendingTable(repeated.to_frame, settings)
        if self.anomalies:
            tables["anomalies"] = PendingTable(self.anomalies.to_frame, {})
        if tested := self.significance:
            settings = {"copies": tested.copies, "swaps": tested.swaps}
            tables["significance"] = PendingTable(tested.to_frame, settings)
        return tables

    def footnotes(self) -> dict[str, Any]:
        """Give the footnotes of the analysis, with the warnings of all results."""
        further = self.significance.warnings if self.significance else ()
        return footnotes_of(self.analysis) | {"warnings": (*self.analysis.warnings, *further)}
