"""A result's warnings are in the object and in everything written from it."""

import json
import multiprocessing
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import numpy as np
import pytest

from fastbta import InputWarning, analyze, compare, read_graph, stability, write_results
from fastbta.comparison.gathering import abridged, gathered
from fastbta.examples import karate, simpsons
from fastbta.notices import Notice
from tests.cli.running import run
from tests.comparison.networks import mixed, write_edges

COMPLETE, LOW, NARROW = "100% of all pairs are linked", "under 80%", "margin is narrow"
EXECUTORS = {
    "none": nullcontext,
    "threads": partial(ThreadPoolExecutor, 2),
    "processes": partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn")),
}


def complete(size=8):
    weights = np.triu(np.random.default_rng(size).random((size, size)), 1)
    return weights + weights.T


@pytest.fixture
def folder(tmp_path):
    write_edges(karate(), tmp_path / "in" / "club.txt")
    for size in (8, 9):
        np.save(tmp_path / "in" / f"full{size}.npy", complete(size))
    return tmp_path / "in"


def concerned(notices, words):
    (notice,) = (notice for notice in notices if words in notice)
    return notice.networks


@pytest.mark.parametrize("kind", EXECUTORS)
def test_a_warning_names_its_networks_and_points_at_the_caller(folder, kind):
    with EXECUTORS[kind]() as executor, pytest.warns(InputWarning) as caught:
        comparison = compare(folder, executor=executor)
    (warning,) = caught
    assert warning.filename == __file__
    assert str(warning.message).startswith(f"full8: {COMPLETE}")
    assert str(warning.message).endswith("(likewise full9)")
    for result in (comparison.refit(n_regions=1), pickle.loads(pickle.dumps(comparison))):
        assert concerned(result.warnings, COMPLETE) == ("full8", "full9")
        assert concerned(result.warnings, LOW) == concerned(result.warnings, NARROW) == ("club",)
        assert COMPLETE in result._repr_html_()


def test_a_matrix_is_named_and_the_callers_filter_holds(folder):
    with warnings.catch_warnings(action="error"), pytest.raises(InputWarning, match=r"^dense: "):
        compare({"club": karate(), "dense": complete()})
    with warnings.catch_warnings(action="ignore"):
        assert concerned(compare(folder).warnings, COMPLETE) == ("full8", "full9")


def test_the_doubts_of_a_graph_that_was_read_before_travel_too(folder):
    with pytest.warns(InputWarning):
        graph = read_graph(folder / "full8.npy")
    comparison = compare([karate(), graph])
    assert concerned(comparison.notices, COMPLETE) == ("full8",)
    for result in (
        comparison,
        analyze(graph),
        analyze(graph).features,
        stability(graph, repeats=1),
    ):
        assert COMPLETE in result._repr_html_()


def test_warnings_about_all_networks_are_kept():
    with pytest.warns(InputWarning, match="some are not"):
        assert concerned(compare([karate(), simpsons()]).warnings, "some are not") == ()
    with pytest.warns(InputWarning, match="cube"):
        assert "cube" in compare(np.ones((3, 3, 3)))._repr_html_()


def test_every_output_of_the_command_holds_them_also_when_resumed(folder, tmp_path):
    out, page = tmp_path / "out", tmp_path / "page.html"
    first = run("compare", folder, "--out", out, "--json")
    resumed = run("compare", folder, "--out", out, "--json", "--report", page)
    assert "resuming: 3 of 3" in resumed.stderr and resumed.stdout == first.stdout
    assert f"warning: full8: {COMPLETE}" in resumed.stderr
    listed = json.loads(resumed.stdout)["warnings"]
    assert [each["networks"] for each in listed] == [["full8", "full9"], ["club"], ["club"]]
    for table in ("fingerprints", "regions", "distances"):
        assert json.loads((out / f"{table}.meta.json").read_text())["warnings"] == listed
    for text in (page.read_text("utf-8"), run("compare", folder).stdout):
        assert all(words in text for words in (COMPLETE, LOW, NARROW))


def test_every_output_of_one_analysis_holds_them(tmp_path):
    analysis = analyze(karate())
    assert LOW in analysis.warnings[0] and NARROW in analysis.warnings[1]
    assert analyze(karate(), components="auto", rule="ratio").warnings == ()
    write_results(analysis, tmp_path / "own.json")
    printed = run("analyze", "--example", "karate", "--json", "--out", tmp_path).stdout
    for text in (printed, *(path.read_text() for path in tmp_path.glob("*.json"))):
        assert json.loads(text)["warnings"] == list(analysis.warnings)


def test_many_networks_and_many_kinds_make_few_lines():
    said = [[Notice("gaps", f"column 'c{at}x' has {at:,} gaps")] for at in range(10_000)]
    (notice,) = gathered([f"s{at}" for at in range(10_000)], said)
    assert notice == "s0: column 'c0x' has 0 gaps (likewise s1, s2 and 9,997 more)"
    assert len(notice.networks) == 10_000
    assert abridged("abcdefghij", "note") == [*"abcdefgh", "and 2 more notes"]


def test_regions_that_a_table_leaves_out_are_announced(tmp_path):
    for number, graph in enumerate(mixed(2)):
        write_edges(graph, tmp_path / f"s{number}.txt")
    flags = "compare", tmp_path, "--count", "all", "--n-regions"
    assert "Left out" not in run(*flags, 6).stdout
    assert "Left out: 1 region after F" in run(*flags, 7).stdout
    assert (
        "Left out: 1 region after L" in compare(tmp_path, count="all", n_regions=13)._repr_html_()
    )
