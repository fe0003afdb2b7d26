"""One node: the wiring around it, and the measures that set it apart."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.display import counted
from fastbta.kernels.graph.layouts import Csr
from fastbta.measures.adjacency import adjacency_of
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
    hidden_axis,
)
from fastbta.viz.panels import scatter
from fastbta.viz.panels.scatter import Nodes, Places
from fastbta.viz.text import group_name, printable

MOST_NEIGHBOURS = 40
MOST_SECOND_NEIGHBOURS = 90
LAYOUT_ROUNDS = 150
GOLDEN_ANGLE = 2.39996


def neighbourhood(analysis: Analysis, node: int) -> Panel:
    """The node amid its neighbours and theirs, with direction ignored."""
    features = analysis.features
    adjacency = adjacency_of(features.graph).neighbours
    centre = np.array([features.nodes[node]], np.int64)
    neighbours = _reached(adjacency, centre)
    inner = _spread(neighbours, MOST_NEIGHBOURS)
    second = _reached(adjacency, neighbours, centre, neighbours)
    outer = _spread(_reached(adjacency, inner, centre, neighbours), MOST_SECOND_NEIGHBOURS)

    members = np.concatenate((centre, inner, outer))
    rings = np.repeat([0, 1, 2], [1, len(inner), len(outer)])
    is_linked = np.array([np.isin(members, _row(adjacency, member)) for member in members])
    places = _layout(is_linked, rings)
    ends = np.argwhere(np.triu(is_linked))
    inner_end, outer_end = rings[ends].T

    def links(is_chosen: NDArray[np.bool_], colour: str) -> Lines:
        count = int(is_chosen.sum())
        width = float(np.interp(count, [10, 300], [1.0, 0.3]))
        return Lines(list(places[ends[is_chosen]]), [colour] * count, width)

    # Features may cover only some of the nodes; the others count as regular and cannot be selected.
    row_of = np.full(features.graph.n_nodes, -1)
    row_of[features.nodes] = np.arange(len(features.nodes))
    rows = row_of[members]
    groups = np.where(rows >= 0, analysis.groups[rows], -1).tolist()
    labels = [printable(label) for label in features.graph.labels[members].tolist()]

    def dots(ring: int, size: float) -> Dots:
        chosen = np.flatnonzero(rings == ring)
        tooltips = {
            "node": [labels[member] for member in chosen],
            "motif": [group_name(groups[member]) for member in chosen],
        }
        fills = colours.of_motifs(groups[member] for member in chosen)
        x, y = places[chosen].T
        return Dots(
            x,
            y,
            fills,
            size,
            colours.PAPER if ring else colours.INK,
            tooltips=tooltips,
            nodes=rows[chosen],
        )

    layers: list[Layer] = [
        links(outer_end == 2, colours.tint(colours.REGULAR, 0.7)),
        links((inner_end == 1) & (outer_end == 1), colours.CONTOUR),
        links(inner_end == 0, colours.INK),
        dots(2, 5),
        dots(1, 7),
        dots(0, 12),
    ]
    keys = [
        LegendEntry(_so_many(len(inner), len(neighbours), "neighbour"), colours.INK, "solid"),
        LegendEntry(
            _so_many(len(outer), len(second), "second neighbour"), colours.REGULAR, "solid"
        ),
    ]
    frame = hidden_axis(-1.08, 1.08)
    return Panel(f"Around node {printable(labels[0], 30)}", frame, frame, layers, keys)


def profile(analysis: Analysis, node: int) -> Panel:
    """Each of the node's measures, in standard deviations from the network's mean."""
    values = analysis.features.values[node]
    deviations = analysis._projection.standardisation.standardise(values)
    names = [printable(name, 20) for name in analysis.features.names]
    levels = -np.arange(len(names), dtype=float)
    reach = 1.8 * max(1.0, np.abs(deviations).max())
    words = [f"{deviation:+z.1f} sd" for deviation in deviations]
    tooltips = {
        "measure": names,
        "value": [f"{value:.4g}" for value in values],
        "from the mean": words,
    }
    fills = [colours.of_motif(analysis.groups[node])] * len(names)
    y = Axis("", levels[-1] - 0.6, 0.6, dict(zip(levels.tolist(), names, strict=True)))
    notes = [
        Text(deviation, level, word, "right" if deviation < 0 else "left")
        for deviation, level, word in zip(deviations, levels, words, strict=True)
    ]
    left, right = np.minimum(deviations, 0), np.maximum(deviations, 0)
    layers: list[Layer] = [
        Boxes(left, right, levels - 0.3, levels + 0.3, fills, tooltips),
        Lines([[(0, y.low), (0, y.high)]], [colours.GUIDE]),
        Texts(notes),
    ]
    title = f"Measures of node {printable(scatter.labels_of(analysis, np.array([node]))[0], 30)}"
    return Panel(title, Axis("standard deviations from the mean", -reach, reach), y, layers)


def _row(adjacency: Csr, node: int) -> NDArray[Any]:
    return adjacency.indices[adjacency.indptr[node] : adjacency.indptr[node + 1]]


def _reached(adjacency: Csr, nodes: Nodes, *left_out: Nodes) -> Nodes:
    """The neighbours of any of `nodes`, other than those left out."""
    starts = adjacency.indptr[nodes]
    lengths = adjacency.indptr[nodes + 1] - starts
    entries = np.repeat(starts - lengths.cumsum() + lengths, lengths) + np.arange(lengths.sum())
    is_reached = np.zeros(len(adjacency.indptr) - 1, bool)
    is_reached[adjacency.indices[entries]] = True
    for others in left_out:
        is_reached[others] = False
    return np.flatnonzero(is_reached)


def _spread(nodes: Nodes, most: int) -> Nodes:
    return nodes[np.linspace(0, len(nodes) - 1, min(most, len(nodes))).round().astype(np.int64)]


def _so_many(n_shown: int, n_all: int, noun: str) -> str:
    return f"{n_shown} of {counted(n_all, noun)}" if n_shown < n_all else counted(n_all, noun)


def _layout(is_linked: NDArray[np.bool_], rings: Nodes) -> Places:
    """Places within 1 of the middle whose distances follow the paths between the nodes.

    This is stress majorisation, started from a circle for each ring.
    """
    from scipy.sparse.csgraph import shortest_path

    places = rings * np.exp(1j * GOLDEN_ANGLE * np.arange(len(rings)))
    if len(rings) > 1:
        steps = shortest_path(is_linked.astype(float), unweighted=True)
        np.fill_diagonal(steps, np.inf)
        pulls = 1 / steps**2
        for _ in range(LAYOUT_ROUNDS):
            apart = places[:, None] - places
            wishes = pulls * places + apart / (steps * np.maximum(np.abs(apart), 1e-9))
            places = (places + 3 * wishes.sum(axis=1) / pulls.sum(axis=1)) / 4  # or it may swing
    points = np.column_stack((places.real, places.imag))
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return points / max(1.0, np.abs(points).max())
