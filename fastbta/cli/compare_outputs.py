"""What `fastbta compare` writes and prints."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from fastbta.analysis import caveats
from fastbta.cli import console, destinations
from fastbta.cli.compare_findings import Findings
from fastbta.cli.console import MOST_ROWS, percent, region_section, section, shortened
from fastbta.cli.destinations import COMPARISON_TABLES, SAVED_REGIONS
from fastbta.cli.flags import Plane, Report
from fastbta.comparison import Comparison
from fastbta.comparison.network import Results
from fastbta.comparison.remarks import abridged, gathered
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io.collection.graphs import Graphs
from fastbta.io.writers.read_back import SIDECAR
from fastbta.io.writers.tables import stamped, write_table
from fastbta.notices import Notice, as_flags, redirected
from fastbta.runtime import progress

OUT_FORMATS = ("csv", "json", "parquet")
CHECKPOINT = ".fastbta-resume.sqlite"
MOST_DISTANCE_ROWS = 1000
MOST_REGION_COLUMNS = 6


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
            for path in {entry.path for entry in graphs._entries}
            if path
            and (path.name in earlier or path.name in planned)
            and destinations.is_same_file(path.parent, folder)
        }
        results = {path for path in clashes if path.name in earlier}
        for name in planned:
            destinations.check_file(
                folder / name, "--out", [*map(str, clashes - results), *other_inputs]
            )
        return graphs[np.array([entry.path not in results for entry in graphs._entries], bool)]

    def write(
        self,
        findings: Findings,
        source: dict[str, Any],
        failures: dict[str, str],
        other_inputs: list[str],
    ) -> None:
        """Write everything that was asked for, and say where."""
        comparison = findings.comparison
        if self.out:
            record = _record(comparison, source, failures) | _footnotes(comparison)
            with progress.task("Writing the tables"):
                names = self._write_tables(self.out, findings, record)
            console.notice(f"wrote {', '.join(names)} in {self.out}")
            destinations.clear_earlier_run(self.out, names, other_inputs)
        if self.report:
            asked = {"test": findings.test, "span": findings.span, "plane": self.plane}
            destinations.write_report(comparison, self.report, source, left_out=failures, **asked)

    def _write_tables(self, out: Path, findings: Findings, record: dict[str, Any]) -> list[str]:
        import pandas as pd

        comparison, suffix = findings.comparison, self.out_format or "csv"
        frames = {"fingerprints": comparison.to_frame(), "regions": comparison.regions.to_frame()}
        if len(comparison) <= MOST_DISTANCE_ROWS:
            names = pd.Index(comparison.names)
            corner = "network" if "network" not in names else "/network"
            frames["distances"] = pd.DataFrame(comparison.distances(), names.rename(corner), names)
        else:
            console.notice(f"distances are written for up to {MOST_DISTANCE_ROWS:,} networks")
        frames |= findings.tables()
        for name, frame in frames.items():
            metadata = {"table": name, **record, **findings.settings(name)}
            write_table(frame, out / f"{name}.{suffix}", metadata=metadata)
        comparison.regions.save(out / SAVED_REGIONS)
        return [*(f"{name}.{suffix}" for name in frames), SAVED_REGIONS]


def summary_lines(findings: Findings, results: list[Results]) -> Iterator[str]:
    """How far to trust it, the regions, the first networks' shares in them, and the findings."""
    comparison = findings.comparison
    regions, shares = comparison.regions, comparison.fingerprints
    yield f"{counted(len(comparison), 'network')}, {counted(len(regions), 'motif region')}"
    yield from _trust(comparison, results)
    yield from _nodes(comparison)
    words = [*regions.descriptions, "regular nodes"]
    rows = list(zip([*regions.names, "NO"], shares.mean(axis=0), words, strict=True))
    yield from region_section("Regions", "mean share", rows)

    names = [*regions.names[:MOST_REGION_COLUMNS], "NO"]
    counts = np.column_stack([comparison.n_nodes, comparison.n_edges, comparison.w, comparison.k])
    table = [["network", "nodes", "links", "w", "k", *names]]
    for name, sizes, row in zip(comparison.titles[:MOST_ROWS], counts, shares, strict=False):
        percents = map(percent, [*row[: len(names) - 1], row[-1]])
        label = name if comparison.times is not None else shortened(name)
        table.append([label, *(f"{size:,}" for size in sizes), *percents])
    yield from section("Fingerprints", table, "<".ljust(len(table[0]), ">"), len(comparison))
    if (n_left_out := len(regions) - MOST_REGION_COLUMNS) > 0:
        yield f"  Left out: {counted(n_left_out, 'region')} after {names[-2]}; --out writes all."
    yield from findings.lines()


def _nodes(comparison: Comparison) -> Iterator[str]:
    """A node that is in several networks counts once."""
    ends = dict.fromkeys(f"{size:,}" for size in (min(comparison.n_nodes), max(comparison.n_nodes)))
    n_different = 0 if comparison.labels is None else len(comparison.labels)
    in_all = f", {n_different:,} different in all" if n_different > comparison.n_nodes.min() else ""
    yield f"Nodes: {' to '.join(ends)} in each network{in_all}."


def _trust(comparison: Comparison, results: list[Results]) -> Iterator[str]:
    """The variance that the networks' own analyses kept, and how many of them need care."""
    kept = [result.explained.item() for result in results]
    if ends := dict.fromkeys(map(caveats.variance_text, comparison._explained)):
        yield f"Variance kept: {' to '.join(ends)}."
    of_all = f"of {counted(len(results), 'network')}"
    if n_low := sum(map(caveats.is_low, kept)):
        yield f"  {caveats.low_variance(f' in {n_low:,} {of_all}').spelled(as_flags)}"
    if n_narrow := sum(caveats.is_narrow(result.margins.item()) for result in results):
        yield f"  {caveats.narrow_margin(f' in {n_narrow:,} {of_all}').spelled(as_flags)}"
    of_reading = [result.origins[0].warnings for result in results]
    messages = comparison._pitfalls + gathered(comparison.titles, of_reading)
    yield from (f"  {message.spelled(as_flags)}" for message in abridged(messages, "warning"))


def summary_record(
    findings: Findings, source: dict[str, Any], failures: dict[str, str]
) -> dict[str, Any]:
    """What `--json` prints. Lists about the networks are in the order of `networks`."""
    comparison = findings.comparison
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
    record = _record(comparison, source, failures) | results | _footnotes(comparison)
    return stamped(record | findings.record())


def _record(
    comparison: Comparison, source: dict[str, Any], failures: dict[str, str]
) -> dict[str, Any]:
    failed = [{"network": name, "error": cause} for name, cause in failures.items()]
    return {"reading": source, "options": comparison.regions.options, "failed": failed}


def _footnotes(comparison: Comparison) -> dict[str, Any]:
    """What every record ends with, as those of an analysis do."""

    def listed(remarks: tuple[Notice, ...]) -> list[dict[str, Any]]:
        return [{"message": remark, "networks": remark.networks} for remark in remarks]

    return {
        "cc2_seed": comparison.regions._provenance.measuring.cc2_seed,
        "warnings": listed(comparison.warnings),
        "notices": listed(comparison.notices),
    }
