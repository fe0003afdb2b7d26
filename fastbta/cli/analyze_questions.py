"""What `fastbta analyze` is asked beyond the analysis: stability, anomalies and significance."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from fastbta.analysis import analyze
from fastbta.graph import Graph
from fastbta.inference.anomalies import find_anomalies
from fastbta.inference.significance import (
    DEFAULT_COPIES,
    checked_copies,
    find_significance,
)
from fastbta.inference.stability import (
    DEFAULT_DROP,
    DEFAULT_REPEATS,
    checked_thinning,
    stability,
)
from fastbta.summaries.findings import Findings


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
