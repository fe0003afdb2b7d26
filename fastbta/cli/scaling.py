"""`fastbta scaling`."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fastbta
from fastbta import checks
from fastbta.cli import console, destinations
from fastbta.cli.first_run import compiling_ahead
from fastbta.cli.flags import Json, ReadFlags, in_panel
from fastbta.errors import InputError
from fastbta.io.writers.tables import json_rows, stamped
from fastbta.storage.atomic import atomic

if TYPE_CHECKING:
    from fastbta.studies.record import ScalingStudy

FAILED = 1
PLOT_SUFFIXES = (".png", ".svg", ".pdf")

_own = in_panel("A study of your own")
Files = Annotated[
    list[str] | None,
    typer.Argument(metavar="FILE...", help="Networks of growing size, in place of a model."),
]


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
    baseline: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Fail if an exponent has risen since this earlier --out."),
    ] = None
    family: Annotated[str | None, _own("--family", "MODEL", "ER, WS, BA or R-MAT.")] = None
    sizes: Annotated[
        list[str] | None, _own("--sizes", "N,N,N", "Numbers of nodes, such as 1e4,1e5,1e6.")
    ] = None
    steps: Annotated[
        list[str] | None, _own("--steps", "NAMES", "With commas: measures, density or analyze.")
    ] = None
    threads: Annotated[
        list[str] | None, _own("--threads", "N,N", "Numbers of threads to try. Default: 1.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Those of `scaling_study`, all but `family`."""
        return {
            "sizes": self.sizes and list(map(_number, _items(self.sizes))),
            "steps": self.steps and _items(self.steps),
            "threads": self.threads and list(map(_number, _items(self.threads))),
            "seed": checks.whole_number("--seed", self.seed),
            "baseline": self.baseline,
            "parts": self.part,
            "quick": self.quick,
            "slow_control": self.slow_control,
        }


def _items(texts: list[str]) -> list[str]:
    return " ".join(texts).replace(",", " ").split()


def _number(text: str) -> int | str:
    """Text that is no whole number stays as it is, for the study to refuse."""
    try:
        return int(float(text)) if float(text).is_integer() else text
    except ValueError:
        return text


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

    def write(self, study: ScalingStudy) -> None:
        """Write everything that was asked for, and say where."""
        if self.out:
            study.save(self.out)
        for path in self._tables().values():
            console.notice(f"wrote {path}")
        if self.plot:
            with atomic(self.plot) as file:
                study.plot().savefig(file, format=self.plot.suffix[1:].lower(), dpi=120)
            console.notice(f"wrote {self.plot}")

    def _tables(self) -> dict[str, Path]:
        from fastbta.studies.record import table_paths

        return table_paths(self.out) if self.out else {}


def scaling(
    files: Files = None, *, plan: Plan, outputs: Outputs, reading: ReadFlags, json: Json = False
) -> None:
    """Fit how each measure's time grows with the network; exit 1 if it grows too fast.

    The standard study takes minutes. Any study needs a quiet machine.
    """
    from fastbta.cli.scaling_text import study_lines
    from fastbta.studies.record import record_of

    if files and plan.family:
        raise InputError("give either FILEs or --family")
    if reading.keywords() and not files:
        raise InputError("the flags for reading need FILEs to read")
    outputs.check()
    family = (reading.graph(file, None) for file in files) if files else plan.family
    with compiling_ahead(threads=1):  # other processes would spoil the times
        study = fastbta.scaling_study(family, **plan.keywords())
    outputs.write(study)
    if json:
        names = "exponents", "timings", "failures"
        tables = {name: json_rows(getattr(study, name)) for name in names}
        console.say_json(stamped(study.settings | tables | record_of(study)))
    else:
        console.say(*study_lines(study))
    if len(study.failures):
        raise typer.Exit(FAILED)
