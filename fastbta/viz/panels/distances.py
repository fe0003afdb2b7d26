"""The map of the distances between the fingerprints of many networks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.summaries.study import Study
from fastbta.viz import colours
from fastbta.viz.layers import Axis, Boxes, ColourBar, Image, Layer, Lines, Panel, even_sample
from fastbta.viz.panels.comparisons import MOST_NAMED, group_legend, name_ticks, network_colours
from fastbta.viz.panels.time_axis import WINDOW_END

MOST_MAPPED = 700
MOST_HOVERED = 60
N_TIME_TICKS = 12
LETTERS_ACROSS = 44
TREE_HEIGHT = 0.18  # of the map's side


def distance_map(study: Study) -> Panel:
    """Euclidean distances between fingerprints: a series in its order, a cohort in a tree's."""
    from scipy.spatial.distance import cdist

    comparison = study.comparison
    chosen = even_sample(len(comparison), MOST_MAPPED)
    side, branches = len(chosen), list[Any]()
    if not study.is_series:
        order, branches = _tree(comparison.fingerprints[chosen])
        chosen = chosen[order]
    distances = cdist(comparison.fingerprints[chosen], comparison.fingerprints[chosen])
    largest = float(distances.max()) or 1.0
    names = study.titles(chosen)

    edges, places = (0.5, side + 0.5), np.arange(1.0, side + 1)
    marked = places if study.grouping else places[:0]
    fills = network_colours(study, chosen[: len(marked)])
    left, right = (np.full(len(marked), 0.5 - share * side) for share in (0.04, 0.01))
    layers: list[Layer] = [
        Image(colours.mapped(colours.DISTANCE_MAP, distances / largest), (*edges, *edges)),
        Lines(branches, [colours.GUIDE] * len(branches), 0.7),
        _map_tooltips(names, distances),
        Boxes(left, right, marked - 0.5, marked + 0.5, fills),
    ]
    x, y = _series_axes(study, chosen) if study.is_series else _cohort_axes(study, chosen)
    level_of = np.full((len(comparison), 2), np.nan)
    level_of[chosen, 1] = places
    sample = f" ({side} of {len(comparison):,})" if side < len(comparison) else ""
    return Panel(
        f"Distances between fingerprints{sample}",
        x._replace(low=left[0]) if study.grouping else x,
        y,
        layers,
        group_legend(study),
        colour_bar=ColourBar("distance", colours.DISTANCE_MAP, largest),
        explanation="A pale square on the diagonal is a steady period." * study.is_series,
        network_places=level_of,
    )


def _cohort_axes(study: Study, chosen: NDArray[np.int64]) -> tuple[Axis, Axis]:
    side = len(chosen)
    x = Axis("networks, as in the rows", 0.5, side + 0.5, {})
    y = Axis("networks, clustered", side + 0.5, 0.5 - 1.05 * TREE_HEIGHT * side, {})
    if side <= MOST_NAMED * 2 // 3:  # the tree takes some of the room
        y = y._replace(label="", ticks=name_ticks(study, range(1, side + 1), chosen))
    return x, y


def _series_axes(study: Study, chosen: NDArray[np.int64]) -> tuple[Axis, Axis]:
    """Label some of the networks, a window by its end. Fewer labels fit side by side."""
    comparison, side = study.comparison, len(chosen)
    texts = study.titles(chosen, 24)
    if comparison.times is not None:
        texts = [comparison.titles[index].rpartition(" to ")[2] for index in chosen]
    step = -(-side // N_TIME_TICKS)
    down: dict[float, str] = dict(zip(range(1, side + 1, step), texts[::step], strict=True))
    n_across = max(1, LETTERS_ACROSS // (max(map(len, down.values())) + 2))
    stride = -(-len(down) // n_across)
    across = dict(list(down.items())[(stride - 1) // 2 :: stride])
    label = "network" if comparison.times is None else WINDOW_END
    return Axis(label, 0.5, side + 0.5, across), Axis("", side + 0.5, 0.5, down)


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
