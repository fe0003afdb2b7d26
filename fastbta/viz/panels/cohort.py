"""Networks in no order: their shares by group, the outlying ones, and the consistent nodes."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fastbta.comparison.details import appearances, coordinates_of
from fastbta.graph import Graph, annotated
from fastbta.inference.design import LEVEL
from fastbta.inference.results import TrendTest
from fastbta.summaries.sections import NO_MEANING
from fastbta.summaries.study import Study
from fastbta.summaries.wording import p_text, percent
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
    axis_around,
    axis_from_zero,
    even_sample,
    round_ticks,
    segments,
)
from fastbta.viz.panels import comparisons, network, trend
from fastbta.viz.panels.scatter import MOST_NAMES, dot_size
from fastbta.viz.positions import plane_axes

MOST_REGIONS = 4
MOST_DOTS = 500  # for each group and region
MOST_RANKED = 2000
MOST_NODES = 20
N_NAMED = 4
GOLDEN_RATIO = 0.618034  # its multiples spread dots evenly, where random ones would clump


def region_shares(study: Study) -> Panel:
    """Draw the networks' shares: along the trend if one was tested, and else by group."""
    if isinstance(study.test, TrendTest):
        return trend.shares_along_trend(study, study.test)
    return _shares_by_group(study)


def _shares_by_group(study: Study) -> Panel:
    """A dot for each network in each region, and last in all regions together."""
    comparison, test = study.comparison, study.grouping
    n_regions = len(comparison.regions)
    merit = np.zeros(n_regions) if test is None else test.by_region["effect_size"].to_numpy()[:-1]
    shown = sorted(np.argsort(-merit, kind="stable")[:MOST_REGIONS].tolist())
    names = [comparison.regions.names[region] for region in shown]
    shares = 100 * comparison.fingerprints[:, shown]
    if comparison.fingerprints[:, -1].any():
        shown, names = [*shown, n_regions], [*names, "not NO"]
        shares = np.column_stack((shares, 100 * (1 - comparison.fingerprints[:, -1])))

    width = 0.8 / len(study.members)
    across, dotted, means = np.empty(shares.shape), [], []
    for number, members in enumerate(study.members.values()):
        middles = np.arange(len(names)) - 0.4 + (number + 0.5) * width
        jitter = 0.6 * width * ((np.arange(len(members)) * GOLDEN_RATIO + 0.5) % 1 - 0.5)
        across[members] = middles + jitter[:, None]
        dotted.append(members[even_sample(len(members), MOST_DOTS)])
        for middle, mean in zip(middles, shares[members].mean(axis=0), strict=True):
            means.append([(middle - 0.45 * width, mean), (middle + 0.45 * width, mean)])
    rows = np.concatenate(dotted)
    networks, x, heights = rows.repeat(len(names)), across[rows].ravel(), shares[rows].ravel()
    tooltips = {
        study.noun: study.titles(networks),
        "share": [percent(height / 100) for height in heights],
    }
    y = axis_from_zero("share of the nodes (%)", shares, headroom=0.2 if test else 0.06)
    p_values: Iterable[float] = [] if test is None else test.by_region["p_value"].to_numpy()[shown]
    notes = [
        Text(at, (0.97 - 0.055 * (at % 2)) * y.high, f"p={p_text(p)}", "center", ink)
        for at, p in enumerate(p_values)
        for ink in [colours.INK if p <= LEVEL else colours.GUIDE]
    ]
    fills = comparisons.network_colours(study, networks)
    layers: list[Layer] = [
        Dots(x, heights, fills, dot_size(4 * len(x)) - 0.5, tooltips=tooltips),
        segments(np.array(means), colours.INK, 1.4),
        Texts(notes),
    ]
    explanation = f"A dot is a {study.noun}, and a line a mean."
    if test:
        explanation += " Each p is corrected for testing all regions."
    if "not NO" in names:
        explanation += f" NO stands for {NO_MEANING}."
    which = "that differ most" if test else "largest"
    label = f"region (the {MOST_REGIONS} {which})" if n_regions > MOST_REGIONS else "region"
    axis = Axis(label, -0.75, len(names) - 0.25, dict(enumerate(names)))
    title = "Shares by group" if test else "Shares by region"
    places = np.dstack((across, shares)).reshape(len(comparison), -1)
    return Panel(
        title,
        axis,
        y,
        layers,
        comparisons.group_legend(study),
        explanation=explanation,
        network_places=places,
    )


