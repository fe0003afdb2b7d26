"""The fingerprint of one network, as bars."""

from typing import NamedTuple

import numpy as np

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.display import counted
from fastbta.measures.traits import Description
from fastbta.summaries.labels import clipped
from fastbta.summaries.network import fingerprint_entries
from fastbta.summaries.sections import NO_MEANING
from fastbta.summaries.wording import percent
from fastbta.viz import colours
from fastbta.viz.layers import Axis, Boxes, Layer, Lines, Panel, Text, Texts, round_ticks
from fastbta.viz.text import brief_words, lead_figure

MOST_BARS = 7
LONGEST_CAPTION = 53
FEWEST_ROWS = 4  # so that a lone bar is not a slab
NO_BAR_LENGTH = 1.15  # of the longest other bar: beyond that, NO is drawn broken
SHARES = "The share of all nodes that most resemble each motif."
EXPLANATION = f"{SHARES} NO stands for {NO_MEANING}."


class Bar(NamedTuple):
    """One entry of a fingerprint, and the motif groups whose means are nearest to its centre."""

    name: str
    share: float
    description: Description
    colour: str
    groups: str = ""


def bars_of(analysis: Analysis, regions: OwnRegions | None = None) -> list[Bar]:
    """Make a bar for each region, in the colour of its largest group, and for NO last."""
    return [
        Bar(it.name, it.share, it.description, colours.of_motif(it.ink), it.holds)
        for it in fingerprint_entries(analysis, regions)
    ]


def fingerprint(bars: list[Bar]) -> Panel:
    """The share of the nodes in each region, under its description."""
    if len(bars) > MOST_BARS:
        rest = bars[MOST_BARS - 2 : -1]
        share, more = sum(bar.share for bar in rest), counted(len(rest), "more region")
        bars = [
            *bars[: MOST_BARS - 2],
            Bar("…", share, Description((), more), colours.OTHER_MOTIFS),
            bars[-1],
        ]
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
        "motif": [clipped(bar.description, 200) for bar in bars],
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
    words = [brief_words(bar.description, LONGEST_CAPTION) for bar in bars]
    return [
        own
        if words.count(own) == 1
        else brief_words(bar.description, LONGEST_CAPTION - 13) + lead_figure(bar.description)
        for own, bar in zip(words, bars, strict=True)
    ]
