"""The explorer's working, without a browser."""

import io
import json
import zipfile

import numpy as np
import pytest

import fastbta
from fastbta import Graph
from fastbta.analysis import Options
from fastbta.measures import DEFAULT_MEASURES
from fastbta.viz.explorer import analyzer
from fastbta.viz.explorer.analyzer import Analyzer, Settings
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


def karate_analyzer(**options):
    return Analyzer(fastbta.examples.karate(), "fastbta.examples.karate()", **options)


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
    labels = ["Anna-Lena", "anna", "Anna", "Bo", 7, "Straße"]
    people = Analyzer(Graph.from_edges([(0, 1)], labels=labels), "")
    assert people.find("Anna") == [2, 1, 0]
    assert [people.find(text) for text in (" 7 ", "STRASSE", "", ".*")] == [[4], [5], [], []]


@pytest.mark.parametrize("settings", SETTINGS)
def test_controls_give_back_the_settings_they_start_at(settings):
    assert Controls(settings, on_change=list).settings() == settings


def test_the_control_moved_last_has_its_way():
    controls = Controls(DEFAULT, on_change=list)

    def after(name, value):
        controls._widgets[name].value = value
        return controls.settings().options

    assert after("w", 5) == Options(w=5)
    assert after("share", 0.5) == Options(share=0.5)
    assert after("rule", "hotelling") == Options(rule="hotelling")
    controls.cut_at(7)
    assert after("k", 2) == Options(w=7, k=2)
    assert after("grouping", "overlap") == Options(w=7)


def test_exports_record_how_the_file_was_read():
    view = karate_analyzer(reading={"density": 0.1}).view(DEFAULT)
    tables = zipfile.ZipFile(io.BytesIO(EXPORTS["tables.zip"].content(view)))
    assert json.loads(tables.read("nodes.meta.json"))["reading"] == {"density": 0.1}
    assert b"read with density=0.1." in EXPORTS["report.html"].content(view)
