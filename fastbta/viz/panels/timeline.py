"""A series of networks: w, k and the motif shares over time, or in the order given."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates
from numpy.typing import NDArray

from fastbta.comparison import Comparison
from fastbta.viz import colours
from fastbta.viz.layers import (
    Axis,
    Boxes,
    Dots,
    Layer,
    LegendEntry,
    Lines,
    Panel,
    axis_around,
    round_ticks,
)
from fastbta.viz.panels import comparisons
from fastbta.viz.panels.fingerprint import NO_MEANING

QUANTITIES = ("shares", "w", "k")
MOST_STEPS = 1500
MOST_DOTTED = 60
UNIX_TIMES = (6e8, 4e9)  # seconds from 1989 to 2096; other numbers are drawn as they are


def timeline(comparison: Comparison, of: str) -> Panel:
    """One of `QUANTITIES` as a line, or a line for each region."""
    if of == "shares":
        shares, names, keys = comparisons.region_layers(comparison)
        curves = dict(zip((f"{name} (%)" for name in names), 100 * shares.T, strict=True))
        inks = [key.colour for key in keys]
        panel = _lines(comparison, "Motif shares", "share of the nodes (%)", curves, inks)
        return replace(panel, motif_legend=keys)

    if of == "k":
        title, label = "Motifs", "count"
        present = np.count_nonzero(comparison.fingerprints[:, :-1], axis=1)
        curves = {"motif groups (k)": comparison.k, "regions present": present}
    else:
        title, label = "Outliers", "nodes"
        outside = np.rint((1 - comparison.fingerprints[:, -1]) * comparison.n_nodes)
        curves = {"singular (w)": comparison.w}
        if comparison.fingerprints[:, -1].any():  # the all-nodes fingerprint has no NO
            curves["outside NO"] = outside
    inks = [colours.INK, colours.CONTOUR][: len(curves)]
    keys = [LegendEntry(name, ink, "box") for name, ink in zip(curves, inks, strict=True)]
    explanation = f"NO stands for {NO_MEANING}." if "outside NO" in curves else ""
    return replace(
        _lines(comparison, title, label, curves, inks), keys=keys, explanation=explanation
    )


def _lines(
    comparison: Comparison,
    title: str,
    label: str,
    curves: dict[str, NDArray[Any]],
    inks: list[str],
) -> Panel:
    times, x = _time_axis(comparison)
    bounds = comparisons.batch_bounds(len(times), MOST_STEPS)
    times = comparisons.batch_means(times, bounds)
    curves = {name: comparisons.batch_means(values, bounds) for name, values in curves.items()}
    top = 1.06 * max((values.max() for values in curves.values()), default=0) or 1.0
    y = Axis(label, -0.02 * top, top, round_ticks(0, top, whole=top > 3))

    # The first curves is drawn last, on top.
    paths = [np.column_stack((times, values)) for values in curves.values()][::-1]
    inks = inks[::-1]
    is_long = len(times) > MOST_DOTTED
    is_joined = not is_long or _is_series(comparison)
    dotted = np.concatenate([np.empty((0, 2)), *([] if is_long and is_joined else paths)])
    fills = np.repeat(inks, len(times))[: len(dotted)].tolist()
    sides = np.concatenate(([x.low], (times[1:] + times[:-1]) / 2, [x.high]))
    tooltips = {"network": comparisons.batch_names(comparison, bounds)} | {
        name: [f"{value:,.6g}" for value in values.round(2)] for name, values in curves.items()
    }
    layers: list[Layer] = [
        Lines(paths, inks, 1.1) if is_joined else Lines([], []),
        Dots(dotted[:, 0], dotted[:, 1], fills, 2.2 if is_long else 3.5),
        Boxes(sides[:-1], sides[1:], [y.low] * len(times), [top] * len(times), None, tooltips),
    ]
    return Panel(f"{title}{comparisons.batch_remark(bounds)}", x, y, layers)


def _is_series(comparison: Comparison) -> bool:
    """Whether lines make sense. In random order, the mean squared step is twice the variance."""
    shares = comparison.fingerprints
    steps = np.square(np.diff(shares, axis=0)).mean(axis=0).sum()
    return comparison.times is not None or bool(steps <= shares.var(axis=0).sum())


def _time_axis(comparison: Comparison) -> tuple[NDArray[np.float64], Axis]:
    if comparison.times is None:
        steps = np.arange(1.0, len(comparison.names) + 1)
        axis = axis_around("network, in the order given", steps)
        return steps, axis._replace(ticks=round_ticks(1, len(steps), whole=True))
    times = np.asarray(comparison.times)
    if times.dtype.kind == "M":
        return _date_axis("time", times)
    if UNIX_TIMES[0] <= times.min() and times.max() <= UNIX_TIMES[1]:
        return _date_axis("Unix time", (1000 * times.astype(float)).astype("datetime64[ms]"))
    return times.astype(float), axis_around("time", times)


def _date_axis(label: str, times: NDArray[Any]) -> tuple[NDArray[np.float64], Axis]:
    """Dates become Matplotlib's day numbers."""
    days = np.asarray(dates.date2num(times))
    axis = axis_around(label, days)
    locator = dates.AutoDateLocator(minticks=3, maxticks=7)
    ticks = locator.tick_values(dates.num2date(axis.low), dates.num2date(axis.high))
    ticks = [tick for tick in ticks if axis.low <= tick <= axis.high]
    formatter = dates.ConciseDateFormatter(locator)
    texts = dict(zip(ticks, formatter.format_ticks(ticks), strict=True))
    period = formatter.get_offset()
    return days, axis._replace(label=f"{label} ({period})" if period else label, ticks=texts)
