"""The manual's three walkthroughs run as they are printed, on generated data."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta import models
from tests.cli.running import run

DOCS = Path(__file__).parents[1] / "docs"


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.S)


def run_commands(*blocks):
    results = [run(*shlex.split(line)[1:]) for line in "".join(blocks).splitlines()]
    assert [result.stderr for result in results if result.exit_code] == []
    return results


def run_python(*blocks):
    names = {}
    exec("".join(blocks), names)
    return names


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cohort():
    """Patients' strong links are more rewired. The table lists the subjects in another order."""
    random, rows = np.random.default_rng(0), []
    Path("subjects").mkdir()
    for number, group in enumerate(["control", "patient"] * 8, 1):
        graph = models.watts_strogatz(61, 183, rewiring=0.1 + 0.3 * (number % 2 == 0), seed=number)
        weights = np.triu(graph.to_scipy().toarray() + random.random((61, 61)), 1)
        np.savetxt(f"subjects/sub-{number:02}.csv", weights + weights.T, "%.5f", ",")
        rows.append(f"sub-{number:02}\t{group}\n")
    Path("participants.tsv").write_text(
        "participant_id\tdiagnosis\n" + "".join(rows[3:] + rows[:3])
    )
    Path("atlas.txt").write_text("".join(f"area_{number}\n" for number in range(61)))


def test_the_cohort(cohort):
    run_commands(examples("cohorts.md", "sh")[0])
    names = run_python(examples("cohorts.md", "python")[0])
    test = names["test"]
    assert test.groups == ("control", "patient") * 8
    assert test.p_value < 0.01
    assert pd.read_csv("results/group_test.csv")["p_value"][0] == pytest.approx(test.p_value)
    assert set(pd.read_csv("results/consistency.csv")["node"]) == {f"area_{i}" for i in range(61)}
    assert "patient" in Path("cohort.html").read_text()


@pytest.fixture
def change_point():
    """Seven weeks of messages within circles of friends, and then five around a few hubs."""
    first, week, lines = pd.Timestamp("2024-01-01"), 7 * 86400, []
    for number in range(12):
        make = models.watts_strogatz if number < 7 else models.barabasi_albert
        links = make(150, 450, seed=number).edges()
        times = first.timestamp() + week * (number + np.arange(len(links)) / len(links))
        lines.append(np.column_stack([links, times]))
    np.savetxt("messages.txt", np.concatenate(lines), fmt="%d")
    return "2024-02-19"


def test_the_message_log(change_point):
    (result,) = run_commands(examples("time.md", "sh")[0])
    table = run_python(examples("time.md", "python")[0])["table"]
    assert str(table["start"][table["change"].idxmax()]).startswith(change_point)
    scores = pd.read_csv("results/network_scores.csv")
    np.testing.assert_allclose(scores["change_score"], table["change"])
    assert change_point in result.stdout
    assert change_point in Path("weeks.html").read_text()


@pytest.fixture
def probability():
    """Of each node of the large network, straight from the text."""
    np.savetxt("links.txt.gz", models.rmat(11).edges(), fmt="%d")
    return pytest.approx(fastbta.analyze("links.txt.gz").probability, rel=1e-12)


def test_the_large_network_by_command(probability):
    results = run_commands(*examples("large.md", "sh"))
    assert ["reusing" in result.stderr for result in results] == [False, False, True, False]
    assert pd.read_csv("results/nodes.csv")["probability"].to_numpy() == probability


def test_the_large_network_in_python(probability):
    names = run_python(*examples("large.md", "python"))
    assert pd.read_csv("nodes.csv")["probability"].to_numpy() == probability
    assert fastbta.analyze(names["features"]).probability == probability
