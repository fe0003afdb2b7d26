"""The explorer's working, without a browser."""

import io
import json
import zipfile

import numpy as np
import pytest

import fastbta
from fastbta import Graph
from fastbta.analysis import Options
from fastbta.comparison.pool import Pooling
from fastbta.measures import DEFAULT_MEASURES
from fastbta.summaries.study import Study
from fastbta.viz.explorer import analyzer
from fastbta.viz.explorer.analyzer import Analyzer, Origin, Settings, find_nodes
from fastbta.viz.explorer.collection import Collection, Files
from fastbta.viz.explorer.controls import Controls
from fastbta.viz.explorer.exports import EXPORTS

DEFAULT = Settings(DEFAULT_MEASURES, Options())
SETTINGS = [
    DEFAULT,
    Settings(DEFAULT_MEASURES, Options(w=12), join=0.0),
    Settings(("K", "coreness", "cc2"), Options(components="auto", share=0.3, k=4), join=3.5),
    Settings(("cc", "r"), Options(rule="hotelling", alpha=0.2, grouping="kmeans")),
    Settings(DEFAULT_MEASURES, Options(components=9, bandwidth=0.012345, symmetric=True)),
]


def controls_at(settings):
    return Controls(settings, fastbta.examples.karate(), list, can_cut=False)


def karate_analyzer(**options):
    return Analyzer(fastbta.examples.karate(), Origin(None, "karate"), **options)


@pytest.mark.parametrize("cc2_sample", [None, 3])
@pytest.mark.parametrize("settings", SETTINGS)
def test_the_code_reproduces_the_view(settings, cc2_sample):
    options = Options(**settings.options.to_dict() | {"seed": 5})
    view = karate_analyzer(cc2_sample=cc2_sample, seed=5).view(settings._replace(options=options))
    exec(view.code, names := {})
    assert np.array_equal(names["analysis"].probability, view.analysis.probability)
    assert np.array_equal(names["analysis"].groups, view.analysis.groups)
    assert np.array_equal(names["fingerprint"], view.regions.shares)


def test_the_code_leaves_defaults_out():
    assert "analysis = fastbta.analyze(graph)\n" in karate_analyzer().view(DEFAULT).code


def test_no_measure_is_computed_twice(monkeypatch):
    asked = []

    def counting(graph, measures, **options):
        asked.extend(measures)
        return fastbta.node_features(graph, measures=measures, **options)

    monkeypatch.setattr(analyzer, "node_features", counting)
    karate = karate_analyzer()
    for settings in SETTINGS * 2:
        karate.view(settings)
    assert asked == [*DEFAULT_MEASURES, "coreness"]


def test_a_new_join_keeps_the_analysis():
    karate = karate_analyzer()
    before = karate.view(DEFAULT)
    after = karate.view(DEFAULT._replace(join=100.0), before)
    assert after.analysis is before.analysis
    assert (before.regions.names, after.regions.names) == (("A", "B", "C"), ("A",))


def test_search_puts_the_closest_match_first():
    labels = ["Anna-Lena", "anna", "Anna", "Bo", 7, "Straße", "Zoë"]
    people = fastbta.node_features(Graph.from_edges([(0, 1)], labels=labels))
    assert find_nodes(people, "Anna") == [2, 1, 0]
    assert [find_nodes(people, text) for text in (" 7 ", "STRASSE", "oe", "", ".*")] == [
        [4],
        [5],
        [6],
        [],
        [],
    ]


@pytest.mark.parametrize("settings", SETTINGS)
def test_controls_give_back_the_settings_they_start_at(settings):
    assert controls_at(settings).settings() == settings


def test_the_control_moved_last_has_its_way():
    controls = controls_at(DEFAULT)

    def after(name, value):
        controls._widgets[name].value = str(value)
        return controls.settings().options

    assert after("w", 5) == Options(w=5)
    assert after("share", 0.5) == Options(share=0.5)
    assert after("rule", "hotelling") == Options(rule="hotelling")
    controls.cut_at(7)
    assert after("k", 2) == Options(w=7, k=2)
    assert after("grouping", "overlap") == Options(w=7)


def test_controls_start_again_from_their_query():
    controls = controls_at(DEFAULT)
    query = {"components": "auto", "bandwidth": "0.5", "w": "7", "cv": "false", "coreness": "true"}
    controls.restore(query | {"unknown": "1", "density": "0.1"})
    assert controls.apply(karate_analyzer().view) == []
    measures = ("r", "cc", "loc", "cc2", "K", "coreness")
    assert controls.settings() == Settings(measures, Options(components="auto", bandwidth=0.5, w=7))
    assert controls.query() == query
    controls.restore({"w": "seven", "k": "2", "bandwidth": "[1]"})
    assert controls.apply(karate_analyzer().view) == ["w must be a number, not 'seven'"]
    assert controls.settings().options == Options(components="auto", bandwidth=0.5, w=7, k=2)


