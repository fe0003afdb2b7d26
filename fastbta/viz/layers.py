"""What a panel holds, as plain data. The Matplotlib and Bokeh back ends each draw it.

Positions are in data units, and sizes and widths in points. Colours are "#rrggbb". All text is
plain: whatever draws it must not read markup or mathematics into it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

Numbers = NDArray[Any] | Sequence[float]
Dash = Literal["solid", "dashed", "dotted"]
Tooltips = Mapping[str, Sequence[str]]  # a heading, and under it a hover text for each item


@dataclass(frozen=True)
class Dots:
    """Round markers. `nodes` holds the node that a click on each one selects."""

    x: Numbers
    y: Numbers
    colours: Sequence[str]
    size: float
    edge: str | None = None
    is_hollow: bool = False
    tooltips: Tooltips = field(default_factory=dict)
    nodes: Numbers | None = None


@dataclass(frozen=True)
class Lines:
    """Open paths, each of shape (points, 2)."""

    paths: Sequence[Any]
    colours: Sequence[str]
    width: float = 0.8
    dash: Dash = "solid"


@dataclass(frozen=True)
class Discs:
    """Circles in data units, and so ellipses where the axes differ in scale."""

    x: Numbers
    y: Numbers
    radius: float
    colours: Sequence[str]
    outline: float = 0


@dataclass(frozen=True)
class Boxes:
    """Rectangles; without colours they only catch the pointer. A click sets w from `cuts`."""

    left: Numbers
    right: Numbers
    bottom: Numbers
    top: Numbers
    colours: Sequence[str] | None
    tooltips: Tooltips = field(default_factory=dict)
    cuts: Numbers | None = None


@dataclass(frozen=True)
class Image:
    """RGBA pixels, lowest row first, over (left, right, bottom, top)."""

    pixels: NDArray[np.uint8]
    extent: tuple[float, float, float, float]
    is_smooth: bool = False


class Text(NamedTuple):
    """Text that starts, is centred or ends at a place."""

    x: float
    y: float
    text: str
    align: Literal["left", "center", "right"] = "left"
    colour: str = "#222222"


@dataclass(frozen=True)
class Texts:
    """Texts, each set a little apart from its place, and `rise` points above it."""

    texts: Sequence[Text]
    rise: float = 0
    is_bold: bool = False
    is_backed: bool = False  # with white, to stay legible over other layers


@dataclass(frozen=True)
class Names:
    """The names of dots, the most important first. At most `most` of those in view are shown.

    Only whatever draws them knows how much room text takes, so it chooses their places: the first
    of `NAME_OFFSETS` at which a name covers no other name and none of these dots, or failing that
    no dot that is named. A name stands right beside its dot only if every other is `NAME_MARGIN`
    further from it. Otherwise a line leads to it, which crosses none of those either, and it keeps
    away from the other named dots, and from all if it can. A name with no such place is left out.
    """

    x: Numbers
    y: Numbers
    texts: Sequence[str]
    most: int
    leader_dash: Dash = "solid"


Layer = Dots | Lines | Discs | Boxes | Image | Texts | Names


class Axis(NamedTuple):
    """`ticks` maps places to their text; None leaves them to the library."""

    label: str
    low: float
    high: float
    ticks: Mapping[float, str] | None = None
    is_log: bool = False

    @property
    def is_hidden(self) -> bool:
        return self.ticks == {} and not self.label


class LegendEntry(NamedTuple):
    """One entry of a legend."""

    text: str
    colour: str
    shape: Literal["dot", "box"] | Dash = "dot"


class ColourBar(NamedTuple):
    """A colour scale from `low` to `high`."""

    label: str
    colour_map: str
    high: float
    low: float = 0


@dataclass(frozen=True)
class Panel:
    """One pair of axes, with its layers from back to front.

    A kind of panel always has the same kinds of layers in the same order, empty if need be, so that
    the explorer can swap the data of a chart that is on show.

    `explanation` is for pages, where a figure in a paper has its caption. `node_places` holds the
    place of every node of the analysis, drawn or not, at which a page marks the selected one.
    `network_places` does the same for the networks of a comparison. There, a row may hold the x and
    y of several places, and NaN stands for the whole length of an axis.
    """

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    keys: Sequence[LegendEntry] = ()
    motif_legend: Sequence[LegendEntry] = ()  # the same in all panels of one result
    colour_bar: ColourBar | None = None
    is_to_scale: bool = False  # a unit is equally long on both axes
    explanation: str = ""
    node_places: NDArray[np.float64] | None = None
    network_places: NDArray[np.float64] | None = None

    @property
    def legend(self) -> list[LegendEntry]:
        return [*self.keys, *self.motif_legend]


NO_IMAGE = Image(np.zeros((1, 1, 4), np.uint8), (0, 1, 0, 1))
PIXELS_PER_POINT = 1.4  # on a page
BACKING_OPACITY = 0.7
NUDGES = {"left": 5, "center": 0, "right": -5}  # from a place to its text
# From a dot to the nearest edge of its name, in points. A line leads to a name that is far away.
NAME_OFFSETS = [
    (reach * across, reach * up)
    for reach in (6, 16, 28, 44, 64)
    for across, up in (
        (1, 0), (-1, 0), (0, 1), (0, -1), (0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7)
    )
]  # fmt: skip
LEADER_FROM = 10
DOT_CLEARANCE = 4
NAME_MARGIN = 6


def segments(ends: NDArray[np.float64], colour: str, width: float) -> Lines:
    """Straight lines between `ends`, of shape (lines, 2, 2), as one path with breaks."""
    path = np.concatenate((ends, np.full((len(ends), 1, 2), np.nan)), axis=1).reshape(-1, 2)
    return Lines([path], [colour], width) if len(ends) else Lines([], [])


def even_sample(count: int, most: int) -> NDArray[np.int64]:
    """Pick at most `most` of the numbers below `count`, evenly spaced."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def hidden_axis(low: float, high: float) -> Axis:
    """A range with no line, ticks or label."""
    return Axis("", low, high, {})


def axis_around(label: str, values: NDArray[Any], margin: float = 0) -> Axis:
    """An axis that holds `values`, `margin` beyond them, and a little air."""
    low, high = float(values.min()) - margin, float(values.max()) + margin
    air = 0.06 * (high - low) or 1.0
    return Axis(label, low - air, high + air)


def axis_from_zero(label: str, values: NDArray[Any], headroom: float = 0.06) -> Axis:
    """An axis from just under 0 to above the largest of `values` that is not NaN."""
    largest = float(np.fmax.reduce(values, axis=None, initial=0)) or 1.0
    ticks = round_ticks(0, 1.06 * largest, whole=largest > 3)
    return Axis(label, -0.02 * largest, (1 + headroom) * largest, ticks)


def round_ticks(low: float, high: float, *, whole: bool = False) -> dict[float, str]:
    """A few round numbers from `low` to `high`."""
    locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
    ticks = [float(tick) + 0.0 for tick in locator.tick_values(low, high)]
    return {tick: f"{tick:,.10g}" for tick in ticks if low <= tick <= high}