def outliers(study: Study) -> Panel:
    """The networks by falling outlier score, with the first few named."""
    scores = study.scores["outlier_score"]
    order = np.argsort(-scores, kind="stable")
    ranks = order.argsort() + 1.0
    first, rest = order[: MOST_RANKED // 2], order[MOST_RANKED // 2 :]
    dotted = np.append(first, rest[even_sample(len(rest), MOST_RANKED // 2)])
    median = float(np.median(scores))
    x = axis_around(f"{study.noun}s, by rank", ranks, 0.3)
    tooltips = {
        study.noun: study.titles(dotted),
        "score": [f"{score:.3g}" for score in scores[dotted]],
    }
    named = first[:MOST_NAMES]
    texts = study.titles(named, 24)
    fills = comparisons.network_colours(study, dotted)
    layers: list[Layer] = [
        Lines([[(x.low, median), (x.high, median)]], [colours.GUIDE], dash="dashed"),
        Dots(ranks[dotted], scores[dotted], fills, dot_size(len(dotted)), tooltips=tooltips),
        Names(ranks[named], scores[named], texts, min(N_NAMED, int((scores > median).sum()))),
    ]
    return Panel(
        f"Outlying {study.noun}s",
        x._replace(ticks=round_ticks(1, len(scores), whole=True)),
        axis_from_zero("outlier score", scores, headroom=0.1),
        layers,
        [*comparisons.group_legend(study), LegendEntry("median", colours.GUIDE, "dashed")],
        explanation="The score is a fingerprint's distance from the median fingerprint.",
        network_places=np.column_stack((ranks, scores)),
    )


def consistency(study: Study, plane: str | None = None) -> Panel:
    """How often each node is singular: at its coordinates if there are any, or else as bars."""
    atlas = _atlas(study)
    if study.comparison.labels is None or not plane_axes(atlas, plane):
        return _consistency_bars(study)
    counts = study.node_values("n_singular", np.arange(atlas.n_nodes)).to_numpy()
    values = np.where(counts > 0, 100 * counts / len(study.comparison), np.nan)
    name = f"singular in (% of {study.noun}s)"
    panel = network.value_network(atlas, values, name, plane=plane, low=0)
    explanation = "The nodes that are singular most often are dark, and named."
    if n_lacking := len(study.comparison.labels) - atlas.n_nodes:
        explanation += f" The first network gives the places, and lacks {n_lacking:,} of the nodes."
    return replace(
        panel,
        title=panel.title.replace("The network", "Consistency by node"),
        keys=[*panel.keys, LegendEntry("never singular", colours.REGULAR)],
        explanation=explanation,
    )


def _atlas(study: Study) -> Graph:
    """The nodes of the first network, which come first among the labels, without links."""
    labels, coordinates = study.comparison.labels, coordinates_of(study.comparison)
    if labels is None or coordinates is None:
        return Graph.from_edges([], n_nodes=1)
    nodes = Graph.from_edges([], n_nodes=len(coordinates))
    return annotated(nodes, labels=labels[: len(coordinates)], coordinates=coordinates)


def _consistency_bars(study: Study) -> Panel:
    comparison, nodes = study.comparison, study.often_singular[:MOST_NODES]
    indices, networks, regions = appearances(comparison, nodes)
    is_singular = np.zeros((len(nodes), len(comparison)), bool)
    is_singular[indices, networks] = regions >= 0
    usual, levels = study.usual_regions(nodes), np.arange(len(nodes))
    tooltips = {
        "node": study.node_labels(nodes, 48),
        "singular in": [f"{count:,} of {len(comparison):,}" for count in is_singular.sum(axis=1)],
        "usual region": [study.region_names[region] for region in usual],
    }
    fills, lengths = colours.of_motifs(study.inks(usual)), 100 * is_singular.mean(axis=1)
    groups = list(study.members.values())[: len(comparisons.group_legend(study))]
    by_group = np.ravel([100 * is_singular[:, members].mean(axis=1) for members in groups])
    apart = np.linspace(-0.17, 0.17, len(groups))  # so that equal frequencies both show
    inks = [key.colour for key in comparisons.group_legend(study) for _ in nodes]
    y = Axis("node", max(len(nodes), 6) - 0.4, -0.6, dict(enumerate(study.node_labels(nodes, 24))))
    x = axis_from_zero(f"singular in (% of {study.noun}s)", np.append(lengths, by_group))
    guides = [[(0, level), (x.high, level)] for level in levels if groups]
    layers: list[Layer] = [
        segments(np.array(guides).reshape(-1, 2, 2), colours.FAINT, 1),
        Boxes(0 * lengths, lengths, levels - 0.33, levels + 0.33, fills, tooltips),
        Dots(by_group, np.add.outer(apart, levels).ravel(), inks, 5.5, colours.PAPER),
        comparisons.without_nodes(study, x, y),
    ]
    explanation = "A bar has the colour of the region in which its node usually lies when singular."
    if study.grouping:
        explanation += " A dot gives the figure for one group."
    title = f"Consistency by node{comparisons.top_suffix(study, len(nodes))}"
    described = comparisons.region_layers(study)[2]
    return Panel(
        title, x, y, layers, comparisons.group_legend(study), described, explanation=explanation
    )
