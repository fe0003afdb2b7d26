"""The region whose share changes most along a trend."""

import numpy as np

from fastbta.inference.results import TrendTest
from fastbta.summaries import testing
from fastbta.summaries.labels import clipped
from fastbta.summaries.study import Study
from fastbta.summaries.wording import p_text, percent
from fastbta.viz import colours
from fastbta.viz.layers import (
    Dots,
    Layer,
    Panel,
    axis_around,
    axis_from_zero,
    even_sample,
    segments,
)
from fastbta.viz.panels.scatter import dot_size

MOST_DOTS = 2000


def shares_along_trend(study: Study, test: TrendTest) -> Panel:
    """Draw a dot for each network, and the fitted slope through their mean."""
    table = test.by_region
    region = int(table["effect_size"].argmax())
    values, shares = test.values, 100 * study.comparison.fingerprints[:, region]
    ends = np.array([values.min(), values.max()])
    fitted = shares.mean() + 100 * table["slope"][region] * (ends - values.mean())
    dotted, name = even_sample(len(values), MOST_DOTS), clipped(test.name or "value", 40)
    tooltips = {
        study.noun: study.titles(dotted),
        "value": [f"{value:g}" for value in values[dotted]],
        "share": [percent(share / 100) for share in shares[dotted]],
    }
    fills = [colours.of_cohort(0)] * len(dotted)
    layers: list[Layer] = [
        Dots(values[dotted], shares[dotted], fills, dot_size(len(dotted)), tooltips=tooltips),
        segments(np.column_stack((ends, fitted))[None], colours.INK, 1.4),
    ]
    held = " with the blocks and covariates held fixed" * bool(test.blocks or test.covariates)
    return Panel(
        f"Trend: {testing.figures(test)}",
        axis_around(name, values),
        axis_from_zero(f"share of the nodes in {study.region_names[region]} (%)", shares),
        layers,
        explanation=(
            f"The title tests all regions together. The region that changes most is drawn, with a "
            f"corrected p of {p_text(table['p_value'][region])}. A dot is a {study.noun}, and the "
            f"line has the slope that was fitted{held}."
        ),
        network_places=np.column_stack((values, shares)),
    )