def test_a_bad_value_takes_back_none_of_the_good_ones_made_with_it():
    controls, views = controls_at(DEFAULT), []
    for name, text in {"join": "1,5", "w": "35", "components": "3", "k": "1,500"}.items():
        controls._widgets[name].value = text
    too_many, unclear = controls.apply(lambda it: views.append(karate_analyzer().view(it)))
    assert "w=35 is more" in too_many and "1500 or 1.500" in unclear
    expected = DEFAULT._replace(options=Options(components=3), join=1.5)
    assert views[-1].settings == controls.settings() == expected


def test_further_results_are_those_of_the_code_and_are_kept_and_exported():
    karate = karate_analyzer(seed=3)
    settings = Settings(("cc", "K", "r"), Options(w=4, seed=3), further=tuple(analyzer.FURTHER))
    view = karate.view(settings)
    exec(view.code, names := {})
    assert np.array_equal(names["stability"].frequency, view.findings.stability.frequency)
    assert np.array_equal(names["anomalies"], view.findings.anomalies.scores)
    assert np.array_equal(names["significance"].q_values, view.findings.significance.q_values)
    other = karate.view(settings._replace(options=Options(w=5, seed=3)), view).findings
    assert other.significance is view.findings.significance and set(other.stability.w) == {5}
    tables = zipfile.ZipFile(io.BytesIO(EXPORTS["tables.zip"].content(view)))
    assert {f"{name}.csv" for name in analyzer.FURTHER} < set(tables.namelist())
    assert b"degree explains it" in EXPORTS["report.html"].content(view)


def test_measures_that_the_network_does_not_allow_cannot_be_ticked():
    disabled = {name for name, widget in controls_at(DEFAULT)._widgets.items() if widget.disabled}
    assert disabled == {"strength", "weighted_clustering", "link_length", "link_length_cv"}


@pytest.fixture
def matrix_analyzer(tmp_path):
    weights, path = np.random.default_rng(0).random((20, 20)), str(tmp_path / "matrix.npy")
    np.save(path, np.triu(weights, 1) + np.triu(weights, 1).T)
    return Analyzer(fastbta.read_graph(path, density=0.1), Origin(path, None, {"density": 0.1}))


@pytest.mark.parametrize("cut", [{"density": 0.1}, {"density": 0.3}, {"threshold": 0.7}])
def test_links_are_cut_as_the_code_says(matrix_analyzer, cut):
    view = matrix_analyzer.view(DEFAULT._replace(**cut))
    exec(view.code, names := {})
    assert view.reading == cut
    assert np.array_equal(names["graph"].edges(), view.analysis.features.graph.edges())
    assert np.array_equal(names["analysis"].features.values, view.analysis.features.values)
    assert matrix_analyzer.can_cut
    assert not karate_analyzer().can_cut


def test_exports_record_how_the_file_was_read(matrix_analyzer):
    view = matrix_analyzer.view(DEFAULT._replace(density=0.2))
    tables = zipfile.ZipFile(io.BytesIO(EXPORTS["tables.zip"].content(view)))
    assert json.loads(tables.read("nodes.meta.json"))["reading"] == {"density": 0.2}
    assert b"read with --density 0.2." in EXPORTS["report.html"].content(view)


def test_a_series_is_compared_once_and_its_code_reproduces_each_step(tmp_path):
    networks = [fastbta.models.barabasi_albert(size, 2 * size, seed=0) for size in (40, 12, 30)]
    rows = [(*link, 10 * at + 10) for at, graph in enumerate(networks) for link in graph.edges()]
    np.savetxt(log := tmp_path / "log.txt", rows, "%d")
    reading = {"window": 10, "time": 3}
    series = Collection(
        fastbta.read_windows(log, **reading),
        Files([str(log)], Origin(None, reading=reading)),
        Pooling(),
        Study,
    )
    settings = Settings(DEFAULT_MEASURES, Options(w=20), join=1.5, scaling="network")
    views = [series.view(settings._replace(network=position)) for position in range(3)]
    assert [view.analysis.w for view in views] == [20, 12, 20]
    assert views[0].study is views[2].study
    assert not series.can_cut
    exec(views[1].code, names := {})
    comparison = views[1].study.comparison
    assert np.array_equal(names["comparison"].fingerprints, comparison.fingerprints)
    assert np.array_equal(names["analysis"].groups, views[1].analysis.groups)
    assert comparison.regions.options["scaling"] == "network"
    with pytest.raises(fastbta.InputError, match="only 3 networks"):
        series.view(settings._replace(network=3))
