"""`fastbta experiments`."""

from collections.abc import Sequence
from statistics import fmean
from typing import Annotated

import typer

from fastbta import checks
from fastbta.cli import console
from fastbta.cli.flags import Json
from fastbta.io.writers.tables import stamped


def experiments(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[A|B|C|D]...", help="The experiments to run. Default: all."),
    ] = None,
    *,
    seeds: Annotated[int, typer.Option(metavar="N", help="Run with seeds 0 to N - 1.")] = 8,
    json: Json = False,
) -> None:
    """Rerun the paper's experiments A-D, and print our figures beside its own."""
    from fastbta.studies.experiments import EXPERIMENTS, replicate

    asked = {checks.one_of("an experiment", name.upper(), EXPERIMENTS) for name in names or ()}
    all_seeds = range(checks.whole_number("--seeds", seeds, least=1))
    results = {name: replicate(name, all_seeds) for name in sorted(asked or EXPERIMENTS)}
    if json:
        records = [
            {"experiment": name, **one._asdict(), "mean": fmean(one.values)}
            for name, replications in results.items()
            for one in replications
        ]
        console.say_json(stamped({"seeds": list(all_seeds), "findings": records}))
        return
    for name, replications in results.items():
        rows = [(one.quantity, one.paper, *_ours(one.values)) for one in replications]
        n_runs = len(replications[0].values)
        header = "", "paper", "ours", f"range of {n_runs} seeds" if n_runs > 1 else ""
        table = console.columns([header, *rows], "<>><")
        console.say(f"{name}: {EXPERIMENTS[name].title}", *table, "")
    console.say("E, the time that each measure takes, is part of `fastbta scaling`.")


def _ours(values: Sequence[float]) -> tuple[str, str]:
    spread = f"{_short(min(values))} to {_short(max(values))}" if len(values) > 1 else ""
    return _short(fmean(values)), spread


def _short(value: float) -> str:
    return f"{round(value, 2 if abs(value) < 10 else 1):g}"
