"""The Matplotlib back end. No global setting is changed, and the user's fonts apply."""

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
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from fastbta.viz.layers import (
    BACKING_OPACITY,
    NO_IMAGE,
    NUDGES,
    Axis,
    Boxes,
    ColourBar,
    Discs,
    Dots,
    Image,
    Layer,
    LegendEntry,
    Lines,
    Panel,
    Texts,
)

OVERVIEW_INCHES = (12.5, 8.4)
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_BACKING = {"facecolor": "white", "alpha": BACKING_OPACITY, "linewidth": 0, "pad": 0.6}


def draw(panel: Panel, ax: Axes) -> Axes:
    """Draw `panel` on `ax`."""
    if panel.x.is_log:
        ax.set_xscale("log")
    for index, layer in enumerate(panel.layers):
        _draw_layer(layer, ax, 1 + index / len(panel.layers))
    ax.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    _label_axis(panel.x, ax.xaxis)
    _label_axis(panel.y, ax.yaxis)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines["bottom"].set_visible(not panel.x.is_hidden)
    ax.spines["left"].set_visible(not panel.y.is_hidden)
    ax.set_title(panel.title, loc="left", fontsize="medium", fontweight="bold", **PLAIN)
    if panel.colour_bar:
        _draw_colour_bar(panel.colour_bar, ax)
    if panel.legend:
        _legend_under(ax, panel.x, panel.legend)
    return ax


def draw_overview(rows: Sequence[Mapping[str, Panel]], figure: Figure) -> Figure:
    """Draw rows of lettered panels. The legend that they share stands once, under all of them."""
    letters, shared = iter(ascii_lowercase), list[LegendEntry]()
    is_even = len({len(row) for row in rows}) == 1
    grid = figure.add_gridspec(len(rows), len(rows[0]) if is_even else 1, hspace=0.05, wspace=0.04)
    for level, row in enumerate(rows):
        # Rows of their own, if uneven: long names in one would push the panels of another aside.
        slots = grid if is_even else grid[level].subgridspec(1, len(row), wspace=0.04)
        for place, panel in enumerate(row.values()):
            shared = shared or list(panel.motif_legend)
            lettered = replace(panel, title=f"{next(letters)}  {panel.title}", motif_legend=())
            draw(lettered, figure.add_subplot(slots[level if is_even else 0, place]))
    if shared:
        is_managed = isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine)
        where = "outside lower center" if is_managed else "lower center"
        _add_legend(figure, shared, figure.get_figwidth(), loc=where)
    return figure


def legend_columns(keys: Sequence[LegendEntry], inches: float) -> int:
    """How many columns of these keys fit in a width."""
    letter = 0.44 * rcParams["font.size"] / 72
    lengths = [len(key.text) + 4 for key in keys]
    fits_one_row = sum(lengths) * letter <= inches
    return max(1, len(keys) if fits_one_row else int(inches / letter / max(lengths)))


def _legend_under(ax: Axes, x: Axis, keys: Sequence[LegendEntry]) -> None:
    """Under the axis, where it covers no data."""
    lines = 0 if x.is_hidden else 1.5 if x.ticks == {} else 3
    drop = ScaledTranslation(0, -lines * rcParams["font.size"] / 72, ax.figure.dpi_scale_trans)
    place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": ax.transAxes + drop}
    _add_legend(ax, keys, 1.15 * ax.bbox.width / ax.figure.dpi, loc="upper center", **place)


def _add_legend(
    owner: Axes | Figure, keys: Sequence[LegendEntry], inches: float, **place: Any
) -> None:
    legend = owner.legend(
        [_handle(key) for key in keys],
        [""] * len(keys),
        ncols=legend_columns(keys, inches),
        frameon=False,
        fontsize="small",
        handlelength=1.3,
        handletextpad=0.4,
        columnspacing=1.0,
        labelspacing=0.3,
        **place,
    )
    for text, key in zip(legend.get_texts(), keys, strict=True):
        text.set(text=key.text, **PLAIN)


