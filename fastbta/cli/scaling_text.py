"""A scaling study as the terminal shows it."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from fastbta.cli import console
from fastbta.display import counted
from fastbta.studies.exponents import is_above_limit
from fastbta.studies.record import ScalingStudy
from fastbta.studies.scaling import AS_GIVEN


def study_lines(study: ScalingStudy) -> Iterator[str]:
    """The exponents and speed-ups of each part, the machine, and the verdict."""
    for part, timings in study.timings.groupby("part", sort=False):
        yield from _exponent_lines(study.exponents[study.exponents["part"] == part], timings)
        if timings["threads"].nunique() > 1:
            yield from _speedup_lines(timings)
    yield f"On {study.machine['processor']}, with {counted(study.machine['usable_cores'], 'core')}."
    yield from _verdict(study)


def _by_model(table: pd.DataFrame, texts: list[str], detail: str) -> list[str]:
    """A row for each step and `detail`, and a column for each model."""
    rows: dict[tuple[str, str], list[str]] = {}
    for step, value, text in zip(table["step"], table[detail], texts, strict=True):
        label = counted(value, "thread") if detail == "threads" else value
        rows.setdefault((step, label), []).append(text)
    steps, header = list(table["step"].unique()), ("", "", *table["model"].unique())
    body = [(*key, *rows[key]) for key in sorted(rows, key=lambda key: steps.index(key[0]))]
    return [*console.columns([header, *body], "<<".ljust(len(header), ">")), ""]


def _exponent_lines(fits: pd.DataFrame, timings: pd.DataFrame) -> Iterator[str]:
    first, last = timings["n_nodes"].agg(["min", "max"])
    ends = timings.groupby("model", sort=False)["n_nodes"].max()
    stops = "".join(f" ({model} to {size:,})" for model, size in ends.items() if size < last)
    yield f"{fits['part'].iloc[0]}: α in time ∝ n^α, from {first:,} to {last:,} nodes{stops}"
    texts = list(map(_fit, fits["alpha"], fits["high"]))
    yield from _by_model(fits, texts, "threads" if fits["threads"].max() > 1 else "links")


def _fit(alpha: float, high: float) -> str:
    return f"{alpha:.2f} ± {high - alpha:.2f}"


def _speedup_lines(timings: pd.DataFrame) -> Iterator[str]:
    size, fewest = timings["n_nodes"].max(), timings["threads"].min()
    rows = timings[(timings["n_nodes"] == size) & (timings["threads"] > fewest)]
    yield f"Speed-up (and efficiency) against {counted(fewest, 'thread')}, at {size:,} nodes"
    texts = [f"{it['speedup']:.2f}x ({it['efficiency']:.0%})" for it in rows.to_dict("records")]
    yield from _by_model(rows, texts, "threads")


def _verdict(study: ScalingStudy) -> Iterator[str]:
    fits = study.exponents
    for fit in fits[is_above_limit(fits)].to_dict("records"):
        yield f"FAILED: {_curve(fit)} has α = {fit['alpha']:.3f}; its limit is {fit['limit']:g}"
    passed = ["is above its limit"] if fits["limit"].notna().any() else []
    if "risen" in fits:
        passed.append("has risen since the baseline")
        for fit in fits[fits["risen"]].to_dict("records"):
            now, then = (
                _fit(fit["alpha"], fit["high"]),
                _fit(fit["baseline_alpha"], fit["baseline_high"]),
            )
            yield f"FAILED: {_curve(fit)} has α = {now}; in the baseline it had {then}"
    if not passed and study.settings["quick"]:
        yield "A trial run: these exponents are rough, and none was judged."
    elif not passed:
        yield "These exponents have no limit, so none was judged."
    elif study.failures.empty:
        yield f"Passed: no exponent {' or '.join(passed)}."


def _curve(fit: dict[Any, Any]) -> str:
    threads = f", {fit['threads']} threads" if fit["threads"] > 1 else ""
    links = "" if fit["links"] == AS_GIVEN else f" at {fit['links']}"
    return f"{fit['step']} on {fit['model']}{links} ({fit['part']}{threads})"
