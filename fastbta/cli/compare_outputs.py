"""Where `fastbta compare` writes."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from fastbta.cli import console, destinations
from fastbta.cli.destinations import COMPARISON_TABLES
from fastbta.cli.flags import Plane, Report
from fastbta.errors import InputError
from fastbta.io.collection.graphs import Graphs
from fastbta.io.writers.read_back import SAVED_REGIONS, SIDECAR
from fastbta.notices import redirected
from fastbta.runtime import progress
from fastbta.summaries import records
from fastbta.summaries.study import Study

OUT_FORMATS = ("csv", "json", "parquet")
CHECKPOINT = ".fastbta-resume.sqlite"


@dataclass(frozen=True)
class Outputs:
    """The files to write."""

    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the tables here, and resume a run that did so."),
    ] = None
    out_format: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"{', '.join(OUT_FORMATS)}. Default: csv.")
    ] = None
    report: Report = None
    plane: Plane = None

    def __post_init__(self) -> None:
        destinations.check_out_format(self.out, self.out_format, OUT_FORMATS)
        if self.report:
            destinations.check_report(self.report)
        elif self.plane is not None:
            raise InputError("--plane needs --report FILE.html, the page to draw the nodes on")

    def check_plane(self, graphs: Graphs) -> None:
        """Refuse before the work a `--plane` that the first network lacks."""
        if self.plane is not None and graphs:
            from fastbta.viz.positions import plane_axes

            with redirected(lambda _: None):  # they come again when it is analysed
                plane_axes(graphs[0], self.plane)

    @property
    def checkpoint(self) -> Path | None:
        """Where finished networks are kept."""
        return self.out and destinations.expanded(self.out) / CHECKPOINT

    def checked_inputs(self, graphs: Graphs, other_inputs: list[str]) -> Graphs:
        """Leave out the results of an earlier run, and refuse to replace any other input."""
        if self.out is None:
            return graphs
        folder = destinations.expanded(self.out)
        suffixes = (
            [f".{self.out_format}"] if self.out_format in ("json", "parquet") else [".csv", SIDECAR]
        )
        planned = [
            SAVED_REGIONS,
            *(table + suffix for table in COMPARISON_TABLES for suffix in suffixes),
        ]
        earlier = {path.name for path in destinations.results_in(folder)}
        clashes = {
            path
            for path in set(graphs.paths)
            if path
            and (path.name in earlier or path.name in planned)
            and destinations.is_same_file(path.parent, folder)
        }
        results = {path for path in clashes if path.name in earlier}
        for name in planned:
            destinations.check_file(
                folder / name, "--out", [*map(str, clashes - results), *other_inputs]
            )
        return graphs[np.array([path not in results for path in graphs.paths], bool)]

    def write(
        self,
        study: Study,
        source: dict[str, Any],
        other_inputs: list[str],
    ) -> None:
        """Write everything that was asked for, and say where."""
        if self.out:
            if len(study.comparison) > (most := records.MOST_DISTANCE_ROWS):
                console.notice(f"distances are written for up to {most:,} networks")
            with progress.task("Writing the tables"):
                names = records.write_study(study, source, self.out, self.out_format or "csv")
            console.notice(f"wrote {', '.join(names)} in {self.out}")
            destinations.clear_earlier_run(self.out, names, other_inputs)
        if self.report:
            from fastbta.viz.report import comparison_report

            page = partial(comparison_report, study)
            destinations.write_report(page, self.report, self.plane, source)
