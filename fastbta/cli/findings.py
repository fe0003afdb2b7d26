"""What `fastbta analyze` finds: an analysis, and the further results that flags ask for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import typer

from fastbta.analysis import Analysis, analyze
from fastbta.graph import Graph
from fastbta.inference.anomalies import Anomalies, find_anomalies
from fastbta.inference.significance import (
    DEFAULT_COPIES,
    Significance,
    checked_copies,
    find_significance,
)
from fastbta.inference.stability import (
    DEFAULT_DROP,
    DEFAULT_REPEATS,
    Stability,
    checked_thinning,
    stability,
)
from fastbta.io.writers.results import footnotes_of
from fastbta.summaries.node_results import NodeResult, node_results


class PendingTable(NamedTuple):
    """How to make a table, and the settings that its record holds beyond the analysis's."""

    make: Callable[[], Any]
    settings: dict[str, Any]


class Findings(NamedTuple):
    """An analysis and its further results, of which any that was not asked for is None."""

    analysis: Analysis
    stability: Stability | None
    anomalies: Anomalies | None
    significance: Significance | None

    def node_results(self) -> list[NodeResult]:
        return node_results(self.analysis, [result for result in self[1:] if result is not None])

    def further_tables(self) -> dict[str, PendingTable]:
        """A table with a row for each node, for each result beyond the analysis."""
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
        """Those of the analysis, with the warnings of all results."""
        further = self.significance.warnings if self.significance else ()
        return footnotes_of(self.analysis) | {"warnings": (*self.analysis.warnings, *further)}


@dataclass(frozen=True)
class Questions:
    """What to find out beyond the analysis. Bad values are refused before any file is read."""

    stability: Annotated[
        bool,
        typer.Option("--stability", help="Repeat with a few links dropped, and see what holds."),
    ] = False
    drop: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE", help=f"Links that each repeat drops. Default: {DEFAULT_DROP}."
        ),
    ] = None
    repeats: Annotated[
        int | None, typer.Option(metavar="N", help=f"Repeats to run. Default: {DEFAULT_REPEATS}.")
    ] = None
    anomalies: Annotated[
        bool, typer.Option("--anomalies", help="Rank the nodes by odd wiring, at any degree.")
    ] = False
    significance: Annotated[
        bool,
        typer.Option("--significance", help="Test whether the degrees alone explain each node."),
    ] = False
    copies: Annotated[
        int | None,
        typer.Option(
            metavar="N", help=f"Rewired copies to test against. Default: {DEFAULT_COPIES}."
        ),
    ] = None

    def __post_init__(self) -> None:
        self._thinning()
        self._copies()

    def asked(self) -> list[str]:
        """The names of the further results. A flag that tunes one also asks for it."""
        is_asked = {
            "stability": self.stability or self.drop is not None or self.repeats is not None,
            "anomalies": self.anomalies,
            "significance": self.significance or self.copies is not None,
        }
        return [name for name in is_asked if is_asked[name]]

    def answer(self, graph: Graph, options: dict[str, Any]) -> Findings:
        """`options` are the keywords of `analyze`."""
        asked, (drop, repeats) = self.asked(), self._thinning()
        shared = {name: options[name] for name in ("seed", "threads", "executor")}
        repeated = anomalies = tested = None
        if "stability" in asked:
            repeated = stability(graph, drop=drop, repeats=repeats, **options)
        analysis = repeated.analysis if repeated else analyze(graph, **options)
        if "anomalies" in asked:
            anomalies = find_anomalies(graph, analysis.features, **shared)
        if "significance" in asked:
            tested = find_significance(graph, analysis.features, copies=self._copies(), **shared)
        return Findings(analysis, repeated, anomalies, tested)

    def _thinning(self) -> tuple[float, int]:
        return checked_thinning(
            DEFAULT_DROP if self.drop is None else self.drop,
            DEFAULT_REPEATS if self.repeats is None else self.repeats,
        )

    def _copies(self) -> int:
        return checked_copies(DEFAULT_COPIES if self.copies is None else self.copies)
