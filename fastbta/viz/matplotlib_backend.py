"""The Matplotlib back end. No global setting is changed, and the user's fonts apply."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as MatplotlibAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox, ScaledTranslation

from fastbta.viz import colours
from fastbta.viz.layers import (
    BACKING_OPACITY,
    DOT_CLEARANCE,
    LEADER_FROM,
    NAME_MARGIN,
    NAME_OFFSETS,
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
    Names,
    Panel,
    Texts,
)
from fastbta.viz.overview import Overview

OVERVIEW_WIDTH = 12.5
ROW_HEIGHT = 3.5
LONE_ROW_HEIGHT = 4.3  # where no panel spans two rows
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_BACKING = {"facecolor": "white", "alpha": BACKING_OPACITY, "linewidth": 0, "pad": 0.6}


def draw(panel: Panel, ax: Axes) -> Axes:
    """Draw `panel` on `ax`."""
    if panel.x.is_log:
        ax.set_xscale("log")
    for index, layer in enumerate(panel.layers):
        _draw_layer(layer, ax, 1 + index / len(panel.layers))
    ax.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    if panel.is_to_scale:
        _keep_scale(panel, ax)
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


def overview_inches(overview: Overview) -> tuple[float, float]:
    has_spans = sum(map(len, overview.rows)) > len(overview.panels)
    return OVERVIEW_WIDTH, len(overview.rows) * (ROW_HEIGHT if has_spans else LONE_ROW_HEIGHT)


def draw_overview(overview: Overview, figure: Figure) -> Figure:
    """Draw lettered panels. The legend that they share stands once, under all of them."""
    axes = _axes_for(overview.rows, figure)
    for letter, (name, panel) in zip(ascii_lowercase, overview.panels.items(), strict=False):
        draw(replace(panel, title=f"{letter}  {panel.title}", motif_legend=()), axes[name])
    legends = (panel.motif_legend for panel in overview.panels.values())
    shared = overview.legend or next(filter(None, legends), ())
    if shared:
        is_managed = isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine)
        where = "outside lower center" if is_managed else "lower center"
        _add_legend(figure, shared, figure.get_figwidth(), loc=where)
    return figure


def _axes_for(rows: list[list[str]], figure: Figure) -> Mapping[Any, Axes]:
    if len({len(row) for row in rows}) == 1:
        mosaic: Any = rows
        return figure.subplot_mosaic(mosaic, gridspec_kw={"hspace": 0.05, "wspace": 0.04})
    # Uneven rows stand alone, or long names in one would push the panels of another aside.
    levels = figure.add_gridspec(len(rows), hspace=0.05)
    axes: dict[str, Axes] = {}
    for level, row in enumerate(rows):
        slots = levels[level].subgridspec(1, len(row), wspace=0.04)
        axes |= {name: figure.add_subplot(slots[place]) for place, name in enumerate(row)}
    return axes


def _keep_scale(panel: Panel, ax: Axes) -> None:
    """Let the limits grow to fill the axes, which Matplotlib does only with automatic ones."""
    ax.dataLim.set_points(np.array([[panel.x.low, panel.y.low], [panel.x.high, panel.y.high]]))
    ax.margins(0)
    ax.autoscale()
    ax.set_aspect("equal", adjustable="datalim")


def legend_columns(keys: Sequence[LegendEntry], inches: float) -> int:
    """How many columns of these keys fit in a width."""
    letter = 0.44 * rcParams["font.size"] / 72
    lengths = [len(key.text) + 4 for key in keys]
    for count in range(len(keys), 1, -1):
        if sum(map(max, np.array_split(lengths, count))) * letter <= inches:
            return count
    return 1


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
    scale = ScalarMappable(Normalize(colour_bar.low, colour_bar.high), colour_bar.colour_map)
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
        case Names() if layer.most and layer.texts:
            ax.add_artist(_NamePlacer(layer, ax))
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


class _NamePlacer(Artist):
    """Places the names whenever the axes are drawn, since only then are their sizes known."""

    def __init__(self, names: Names, ax: Axes) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._ax, self._dots = ax, np.column_stack((names.x, names.y))
        leader = {"arrowstyle": "-", "color": colours.INK, "linewidth": 0.6, "shrinkA": 0}
        leader |= {"shrinkB": 0, "linestyle": names.leader_dash}
        style = {"textcoords": "offset points", "fontsize": "small", "in_layout": False, **PLAIN}
        self._names = [
            ax.annotate(text, (x, y), (0, 0), arrowprops=leader, bbox=_BACKING, **style)
            for x, y, text in zip(names.x, names.y, names.texts[: names.most], strict=False)
        ]

    def draw(self, renderer: RendererBase) -> None:
        unit, frame = np.asarray(renderer.points_to_pixels(1)).item(), self._ax.bbox
        dots = self._ax.transData.transform(self._dots)
        dot_boxes = [Bbox([dot, dot]).padded(DOT_CLEARANCE * unit) for dot in dots]
        attempts = (dot_boxes, True), (dot_boxes, False), (dot_boxes[: len(self._names)], False)
        names, leaders = list[Bbox](), list[Bbox]()
        for index, (name, dot) in enumerate(zip(self._names, dots, strict=False)):
            font = name.get_fontproperties()
            width = renderer.get_text_width_height_descent(name.get_text(), font, False)[0]
            half = np.array([width / 2 + unit, 0.7 * font.get_size_in_points() * unit])
            name.set_visible(False)
            for (obstacles, is_strict), offset in product(attempts, NAME_OFFSETS):
                step, reach = np.multiply(offset, unit), np.hypot(*offset)
                middle = dot + step + np.sign(step) * half
                box = Bbox([middle - half, middle + half])
                leader = Bbox([dot + step * (DOT_CLEARANCE + 1) / reach, dot + step])
                is_inside = frame.contains(*box.min) and frame.contains(*box.max)
                is_free = not box.count_overlaps([*names, *leaders, *obstacles])
                if not (is_inside and is_free):
                    continue
                is_led = reach > LEADER_FROM
                passed = (other for other in obstacles if not other.contains(*dot))
                away = np.hypot(*(np.abs(dots - middle) - half).clip(min=0).T) / unit
                limit = min(away[index], LEADER_FROM) + NAME_MARGIN
                rivals = away if is_strict or not is_led else away[: len(self._names)]
                is_ambiguous = (np.delete(rivals, index) < limit).any()
                if not (is_ambiguous or (is_led and leader.count_overlaps([*names, *passed]))):
                    name.set(visible=True, position=(middle - dot) / unit, ha="center", va="center")
                    line: Any = name.arrow_patch
                    line.set_visible(is_led)
                    names.append(box)
                    leaders.append(leader)
                    break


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
