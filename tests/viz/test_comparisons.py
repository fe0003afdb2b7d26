"""The plain data behind the pictures of a comparison."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta import models
from fastbta.summaries.comparison import comparison_summary
from fastbta.summaries.study import Study
from fastbta.viz import colours
from fastbta.viz.overview import comparison_overview
from fastbta.viz.panels import cohort, comparisons, timeline
from fastbta.viz.panels.distances import distance_map
from tests.viz import cases


@pytest.mark.parametrize("name", cases.COMPARISONS)
def test_each_stack_is_as_long_as_the_share_outside_no(name):
    comparison = cases.comparison(name)
    boxes, _ = comparisons.fingerprints(Study(comparison)).layers
    rows = np.rint((boxes.bottom + boxes.top) / 2).astype(int) - 1
    lengths = np.bincount(rows, boxes.right - boxes.left, len(comparison))
    assert lengths == pytest.approx(100 * (1 - comparison.fingerprints[:, -1]), abs=1e-9)


def test_a_region_has_one_colour_in_bars_lines_and_legend():
    comparison = cases.comparison("series")
    bars, shares = (
        comparisons.fingerprints(Study(comparison)),
        timeline.QUANTITIES["shares"](Study(comparison)),
    )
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
    panel = distance_map(Study(comparison))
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
    top = timeline.QUANTITIES[of](Study(comparison)).layers[0].paths[-1]
    assert top.tolist() == [[step, n] for step, n in enumerate(getattr(comparison, of), start=1)]


def test_a_collection_in_no_order_gets_dots_in_place_of_lines():
    graphs = models.rewiring_series(50, 4)
    shuffled = [graphs[index] for index in np.random.default_rng(0).permutation(len(graphs))]
    lines, dots, _ = timeline.QUANTITIES["w"](Study(fastbta.compare(shuffled))).layers
    assert (len(lines.paths), len(dots.x)) == (0, 2 * len(graphs))


def test_times_are_numbers_or_dates():
    comparison = cases.comparison("series")
    numbered = timeline.QUANTITIES["w"](Study(replace(comparison, times=np.arange(100) * 7)))
    assert numbered.layers[0].paths[0][:, 0].tolist() == list(range(0, 700, 7))
    days = np.datetime64("2004-04-10T00:00:00") + np.arange(100) * np.timedelta64(1, "D")
    dated = timeline.QUANTITIES["w"](Study(replace(comparison, times=days)))
    first_of_may = dated.layers[0].paths[0][21, 0]
    assert dated.x.ticks[first_of_may] == "May"


def test_too_many_networks_are_averaged_or_sampled_and_the_title_says_so(monkeypatch):
    monkeypatch.setattr(comparisons, "MOST_BARS", 30)
    monkeypatch.setattr("fastbta.viz.panels.distances.MOST_MAPPED", 30)
    comparison = cases.comparison("series")
    bars = comparisons.fingerprints(Study(comparison))
    assert bars.title == "Fingerprints (means of 4 networks)"
    outside = 1 - comparison.fingerprints[-4:, -1].mean()
    assert bars.layers[0].right[-1] == pytest.approx(100 * outside)
    assert distance_map(Study(comparison)).title.endswith("(30 of 100)")


@pytest.mark.parametrize("kind", [int, float])
def test_unix_times_are_drawn_as_dates(kind):
    seconds = 1_081_555_200 + 86_400 * np.arange(100, dtype=kind)  # from 10 April 2004
    panel = timeline.QUANTITIES["w"](Study(replace(cases.comparison("series"), times=seconds)))
    assert panel.x.label == "window's end (2004)"
    assert panel.x.ticks[panel.layers[0].paths[0][21, 0]] == "May"


@pytest.fixture(scope="module")
def weeks():
    """From 10 April 2004, a star around "a" for four weeks, and then a wheel around "b"."""
    star = [("a", f"n{node}") for node in range(12)]
    wheel = [("b", f"n{node}") for node in range(9)]
    wheel += [(f"n{node}", f"n{(node + 1) % 9}") for node in range(9)]
    rows = [
        (*link, 1_081_555_200 + week * 604_800)
        for week in range(8)
        for link in (star if week < 4 else wheel)
    ]
    log = pd.DataFrame(rows, columns=["source", "target", "time"])
    return Study(fastbta.compare(fastbta.read_windows(log, window="7d")))


def test_a_series_counts_each_node_once_and_names_its_change_by_date(weeks):
    what = comparison_summary(weeks).answer[0]
    assert "8 windows from 2004-04-10 to 2004-06-05" in what and "14 different ones" in what
    panel = timeline.changes(weeks)
    line = panel.layers[0]
    assert line.paths[0][:, 1] == pytest.approx(weeks.comparison.change_scores(), nan_ok=True)
    assert [key.text for key in panel.keys] == ["1: 2004-05-08 to 2004-05-15"]


def test_the_cells_say_who_is_singular_when(weeks):
    panel = timeline.singular_when(weeks)
    cells = pd.DataFrame(panel.layers[0].tooltips)
    assert list(panel.y.ticks.values()) == ["a", "b"]
    assert cells["node"].tolist() == [*"aaaabbbb"]
    assert cells["window"].tolist() == list(weeks.comparison.titles)
    regions = weeks.comparison.node_frame().query("singular")["region"]
    assert cells["is"].tolist() == [f"singular, in {region}" for region in regions]


def test_the_map_of_a_series_keeps_the_order_of_time():
    comparison = cases.study("steps").comparison
    panel, distances = distance_map(cases.study("steps")), comparison.distances()
    expected = colours.mapped(colours.DISTANCE_MAP, distances / distances.max())
    assert np.array_equal(panel.layers[0].pixels, expected)
    assert panel.y.ticks[12] == "e"


def test_subjects_are_never_joined_by_lines():
    study = cases.study("groups")
    assert comparison_overview(study).panels.keys().isdisjoint(timeline.QUANTITIES)
    assert timeline.shares(study).layers[0].paths == []


def test_the_groups_stand_apart_with_their_test():
    study = cases.study("groups")
    comparison, test, bars = study.comparison, study.test, comparisons.fingerprints(study)
    top_down = [
        test.groups[comparison.names.index(name)]
        for name in dict.fromkeys(bars.layers[0].tooltips["network"])
    ]
    assert top_down == sorted(test.groups)
    assert f"p={test.p_value:g}, R²={test.effect_size:.3f}" in bars.title

    panel = cohort.region_shares(study)
    by_region = test.by_region.set_index("region").loc[list(panel.x.ticks.values())[:-1]]
    means = panel.layers[1].paths[0][::3, 1].reshape(2, -1)[:, :-1]
    assert means == pytest.approx(100 * by_region.filter(like="share_").to_numpy().T)
    shown = [float(note.text[2:]) for note in panel.layers[2].texts[:-1]]
    assert shown == pytest.approx(by_region["p_value"].tolist(), abs=0.01)


def test_the_least_typical_network_is_named_first():
    comparison = cases.study("groups").comparison
    _, dots, names = cohort.outliers(Study(comparison)).layers
    assert dots.y.tolist() == sorted(comparison.outlier_scores(), reverse=True)
    assert names.texts[0] == comparison.names[comparison.outlier_scores().argmax()]


def test_consistency_is_drawn_at_the_coordinates_or_else_as_bars():
    study = cases.study("coordinates")
    table = study.comparison.consistency().set_index("node")
    dots = cohort.consistency(study, "sagittal").layers[3]
    nodes = table.index.get_indexer(dots.tooltips["node"])
    assert set(nodes) == set(np.flatnonzero(table["n_singular"]))
    coordinates = np.random.default_rng(0).random((60, 3))[nodes]
    assert np.corrcoef(dots.x, coordinates[:, 1])[0, 1] == pytest.approx(1)
    shown = list(map(float, dots.tooltips["singular in (% of networks)"]))
    assert shown == pytest.approx(100 * table["frequency"].to_numpy()[nodes], rel=1e-3)

    bars = cohort.consistency(study, "layout").layers[1]
    assert bars.right == pytest.approx(
        100 * table.loc[bars.tooltips["node"], "frequency"].to_numpy()
    )
    assert bars.right[0] == pytest.approx(100 * table["frequency"].max())
