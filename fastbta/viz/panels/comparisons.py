"""Many networks: their fingerprints side by side, and what all their panels share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.summaries import testing
from fastbta.summaries.study import Study
from fastbta.summaries.wording import first_few, percent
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
from fastbta.viz.text import brief_words, lead_figure

MOST_NAMED = 24
MOST_BARS = 600
MOST_HEADED = 12


def group_keys(study: Study) -> list[LegendEntry]:
    """Make an entry for each of the study's `members`."""
    names = testing.group_sizes(study.grouping.sizes, 24) if study.grouping else [""]
    return [LegendEntry(name, colours.of_cohort(number)) for number, name in enumerate(names)]


def group_legend(study: Study) -> list[LegendEntry]:
    """List the groups that have a colour of their own."""
    return group_keys(study)[: len(colours.COHORTS)] if study.grouping else []


def network_colours(study: Study, networks: Any) -> list[str]:
    return list(map(colours.of_cohort, study.group_numbers[networks].tolist()))


def region_layers(study: Study) -> tuple[NDArray[np.float64], list[str], list[LegendEntry]]:
    """Give the shares, names and keys of the regions but NO. Those without a colour come as one."""
    names, shares = study.region_names[:-1], study.comparison.fingerprints[:, :-1]
    own = min(len(names), len(colours.MOTIFS))
    keys = [
        LegendEntry(f"{name}: {brief_words(it, 46)}{lead_figure(it)}", ink, "box")
        for name, it, ink in zip(names, study.descriptions, colours.MOTIFS, strict=False)
    ]
    if len(names) > own:
        keys.append(
            LegendEntry(counted(len(names) - own, "more region"), colours.OTHER_MOTIFS, "box")
        )
        shares = np.column_stack((shares[:, :own], shares[:, own:].sum(axis=1)))
        names = [*names[:own], "others"]
    return shares, names, keys


def top_suffix(study: Study, n_shown: int) -> str:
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


def batch_bounds(n_networks: int, most: int) -> NDArray[np.int64]:
    """The bounds of at most `most` batches of consecutive networks."""
    return np.append(np.arange(0, n_networks, -(-n_networks // most)), n_networks)


def batch_means(values: NDArray[Any], bounds: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.asarray((np.add.reduceat(values, bounds[:-1]).T / np.diff(bounds)).T)


def batch_names(study: Study, bounds: NDArray[np.int64]) -> list[str]:
    return _batch_names(study, bounds[:-1], np.diff(bounds))


def _batch_names(study: Study, firsts: Iterable[int], sizes: Iterable[int]) -> list[str]:
    named = zip(study.titles(firsts), sizes, strict=True)
    return [first_few([title], 1, size) for title, size in named]


def batch_suffix(bounds: NDArray[np.int64]) -> str:
    return f" (means of {bounds[1]} networks)" if bounds[1] > 1 else ""


def fingerprints(study: Study) -> Panel:
    """A stacked bar for each network, top down and group by group. NO is what it leaves of 100%."""
    comparison, n_networks = study.comparison, len(study.comparison)
    shares, regions, keys = region_layers(study)
    is_headed = study.grouping is not None and len(study.members) <= MOST_HEADED
    gap = max(1.0, 0.06 * n_networks) if is_headed else 0
    size = -(-n_networks // MOST_BARS)
    levels, batches, headings = np.empty(n_networks), [], []
    bottom = 0.5
    for key, members in zip(group_keys(study), study.members.values(), strict=True):
        headings.append(Text(0, bottom + 0.55 * gap, key.text, colour=key.colour))
        levels[members] = bottom + gap + 0.5 + np.arange(len(members))
        batches += np.split(members, range(size, len(members), size))
        bottom += gap + len(members)

    means = np.array([shares[batch].mean(axis=0) for batch in batches])
    firsts, lasts = (np.array([levels[batch[end]] for batch in batches]) for end in (0, -1))
    names = _batch_names(study, [batch[0] for batch in batches], map(len, batches))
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
        y = Axis("", bottom, 0.5, name_ticks(study, np.sort(levels), levels.argsort()))
    else:
        ticks = {} if study.grouping else round_ticks(1, n_networks, whole=True)
        y = Axis(f"{study.noun}s", bottom, 0.5, ticks)
    title, test_words = _test_words(study)
    return Panel(
        f"{title}{batch_suffix(np.array([0, size]))}",
        x,
        y,
        [boxes, Texts(headings if is_headed else [], is_bold=True)],
        motif_legend=keys,
        explanation=f"{EXPLANATION}{test_words}",
        network_places=np.column_stack((np.full(n_networks, np.nan), levels)),
    )


def _test_words(study: Study) -> tuple[str, str]:
    """Give the title of the fingerprints, and say what its figures mean."""
    if (test := study.grouping) is None:
        return "Fingerprints", ""
    return (
        f"Fingerprints by group: {testing.figures(test)}",
        f" R² is {testing.effect_meaning(test)}.",
    )


def name_ticks(study: Study, places: Any, networks: Any) -> dict[float, str]:
    return dict(zip(places, study.titles(networks, 24), strict=True))
