"""The figure of the scaling study. It needs the extra `viz`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fastbta.display import counted
from fastbta.studies.exponents import CONFIDENCE
from fastbta.viz import colours

MARKERS = {"ER": "o", "WS": "s", "BA": "^", "R-MAT": "D"}
PANEL_INCHES = np.array([4.4, 3.7])
MOST_TICKS = 4
STEP_WIDTH = 0.7  # of the room between two steps on the axis


def plot_study(timings: pd.DataFrame, exponents: pd.DataFrame) -> Figure:
    """For each part its times, their exponents against the limit, and any speed-up by threads."""
    parts, steps, threads = (timings[name].unique() for name in ("part", "step", "threads"))
    palette = dict(zip(steps, colours.of_motifs(range(len(steps))), strict=True))
    n_panels = 3 if len(threads) > 1 else 2
    across, down = (len(parts), n_panels) if len(parts) > 1 else (n_panels, 1)
    figure = Figure(tuple(PANEL_INCHES * (across, down)), layout="constrained")
    panels = figure.subplots(down, across, squeeze=False).T.reshape(len(parts), n_panels)
    for part, (times_ax, exponents_ax, *speedup_ax) in zip(parts, panels, strict=True):
        own = timings[timings["part"] == part]
        _draw_times(own, palette, times_ax)
        _draw_exponents(exponents[exponents["part"] == part], palette, exponents_ax)
        for ax in speedup_ax:
            _draw_speedups(own, palette, ax)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    keys = [Line2D([], [], color=colour, label=_text(step)) for step, colour in palette.items()] + [
        Line2D(
            [], [], color=colours.INK, linestyle="none", marker=_marker(model), label=_text(model)
        )
        for model in timings["model"].unique()
    ]
    n_columns = min(len(keys), 4 * across)
    figure.legend(handles=keys, loc="outside lower center", ncols=n_columns, frameon=False)
    return figure


def _marker(model: object) -> str:
    return MARKERS.get(str(model), "o")


def _text(name: str) -> str:
    """Matplotlib takes dollars for a formula, and hides a label that starts with an underscore."""
    return name.replace("$", r"\$").lstrip("_")


def _draw_times(timings: pd.DataFrame, palette: dict[str, str], ax: Axes) -> None:
    """Of several densities only the middle one, which keeps the curves apart."""
    settings, fewest, most = timings["links"].unique(), *timings["threads"].agg(["min", "max"])
    shown = settings[len(settings) // 2]
    chosen = timings[(timings["links"] == shown) & timings["threads"].isin([fewest, most])]
    for (step, model, threads), curve in chosen.groupby(["step", "model", "threads"]):
        style: dict[str, Any] = {
            "color": palette[str(step)],
            "marker": _marker(model),
            "markersize": 3,
        }
        line = "-" if threads == fewest else "--"
        ax.loglog(curve["n_nodes"], curve["seconds"], linewidth=1, linestyle=line, **style)
    if most > fewest:
        style = {"color": colours.INK, "linewidth": 1}
        keys = [
            Line2D([], [], linestyle="-", label=counted(fewest, "thread"), **style),
            Line2D([], [], linestyle="--", label=counted(most, "thread"), **style),
        ]
        ax.legend(handles=keys, frameon=False, fontsize="small")
    ax.set(xlabel="nodes", ylabel="seconds per network")
    ax.set_title(f"{timings['part'].iloc[0]}: {shown}", loc="left", fontweight="bold")
    sizes = timings["n_nodes"].unique().tolist()
    sizes = sizes[:: -(-len(sizes) // MOST_TICKS)]
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.tick_params(which="minor", bottom=False, labelbottom=False)


def _draw_exponents(exponents: pd.DataFrame, palette: dict[str, str], ax: Axes) -> None:
    steps, keys = exponents["step"].unique(), list[Artist]()
    for place, step in enumerate(steps):
        fits = exponents[exponents["step"] == step].sort_values(["links", "threads"], kind="stable")
        across = place + STEP_WIDTH * ((np.arange(len(fits)) + 0.5) / len(fits) - 0.5)
        if "risen" in fits and fits["baseline_high"].notna().any():
            ends = fits["baseline_low"], fits["baseline_high"]
            style: dict[str, Any] = {
                "color": colours.GUIDE,
                "linewidth": 6,
                "alpha": 0.4,
                "label": "baseline",
            }
            keys = [ax.vlines(across, *ends, **style)]
        ax.vlines(across, fits["low"], fits["high"], color=palette[step], linewidth=1)
        for model in fits["model"].unique():
            chosen = (fits["model"] == model).to_numpy()
            ax.scatter(
                across[chosen], fits["alpha"][chosen], 14, palette[step], marker=_marker(model)
            )
    for limit in exponents["limit"].dropna().unique():
        models = exponents.loc[exponents["limit"] == limit, "model"].unique()
        label = f"limit for {', '.join(models)}"
        keys += [ax.axhline(limit, color=colours.GUIDE, linestyle="--", linewidth=1, label=label)]
    if keys:
        ax.legend(handles=keys, loc="lower left", frameon=False, fontsize="small")
    ax.set_xticks(range(len(steps)), list(map(_text, steps)))
    ax.set_xlim(-0.5, len(steps) - 0.5)
    shown = exponents.filter(["alpha", "limit", "baseline_alpha"]).fillna(0).to_numpy()
    ax.set_ylim(min(0, shown.min()), shown.max() + 0.5)  # noise can make intervals vast
    ax.set_ylabel(f"α with its {CONFIDENCE:.0%} interval")
    for column, words in ("links", "density rises"), ("threads", "threads rise"):
        if exponents[column].nunique() > 1:
            ax.set_xlabel(f"{words} from left to right in each group")


def _draw_speedups(timings: pd.DataFrame, palette: dict[str, str], ax: Axes) -> None:
    largest = timings[timings["n_nodes"] == timings["n_nodes"].max()]
    threads = largest["threads"].unique()
    ax.plot(threads, threads / threads[0], ":", color=colours.GUIDE, label="100% efficiency")
    for (step, model), curve in largest.groupby(["step", "model"]):
        style: dict[str, Any] = {
            "color": palette[str(step)],
            "marker": _marker(model),
            "markersize": 3,
        }
        ax.plot(curve["threads"], curve["speedup"], linewidth=1, **style)
    ax.legend(frameon=False, fontsize="small")
    ax.set_xscale("log", base=2)
    ax.set_yscale("log", base=2)
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set_xticks(threads, list(map(str, threads)))
    ax.minorticks_off()
    ax.set(xlabel="threads", ylabel=f"speed-up at {largest['n_nodes'].iloc[0]:,} nodes")
