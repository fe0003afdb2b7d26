"""Many networks: their fingerprints side by side, and what all their panels share."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison import Comparison
from fastbta.display import counted
from fastbta.viz import colours
from fastbta.viz.layers import (
    Axis,
    Boxes,
    LegendEntry,
    Panel,
    Text,
    Texts,
    round_ticks,
)
from fastbta.viz.panels.fingerprint import EXPLANATION
from fastbta.viz.study import Study
from fastbta.viz.text import brief_description, lead_figure, percent, printable

MOST_NAMED = 24
MOST_BARS = 600
MOST_HEADED = 12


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


def top_remark(study: Study, n_shown: int) -> str:
    n_ever = len(study.often_singular)
    return f" (the top {n_shown} of {n_ever:,})" if n_shown < n_ever else ""


def without_nodes(study: Study, x: Axis, y: Axis) -> Texts:
    """Why a panel about singular nodes is empty, if it is."""
    is_matched = study.comparison.labels is not None
    why = (
        "No node is ever singular." if is_matched else "The nodes have no labels to match them by."
    )
    note = Text((x.low + x.high) / 2, (y.low + y.high) / 2, why, "center", colours.GUIDE)
    return Texts([] if len(study.often_singular) else [note])


def even_sample(count: int, most: int) -> NDArray[np.int64]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def batch_bounds(n_networks: int, most: int) -> NDArray[np.int64]:
    """The bounds of at most `most` batches of consecutive networks."""
    return np.append(np.arange(0, n_networks, -(-n_networks // most)), n_networks)


def batch_means(values: NDArray[Any], bounds: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.asarray((np.add.reduceat(values, bounds[:-1]).T / np.diff(bounds)).T)


def batch_names(comparison: Comparison, bounds: NDArray[np.int64]) -> list[str]:
    return [_batch_name(comparison, start, stop - start) for start, stop in pairwise(bounds)]


def _batch_name(comparison: Comparison, first: int, size: int) -> str:
    return printable(comparison.titles[first]) + (f" and {size - 1} more" if size > 1 else "")


def batch_remark(bounds: NDArray[np.int64]) -> str:
    return f" (means of {bounds[1]} networks)" if bounds[1] > 1 else ""


def fingerprints(study: Study) -> Panel:
    """A stacked bar for each network, top down and group by group. NO is what it leaves of 100%."""
    comparison, n_networks = study.comparison, len(study.comparison)
    shares, regions, keys = region_layers(comparison)
    is_headed = study.test is not None and len(study.members) <= MOST_HEADED
    gap = max(1.0, 0.06 * n_networks) if is_headed else 0
    size = -(-n_networks // MOST_BARS)
    levels, batches, headings = np.empty(n_networks), [], []
    bottom = 0.5
    for key, members in zip(study.group_keys, study.members.values(), strict=True):
        headings.append(Text(0, bottom + 0.55 * gap, key.text, colour=key.colour))
        levels[members] = bottom + gap + 0.5 + np.arange(len(members))
        batches += np.split(members, range(size, len(members), size))
        bottom += gap + len(members)

    means = np.array([shares[batch].mean(axis=0) for batch in batches])
    firsts, lasts = (np.array([levels[batch[end]] for batch in batches]) for end in (0, -1))
    names = [_batch_name(comparison, batch[0], len(batch)) for batch in batches]
    ends, (bar, layer) = 100 * means.cumsum(axis=1), means.nonzero()
    half = 0.37 if n_networks <= 2 * MOST_NAMED else 0.5
    tooltips = {
        study.noun: [names[index] for index in bar],
        "region": [regions[index] for index in layer],
        "share": [percent(share) for share in means[bar, layer]],
    }
    boxes = Boxes(
        ends[bar, layer] - 100 * means[bar, layer],
        ends[bar, layer],
        firsts[bar] - half,
        lasts[bar] + half,
        colours.of_motifs(layer),
        tooltips,
    )
    rest = "; the rest is NO" if comparison.fingerprints[:, -1].any() else ""
    x = Axis(f"share of the nodes (%){rest}", 0, min(100, 1.04 * ends.max(initial=1)))
    if n_networks <= MOST_NAMED:
        y = Axis("", bottom, 0.5, name_ticks(np.sort(levels), names))
    else:
        ticks = {} if study.test else round_ticks(1, n_networks, whole=True)
        y = Axis(f"{study.noun}s", bottom, 0.5, ticks)
    title, test_words = _test_words(study)
    return Panel(
        f"{title}{batch_remark(np.array([0, size]))}",
        x,
        y,
        [boxes, Texts(headings if is_headed else [], is_bold=True)],
        motif_legend=keys,
        explanation=f"{EXPLANATION}{test_words}",
        network_places=np.column_stack((np.full(n_networks, np.nan), levels)),
    )


def _test_words(study: Study) -> tuple[str, str]:
    """The title of the fingerprints, and what its figures mean."""
    if (test := study.test) is None:
        return "Fingerprints", ""
    blocks = f" within {counted(len(set(test.blocks)), 'block')}" if test.blocks else ""
    return f"Fingerprints by group: p={test.p_value:.4g}, R²={test.effect_size:.2g}", (
        f" PERMANOVA with {counted(test.permutations, 'permutation')}{blocks} gives pseudo-F="
        f"{test.statistic:.3g}. R² is the share of the variation that "
        "lies between the groups."
    )


def name_ticks(places: Any, names: list[str]) -> dict[float, str]:
    return {place: printable(name, 24) for place, name in zip(places, names, strict=True)}
