"""Panels drawn with Matplotlib. No global setting is changed, and the user's fonts apply."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as MatplotlibAxis
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from fastbta.viz.marks import (
    NO_PICTURE,
    NUDGES,
    Axis,
    Boxes,
    Discs,
    Dots,
    Key,
    Lines,
    Mark,
    Notes,
    Panel,
    Picture,
    Ramp,
)

SHEET_INCHES = (13.0, 8.2)
SHEET_COLUMNS = 6
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def draw(panel: Panel, ax: Axes) -> Axes:
    """Draw `panel` on `ax`."""
    if panel.x.is_log:
        ax.set_xscale("log")
    for layer, mark in enumerate(panel.marks):
        _draw_mark(mark, ax, 1 + layer / len(panel.marks))
    ax.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    _label_axis(panel.x, ax.xaxis)
    _label_axis(panel.y, ax.yaxis)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines["bottom"].set_visible(not panel.x.is_hidden)
    ax.spines["left"].set_visible(not panel.y.is_hidden)
    ax.set_title(panel.title, loc="left", fontsize="medium", fontweight="bold", **PLAIN)
    if panel.ramp:
        _draw_ramp(panel.ramp, ax)
    if panel.keys:
        _draw_legend(panel, ax)
    return ax


def draw_sheet(sheet: Sequence[Mapping[str, Panel]], figure: Figure) -> Figure:
    """Draw rows of lettered panels. A legend that has been given once is not repeated."""
    grid = figure.add_gridspec(len(sheet), SHEET_COLUMNS, wspace=0.12, hspace=0.05)
    letters, legends = iter(ascii_lowercase), set()
    for level, row in enumerate(sheet):
        span = SHEET_COLUMNS // len(row)
        for place, panel in enumerate(row.values()):
            legend = tuple(key.text for key in panel.keys)
            title, keys = f"{next(letters)}  {panel.title}", () if legend in legends else panel.keys
            legends.add(legend)
            ax = figure.add_subplot(grid[level, span * place : span * (place + 1)])
            draw(replace(panel, title=title, keys=keys), ax)
    return figure


def legend_columns(keys: Sequence[Key], inches: float) -> int:
    """How many columns of these keys fit in a width."""
    letter = 0.48 * rcParams["font.size"] / 72
    longest = max((len(key.text) for key in keys), default=0)
    return max(1, int(inches / letter / (longest + 4)))


def _draw_legend(panel: Panel, ax: Axes) -> None:
    """Under the axis, where it covers no data."""
    lines = 0 if panel.x.is_hidden else 1.5 if panel.x.ticks == {} else 3
    drop = ScaledTranslation(0, -lines * rcParams["font.size"] / 72, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        [_handle(key) for key in panel.keys],
        [""] * len(panel.keys),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + drop,
        ncols=legend_columns(panel.keys, 1.15 * ax.bbox.width / ax.figure.dpi),
        frameon=False,
        fontsize="small",
        handlelength=1.3,
        handletextpad=0.3,
        columnspacing=0.9,
        labelspacing=0.3,
    )
    for text, key in zip(legend.get_texts(), panel.keys, strict=True):
        text.set(text=key.text, **PLAIN)


def _handle(key: Key) -> Artist:
    if key.shape == "dot":
        return Line2D([], [], color=key.colour, marker="o", markersize=5, linestyle="none")
    if key.shape == "box":
        return Patch(color=key.colour)
    return Line2D([], [], color=key.colour, linestyle=key.shape, linewidth=1.2)


def _label_axis(axis: Axis, drawn: MatplotlibAxis) -> None:
    drawn.set_label_text(axis.label, **PLAIN)
    drawn.set_tick_params(labelsize="small")
    if axis.ticks is not None:
        # Ticks that Matplotlib makes later forget PLAIN, but never an escape.
        texts = [text.replace("$", r"\$") for text in axis.ticks.values()]
        drawn.set_ticks(list(axis.ticks), texts, usetex=False, parse_math=True)


def _draw_ramp(ramp: Ramp, ax: Axes) -> None:
    scale = ScalarMappable(Normalize(0, ramp.high), ramp.colour_map)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.02, 0, 0.035, 1)))
    bar.set_label(ramp.label, fontsize="small", **PLAIN)
    bar.ax.tick_params(labelsize="small")
    bar.ax.spines["outline"].set_visible(False)


def _draw_mark(mark: Mark, ax: Axes, layer: float) -> None:
    match mark:
        case Dots() if len(mark.x):
            fills, edges = mark.colours, mark.edge or "none"
            ax.scatter(
                mark.x,
                mark.y,
                s=mark.size**2,
                facecolors="none" if mark.is_hollow else fills,
                edgecolors=fills if mark.is_hollow else edges,
                linewidths=1.2 if mark.is_hollow else 0.5,
                zorder=layer,
            )
        case Lines() if len(mark.paths):
            style: dict[str, Any] = {"linewidths": mark.width, "linestyles": mark.dash}
            ax.add_collection(
                LineCollection(mark.paths, colors=mark.colours, zorder=layer, **style)
            )
        case Discs() if len(mark.x):
            ax.add_collection(_discs(mark, ax, layer))
        case Boxes() if mark.colours:
            across = np.column_stack((mark.left, mark.right, mark.right, mark.left))
            up = np.column_stack((mark.bottom, mark.bottom, mark.top, mark.top))
            corners = list(np.dstack((across, up)))
            style = {"linewidths": 0, "antialiased": False}  # no seams between boxes that touch
            ax.add_collection(
                PolyCollection(corners, facecolors=mark.colours, zorder=layer, **style)
            )
        case Picture() if mark is not NO_PICTURE:
            ax.imshow(
                mark.pixels,
                extent=mark.extent,
                origin="lower",
                aspect="auto",
                interpolation="bilinear" if mark.is_smooth else "none",
                zorder=layer,
            )
        case Notes():
            for note in mark.notes:
                ax.annotate(
                    note.text,
                    (note.x, note.y),
                    (NUDGES[note.align], mark.rise),
                    textcoords="offset points",
                    ha=note.align,
                    va="center",
                    color=note.colour,
                    fontsize="small",
                    fontweight="bold" if mark.is_bold else "normal",
                    **PLAIN,
                ).set_in_layout(False)


def _discs(mark: Discs, ax: Axes, layer: float) -> EllipseCollection:
    diameters = np.full(len(mark.x), 2 * mark.radius)
    return EllipseCollection(
        diameters,
        diameters,
        np.zeros(len(mark.x)),
        units="xy",
        offsets=np.column_stack((mark.x, mark.y)),
        offset_transform=ax.transData,
        facecolors=mark.colours,
        edgecolors=mark.colours,
        linewidths=mark.outline,
        zorder=layer,
    )