def _handle(key: LegendEntry) -> Artist:
    if key.shape == "dot":
        return Line2D([], [], color=key.colour, marker="o", markersize=5, linestyle="none")
    if key.shape == "box":
        return Patch(color=key.colour)
    return Line2D([], [], color=key.colour, linestyle=key.shape, linewidth=1.2)


def _label_axis(axis: Axis, drawn: MatplotlibAxis) -> None:
    drawn.set_label_text(axis.label, fontsize=rcParams["axes.labelsize"], **PLAIN)
    drawn.set_tick_params(labelsize="small")
    if axis.ticks is not None:
        # Ticks that Matplotlib makes later forget PLAIN, but never an escape.
        texts = [text.replace("$", r"\$") for text in axis.ticks.values()]
        drawn.set_ticks(list(axis.ticks), texts, usetex=False, parse_math=True)


def _draw_colour_bar(colour_bar: ColourBar, ax: Axes) -> None:
    scale = ScalarMappable(Normalize(0, colour_bar.high), colour_bar.colour_map)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.02, 0, 0.035, 1)))
    bar.set_label(colour_bar.label, fontsize="small", **PLAIN)
    bar.ax.tick_params(labelsize="small")
    bar.ax.spines["outline"].set_visible(False)


def _draw_layer(layer: Layer, ax: Axes, zorder: float) -> None:
    match layer:
        case Dots() if len(layer.x):
            fills, edges = layer.colours, layer.edge or "none"
            ax.scatter(
                layer.x,
                layer.y,
                s=layer.size**2,
                facecolors="none" if layer.is_hollow else fills,
                edgecolors=fills if layer.is_hollow else edges,
                linewidths=1.2 if layer.is_hollow else 0.5,
                zorder=zorder,
            )
        case Lines() if len(layer.paths):
            style: dict[str, Any] = {"linewidths": layer.width, "linestyles": layer.dash}
            ax.add_collection(
                LineCollection(layer.paths, colors=layer.colours, zorder=zorder, **style)
            )
        case Discs() if len(layer.x):
            ax.add_collection(_discs(layer, ax, zorder))
        case Boxes() if layer.colours:
            across = np.column_stack((layer.left, layer.right, layer.right, layer.left))
            up = np.column_stack((layer.bottom, layer.bottom, layer.top, layer.top))
            corners = list(np.dstack((across, up)))
            style = {"linewidths": 0.2, "edgecolors": "face"}  # hides the seams between boxes
            ax.add_collection(
                PolyCollection(corners, facecolors=layer.colours, zorder=zorder, **style)
            )
        case Image() if layer is not NO_IMAGE:
            ax.imshow(
                layer.pixels,
                extent=layer.extent,
                origin="lower",
                aspect="auto",
                interpolation="bilinear" if layer.is_smooth else "none",
                zorder=zorder,
            )
        case Texts():
            for note in layer.texts:
                ax.annotate(
                    note.text,
                    (note.x, note.y),
                    (NUDGES[note.align], layer.rise),
                    textcoords="offset points",
                    ha=note.align,
                    va="center",
                    color=note.colour,
                    fontsize="small",
                    fontweight="bold" if layer.is_bold else "normal",
                    bbox=_BACKING if layer.is_backed else None,
                    **PLAIN,
                ).set_in_layout(False)


def _discs(layer: Discs, ax: Axes, zorder: float) -> EllipseCollection:
    diameters = np.full(len(layer.x), 2 * layer.radius)
    return EllipseCollection(
        diameters,
        diameters,
        np.zeros(len(layer.x)),
        units="xy",
        offsets=np.column_stack((layer.x, layer.y)),
        offset_transform=ax.transData,
        facecolors=layer.colours,
        edgecolors=layer.colours,
        linewidths=layer.outline,
        zorder=zorder,
    )
