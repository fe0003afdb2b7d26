"""The figure of the scaling study. It needs the extra `viz`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fastbta.studies.scaling import CONFIDENCE, RMAT, ScalingResult
from fastbta.viz import colours

MARKERS = {"ER": "o", "WS": "s", "BA": "^", RMAT: "D"}
COLUMN_INCHES, HEIGHT_INCHES = 4.4, 7.4
STEP_WIDTH = 0.7  # of the room between two steps on the axis


def plot_study(study: ScalingResult) -> Figure:
    """A column for each part: the times above, and their exponents against the limit below."""
    parts = study.timings["part"].unique()
    steps = study.timings["step"].unique()
    palette = dict(zip(steps, colours.of_motifs(range(len(steps))), strict=True))
    figure = Figure((COLUMN_INCHES * len(parts), HEIGHT_INCHES), layout="constrained")
    for part, (above, below) in zip(
        parts, figure.subplots(2, len(parts), squeeze=False).T, strict=True
    ):
        _draw_times(study.timings[study.timings["part"] == part], palette, above)
        _draw_exponents(study.exponents[study.exponents["part"] == part], palette, below)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    keys = [Line2D([], [], color=colour, label=step) for step, colour in palette.items()] + [
        Line2D([], [], color=colours.INK, linestyle="none", marker=MARKERS[model], label=model)
        for model in study.timings["model"].unique()
    ]
    n_columns = min(len(keys), 4 * len(parts))
    figure.legend(handles=keys, loc="outside lower center", ncols=n_columns, frameon=False)
    return figure


def _draw_times(timings: pd.DataFrame, palette: dict[str, str], ax: Axes) -> None:
    """Of several densities only the middle one, which keeps the curves apart."""
    settings = timings["links"].unique()
    shown = settings[len(settings) // 2]
    for (step, model), curve in timings[timings["links"] == shown].groupby(["step", "model"]):
        style = {"color": palette[str(step)], "marker": MARKERS[str(model)]}
        ax.loglog(curve["n_nodes"], curve["seconds"], linewidth=1, markersize=3, **style)
    ax.set(xlabel="nodes", ylabel="seconds per network")
    ax.set_title(f"{timings['part'].iloc[0]}: {shown}", loc="left", fontweight="bold")
    sizes = timings["n_nodes"].unique()[::3].tolist()
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.minorticks_off()


def _draw_exponents(exponents: pd.DataFrame, palette: dict[str, str], ax: Axes) -> None:
    steps = exponents["step"].unique()
    for place, step in enumerate(steps):
        fits = exponents[exponents["step"] == step].sort_values("links", kind="stable")
        across = place + STEP_WIDTH * np.linspace(-0.5, 0.5, len(fits))
        ax.vlines(across, fits["low"], fits["high"], color=palette[step], linewidth=1)
        for model, marker in MARKERS.items():
            chosen = (fits["model"] == model).to_numpy()
            ax.scatter(across[chosen], fits["alpha"][chosen], 14, palette[step], marker=marker)
    for limit in exponents["limit"].dropna().unique():
        models = exponents.loc[exponents["limit"] == limit, "model"].unique()
        label = f"limit for {', '.join(models)}"
        line = ax.axhline(limit, color=colours.GUIDE, linestyle="--", linewidth=1, label=label)
        ax.legend(handles=[line], loc="lower left", frameon=False, fontsize="small")
    ax.set_xticks(range(len(steps)), steps)
    highest = exponents[["alpha", "limit"]].max().max()
    ax.set_ylim(min(0, exponents["alpha"].min()), highest + 0.5)  # noise can make intervals vast
    ax.set_ylabel(f"α with its {CONFIDENCE:.0%} interval")
    if exponents["links"].nunique() > 1:
        ax.set_xlabel("density rises from left to right in each group")
