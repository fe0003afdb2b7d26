"""Many networks: their fingerprints side by side, and the distances between them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison import Comparison
from fastbta.display import counted
from fastbta.viz import colours
from fastbta.viz.layers import (
    Axis,
    Boxes,
    ColourBar,
    Image,
    Layer,
    LegendEntry,
    Lines,
    Panel,
    round_ticks,
)
from fastbta.viz.panels.fingerprint import EXPLANATION
from fastbta.viz.text import brief_description, lead_figure, percent, printable

MOST_NAMED = 24
MOST_BARS = 600
MOST_MAPPED = 700
MOST_HOVERED = 60
TREE_HEIGHT = 0.18  # of the map's side


def region_layers(
    comparison: Comparison,
) -> tuple[NDArray[np.float64], list[str], list[LegendEntry]]:
    """The shares, names and keys of the regions, less NO; those without a colour come as one."""
    names, shares = list(comparison.regions.names), comparison.fingerprints[:, :-1]
    own = min(len(names), len(colours.MOTIFS))
    keys = [
        LegendEntry(
            f"{name}: {brief_description(words, 46)}{lead_figure(words)}",
            colours.of_motif(index),
            "box",
        )
        for index, (name, words) in enumerate(
            zip(names[:own], comparison.regions.descriptions, strict=False)
        )
    ]
    if len(names) > own:
        keys.append(
            LegendEntry(counted(len(names) - own, "more region"), colours.OTHER_MOTIFS, "box")
        )
        shares = np.column_stack((shares[:, :own], shares[:, own:].sum(axis=1)))
        names = [*names[:own], "others"]
    return shares, names, keys


def batch_bounds(n_networks: int, most: int) -> NDArray[np.int64]:
    """The bounds of at most `most` batches of consecutive networks."""
    return np.append(np.arange(0, n_networks, -(-n_networks // most)), n_networks)


def batch_means(values: NDArray[Any], bounds: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.asarray((np.add.reduceat(values, bounds[:-1]).T / np.diff(bounds)).T)


def batch_names(comparison: Comparison, bounds: NDArray[np.int64]) -> list[str]:
    names = comparison.names
    return [
        printable(names[start]) + (f" and {stop - start - 1} more" if stop - start > 1 else "")
        for start, stop in zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True)
    ]


def batch_remark(bounds: NDArray[np.int64]) -> str:
    return f" (means of {bounds[1]} networks)" if bounds[1] > 1 else ""


def fingerprints(comparison: Comparison) -> Panel:
    """A stacked bar for each network, top down. NO is what the bar leaves of 100%."""
    n_networks = len(comparison.names)
    shares, regions, keys = region_layers(comparison)
    bounds = batch_bounds(n_networks, MOST_BARS)
    shares, names = batch_means(shares, bounds), batch_names(comparison, bounds)
    ends = 100 * shares.cumsum(axis=1)
    bar, layer = shares.nonzero()
    apart = 0.13 if n_networks <= 2 * MOST_NAMED else 0
    tooltips = {
        "network": [names[index] for index in bar],
        "region": [regions[index] for index in layer],
        "share": [percent(share) for share in shares[bar, layer]],
    }
    boxes = Boxes(
        ends[bar, layer] - 100 * shares[bar, layer],
        ends[bar, layer],
        bounds[bar] + 0.5 + apart,
        bounds[bar + 1] + 0.5 - apart,
        colours.of_motifs(layer),
        tooltips,
    )
    rest = "; the rest is NO" if comparison.fingerprints[:, -1].any() else ""
    x = Axis(f"share of the nodes (%){rest}", 0, min(100, 1.04 * ends.max(initial=1)))
    if n_networks <= MOST_NAMED:
        y = Axis("", n_networks + 0.5, 0.5, _name_ticks(names))
    else:
        y = Axis("network", n_networks + 0.5, 0.5, round_ticks(1, n_networks, whole=True))
    return Panel(
        f"Fingerprints{batch_remark(bounds)}",
        x,
        y,
        [boxes],
        motif_legend=keys,
        explanation=EXPLANATION,
    )


def distance_map(comparison: Comparison) -> Panel:
    """Euclidean distances between fingerprints, in the order of an average-linkage tree."""
    from scipy.spatial.distance import cdist

    n_networks = len(comparison.names)
    side = min(n_networks, MOST_MAPPED)
    chosen = np.linspace(0, n_networks - 1, side).round().astype(np.int64)
    order, branches = _tree(comparison.fingerprints[chosen])
    chosen = chosen[order]
    distances = cdist(comparison.fingerprints[chosen], comparison.fingerprints[chosen])
    largest = float(distances.max()) or 1.0
    names = [printable(comparison.names[index]) for index in chosen]

    edges = (0.5, side + 0.5)
    layers: list[Layer] = [
        Image(colours.mapped(colours.DISTANCE_MAP, distances / largest), (*edges, *edges)),
        Lines(branches, [colours.GUIDE] * len(branches), 0.7),
        _map_tooltips(names, distances),
    ]
    x = Axis("networks, in the order of the rows", *edges, {})
    y = Axis("networks, clustered", edges[1], 0.5 - 1.05 * TREE_HEIGHT * side, {})
    if side <= MOST_NAMED:
        y = y._replace(label="", ticks=_name_ticks(names))
    sample = f" ({side} of {n_networks:,} networks)" if side < n_networks else ""
    colour_bar = ColourBar("distance", colours.DISTANCE_MAP, largest)
    return Panel(f"Distances between fingerprints{sample}", x, y, layers, colour_bar=colour_bar)


def _name_ticks(names: list[str]) -> dict[float, str]:
    return {place: printable(name, 24) for place, name in enumerate(names, start=1)}


def _tree(points: NDArray[np.float64]) -> tuple[list[int], list[Any]]:
    """The order of the leaves, and the branches as they stand on top of the map."""
    from scipy.cluster import hierarchy

    if len(points) < 2:
        return [0], []
    merges = hierarchy.linkage(points, "average", optimal_ordering=True)
    order = hierarchy.leaves_list(merges).tolist()
    # SciPy's own dendrogram recurses as deep as the tree, and equal fingerprints make it deep.
    scale = TREE_HEIGHT * len(points) / (merges[:, 2].max() or 1)
    tops = [(place + 1.0, 0.5) for place in np.argsort(order).tolist()]
    branches = []
    for one, other, distance, _ in merges.tolist():
        first, second, level = tops[int(one)], tops[int(other)], 0.5 - scale * distance
        branches.append([first, (first[0], level), (second[0], level), second])
        tops.append(((first[0] + second[0]) / 2, level))
    return order, branches


def _map_tooltips(names: list[str], distances: NDArray[np.float64]) -> Boxes:
    """A hover text for each pair, or for each row where they are too many."""
    side = len(names)
    if side > MOST_HOVERED:
        rows, left = np.arange(side) + 0.5, np.full(side, 0.5)
        return Boxes(left, left + side, rows, rows + 1, None, {"row": names})
    rows, columns = np.divmod(np.arange(side * side), side)
    tooltips = {
        "row": [names[row] for row in rows],
        "column": [names[column] for column in columns],
        "distance": [f"{distance:.3g}" for distance in distances.ravel()],
    }
    return Boxes(columns + 0.5, columns + 1.5, rows + 0.5, rows + 1.5, None, tooltips)
