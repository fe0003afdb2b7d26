"""What `fastbta compare` writes and prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from fastbta.cli import console, destinations
from fastbta.cli.destinations import COMPARISON_TABLES, SAVED_REGIONS
from fastbta.cli.flags import Plane, Report
from fastbta.comparison import Comparison
from fastbta.comparison.details import provenance_of
from fastbta.errors import InputError
from fastbta.io.collection.graphs import Graphs
from fastbta.io.writers.read_back import SIDECAR
from fastbta.io.writers.tables import stamped, write_table
from fastbta.notices import Notice, redirected
from fastbta.runtime import progress
from fastbta.summaries import records
from fastbta.summaries.study import Study

OUT_FORMATS = ("csv", "json", "parquet")
CHECKPOINT = ".fastbta-resume.sqlite"
MOST_DISTANCE_ROWS = 1000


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
        failures: dict[str, str],
        other_inputs: list[str],
    ) -> None:
        """Write everything that was asked for, and say where."""
        comparison = study.comparison
        if self.out:
            record = _record(comparison, source, failures) | _footnotes(study)
            with progress.task("Writing the tables"):
                names = self._write_tables(self.out, study, record)
            console.notice(f"wrote {', '.join(names)} in {self.out}")
            destinations.clear_earlier_run(self.out, names, other_inputs)
        if self.report:
            from fastbta.viz.report import comparison_report

            page = partial(comparison_report, study)
            destinations.write_report(page, self.report, self.plane, source)

    def _write_tables(self, out: Path, study: Study, record: dict[str, Any]) -> list[str]:
        import pandas as pd

        comparison, suffix = study.comparison, self.out_format or "csv"
        frames = {"fingerprints": comparison.to_frame(), "regions": comparison.regions.to_frame()}
        if len(comparison) <= MOST_DISTANCE_ROWS:
            names = pd.Index(comparison.names)
            corner = "network" if "network" not in names else "/network"
            # As `comparison.distances()`, without the wait for scipy.spatial to load.
            squares = sum((shares[:, None] - shares) ** 2 for shares in comparison.fingerprints.T)
            frames["distances"] = pd.DataFrame(np.sqrt(squares), names.rename(corner), names)
        else:
            console.notice(f"distances are written for up to {MOST_DISTANCE_ROWS:,} networks")
        frames |= records.tables_of(study)
        for name, frame in frames.items():
            metadata = {"table": name, **record, **records.settings_of(study, name)}
            write_table(frame, out / f"{name}.{suffix}", metadata=metadata)
        comparison.regions.save(out / SAVED_REGIONS)
        return [*(f"{name}.{suffix}" for name in frames), SAVED_REGIONS]


def summary_record(
    study: Study, source: dict[str, Any], failures: dict[str, str]
) -> dict[str, Any]:
    """What `--json` prints. Lists about the networks are in the order of `networks`."""
    comparison = study.comparison
    regions, times = comparison.regions, comparison.times
    described = zip(regions.names, regions.descriptions, regions.centres, strict=True)
    results = {
        "networks": comparison.names,
        "times": times.astype(str) if times is not None and times.dtype.kind == "M" else times,
        **{name: getattr(comparison, name) for name in ("n_nodes", "n_edges", "w", "k")},
        "regions": [
            *({"name": name, "description": text, "centre": at} for name, text, at in described),
            {"name": "NO", "description": "regular nodes", "centre": None},
        ],
        "fingerprints": comparison.fingerprints,
    }
    record = _record(comparison, source, failures) | results | _footnotes(study)
    return stamped(record | records.record_of(study))


def _record(
    comparison: Comparison, source: dict[str, Any], failures: dict[str, str]
) -> dict[str, Any]:
    failed = [{"network": name, "error": cause} for name, cause in failures.items()]
    return {"reading": source, "options": comparison.regions.options, "failed": failed}


def _footnotes(study: Study) -> dict[str, Any]:
    """What every record ends with, as those of an analysis do."""

    def listed(notices: Sequence[Notice]) -> list[dict[str, Any]]:
        return [{"message": notice, "networks": notice.networks} for notice in notices]

    return {
        "cc2_seed": provenance_of(study.comparison.regions).measuring.cc2_seed,
        "warnings": listed(study.warnings),
        "notices": listed([*(study.test.notices if study.test else ()), *study.comparison.notices]),
    }
