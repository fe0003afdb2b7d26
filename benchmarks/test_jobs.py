"""Whole commands, from a file to the written result, warm and on all cores.

Each is raced against a script on other libraries that does a part of it (see job_peers.py), and
against the baseline release, whose answers it must give in at most a fifth more memory.
"""

import json
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pyarrow import csv

from benchmarks import job_peers, jobs
from benchmarks.baseline import CHECKOUT
from benchmarks.conftest import OUTCOMES, Outcome
from benchmarks.memory import COMMAND, REPORT_PEAK_AT_EXIT, needs_linux
from fastbta import read_graph

MOST_MEMORY = 1.2
ROUNDS = 3
TWO_LINES = "read_graph, 1M links in CSV with one cell of two lines"


class Job(NamedTuple):
    write_input: Callable
    size: int
    smoke_size: int
    command: str
    input: str
    peer: str

    @property
    def title(self):
        return f"`{self.command}`, {self.input}"


JOBS = [
    Job(jobs.edge_list, 10**6, 2000, "analyze --out", "5M links as text", "polars + NetworKit"),
    Job(jobs.names_in_parquet, 10**6, 2000, "analyze", "5M links in Parquet", "polars + NetworKit"),
    Job(jobs.cohort, 200, 3, "compare --density 0.1 --out", "200 matrices", "NumPy + igraph"),
    Job(jobs.messages, 10**6, 5000, "compare --window 7d --out", "1M links", "polars + NetworKit"),
    Job(jobs.graphml, 10**6, 5000, "analyze", "1M links in GraphML", "igraph"),
]


@pytest.fixture(scope="module", params=JOBS, ids=lambda job: job.write_input.__name__)
def job(request):
    return request.param


@pytest.fixture(scope="module")
def path(job, smoke, tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    yield job.write_input(folder, job.smoke_size if smoke else job.size)
    shutil.rmtree(folder)


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    printed: str


def run(release, job, path, out, *flags):
    """The command, into an empty folder, so that it resumes nothing."""
    shutil.rmtree(out, ignore_errors=True)
    name, *options = job.command.replace("--out", "").split()
    options += ["--out", out] if "--out" in job.command else []
    start = time.perf_counter()
    done = release.run("-c", REPORT_PEAK_AT_EXIT + COMMAND, name, path, *options, *flags)
    seconds = time.perf_counter() - start
    printed, kilobytes = done.stdout.rsplit(maxsplit=1)
    return Run(seconds, int(kilobytes) * 1024, printed)


def answer(release, job, path, out):
    """What the command says of the networks and of their singular nodes."""
    record = json.loads(run(release, job, path, out, "--json").printed)
    record |= record.pop("network", {})
    return {key: record[key] for key in ("n_nodes", "n_edges", "w", "k")}


def assert_same_tables(ours, theirs):
    """Later releases may add columns, after the old ones."""
    for path in theirs.glob("*.csv"):
        old, new = (pd.read_csv(it, low_memory=False) for it in (path, ours / path.name))
        pd.testing.assert_frame_equal(new.iloc[:, : old.shape[1]], old, rtol=1e-9, obj=path.name)


@needs_linux
def test_against_the_baseline(baseline, smoke, tmp_path, job, path):
    outs = {"ours": (CHECKOUT, tmp_path / "ours"), "theirs": (baseline, tmp_path / "theirs")}
    answers = [answer(release, job, path, out) for release, out in outs.values()]  # and warm up
    assert answers[0] == answers[1]
    assert_same_tables(tmp_path / "ours", tmp_path / "theirs")

    rounds = [
        [run(release, job, path, out) for release, out in outs.values()]
        for _ in range(1 if smoke else ROUNDS)
    ]
    ours, theirs = map(min, zip(*rounds, strict=True))
    memory = f"peak {ours.peak_bytes / 1e6:,.0f} MB against {theirs.peak_bytes / 1e6:,.0f}"
    outcome = Outcome(f"{job.title}; {memory}", ours.seconds, "baseline release", theirs.seconds)
    OUTCOMES["Whole jobs, against the baseline"].append(outcome)
    assert smoke or ours.peak_bytes <= MOST_MEMORY * theirs.peak_bytes


@needs_linux
def test_against_other_libraries(race, tmp_path, job, path):
    outs = [tmp_path / "peer.csv"] if "--out" in job.command else []
    script = [Path(job_peers.__file__), job.write_input.__name__, path, *outs]
    _, theirs = race(
        "Whole jobs, against scripts that find only the degree and the clustering",
        job.title,
        lambda: run(CHECKOUT, job, path, tmp_path / "ours"),
        {job.peer: lambda: json.loads(CHECKOUT.run(*script).stdout)},
        least_rounds=ROUNDS,
    )
    ours = answer(CHECKOUT, job, path, tmp_path / "ours")["n_edges"]
    ties = 2 if "--density" in job.command else 0  # at the weakest link that is kept
    np.testing.assert_allclose(np.ravel(ours), theirs[job.peer], rtol=0, atol=ties)


@pytest.fixture(scope="module")
def notes(smoke, tmp_path_factory):
    return jobs.links_with_notes(tmp_path_factory.mktemp("notes"), 20_000 if smoke else 10**6)


def test_a_cell_of_two_lines(race, notes):
    plain, odd = (partial(read_graph, path, directed=False) for path in notes)
    ours, theirs = race(TWO_LINES, "the graph", odd, {"fastbta without that cell": plain})
    (expected,) = theirs.values()
    for name in ("indptr", "indices", "labels"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(expected, name))


def test_a_cell_of_two_lines_against_other_libraries(race, notes):
    path, quoted = notes[1], csv.ParseOptions(newlines_in_values=True)
    ours, tables = race(
        TWO_LINES,
        "the graph, against a mere table of text",
        lambda: read_graph(path, directed=False),
        {
            "polars": lambda: pl.read_csv(path),
            "pyarrow": lambda: csv.read_csv(path, parse_options=quoted),
        },
    )
    n_rows = ours.n_edges + ours.dropped_self_loops + ours.merged_repeats
    assert [len(table) for table in tables.values()] == [n_rows] * 2


def test_a_cell_of_two_lines_against_the_baseline(race_baseline, notes):
    ours, theirs = race_baseline(
        "Whole jobs, against the baseline",
        "`read_graph`, 1M links in CSV with one cell of two lines",
        f"fastbta.read_graph({str(notes[1])!r})",
        answer="[result.n_edges, int(result.indices.sum()), result.labels[-9:].tolist()]",
    )
    assert ours == theirs
