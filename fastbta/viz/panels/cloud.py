"""Nodes as marks: dots while they are few enough to tell apart, and an image beyond that."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.viz import colours
from fastbta.viz.marks import NO_PICTURE, Axis, Dots, Key, Note, Notes, Picture, Tips
from fastbta.viz.text import group_name, shown
from fastbta.workflow import Analysis

MOST_REGULAR_DOTS = 3000
MOST_SINGULAR_DOTS = 2000
FEW_PIXELS = 400  # an image with no more than these lit would be hard to see
IMAGE_SIDE = 200

Nodes = NDArray[np.int64]
Places = NDArray[np.float64]  # (nodes, 2)
Paint = Callable[[Nodes], Sequence[str]]


def cloud(
    analysis: Analysis, places: Places, *, shades: NDArray[np.float64] | None = None
) -> list[Picture | Dots]:
    """Regular nodes under singular ones: in group colours, or by `shades` from 0 to 1."""

    def paint(nodes: Nodes) -> Sequence[str]:
        if shades is None:
            return colours.of_motifs(analysis.groups[nodes])
        return colours.as_hex(colours.mapped(colours.PROBABILITY_MAP, shades[nodes]))

    picture, regular = NO_PICTURE, np.flatnonzero(analysis.groups < 0)
    if len(regular) > MOST_REGULAR_DOTS:
        pixels = _cells(places[regular], IMAGE_SIDE)
        counts = np.bincount(pixels, minlength=IMAGE_SIDE**2)
        if np.count_nonzero(counts) <= FEW_PIXELS:
            regular = regular[_first_of_each(pixels, IMAGE_SIDE)]
        else:
            sums = None if shades is None else np.bincount(pixels, shades[regular], len(counts))
            picture, regular = _picture(places[regular], counts, sums), regular[:0]
    singular = thinned(analysis.singular, places, MOST_SINGULAR_DOTS)[::-1]
    edge = colours.PAPER if shades is None else colours.INK
    return [
        picture,
        node_dots(analysis, regular, places[regular], paint(regular), dot_size(len(regular))),
        node_dots(
            analysis, singular, places[singular], paint(singular), 1.5 + dot_size(len(singular)),
            edge if len(singular) <= FEW_PIXELS else None,
        ),
    ]  # fmt: skip


def dot_size(n_dots: int) -> float:
    return float(np.interp(n_dots, [50, 400, 2000], [5, 4, 2.5]))


def node_dots(
    analysis: Analysis,
    nodes: Nodes,
    places: Places,
    fills: Sequence[str],
    size: float,
    edge: str | None = None,
) -> Dots:
    """Dots that say which node each one is."""
    tips: Tips = {
        "node": labels_of(analysis, nodes),
        "motif": [group_name(group) for group in analysis.groups[nodes].tolist()],
        "probability": [f"{value:.3g}" for value in analysis.probability[nodes].tolist()],
    }
    return Dots(places[:, 0], places[:, 1], fills, size, edge, tips=tips, nodes=nodes)


def labels_of(analysis: Analysis, nodes: Nodes) -> list[str]:
    features = analysis.features
    return [shown(label) for label in features.graph.labels[features.nodes[nodes]].tolist()]


def halo(places: Places, selected: int | None) -> Dots:
    """A ring around the selected node, if there is one."""
    chosen = places[:0] if selected is None else places[[selected]]
    return Dots(chosen[:, 0], chosen[:, 1], [colours.INK] * len(chosen), 13, is_hollow=True)


def thinned(nodes: Nodes, places: Places, most: int) -> Nodes:
    """At most `most` of `nodes`, in order: the first in each cell of the finest grid that fits."""
    side = 512
    while len(nodes) > most:
        nodes = nodes[_first_of_each(_cells(places[nodes], side), side)]
        side = side * 3 // 4
    return nodes


def group_keys(analysis: Analysis) -> list[Key]:
    """The legend of the group colours."""
    own = min(analysis.k, len(colours.MOTIFS))
    keys = [Key(group_name(group), colours.of_motif(group)) for group in range(own)]
    if analysis.k > own:
        rest = group_name(own) if analysis.k == own + 1 else f"groups {own}–{analysis.k - 1}"
        keys.append(Key(rest, colours.OTHER_MOTIFS))
    if analysis.w < len(analysis.groups):
        keys.append(Key(group_name(-1), colours.REGULAR))
    return keys


def uncrowded(notes: Sequence[Note], x: Axis, y: Axis) -> list[Note]:
    """`notes` turned towards the middle of the panel, less those that would cover an earlier one.

    The size of a panel is not known here, so the room that text takes is a generous guess.
    """
    letter, line = 0.021, 0.055
    kept: list[tuple[float, float, float, Note]] = []
    for note in notes:
        across, up = (note.x - x.low) / (x.high - x.low), (note.y - y.low) / (y.high - y.low)
        width = letter * (len(note.text) + 1)
        fits_right = across + width < 1
        left = across if fits_right else across - width
        if not any(
            abs(up - level) < line and left < stop and start < left + width
            for start, stop, level, _ in kept
        ):
            turned = note._replace(align="left" if fits_right else "right")
            kept.append((left, left + width, up, turned))
    return [note for *_, note in kept]


def rarest_names(analysis: Analysis, places: Places, x: Axis, y: Axis, count: int) -> Notes:
    """The labels of the `count` rarest singular nodes, where there is room."""
    nodes = analysis.singular[:count]
    named = zip(places[nodes].tolist(), labels_of(analysis, nodes), strict=True)
    return Notes(uncrowded([Note(*at, shown(label, 22)) for at, label in named], x, y))


def _cells(places: Places, side: int) -> Nodes:
    """Each place's cell, row by row, in a square grid over all of them."""
    steps = []
    for values in places.T:
        low, span = values.min(), np.ptp(values) or 1.0
        steps.append(np.minimum((values - low) * (side / span), side - 1).astype(np.int64))
    return steps[1] * side + steps[0]


def _first_of_each(cells: Nodes, side: int) -> Nodes:
    first = np.full(side * side, len(cells))
    np.minimum.at(first, cells, np.arange(len(cells)))
    return np.sort(first[first < len(cells)])


def _picture(places: Places, counts: Nodes, shade_sums: NDArray[Any] | None) -> Picture:
    """Each pixel in the mean shade of its nodes, or in a grey that darkens with their number."""
    if shade_sums is None:
        crowding = np.log1p(counts) / np.log1p(counts.max())
        pixels = colours.wash(colours.GUIDE, (counts > 0) * (0.35 + 0.65 * crowding))
    else:
        pixels = colours.mapped(colours.PROBABILITY_MAP, shade_sums / np.maximum(counts, 1))
        pixels[counts == 0] = 0
    x, y = places.T
    extent = x.min(), x.max(), y.min(), y.max()
    return Picture(pixels.reshape(IMAGE_SIDE, IMAGE_SIDE, 4), extent)
