"""The fingerprint of one network, as bars."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.display import counted
from fastbta.viz import colours
from fastbta.viz.layers import Axis, Boxes, Layer, Lines, Panel, Text, Texts, round_ticks
from fastbta.viz.text import brief_description, lead_figure, percent, printable

MOST_BARS = 7
LONGEST_CAPTION = 53
FEWEST_ROWS = 4  # so that a lone bar is not a slab
NO_BAR_LENGTH = 1.15  # of the longest other bar: beyond that, NO is drawn broken
NO_MEANING = "the non-outliers, which resemble the regular nodes more than any motif"
EXPLANATION = f"The share of all nodes that most resemble each motif. NO stands for {NO_MEANING}."


class Bar(NamedTuple):
    """One entry of a fingerprint, and the motif groups whose means are nearest to its centre."""

    name: str
    share: float
    description: str
    colour: str
    groups: str = ""


def bars_of(analysis: Analysis, regions: OwnRegions) -> list[Bar]:
    """A bar for each region, in the colour of its largest group, and NO last."""
    homes = _homes(analysis, regions)
    bars = []
    for index, (name, centre) in enumerate(zip(regions.names, regions.centres, strict=True)):
        groups = np.flatnonzero(homes == index).tolist()
        colour = colours.of_motif(groups[0]) if groups else colours.OTHER_MOTIFS
        words = analysis._in_words(centre)
        bars.append(Bar(name, regions.shares[index], words, colour, _listed(groups)))
    return [*bars, Bar("NO", regions.shares[-1], "regular nodes", colours.REGULAR)]


def fingerprint(bars: list[Bar]) -> Panel:
    """The share of the nodes in each region, under its description."""
    if len(bars) > MOST_BARS:
        rest = bars[MOST_BARS - 2 : -1]
        share, more = sum(bar.share for bar in rest), counted(len(rest), "more region")
        bars = [*bars[: MOST_BARS - 2], Bar("…", share, more, colours.OTHER_MOTIFS), bars[-1]]
    shares = np.array([bar.share for bar in bars])
    longest = shares[:-1].max(initial=0) or 1.0
    lengths = 100 * np.minimum(shares, NO_BAR_LENGTH * longest)
    reach = (1.5 if len(bars) > 1 else 1.2) * lengths.max()
    levels = -np.arange(len(bars), dtype=float)
    names = [bar.name for bar in bars]
    spare = max(0, FEWEST_ROWS - len(bars)) / 2
    y = Axis("", levels[-1] - 0.35 - spare, 0.75 + spare, dict(zip(levels, names, strict=True)))

    is_broken = shares[-1] > NO_BAR_LENGTH * longest
    slashes = [
        [(at - 0.008 * reach, levels[-1] - 0.2), (at + 0.008 * reach, levels[-1] + 0.2)]
        for at in lengths[-1] - reach * np.array([0.05, 0.075])
        if is_broken
    ]
    tooltips = {
        "region": names,
        "share": [percent(bar.share) for bar in bars],
        "motif": [printable(bar.description, 200) for bar in bars],
    }
    words, figures = [], []
    for bar, level, length, caption in zip(bars, levels, lengths, _captions(bars), strict=True):
        words.append(Text(0, level + 0.42, caption))
        figure = f"{percent(bar.share)}  {bar.groups}".strip()
        figures.append(Text(length, level, figure, colour=colours.GUIDE))
    fills = [bar.colour for bar in bars]
    layers: list[Layer] = [
        Boxes(np.zeros(len(bars)), lengths, levels - 0.18, levels + 0.18, fills, tooltips),
        Lines(slashes, [colours.PAPER] * len(slashes), 2),
        Texts([*words, *figures]),
    ]
    ticks = round_ticks(0, lengths[-1] - 0.08 * reach if is_broken else lengths.max())
    x = Axis("share of the nodes (%)", 0, reach, ticks)
    return Panel("Fingerprint", x, y, layers, explanation=EXPLANATION)


def _captions(bars: list[Bar]) -> list[str]:
    """Words alone, unless two bars would get the same."""
    words = [brief_description(bar.description, LONGEST_CAPTION) for bar in bars]
    return [
        own
        if words.count(own) == 1
        else brief_description(own, LONGEST_CAPTION - 13) + lead_figure(bar.description)
        for own, bar in zip(words, bars, strict=True)
    ]


def _homes(analysis: Analysis, regions: OwnRegions) -> NDArray[np.int64]:
    """For each group, the region with the nearest centre."""
    from scipy.cluster.vq import vq

    if not regions.names:
        return np.empty(0, np.int64)
    groups = analysis.groups[analysis.singular]
    rows = analysis._projection.standardisation.standardise(
        analysis.features.values[analysis.singular]
    )
    sums = np.column_stack([np.bincount(groups, column) for column in rows.T])
    return np.asarray(vq(sums / np.bincount(groups)[:, None], regions.centres)[0])


def _listed(groups: list[int]) -> str:
    if len(groups) > 3:
        return counted(len(groups), "group")
    return f"group{'s' * (len(groups) > 1)} {', '.join(map(str, groups))}" if groups else ""
