"""The plain data behind the pictures of a comparison."""

from dataclasses import replace

import numpy as np
import pytest

import fastbta
from fastbta import models
from fastbta.viz import colours
from fastbta.viz.panels import comparisons, timeline
from tests.viz import cases


@pytest.mark.parametrize("name", cases.COMPARISONS)
def test_each_stack_is_as_long_as_the_share_outside_no(name):
    comparison = cases.comparison(name)
    (boxes,) = comparisons.fingerprints(comparison).layers
    rows = np.rint((boxes.bottom + boxes.top) / 2).astype(int) - 1
    lengths = np.bincount(rows, boxes.right - boxes.left, len(comparison))
    assert lengths == pytest.approx(100 * (1 - comparison.fingerprints[:, -1]), abs=1e-9)


def test_a_region_has_one_colour_in_bars_lines_and_legend():
    comparison = cases.comparison("series")
    bars, shares = comparisons.fingerprints(comparison), timeline.timeline(comparison, "shares")
    expected = dict(zip("ABCD", colours.MOTIFS, strict=False))
    assert (
        dict(zip(bars.layers[0].tooltips["region"], bars.layers[0].colours, strict=True))
        == expected
    )
    assert {key.text[0]: key.colour for key in shares.legend} == expected
    for path, colour in zip(shares.layers[0].paths, shares.layers[0].colours, strict=True):
        column = comparison.fingerprints[:, colours.MOTIFS.index(colour)]
        assert path[:, 1] == pytest.approx(100 * column)


def test_the_map_holds_the_distances_with_like_networks_together():
    makers = {"ER": models.erdos_renyi, "BA": models.barabasi_albert}
    graphs = {f"{m} {seed}": makers[m](300, 900, seed=seed) for seed in range(3) for m in makers}
    comparison = fastbta.compare(graphs, count="all", n_regions=8)
    panel = comparisons.distance_map(comparison)
    names = list(panel.y.ticks.values())
    assert len({name[:2] for name in names[:3]}) == 1
    order = [comparison.names.index(name) for name in names]
    distances = comparison.distances()[np.ix_(order, order)]
    assert panel.colour_bar.high == pytest.approx(distances.max())
    expected = colours.mapped(colours.DISTANCE_MAP, distances / distances.max())
    assert np.array_equal(panel.layers[0].pixels, expected)


@pytest.mark.parametrize("of", ["w", "k"])
def test_counts_follow_the_networks(of):
    comparison = cases.comparison("series")
    top = timeline.timeline(comparison, of).layers[0].paths[-1]
    assert top.tolist() == [[step, n] for step, n in enumerate(getattr(comparison, of), start=1)]


def test_a_collection_in_no_order_gets_dots_in_place_of_lines():
    graphs = models.rewiring_series(50, 4)
    shuffled = [graphs[index] for index in np.random.default_rng(0).permutation(len(graphs))]
    lines, dots, _ = timeline.timeline(fastbta.compare(shuffled), "w").layers
    assert (len(lines.paths), len(dots.x)) == (0, 2 * len(graphs))


def test_times_are_numbers_or_dates():
    comparison = cases.comparison("series")
    numbered = timeline.timeline(replace(comparison, times=np.arange(100) * 7), "w")
    assert numbered.layers[0].paths[0][:, 0].tolist() == list(range(0, 700, 7))
    days = np.datetime64("2004-04-10T00:00:00") + np.arange(100) * np.timedelta64(1, "D")
    dated = timeline.timeline(replace(comparison, times=days), "w")
    first_of_may = dated.layers[0].paths[0][21, 0]
    assert dated.x.ticks[first_of_may] == "May"


def test_too_many_networks_are_averaged_or_sampled_and_the_title_says_so(monkeypatch):
    monkeypatch.setattr(comparisons, "MOST_BARS", 30)
    monkeypatch.setattr(comparisons, "MOST_MAPPED", 30)
    comparison = cases.comparison("series")
    bars = comparisons.fingerprints(comparison)
    assert bars.title == "Fingerprints (means of 4 networks)"
    outside = 1 - comparison.fingerprints[-4:, -1].mean()
    assert bars.layers[0].right[-1] == pytest.approx(100 * outside)
    assert comparisons.distance_map(comparison).title.endswith("(30 of 100 networks)")


@pytest.mark.parametrize("kind", [int, float])
def test_unix_times_are_drawn_as_dates(kind):
    seconds = 1_081_555_200 + 86_400 * np.arange(100, dtype=kind)  # from 10 April 2004
    panel = timeline.timeline(replace(cases.comparison("series"), times=seconds), "w")
    assert panel.x.label.startswith("Unix time")
    assert panel.x.ticks[panel.layers[0].paths[0][21, 0]] == "May"
