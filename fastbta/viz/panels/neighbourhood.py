"""One node: the wiring around it, and the measures that set it apart."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.details import deviations_of
from fastbta.display import counted
from fastbta.measures.adjacency import adjacency_of
from fastbta.summaries.labels import clipped, shortened
from fastbta.viz import colours
from fastbta.viz.layers import (
    Axis,
    Boxes,
    Dots,
    Layer,
    LegendEntry,
    Lines,
    Names,
    Panel,
    Text,
    Texts,
    even_sample,
    hidden_axis,
)
from fastbta.viz.layout import GOLDEN_ANGLE
from fastbta.viz.panels import scatter
from fastbta.viz.panels.scatter import Nodes, Places

MOST_NEIGHBOURS = 40
MOST_SECOND_NEIGHBOURS = 90
LAYOUT_ROUNDS = 150
N_NAMES = 12


class Neighbourhood(NamedTuple):
    """A node, and then a sample of its neighbours and of theirs, which keeps the singular ones.

    `rings` holds each member's distance from the node. Features may cover only some of a graph's
    nodes: the others count as regular, and their entry in `nodes` is -1.
    """

    nodes: Nodes
    rings: Nodes
    groups: Nodes
    labels: list[str]
    is_linked: NDArray[np.bool_]
    legend: list[LegendEntry]

    @property
    def naming_order(self) -> Nodes:
        """The node itself, the singular members, and then the others from the inside out."""
        return np.lexsort((self.rings, self.groups < 0, self.rings > 0))


class Neighbourhoods:
    """Finds the neighbourhoods of an analysis's nodes. `links_read` counts the work so far."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self.links_read = analysis, 0
        self._graph, self._positions = analysis.features.graph, analysis.features.nodes
        self._adjacency = adjacency_of(self._graph).neighbours
        self._node_at = np.full(self._graph.n_nodes, -1)
        self._node_at[self._positions] = np.arange(len(self._positions))
        self._member_at = np.full(self._graph.n_nodes, -1, np.int16)
        self._rarity = np.zeros(self._graph.n_nodes, np.int64)  # 0 for the regular nodes
        self._rarity[self._positions[analysis.singular]] = np.arange(analysis.w, 0, -1)

    def around(self, node: int) -> Neighbourhood:
        centre = np.array([self._positions[node]], np.int64)
        first = self._reached(centre)
        second = self._reached(first, centre, first)
        inner = self._sample(first, MOST_NEIGHBOURS)
        beyond = second if len(inner) == len(first) else self._reached(inner, centre, first)
        outer = self._sample(beyond, MOST_SECOND_NEIGHBOURS)
        members = np.concatenate((centre, inner, outer))
        nodes = self._node_at[members]
        legend = [
            LegendEntry(_so_many(len(inner), len(first), "neighbour"), colours.INK, "solid"),
            LegendEntry(
                _so_many(len(outer), len(second), "second neighbour"), colours.REGULAR, "solid"
            ),
        ]
        return Neighbourhood(
            nodes,
            np.repeat([0, 1, 2], [1, len(inner), len(outer)]),
            np.where(nodes >= 0, self._analysis.groups[nodes], -1),
            shortened(self._graph.labels[members].tolist()),
            self._links_among(members),
            legend,
        )

    def _sample(self, positions: Nodes, most: int) -> Nodes:
        """Take the singular nodes, rarest first, and fill up with an even sample of the others."""
        rarity = self._rarity[positions]
        singular, regular = positions[rarity > 0], positions[rarity == 0]
        rarest = singular[np.argsort(-rarity[rarity > 0])[:most]]
        return np.sort(np.append(rarest, regular[even_sample(len(regular), most - len(rarest))]))

    def _neighbours(self, positions: Nodes) -> tuple[Nodes, Nodes]:
        """The neighbours of each position in turn, and how many each has."""
        indptr, indices = self._adjacency
        starts = indptr[positions]
        lengths = indptr[positions + 1] - starts
        entries = np.repeat(starts - lengths.cumsum() + lengths, lengths) + np.arange(lengths.sum())
        self.links_read += len(entries)
        return indices[entries], lengths

    def _reached(self, positions: Nodes, *left_out: Nodes) -> Nodes:
        """The neighbours of any of `positions`, other than those left out."""
        is_reached = np.zeros(self._graph.n_nodes, bool)
        is_reached[self._neighbours(positions)[0]] = True
        for others in left_out:
            is_reached[others] = False
        return np.flatnonzero(is_reached)

    def _links_among(self, members: Nodes) -> NDArray[np.bool_]:
        neighbours, lengths = self._neighbours(members)
        order = np.arange(len(members))
        self._member_at[members] = order
        is_linked = np.zeros((len(members), len(members) + 1), bool)  # the last column takes -1
        is_linked[order.repeat(lengths), self._member_at[neighbours]] = True
        self._member_at[members] = -1
        return is_linked[:, :-1]


