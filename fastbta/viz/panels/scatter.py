"""Nodes as layers: dots while they are few enough to tell apart, and an image beyond that."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.summaries.labels import shortened
from fastbta.summaries.wording import group_name
from fastbta.viz import colours
from fastbta.viz.layers import (
    NO_IMAGE,
    Axis,
    Dots,
    Image,
    LegendEntry,
    Names,
    Text,
    Tooltips,
    axis_around,
)

MOST_REGULAR_DOTS = 3000
MOST_SINGULAR_DOTS = 2000
MOST_EDGED = 300
IMAGE_SIDE = 280
BLOT_PIXELS = 1.1
MOST_NAMES = 300
LONGEST_NAME = 30

Nodes = NDArray[np.int64]
Places = NDArray[np.float64]  # (nodes, 2)


def node_layers(
    analysis: Analysis, places: Places, x: Axis, y: Axis, shades: NDArray[np.float64] | None = None
) -> tuple[Image, Dots, Dots]:
    """Regular nodes, as an image or as dots, and singular ones.

    They take their groups' colours, or those of `shades` from 0 to 1.
    """

    def dots(nodes: Nodes, size: float, edge: str | None) -> Dots:
        if shades is None:
            fills = colours.of_motifs(analysis.groups[nodes])
        else:
            fills = colours.as_hex(colours.mapped(colours.PROBABILITY_MAP, shades[nodes]))
        return node_dots(analysis, nodes, places[nodes], fills, size, edge)

    is_seen = within(places, x, y)
    image, regular = NO_IMAGE, np.flatnonzero(is_seen & (analysis.groups < 0))
    if len(regular) > MOST_REGULAR_DOTS:
        image = _image(places[regular], x, y, None if shades is None else shades[regular])
        regular = regular[:0]
    singular = analysis.singular[is_seen[analysis.singular]]
    singular = thinned(analysis, singular, places, MOST_SINGULAR_DOTS)[::-1]
    edge = colours.PAPER if shades is None else colours.INK
    return (
        image,
        dots(regular, dot_size(len(regular)), None),
        dots(
            singular,
            1.5 + dot_size(4 * len(singular)),
            edge if len(singular) <= MOST_EDGED else None,
        ),
    )


def within(places: Places, x: Axis, y: Axis) -> NDArray[np.bool_]:
    across, up = places.T
    return np.asarray((x.low < across) & (across < x.high) & (y.low < up) & (up < y.high))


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
    tooltips: Tooltips = {
        "node": labels_of(analysis, nodes),
        "motif": [group_name(group) for group in analysis.groups[nodes].tolist()],
        "probability": [f"{value:.3g}" for value in analysis.probability[nodes].tolist()],
    }
    return Dots(places[:, 0], places[:, 1], fills, size, edge, tooltips=tooltips, nodes=nodes)


def labels_of(analysis: Analysis, nodes: Nodes) -> list[str]:
    features = analysis.features
    return shortened(features.graph.labels[features.nodes[nodes]].tolist())


def thinned(analysis: Analysis, nodes: Nodes, places: Places, most: int) -> Nodes:
    """At most `most` of `nodes`: the first of each colour in each of many small bins."""
    side = 512
    while len(nodes) > most:
        x, y = (axis_around("", values) for values in places[nodes].T)
        by_colour = np.minimum(analysis.groups[nodes], len(colours.MOTIFS)) * side**2
        _, firsts = np.unique(by_colour + _bins(places[nodes], side, x, y), return_index=True)
        nodes, side = nodes[np.sort(firsts)], side * 5 // 6
    return nodes


def group_legend(analysis: Analysis) -> list[LegendEntry]:
    """The legend of the group colours."""
    own = min(analysis.k, len(colours.MOTIFS))
    names = [str(group) if group else group_name(0) for group in range(own)]
    keys = [LegendEntry(name, colours.of_motif(group)) for group, name in enumerate(names)]
    if analysis.k > own:
        rest = str(own) if analysis.k == own + 1 else f"{own}–{analysis.k - 1}"
        keys.append(LegendEntry(rest, colours.OTHER_MOTIFS))
    if analysis.w < len(analysis.groups):
        keys.append(LegendEntry(group_name(-1), colours.REGULAR))
    return keys


def uncrowded(notes: Sequence[Text], x: Axis, y: Axis) -> list[Text]:
    """`notes` turned towards the middle of the panel, less those that would cover an earlier one.

    The size of a panel is not known here, so the room that text takes is a generous guess.
    """
    letter, line = 0.021, 0.055
    kept: list[tuple[float, float, float, Text]] = []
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


def names_of(labels: NDArray[Any], nodes: Nodes, places: Places, most: int) -> Names:
    """`most` of `nodes` are named at a time. Further names are kept for a page that is zoomed."""
    nodes = nodes[: max(most, MOST_NAMES)]
    texts = shortened(labels[nodes].tolist(), LONGEST_NAME)
    return Names(places[nodes, 0], places[nodes, 1], texts, most)


def _bins(places: Places, side: int, x: Axis, y: Axis) -> Nodes:
    """Each place's bin, row by row, of `side` by `side` over the axes."""
    columns, rows = (
        ((values - axis.low) * (side / (axis.high - axis.low))).astype(np.int64)
        for values, axis in zip(places.T, (x, y), strict=True)
    )
    return rows * side + columns


def _image(places: Places, x: Axis, y: Axis, shades: NDArray[np.float64] | None) -> Image:
    """Each node as a small blot: in the mean shade there, or in a grey that a crowd deepens."""
    from scipy.ndimage import convolve

    bins = _bins(places, IMAGE_SIDE, x, y)
    radii = np.hypot(*np.mgrid[-2:3, -2:3])
    blot = np.exp(-0.5 * np.square(radii / BLOT_PIXELS)) * (radii < 2.5)

    def blotted(weights: NDArray[np.float64] | None) -> NDArray[np.float64]:
        sums = np.bincount(bins, weights, IMAGE_SIDE**2).reshape(IMAGE_SIDE, IMAGE_SIDE)
        return np.asarray(convolve(sums.astype(float), blot, mode="constant"))

    counts = blotted(None)
    crowding = np.log1p(counts) / np.log1p(counts.max())
    cover = np.minimum(counts, 1)
    if shades is None:
        pixels = colours.wash(colours.GUIDE, cover * (0.35 + 0.5 * crowding))
    else:
        pixels = colours.mapped(colours.PROBABILITY_MAP, blotted(shades) / np.maximum(counts, 1e-9))
        pixels[..., 3] = 255 * cover
    return Image(pixels, (x.low, x.high, y.low, y.high), is_smooth=True)
