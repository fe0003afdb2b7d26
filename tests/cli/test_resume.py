"""A finished network is reused only if every part of its key is the same."""

import json
import os
from dataclasses import fields, replace

import numpy as np
import pytest

import fastbta
from fastbta.analysis import Options
from fastbta.cli.flags import ReadFlags
from fastbta.comparison import checkpoint
from fastbta.comparison.network import analyze_network, pipeline_of
from fastbta.io.collection.graphs import Entry
from fastbta.measures import DEFAULT_MEASURES
from fastbta.measures.selection import MeasureOptions
from tests.cli.running import run
from tests.comparison.networks import mixed, write_edges

PIPELINE = pipeline_of(DEFAULT_MEASURES, {"cc2_sample": 50, "seed": 0})
OTHER_OPTIONS = {
    **{"components": 3, "bandwidth": 2.0, "symmetric": True, "rule": "ratio", "alpha": 0.1},
    **{"w": 2, "share": 0.1, "grouping": "kmeans", "k": 2, "seed": 1, "side": 0},
}


@pytest.fixture
def is_reused(tmp_path):
    """Whether a network that was kept under the default key is found under the given one."""
    for name in ("s.txt", "s.csv", "labels.txt", "coordinates.txt", "D_A.txt"):
        (tmp_path / name).write_text("1 2\n")
    files = {option: str(tmp_path / f"{option}.txt") for option in checkpoint.FILE_OPTIONS}
    result = analyze_network(fastbta.examples.karate(), PIPELINE, 1)

    def ask(name="s", file="s.txt", place=0, pipeline=PIPELINE, meanwhile=None, **reading):
        with checkpoint.open_checkpoint(
            tmp_path / "checkpoint", pipeline, files | reading
        ) as opened:
            for position, each in enumerate([*["before"] * place, name]):
                found = opened.find(position, Entry(each, tmp_path / file, None))
            if meanwhile:
                meanwhile()
            opened.keep([(place, result._replace(names=[name]))])
        return found is not None

    assert not ask() and ask()
    return ask


@pytest.mark.parametrize(
    "change",
    [
        {"name": "t"},
        {"file": "s.csv"},
        {"place": 1},
        {"window": "7d"},
        {"pipeline": replace(PIPELINE, measures=dict.fromkeys(DEFAULT_MEASURES[::-1]))},
        {"pipeline": replace(PIPELINE, measuring=MeasureOptions(cc2_sample=51))},
        {"pipeline": replace(PIPELINE, measuring=MeasureOptions(cc2_sample=50, seed=1))},
        *(
            {"pipeline": replace(PIPELINE, options=Options(**{name: OTHER_OPTIONS[name]}))}
            for name in Options.__dataclass_fields__
        ),
        *(
            {field.name: "1"}
            for field in fields(ReadFlags)
            if field.name not in checkpoint.FILE_OPTIONS
        ),
    ],
)
def test_each_option_and_each_mark_of_the_network_matters(is_reused, change):
    assert not is_reused(**change)
    assert is_reused(**change)


@pytest.mark.parametrize("file", ["s.txt", "labels.txt", "coordinates.txt"])
def test_the_content_of_each_file_matters_and_not_its_date(is_reused, tmp_path, file):
    os.utime(tmp_path / file, (0, 0))
    assert is_reused()
    (tmp_path / file).write_text("1 3\n")
    os.utime(tmp_path / file, (0, 0))
    assert not is_reused()


def test_the_partner_of_a_tudataset_matters(is_reused, tmp_path):
    for content in ("1\n1\n", "1\n2\n"):
        (tmp_path / "D_graph_indicator.txt").write_text(content)
        assert not is_reused(file="D_A.txt") and is_reused(file="D_A.txt")


def test_the_version_matters(is_reused, monkeypatch):
    monkeypatch.setattr(checkpoint, "__version__", "0.1")
    assert not is_reused()


@pytest.mark.parametrize("option", checkpoint.FILE_OPTIONS)
def test_nothing_is_reused_where_an_option_names_a_stream(is_reused, option):
    assert not is_reused(**{option: "-"}) and not is_reused(**{option: "-"})


def test_a_file_that_changes_during_the_run_is_not_kept(is_reused, tmp_path):
    assert not is_reused("t", meanwhile=lambda: (tmp_path / "s.txt").write_text("1 2\n2 3\n"))
    (tmp_path / "s.txt").write_text("1 2\n")
    assert not is_reused("t")


def test_a_bad_file_never_gets_the_result_of_a_namesake(tmp_path):
    for graph, name in zip(mixed(2), ("s.txt", "s (2).txt"), strict=True):
        write_edges(graph, tmp_path / "x/data" / name)
    (tmp_path / "y/data").mkdir(parents=True)
    (tmp_path / "y/data/s.txt").touch()
    arguments = "compare", tmp_path / "x/data", tmp_path / "y/data", "--out", tmp_path / "o"
    first, second = run(*arguments, "--json"), run(*arguments, "--json")
    assert (first.exit_code, second.exit_code, first.stdout) == (2, 2, second.stdout)
    assert "resuming: 2 of 3" in second.stderr
    assert [each["network"] for each in json.loads(second.stdout)["failed"]] == ["data/s (3)"]


def test_labels_name_the_rows_and_are_never_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("m.txt", fastbta.examples.karate().to_scipy().toarray(), fmt="%d")
    for name in ("nodes.csv", "regions.csv"):
        (tmp_path / name).write_text("".join(f"area{row}\n" for row in range(34)))
    printed = json.loads(run("analyze", "m.txt", "--labels", "nodes.csv", "--json").stdout)
    assert "area33" in printed["singular"]
    for command, labels in (("analyze", "nodes.csv"), ("compare", "regions.csv")):
        refused = run(command, "m.txt", "--labels", labels, "--out", ".")
        assert "would replace the input" in refused.stderr