def neighbourhood(analysis: Analysis, node: int) -> Panel:
    """The node amid its neighbours and theirs. Pages draw the same with `neighbourhood.js`."""
    around = Neighbourhoods(analysis).around(node)
    rows, rings, groups, labels, is_linked, legend = around
    places = _layout(is_linked, rings)
    ends = np.argwhere(np.triu(is_linked))
    inner_end, outer_end = rings[ends].T

    def links(is_chosen: NDArray[np.bool_], colour: str) -> Lines:
        count = int(is_chosen.sum())
        width = float(np.interp(count, [10, 300], [1.0, 0.3]))
        return Lines(list(places[ends[is_chosen]]), [colour] * count, width)

    def dots(ring: int, size: float) -> Dots:
        is_chosen, edge = rings == ring, colours.PAPER if ring else colours.INK
        x, y = places[is_chosen].T
        return Dots(x, y, colours.of_motifs(groups[is_chosen]), size, edge, nodes=rows[is_chosen])

    named = around.naming_order
    names = shortened([labels[member] for member in named], scatter.LONGEST_NAME)
    layers: list[Layer] = [
        links(outer_end == 2, colours.tint(colours.REGULAR, 0.7)),
        links((inner_end == 1) & (outer_end == 1), colours.CONTOUR),
        links(inner_end == 0, colours.INK),
        dots(2, 5),
        dots(1, 7),
        dots(0, 12),
        Names(places[named, 0], places[named, 1], names, N_NAMES, leader_dash="dotted"),
    ]
    frame = hidden_axis(-1.08, 1.08)
    return Panel(f"Around node {clipped(labels[0], 30)}", frame, frame, layers, legend)


def profile(analysis: Analysis, node: int) -> Panel:
    """Each of the node's measures, in standard deviations from the network's mean."""
    deviations, names = deviations_of(analysis, node), shortened(analysis.features.names, 20)
    levels = -np.arange(len(names), dtype=float)
    reach = 1.8 * max(1.0, np.abs(deviations).max())
    words = [f"{deviation:+z.1f} sd" for deviation in deviations]
    fills = [colours.of_motif(analysis.groups[node])] * len(names)
    y = Axis("", levels[-1] - 0.6, 0.6, dict(zip(levels.tolist(), names, strict=True)))
    notes = [
        Text(deviation, level, word, "right" if deviation < 0 else "left")
        for deviation, level, word in zip(deviations, levels, words, strict=True)
    ]
    left, right = np.minimum(deviations, 0), np.maximum(deviations, 0)
    layers: list[Layer] = [
        Boxes(left, right, levels - 0.3, levels + 0.3, fills),
        Lines([[(0, y.low), (0, y.high)]], [colours.GUIDE]),
        Texts(notes),
    ]
    title = f"Measures of node {clipped(scatter.labels_of(analysis, np.array([node]))[0], 30)}"
    return Panel(title, Axis("standard deviations from the mean", -reach, reach), y, layers)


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
