"""`fastbta analyze`."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from fastbta.cli import console, destinations
from fastbta.cli.analyze_questions import Questions
from fastbta.cli.analyze_record import summary_record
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
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.writers.results import node_attributes, record_of
from fastbta.io.writers.tables import write_table
from fastbta.measures.saved import Cache
from fastbta.runtime import progress
from fastbta.runtime.threads import using_threads
from fastbta.storage.archive import check_name
from fastbta.summaries.findings import Findings, PendingTable
from fastbta.summaries.network import network_screen
from fastbta.summaries.sections import SCREEN
from fastbta.summaries.text import summary_lines

OUT_FORMATS = ("csv", "json", "parquet", "graphml")
TABLES = ("nodes", "motifs", "fingerprint")
CHECKPOINT = ".fastbta-resume.npz"


@dataclass(frozen=True)
class Outputs:
    """The files to write."""

    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the full tables into this folder.")
    ] = None
    out_format: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"{', '.join(OUT_FORMATS)}. Default: csv.")
    ] = None
    cache: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.npz", help="Keep the measures in this file, and reuse those it holds."
        ),
    ] = None
    report: Report = None
    plane: Plane = None

    def check(self, inputs: list[str], further: list[str]) -> None:
        """Refuse now whatever would fail after the work."""
        destinations.check_out_format(self.out, self.out_format, OUT_FORMATS)
        for path in self._paths(further).values():
            destinations.check_file(path, "--out", inputs)
        if self.cache:
            check_name(self.cache)
            destinations.check_file(self.cache, "--cache", inputs)
        if self.report:
            destinations.check_report(self.report, inputs)
        elif self.plane is not None:
            raise InputError("--plane needs --report FILE.html, the page to draw the network on")

    def measure_cache(self) -> Cache | None:
        """The file that `--cache` names, or else the checkpoint of a long run in `--out`."""
        if self.cache:
            return Cache(self.cache, console.notice)
        return Cache(self.out / CHECKPOINT, console.notice, is_automatic=True) if self.out else None

    def check_plane(self, graph: Graph) -> None:
        """Refuse a `--plane` that the network lacks, as soon as it has been read."""
        if self.plane is not None:
            from fastbta.viz.positions import plane_axes

            plane_axes(graph, self.plane)

    def write(self, findings: Findings, reading: dict[str, Any], inputs: list[str]) -> None:
        """Write everything that was asked for, and say where."""
        analysis, further = findings.analysis, findings.further_tables()
        makers = analysis.to_frame, analysis.motif_frame, analysis.region_frame
        tables = {
            name: PendingTable(make, {}) for name, make in zip(TABLES, makers, strict=True)
        } | further
        paths = self._paths(list(further))
        for name, path in paths.items():
            record = {"table": name, **record_of(analysis), "reading": reading}
            with progress.task(f"Writing {path.name}"):
                _write_table(tables[name], path, record, findings)
        if self.out:
            names = [path.name for path in paths.values()]
            console.notice(f"wrote {', '.join(names)} in {self.out}")
            destinations.clear_earlier_run(self.out, names, inputs)
        if self.report:
            from fastbta.viz.report import network_report

            page = partial(network_report, analysis, findings.node_results())
            destinations.write_report(page, self.report, self.plane, reading)

    def _paths(self, further: list[str]) -> dict[str, Path]:
        if self.out is None:
            return {}
        suffix = "csv" if self.out_format in (None, "graphml") else self.out_format
        paths = {name: self.out / f"{name}.{suffix}" for name in (*TABLES, *further)}
        if self.out_format == "graphml":
            paths["nodes"] = self.out / "nodes.graphml"
        return paths


def analyze(
    file: File = None,
    example: Example = None,
    *,
    json: Json = False,
    outputs: Outputs,
    questions: Questions,
    reading: ReadFlags,
    method: Method,
    scheduler: Scheduler = None,
) -> None:
    """Find the singular nodes, motifs and fingerprint of one network."""
    inputs = [path for path in (file, *reading.files().values()) if path]
    outputs.check(inputs, questions.asked())
    with executor_at(scheduler) as executor, using_threads(method.threads):
        graph = reading.graph(file, example)
        options = method.keywords()
        options.update(executor=executor, cache=outputs.measure_cache())
        outputs.check_plane(graph)
        findings = questions.answer(graph, options)
    with using_threads(method.threads):  # first, because the reader of a pipe may leave early
        outputs.write(findings, reading.keywords(), inputs)
    if json:
        console.say_json(summary_record(findings, reading.keywords()))
    else:
        console.say(
            *summary_lines(network_screen(findings.analysis, findings.node_results(), SCREEN))
        )


def _write_table(
    table: PendingTable, path: Path, record: dict[str, Any], findings: Findings
) -> None:
    """Write one table. GraphML takes the further results too, as its readers cannot join them."""
    record = record | table.settings | findings.footnotes()
    if path.suffix != ".graphml":
        write_table(table.make(), path, metadata=record)
        return
    from fastbta.io.writers.graphml import write_graphml  # which loads pandas

    further = findings.further_tables()
    record |= {name: each.settings for name, each in further.items() if each.settings}
    attributes = node_attributes(findings.analysis, [each.make() for each in further.values()])
    write_graphml(findings.analysis.features.graph, attributes, path, metadata=record)
