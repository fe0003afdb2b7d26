"""The sorted probabilities, and the gaps between them."""

import math

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.viz import colours
from fastbta.viz.layers import Axis, Boxes, Dash, Layer, LegendEntry, Lines, Panel, round_ticks
from fastbta.viz.panels import scatter
from fastbta.viz.text import in_units

LONGEST_LINEAR = 60  # with more nodes, only a log axis leaves the rare ones room
MOST_RANKS = 900
GAP_BAND = 0.3  # of the highest probability: the room under zero where the stems stand


def sorted_probabilities(analysis: Analysis) -> Panel:
    """Probability against rank, over a stem for the gap from each node to the next."""
    label, unit = in_units("probability", analysis.probability.max())
    order = analysis.probability.argsort(kind="stable")
    rising = analysis.probability[order] / unit
    gaps = np.diff(rising)
    x = _rank_axis(len(order))
    floor, top = -GAP_BAND * rising[-1], 1.06 * rising[-1]
    y = Axis(label, floor, top, round_ticks(0, top))

    # Hotelling's rule does not go by probability, so its cut may have no place on this axis.
    has_cut = analysis.w > 0 and bool((analysis.groups[order[: analysis.w]] >= 0).all())
    ranks = _ranks_shown(gaps, analysis.w)
    places = np.empty((len(order), 2))
    places[order] = np.column_stack((np.arange(1, len(order) + 1), rising))
    nodes = order[ranks - 1]
    cuts = ranks[ranks < len(order)]
    magnification = _magnification(gaps, -0.9 * floor)
    stems = [
        [(cut + 0.5, floor), (cut + 0.5, floor + magnification * gaps[cut - 1])] for cut in cuts
    ]
    mean, deviation = rising.mean(), rising.std()
    at_cut = analysis.w + 0.5
    layers: list[Layer] = [
        Boxes([x.low], [x.high], [floor], [0], [colours.tint(colours.REGULAR, 0.2)]),
        _level(x, mean, "dashed"),
        _level(x, mean - deviation, "dotted"),
        Lines([[(at_cut, floor), (at_cut, top)]] * has_cut, [colours.CONTOUR] * has_cut),
        Lines(stems, [colours.INK if cut == analysis.w else colours.GUIDE for cut in cuts], 1.3),
        _gap_targets(cuts, gaps * unit, x, floor),
        scatter.node_dots(
            analysis, nodes[::-1], places[nodes[::-1]],
            colours.of_motifs(analysis.groups[nodes[::-1]]), max(4, scatter.dot_size(len(nodes))),
        ),
    ]  # fmt: skip
    scale = f" ×{magnification:,g}" if magnification != 1 else ""
    keys = [
        LegendEntry("mean", colours.GUIDE, "dashed"),
        LegendEntry("mean − sd", colours.GUIDE, "dotted"),  # noqa: RUF001
        LegendEntry(f"gap to next{scale}", colours.GUIDE, "solid"),
    ]
    title = f"Sorted probabilities: w = {analysis.w:,}"
    explanation = "A node is improbable if few others have measures like its own."
    if has_cut:
        explanation += " The w nodes to the left of the line are singular."
    return Panel(title, x, y, layers, keys, explanation=explanation, node_places=places)


def _rank_axis(n_nodes: int) -> Axis:
    label = "rank, rarest first"
    if n_nodes <= LONGEST_LINEAR:
        return Axis(label, 0, n_nodes + 1, {1.0: "1"} | round_ticks(1, n_nodes, whole=True))
    powers = [10**power for power in range(len(str(n_nodes)))]
    names = {rank: f"{rank:,}".replace(",000,000", "M").replace(",000", "k") for rank in powers}
    return Axis(label, 0.8, 1.2 * n_nodes, dict(names.items()), is_log=True)


def _ranks_shown(gaps: NDArray[np.float64], w: int) -> NDArray[np.int64]:
    """All ranks, or from each stretch of the log axis the two around its widest gap."""
    n_nodes = len(gaps) + 1
    if n_nodes <= MOST_RANKS:
        return np.arange(1, n_nodes + 1)
    bounds = np.unique(np.geomspace(1, n_nodes, MOST_RANKS // 2).round().astype(np.int64))
    stretches = np.split(gaps, bounds[1:-1] - 1)
    widest = bounds[:-1] + [stretch.argmax() for stretch in stretches]
    return np.unique(np.clip([1, w, w + 1, n_nodes, *widest, *(widest + 1)], 1, n_nodes))


def _magnification(gaps: NDArray[np.float64], room: float) -> float:
    """The largest round factor at which the widest gap fits; 1 if all gaps are mere rounding."""
    widest = gaps.max(initial=0)
    if widest < 1e-9 * room:
        return 1
    power = 10.0 ** math.floor(math.log10(room / widest))
    return power * math.floor(room / widest / power)


def _level(x: Axis, height: float, dash: Dash) -> Lines:
    paths = [[(x.low, height), (x.high, height)]] if height > 0 else []
    return Lines(paths, [colours.GUIDE] * len(paths), dash=dash)


def _gap_targets(
    cuts: NDArray[np.int64], gaps: NDArray[np.float64], x: Axis, floor: float
) -> Boxes:
    """Each stem owns the band as far as halfway to the next one."""
    stems = cuts + 0.5
    bounds = np.concatenate(([x.low], (stems[1:] + stems[:-1]) / 2, [x.high]))
    tooltips = {
        "cut at w": [f"{cut:,}" for cut in cuts.tolist()],
        "gap": [f"{gap:.3g}" for gap in gaps[cuts - 1].tolist()],
    }
    left, right = bounds[: len(cuts)], bounds[1 : len(cuts) + 1]
    return Boxes(left, right, np.full(len(cuts), floor), np.zeros(len(cuts)), None, tooltips, cuts)
