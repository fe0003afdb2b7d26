"""`fastbta analyze`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import fastbta
from fastbta.analysis import Analysis
from fastbta.cli import console, destinations
from fastbta.cli.flags import (
    Example,
    File,
    Json,
    Method,
    Plane,
    ReadFlags,
    Report,
    Scheduler,
    executor_at,
)
from fastbta.cli.summary import summary_lines, summary_record
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.inference.stability import (
    DEFAULT_DROP,
    DEFAULT_REPEATS,
    Stability,
    checked_thinning,
    stability,
)
from fastbta.io.writers.graphml import write_graphml
from fastbta.io.writers.results import footnotes_of, record_of
from fastbta.io.writers.tables import write_table
from fastbta.runtime import progress
from fastbta.runtime.threads import using_threads

OUT_FORMATS = ("csv", "json", "parquet", "graphml")
TABLES = {
    "nodes": Analysis.to_frame,
    "motifs": Analysis.motif_frame,
    "fingerprint": Analysis.region_frame,
}


@dataclass(frozen=True)
class StabilityFlags:
    """Whether and how to run `stability`."""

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

    def settings(self) -> tuple[float, int] | None:
        """`drop` and `repeats`, or None if no flag asks for them."""
        if not self.stability and self.drop is None and self.repeats is None:
            return None
        return checked_thinning(
            DEFAULT_DROP if self.drop is None else self.drop,
            DEFAULT_REPEATS if self.repeats is None else self.repeats,
        )


@dataclass(frozen=True)
class Outputs:
    """The files to write."""

    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the full tables into this folder.")
    ] = None
    out_format: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"{', '.join(OUT_FORMATS)}. Default: csv.")
    ] = None
    report: Report = None
    plane: Plane = None

    def check(self, inputs: list[str], has_stability: bool) -> None:
        """Refuse now whatever would fail after the work."""
        destinations.check_out_format(self.out, self.out_format, OUT_FORMATS)
        for path in self._tables(has_stability).values():
            destinations.check_file(path, "--out", inputs)
        if self.report:
            destinations.check_report(self.report, inputs)
        elif self.plane is not None:
            raise InputError("--plane needs --report FILE.html, the page to draw the network on")

    def check_plane(self, graph: Graph) -> None:
        """Refuse a `--plane` that the network lacks, as soon as it has been read."""
        if self.plane is not None:
            from fastbta.viz.positions import plane_axes

            plane_axes(graph, self.plane)

    def write(
        self,
        analysis: Analysis,
        repeated: Stability | None,
        reading: dict[str, Any],
        inputs: list[str],
    ) -> None:
        """Write everything that was asked for, and say where."""
        tables = self._tables(has_stability=repeated is not None)
        for name, path in tables.items():
            with progress.task(f"Writing {path.name}"):
                _write_table(name, path, analysis, repeated, reading)
        if self.out:
            names = [path.name for path in tables.values()]
            console.notice(f"wrote {', '.join(names)} in {self.out}")
            destinations.clear_earlier_run(self.out, names, inputs)
        if self.report:
            include = [] if repeated is None else [repeated]
            destinations.write_report(
                analysis, self.report, reading, include=include, plane=self.plane
            )

    def _tables(self, has_stability: bool) -> dict[str, Path]:
        if self.out is None:
            return {}
        suffix = "csv" if self.out_format in (None, "graphml") else self.out_format
        names = [*TABLES, *["stability"] * has_stability]
        paths = {name: self.out / f"{name}.{suffix}" for name in names}
        if self.out_format == "graphml":
            paths["nodes"] = self.out / "nodes.graphml"
        return paths


def analyze(
    file: File = None,
    example: Example = None,
    *,
    json: Json = False,
    outputs: Outputs,
    repeating: StabilityFlags,
    reading: ReadFlags,
    method: Method,
    scheduler: Scheduler = None,
) -> None:
    """Find the singular nodes, motifs and fingerprint of one network."""
    settings, repeated = repeating.settings(), None
    inputs = [path for path in (file, *reading.files().values()) if path]
    outputs.check(inputs, settings is not None)
    with executor_at(scheduler) as executor, using_threads(method.threads):
        graph, options = reading.graph(file, example), method.keywords() | {"executor": executor}
        outputs.check_plane(graph)
        if settings is None:
            analysis = fastbta.analyze(graph, **options)
        else:
            repeated = stability(graph, drop=settings[0], repeats=settings[1], **options)
            analysis = repeated.analysis

    # First, because the reader of a pipe may leave early.
    outputs.write(analysis, repeated, reading.keywords(), inputs)
    if json:
        console.say_json(summary_record(analysis, repeated, reading.keywords()))
    else:
        console.say(*summary_lines(analysis, repeated))


def _write_table(
    name: str, path: Path, analysis: Analysis, repeated: Stability | None, reading: dict[str, Any]
) -> None:
    record = {"table": name, **record_of(analysis), "reading": reading}
    if name == "stability" and repeated:
        record |= {"drop": repeated.drop, "repeats": len(repeated.w)}
        frame = repeated.to_frame()
    else:
        frame = TABLES[name](analysis)
    record |= footnotes_of(analysis)
    if path.suffix == ".graphml":
        write_graphml(analysis.features.graph, frame.drop(columns="node"), path, metadata=record)
    else:
        write_table(frame, path, metadata=record)
