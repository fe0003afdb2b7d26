"""`fastbta scaling`."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fastbta import checks
from fastbta.cli import console, destinations
from fastbta.cli.flags import Json
from fastbta.errors import InputError
from fastbta.io.writers.tables import stamped, write_table
from fastbta.storage.atomic import atomic

if TYPE_CHECKING:
    from fastbta.studies.scaling import Part, ScalingResult

ABOVE_LIMIT = 1
PLOT_SUFFIXES = (".png", ".svg", ".pdf")
TABLES = ("exponents", "timings")


@dataclass(frozen=True)
class Plan:
    """What to time."""

    part: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Only this part: published, dense, sparse, or the extra part hubs. Repeatable.",
        ),
    ] = None
    quick: Annotated[
        bool, typer.Option("--quick", help="Small networks, and no limits: a trial run.")
    ] = False
    slow_control: Annotated[
        bool,
        typer.Option("--slow-control", help="Time a function that is slow on purpose, and fail."),
    ] = False
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the networks.")] = 0

    def parts(self) -> list[Part]:
        from fastbta.studies.scaling import FULL, FULL_EXTRAS, QUICK, QUICK_EXTRAS, SLOW_CONTROL

        if self.quick and self.slow_control:
            raise InputError("--quick sets no limit for --slow-control to break; give one of them")
        parts = [*(SLOW_CONTROL if self.slow_control else QUICK if self.quick else FULL)]
        if self.part and not self.slow_control:
            parts += QUICK_EXTRAS if self.quick else FULL_EXTRAS
        names = [part.name for part in parts]
        asked = [checks.one_of("--part", name, names) for name in self.part or names]
        return [part for part in parts if part.name in asked]


@dataclass(frozen=True)
class Outputs:
    """The files to write."""

    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write exponents.csv and timings.csv into this folder."),
    ] = None
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=f"Draw the study: {', '.join(PLOT_SUFFIXES)}."),
    ] = None

    def check(self) -> None:
        """Refuse now whatever would fail after the work."""
        for path in self._tables().values():
            destinations.check_file(path, "--out")
        if self.plot:
            checks.one_of("the ending of --plot", self.plot.suffix.lower(), PLOT_SUFFIXES)
            destinations.check_file(self.plot, "--plot")
            importlib.import_module("fastbta.viz")  # which names the extra, if that is missing

    def write(self, study: ScalingResult, record: dict[str, Any]) -> None:
        """Write everything that was asked for, and say where."""
        for name, path in self._tables().items():
            write_table(getattr(study, name), path, metadata={"table": name, **record})
            console.notice(f"wrote {path}")
        if self.plot:
            from fastbta.studies.scaling_plot import plot_study

            with atomic(self.plot) as file:
                plot_study(study).savefig(file, format=self.plot.suffix[1:].lower(), dpi=120)
            console.notice(f"wrote {self.plot}")

    def _tables(self) -> dict[str, Path]:
        return {name: self.out / f"{name}.csv" for name in TABLES} if self.out else {}


def scaling(*, plan: Plan, outputs: Outputs, json: Json = False) -> None:
    """Fit how each measure's time grows with the network; exit 1 if it grows too fast.

    The whole study takes minutes, and needs a quiet machine.
    """
    from fastbta.studies.scaling import run_study

    parts, seed = plan.parts(), checks.whole_number("--seed", plan.seed)
    outputs.check()
    study = run_study(parts, seed=seed)
    record = {"seed": seed, "quick": plan.quick, "slow_control": plan.slow_control}
    outputs.write(study, record)
    if json:
        tables = {name: _rows(getattr(study, name)) for name in (*TABLES, "failures")}
        console.say_json(stamped(record | tables))
    else:
        console.say(
            *(line for part in parts for line in _exponent_lines(part, study)),
            *_verdict(study, plan.quick),
        )
    if len(study.failures):
        raise typer.Exit(ABOVE_LIMIT)


def _rows(table: Any) -> list[dict[str, Any]]:
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def _exponent_lines(part: Part, study: ScalingResult) -> Iterator[str]:
    fits = study.exponents[study.exponents["part"] == part.name]
    texts: dict[tuple[str, str], list[str]] = {}
    for fit in fits.to_dict("records"):
        text = f"{fit['alpha']:.2f} ± {fit['high'] - fit['alpha']:.2f}"
        texts.setdefault((fit["step"], fit["links"]), []).append(text)
    steps = list(fits["step"].unique())
    rows = [(*key, *texts[key]) for key in sorted(texts, key=lambda key: steps.index(key[0]))]
    header = "", "", *fits["model"].unique()
    first, last = part.sizes[0], part.sizes[-1]
    stops = "".join(f" ({model} to {size:,})" for model, size in part.stops.items() if size < last)
    yield f"{part.name}: α in time ∝ n^α, from {first:,} to {last:,} nodes{stops}"
    yield from console.columns([header, *rows], "<<".ljust(len(header), ">"))
    yield ""


def _verdict(study: ScalingResult, is_trial: bool) -> Iterator[str]:
    for fit in study.failures.to_dict("records"):
        curve = f"{fit['step']} on {fit['model']} at {fit['links']} ({fit['part']})"
        yield f"FAILED: {curve} has α = {fit['alpha']:.3f}; its limit is {fit['limit']:g}"
    if is_trial:
        yield "A trial run: these exponents are rough, and none was judged."
    elif study.exponents["limit"].isna().all():
        yield "These exponents have no limit, so none was judged."
    elif study.failures.empty:
        yield "Passed: no exponent is above its limit."
