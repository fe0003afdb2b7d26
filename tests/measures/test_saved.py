"""Measures in a file: `Features.save`, `load_features` and `cache=`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fastbta import (
    Graph,
    InputError,
    InputWarning,
    analyze,
    examples,
    load_features,
    node_features,
    read_graph,
)
from fastbta.graph import annotated
from fastbta.measures import ranges, saved
from tests.cli.running import record, refusal, run
from tests.io.saved.stored import FOLDER, stored_features, stored_graph

KARATE = examples.karate()
SQUARE = {"sources": [0, 1, 2, 3], "targets": [1, 2, 3, 0], "weights": [1, 2, 3, 4], "n_nodes": 5}


def square(**changes):
    keywords = SQUARE | changes
    return Graph.from_edges(keywords.pop("sources"), keywords.pop("targets"), **keywords)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "measures.npz"


@pytest.fixture
def measured(monkeypatch):
    """The names of the measures that are computed from now on."""
    names, run_plan = [], ranges.run_plan

    def spy(plan, *arguments):
        names.extend(plan.names)
        return run_plan(plan, *arguments)

    monkeypatch.setattr(ranges, "run_plan", spy)
    return names


def assert_same(ours, theirs):
    assert (ours.names, ours.cc2_sample, ours.seed) == (
        theirs.names,
        theirs.cc2_sample,
        theirs.seed,
    )
    np.testing.assert_array_equal(ours.nodes, theirs.nodes)
    np.testing.assert_array_equal(ours.values, theirs.values)


def test_everything_comes_back(path):
    measures = ["cc2", {"coreness": np.arange(34)}, "cc"]
    features = node_features(
        annotated(KARATE, notices=["a guess"]), measures=measures, cc2_sample=4
    )
    features.save(path)
    loaded = load_features(path, KARATE)
    assert_same(loaded, features)
    assert "a guess" in loaded.graph.notices
    assert analyze(loaded).to_frame().equals(analyze(features).to_frame())


def test_a_file_of_version_1_opens():
    for graph in (stored_graph(), FOLDER / "graph_v1.npz"):
        assert_same(load_features(FOLDER / "measures_v1.npz", graph), stored_features())


@pytest.mark.parametrize(
    "change",
    [
        {"targets": [2, 2, 3, 1]},
        {"weights": [1, 2, 3, 5]},
        {"weights": None},
        {"directed": True},
        {"n_nodes": 6},
        {"coordinates": np.eye(5)},
    ],
)
def test_a_changed_graph_never_gets_the_old_measures(path, change):
    node_features(square(), cache=path)
    before = path.read_bytes()
    with pytest.raises(InputError, match="another network"):
        load_features(path, square(**change))
    with pytest.raises(InputError, match="another network"):
        node_features(square(**change), cache=path)
    assert path.read_bytes() == before


def test_new_labels_matter_only_to_the_callers_own_measures(path):
    renamed = square(labels=list("abcde"))
    node_features(square()).save(path)
    assert load_features(path, renamed).labels.tolist() == list("abcde")
    node_features(square(), measures={"age": np.arange(5)}).save(path)
    with pytest.raises(InputError, match="another network"):
        load_features(path, renamed)


def test_a_cache_gains_only_what_it_lacks(path, measured):
    node_features(KARATE, measures=["cc2", "K"], cc2_sample=4, seed=3, cache=path)
    measured.clear()
    measures = ["coreness", {"own": np.arange(34)}, "K"]
    features = node_features(KARATE, measures=measures, cache=path)
    analyze(KARATE, measures=["K", "coreness"], rule="ratio", cache=path)
    assert measured == ["coreness"]
    assert_same(features, node_features(KARATE, measures=measures))
    everything = node_features(KARATE, measures=["coreness", "K", "cc2"], cc2_sample=4, seed=3)
    assert_same(load_features(path, KARATE), everything)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (node_features(KARATE, nodes=[0]).save, "another choice of nodes"),
        (node_features(KARATE, cc2_sample=5).save, "cc2_sample=5, seed=0, but"),
        (node_features(KARATE, cc2_sample=4, seed=1).save, "cc2_sample=4, seed=1, but"),
        (node_features(KARATE).save, "no cc2_sample, but"),
        (node_features(KARATE, measures={"own": np.arange(34)}).save, "of your own"),
        (KARATE.save, r"no saved measures\. Name another file\.$"),
        (lambda path: path.write_text("1 2"), r"no saved measures\. Name another file\.$"),
    ],
)
def test_a_cache_that_does_not_fit_is_refused_and_kept(path, write, message):
    write(path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        node_features(KARATE, cc2_sample=4, cache=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("step", [1, -1])
def test_a_graph_and_its_measures_do_not_replace_each_other(path, step):
    first, second = [KARATE, node_features(KARATE)][::step]
    first.save(path)
    first.save(path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"the saved (graph|measures) in it would be lost"):
        second.save(path)
    assert path.read_bytes() == before


def test_damage_and_later_versions_are_refused(path, monkeypatch):
    node_features(KARATE).save(path)
    with pytest.raises(InputError, match="load_features"):
        read_graph(path)
    whole = path.read_bytes()
    for content in (whole[:-1], whole[:1000], whole[:2000] + b"!" + whole[2001:]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="truncated or damaged"):
            load_features(path, KARATE)
    with monkeypatch.context() as later:
        later.setattr(saved, "MEASURES_FILE", saved.MEASURES_FILE._replace(version=2))
        node_features(KARATE).save(path)
    with pytest.raises(InputError, match="upgrade fastbta"):
        node_features(KARATE, cache=path)


def test_a_cache_that_cannot_be_written_fails_before_the_work(path, measured):
    path.touch()
    (folder := path.with_name("folder.npz")).mkdir()
    refusals = {path / "inner.npz": "cannot write", folder: "a folder", "m.csv": "end in .npz"}
    for cache, message in refusals.items():
        with pytest.raises(InputError, match=message):
            node_features(KARATE, cache=cache)
    assert measured == []


def test_a_name_may_start_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    features = node_features(KARATE, cache="~draft.npz")
    assert_same(load_features("~draft.npz", KARATE), features)


def test_the_command_tries_another_rule_without_measuring(path, measured):
    karate, ratio = ("--example", "karate"), ("--rule", "ratio")
    expected = record(*karate, *ratio)
    record(*karate, "--cache", path)
    measured.clear()
    assert record(*karate, *ratio, "--cache", path) == expected
    assert "reusing r, cv, cc, loc, cc2, K" in run("analyze", *karate, "--cache", path).stderr
    assert measured == []
    assert "another network" in refusal("analyze", "--example", "simpsons", "--cache", path)
    assert "would replace the input" in refusal("analyze", path, "--cache", path)
    assert "end in .npz" in refusal("analyze", "absent.csv", "--cache", "measures.csv")


def test_runs_that_share_a_cache_keep_each_others_measures(path):
    names = ["r", "cv", "cc", "loc", "cc2", "K", "coreness", "in_degree"]
    with ThreadPoolExecutor(len(names)) as pool:
        list(pool.map(lambda name: node_features(KARATE, measures=name, cache=path), names))
    kept = load_features(path, KARATE)
    assert sorted(kept.names) == sorted(names)
    assert_same(kept, node_features(KARATE, measures=kept.names))
    assert list(path.parent.iterdir()) == [path]


def test_a_run_leaves_alone_what_another_wrote_meanwhile(path, monkeypatch):
    node_features(KARATE, measures="K", cache=path)
    theirs, open_cache = node_features(KARATE, cc2_sample=4), saved.Cache.open

    def open_and_be_overtaken(*arguments):
        table = open_cache(*arguments)
        theirs.save(path)
        return table

    monkeypatch.setattr(saved.Cache, "open", open_and_be_overtaken)
    with pytest.warns(InputWarning, match="were not kept"):
        assert_same(node_features(KARATE, cache=path), node_features(KARATE))
    assert_same(load_features(path, KARATE), theirs)
