"""A series of networks over time: its motifs, where it changes, and who is singular when."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.details import appearances
from fastbta.display import counted
from fastbta.inference.scores import largest_changes
from fastbta.summaries.sections import NO_MEANING
from fastbta.summaries.study import Study
from fastbta.summaries.wording import figure
from fastbta.viz import colours
from fastbta.viz.layers import (
    Axis,
    Boxes,
    Dots,
    Layer,
    LegendEntry,
    Lines,
    Panel,
    Text,
    Texts,
    axis_from_zero,
)
from fastbta.viz.panels import comparisons
from fastbta.viz.panels.fingerprint import SHARES
from fastbta.viz.panels.time_axis import time_axis

MOST_STEPS = 1500
MOST_DOTTED = 60
MOST_COLUMNS = 300
MOST_NODES = 24
N_PEAKS = 3
FEWEST_IN_ORDER = 20


def shares(study: Study) -> Panel:
    """A line for each region."""
    values, names, keys = comparisons.region_layers(study)
    curves = dict(zip((f"{name} (%)" for name in names), 100 * values.T, strict=True))
    inks = [key.colour for key in keys]
    panel = _lines(study, "Motif shares", "share of the nodes (%)", curves, inks)
    return replace(panel, motif_legend=keys, explanation=SHARES)


def singular_counts(study: Study) -> Panel:
    comparison = study.comparison
    curves, regular = {"singular (w)": comparison.w}, comparison.fingerprints[:, -1]
    if not regular.any():  # the all-nodes fingerprint has no NO
        return _counts(study, "Singular nodes", "nodes", curves)
    curves["outside NO"] = np.rint((1 - regular) * comparison.n_nodes)
    panel = _counts(study, "Singular nodes", "nodes", curves)
    return replace(panel, explanation=f"NO stands for {NO_MEANING}.")


def motif_counts(study: Study) -> Panel:
    present = np.count_nonzero(study.comparison.fingerprints[:, :-1], axis=1)
    curves = {"motif groups (k)": study.comparison.k, "regions present": present}
    return _counts(study, "Motifs", "count", curves)


def sizes(study: Study) -> Panel:
    curves = {"links": study.comparison.n_edges, "nodes": study.comparison.n_nodes}
    panel = _counts(study, "Size", "count", curves)
    return replace(panel, explanation="A change in size alone can move a fingerprint.")


def changes(study: Study) -> Panel:
    """The change score, with the largest changes named by the network with which they begin."""
    comparison, span = study.comparison, study.change_span
    scores, (times, x) = comparison.change_scores(span=span), time_axis(comparison)
    panel = _lines(study, "Change score", "change score", {"score": scores}, [colours.INK])
    peaks = largest_changes(scores, span, N_PEAKS)
    ranked = list(enumerate(peaks, start=1))
    ranks = [Text(times[at], scores[at], str(rank), "center", colours.PEAK) for rank, at in ranked]
    needed = f"A span of {span:,} needs {2 * span:,} {study.noun}s."
    middle = Text((x.low + x.high) / 2, panel.y.high / 2, needed, "center", colours.GUIDE)
    layers = [
        *panel.layers,
        Dots(times[peaks], scores[peaks], [colours.PEAK] * len(peaks), 6.5, colours.PAPER),
        Texts(ranks, rise=9, is_bold=True),
        Texts([middle] if len(scores) < 2 * span else []),
    ]
    explanation = (
        f"How far the mean fingerprint of {counted(span, study.noun)} lies from that of the "
        f"{span:,} before. A change is marked at the first {study.noun} after it."
    )
    y = axis_from_zero(panel.y.label, scores, headroom=0.15)
    keys = [LegendEntry(f"{rank}: {study.titles([at])[0]}", colours.PEAK) for rank, at in ranked]
    return replace(panel, y=y, layers=layers, keys=keys, explanation=explanation)


def singular_when(study: Study) -> Panel:
    """A row for each node that is often singular, in the order of their middle times as such."""
    comparison, nodes = study.comparison, study.often_singular[:MOST_NODES]
    indices, networks, regions = appearances(comparison, nodes)
    is_singular = regions >= 0
    middles = [np.median(networks[is_singular & (indices == at)]) for at in range(len(nodes))]
    order = np.argsort(middles, kind="stable")
    labels = study.node_labels(nodes[order], 24)

    bounds = comparisons.batch_bounds(len(comparison), MOST_COLUMNS)
    states = np.full((len(nodes), len(bounds) - 1), -2)  # absent, below the -1 of a regular node
    np.maximum.at(states, (indices, networks // bounds[1]), regions)
    states = states[order]
    rows, columns = np.nonzero(states > -2)
    cells = states[rows, columns]
    times, x = time_axis(comparison)
    half = 0.46 * (np.diff(times).min() if len(times) > 1 else 1)
    left, right = times[bounds[:-1]] - half, times[bounds[1:] - 1] + half
    x = x._replace(low=min(x.low, left[0]), high=max(x.high, right[-1]))

    names = comparisons.batch_names(study, bounds)
    words = [*(f"singular, in {name}" for name in study.region_names), "regular"]
    tooltips = {
        "node": [labels[row] for row in rows],
        study.noun: [names[column] for column in columns],
        "is": [words[cell] for cell in cells],
    }
    fills = np.where(cells < 0, colours.FAINT, colours.of_motifs(study.inks(cells))).tolist()
    y = Axis("node", max(len(nodes), 6) - 0.4, -0.6, dict(enumerate(labels)))
    layers: list[Layer] = [
        Boxes(left[columns], right[columns], rows - 0.38, rows + 0.38, fills, tooltips),
        comparisons.without_nodes(study, x, y),
    ]
    explanation = "A singular node has the colour of its region. A gap means that it is absent."
    if bounds[1] > 1:
        explanation += f" A cell is coloured if that holds in any of {bounds[1]:,} {study.noun}s."
    return Panel(
        f"Who is singular when{comparisons.top_suffix(study, len(nodes))}",
        x,
        y,
        layers,
        [LegendEntry("regular", colours.FAINT, "box")],
        comparisons.region_layers(study)[2],
        explanation=explanation,
        network_places=_along(times),
    )


QUANTITIES = {
    "shares": shares,
    "w": singular_counts,
    "k": motif_counts,
    "size": sizes,
    "change": changes,
    "nodes": singular_when,
}


def _counts(study: Study, title: str, label: str, curves: dict[str, NDArray[Any]]) -> Panel:
    inks = [colours.INK, colours.CONTOUR][: len(curves)]
    keys = [LegendEntry(name, ink, "box") for name, ink in zip(curves, inks, strict=True)]
    return replace(_lines(study, title, label, curves, inks), keys=keys)


def _lines(
    study: Study, title: str, label: str, curves: dict[str, NDArray[Any]], inks: list[str]
) -> Panel:
    all_times, x = time_axis(study.comparison)
    bounds = comparisons.batch_bounds(len(all_times), MOST_STEPS)
    times = comparisons.batch_means(all_times, bounds)
    curves = {name: comparisons.batch_means(values, bounds) for name, values in curves.items()}
    y = axis_from_zero(label, np.array(list(curves.values())))

    # The first curve is drawn last, on top.
    paths = [np.column_stack((times, values)) for values in curves.values()][::-1]
    inks = inks[::-1]
    is_long, is_joined = len(times) > MOST_DOTTED, study.is_series or _is_in_order(study)
    dotted = np.concatenate([np.empty((0, 2)), *([] if is_long and is_joined else paths)])
    fills = np.repeat(inks, len(times))[: len(dotted)].tolist()
    sides = np.concatenate(([x.low], (times[1:] + times[:-1]) / 2, [x.high]))
    tooltips = {study.noun: comparisons.batch_names(study, bounds)} | {
        name: [figure(value, 3) or "none" for value in values] for name, values in curves.items()
    }
    layers: list[Layer] = [
        Lines(paths, inks, 1.1) if is_joined else Lines([], []),
        Dots(dotted[:, 0], dotted[:, 1], fills, 2.2 if is_long else 3.5),
        Boxes(sides[:-1], sides[1:], [y.low] * len(times), [y.high] * len(times), None, tooltips),
    ]
    title = f"{title}{comparisons.batch_suffix(bounds)}"
    return Panel(title, x, y, layers, network_places=_along(all_times))


def _is_in_order(study: Study) -> bool:
    """Whether networks without times look like a series.

    In random order, the mean squared step is twice the variance. A few can pass by chance.
    """
    shares = study.comparison.fingerprints
    if len(shares) < FEWEST_IN_ORDER:
        return False
    return bool(np.square(np.diff(shares, axis=0)).mean(axis=0).sum() <= shares.var(axis=0).sum())


def _along(times: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.column_stack((times, np.full(len(times), np.nan)))
