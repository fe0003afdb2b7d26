"""The whole network, with some nodes in colour. What is too much to read becomes a density."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta.analysis import Analysis
from fastbta.display import counted
from fastbta.graph import Graph
from fastbta.measures.adjacency import adjacency_of
from fastbta.summaries.labels import clipped, shortened
from fastbta.summaries.node_results import node_values
from fastbta.viz import colours
from fastbta.viz.layers import (
    NO_IMAGE,
    Axis,
    ColourBar,
    Dots,
    Image,
    Layer,
    LegendEntry,
    Names,
    Panel,
    even_sample,
    hidden_axis,
    segments,
)
from fastbta.viz.panels import scatter
from fastbta.viz.panels.scatter import Nodes, Places
from fastbta.viz.positions import Positions, positions_of

N_LABELS = 12
MOST_LINES = 8000
MOST_EDGED = 1000
IMAGE_SIDE = 560
LINK_SAMPLES = 3_000_000  # points along the links, from which their density is made


def motif_network(analysis: Analysis, plane: str | None, n_labels: int = N_LABELS) -> Panel:
    """Singular nodes in the colours of their groups, with the rarest named."""
    features = analysis.features
    drawing = positions_of(features.graph, plane, analysis.options.seed)
    places = drawing.places[features.nodes]
    singular = scatter.thinned(analysis, analysis.singular, places, scatter.MOST_SINGULAR_DOTS)
    regular = np.flatnonzero(analysis.groups < 0)
    if features.graph.n_nodes - len(singular) > scatter.MOST_REGULAR_DOTS:
        regular = regular[:0]

    def dots(nodes: Nodes, size: float, edge: str | None) -> Dots:
        fills = colours.of_motifs(analysis.groups[nodes])
        return scatter.node_dots(analysis, nodes, places[nodes], fills, size, edge)

    size = _dot_size(len(singular) + len(regular))
    largest = float(np.interp(len(singular), [10, 60, 400, 1500], [9.5, 6.5, 4.5, 3]))
    layers = [
        dots(regular, size, colours.GUIDE if len(regular) <= MOST_EDGED else None),
        dots(singular[::-1], min(size + 3, largest), colours.PAPER),
    ]
    names = scatter.names_of(features.labels, singular, places, n_labels)
    panel = _panel(
        features.graph, drawing, features.nodes[np.append(regular, singular)], layers, names
    )
    explanation = "Singular nodes are wired unlike the rest, and those of one colour are alike."
    if len(singular) < analysis.w:
        explanation += f" {len(singular):,} of the {analysis.w:,} are drawn as dots."
    explanation = f"{explanation} {drawing.explanation}".strip()
    legend = scatter.group_legend(analysis)
    return replace(panel, motif_legend=legend, explanation=explanation, node_places=places)


def value_network(
    graph: Graph,
    values: ArrayLike,
    name: str,
    *,
    positions: NDArray[np.uint32] | None = None,
    plane: str | None = None,
    seed: int = 0,
    n_labels: int = N_LABELS,
    low: float | None = None,
) -> Panel:
    """Nodes coloured by `values`, with the highest on top and named.

    `values` belong to the nodes at `positions`, by default all. The colours start at `low`.
    """
    chosen = np.arange(graph.n_nodes) if positions is None else positions
    by_node = np.full(graph.n_nodes, np.nan)
    by_node[chosen] = node_values(values, len(chosen), "values")
    drawing = positions_of(graph, plane, seed)
    valued, blank = np.flatnonzero(~np.isnan(by_node)), np.flatnonzero(np.isnan(by_node))
    least, high = (by_node[valued].min(), by_node[valued].max()) if len(valued) else (0, 1)
    low = least if low is None else low
    high = high if high > low else low + 1
    valued = valued[np.argsort(-by_node[valued], kind="stable")]
    if graph.n_nodes > scatter.MOST_REGULAR_DOTS:
        valued, blank = valued[: scatter.MOST_SINGULAR_DOTS], blank[:0]
    size = _dot_size(len(valued) + len(blank))

    def dots(nodes: Nodes, fills: list[str], size: float) -> Dots:
        tooltips = {
            "node": shortened(graph.labels[nodes].tolist()),
            clipped(name): [f"{value:.4g}" for value in by_node[nodes].tolist()],
        }
        x, y = drawing.places[nodes].T
        return Dots(x, y, fills, size, colours.PAPER, tooltips=tooltips)

    shades = colours.mapped(colours.VALUE_MAP, (by_node[valued[::-1]] - low) / (high - low))
    layers = [
        dots(blank, [colours.REGULAR] * len(blank), size),
        dots(valued[::-1], colours.as_hex(shades), size + 1.5),
    ]
    names = scatter.names_of(graph.labels, valued, drawing.places, n_labels)
    panel = _panel(graph, drawing, np.append(blank, valued), layers, names)
    return replace(panel, colour_bar=ColourBar(clipped(name), colours.VALUE_MAP, high, low))


def _panel(
    graph: Graph, drawing: Positions, dotted: NDArray[Any], dots: list[Dots], names: Names
) -> Panel:
    """`dots` over the links and over the density of the nodes that are not `dotted`."""
    places = drawing.places
    air = 0.05 * np.ptp(places, axis=0).max() or 1.0
    x, y = (hidden_axis(values.min() - air, values.max() + air) for values in places.T)
    bulk, ends = np.delete(places, dotted, axis=0), _link_ends(graph)
    is_lined = len(ends) <= MOST_LINES and len(bulk) <= scatter.MOST_REGULAR_DOTS
    lined, blurred = (ends, ends[:0]) if is_lined else (ends[:0], ends)
    shaded = [counted(len(bulk), "other node")] if len(bulk) else []
    shaded += ["the links"] if len(blurred) else []
    legend = [LegendEntry(f"density of {' and '.join(shaded)}", colours.CONTOUR, "box")]
    strength, width = (
        np.interp(len(lined), [100, 3000], span) for span in ([0.8, 0.45], [0.7, 0.35])
    )
    layers: list[Layer] = [
        _density(bulk, places[blurred], x, y) if shaded else NO_IMAGE,
        segments(places[lined], colours.tint(colours.CONTOUR, strength), width),
        *dots,
        names,
    ]
    title = f"The network ({drawing.origin})"
    return Panel(title, x, y, layers, legend if shaded else (), is_to_scale=True)


def _dot_size(n_dots: int) -> float:
    return float(np.interp(n_dots, [50, 400, 3000], [8, 4.5, 3]))


def _link_ends(graph: Graph) -> Nodes:
    """Each pair of neighbours once, or an even sample of more than can be drawn."""
    indptr, indices = adjacency_of(graph).neighbours
    entries = even_sample(len(indices), 2 * LINK_SAMPLES)
    ends = np.column_stack((indptr.searchsorted(entries, "right") - 1, indices[entries]))
    return np.asarray(ends[ends[:, 0] < ends[:, 1]])


def _density(nodes: Places, links: NDArray[np.float64], x: Axis, y: Axis) -> Image:
    """One grey, which deepens with the links that cross a pixel and more so with its nodes."""
    from scipy.ndimage import gaussian_filter

    corner, sides = np.array([x.low, y.low]), np.array([x.high - x.low, y.high - y.low])
    width, height = shape = np.ceil(IMAGE_SIDE * sides / sides.max()).astype(int)

    def darkness(points: Places, blur: float) -> NDArray[np.float64]:
        columns, rows = ((points - corner) * (shape / sides)).astype(np.int64).T
        counts = np.bincount(rows * width + columns, minlength=width * height)
        crowding = np.log1p(4 * gaussian_filter(counts.reshape(height, width).astype(float), blur))
        return np.asarray(np.minimum(1, crowding / max(np.quantile(crowding, 0.998), 1)))

    starts, spans = links[:, 0], links[:, 1] - links[:, 0]
    pixels = np.hypot(*spans.T) * (IMAGE_SIDE / sides.max())
    random = np.random.default_rng(0)
    n_samples = random.poisson(pixels * min(3, LINK_SAMPLES / max(pixels.sum(), 1)))
    along = random.random((n_samples.sum(), 1))
    samples = starts.repeat(n_samples, axis=0) + along * spans.repeat(n_samples, axis=0)
    clear = (1 - 0.4 * darkness(samples, 0.7) ** 2) * (1 - 0.85 * darkness(nodes, 0.7))
    return Image(colours.wash(colours.GUIDE, 1 - clear), (x.low, x.high, y.low, y.high), True)
