"""The whole process of `fastbta analyze`, where loading and compiling are everything."""

import itertools
import json
import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from benchmarks.baseline import CHECKOUT
from benchmarks.conftest import OUTCOMES, Outcome
from fastbta import examples

IMPORTS = "import numba, scipy.sparse, pandas"
ROUNDS = 3


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python with bytecode cached, as after an install."""
    folder = tmp_path_factory.mktemp("startup")
    np.savetxt(folder / "karate.txt", examples.karate().edges() + 1, fmt="%d")
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def run(*arguments):
        return subprocess.run(
            [sys.executable, *arguments],
            env=environment | {"NUMBA_CACHE_DIR": str(folder / "kernels")},
            cwd=folder,
            capture_output=True,
            text=True,
            check=True,
        )

    return run


def analyze_karate(python):
    return python("-m", "fastbta", "analyze", "karate.txt", "--json")


def test_warm_start(race, python):
    run, _ = race(
        "fastbta analyze on karate, whole process",
        "warm cache",
        lambda: analyze_karate(python),
        {IMPORTS: lambda: python("-c", IMPORTS)},
    )
    assert json.loads(run.stdout)["w"] == 6
    assert "compiling" not in run.stderr


class Command:
    """The command of one release, with its bytecode cached as after an install."""

    def __init__(self, release, folder):
        environment = release.environment | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        self.release, self.folder = release._replace(environment=environment), folder

    def time(self, *arguments, cache):
        """The seconds of one run with its kernels in the folder `cache`, and the ended process."""
        start = time.perf_counter()
        run = self.release.run(
            "-m", "fastbta", *arguments, NUMBA_CACHE_DIR=f"{self.folder / cache}"
        )
        return time.perf_counter() - start, run


@pytest.fixture
def network(request, smoke):
    """The arguments that name it."""
    if request.param == "karate":
        return ["--example", "karate"]
    if smoke:
        pytest.skip("compiles too much for a trial")
    return [str(request.getfixturevalue("data") / "bench" / f"{request.param}.txt.gz")]


each_network = pytest.mark.parametrize("network", ["karate", "email-Enron"], indirect=True)


@each_network
def test_first_and_later_runs_against_the_baseline(baseline, network, smoke, tmp_path):
    commands = Command(CHECKOUT, tmp_path / "ours"), Command(baseline, tmp_path / "theirs")
    seconds, answers = defaultdict(list), set()
    for command in () if smoke else commands:
        command.time("analyze", "--example", "karate", cache="for the bytecode")
    for number, command in itertools.product(range(1 if smoke else ROUNDS), commands):
        for kind, n_notes in ("first", 1), ("later", 0):
            taken, run = command.time("analyze", *network, "--json", cache=str(number))
            assert run.stderr.count("This happens once") == n_notes
            seconds[kind, command].append(taken)
            answers.add(json.loads(run.stdout)["w"])
    assert len(answers) == 1
    for kind in "first", "later":
        ours, theirs = (min(seconds[kind, command]) for command in commands)
        outcome = Outcome(f"{Path(network[-1]).name}, {kind} run", ours, "baseline release", theirs)
        OUTCOMES["fastbta analyze from an empty cache, against the baseline"].append(outcome)


@pytest.mark.parametrize("network", ["email-Enron"], indirect=True)
def test_the_first_run_after_compile(network, tmp_path):
    command = Command(CHECKOUT, tmp_path)
    command.time("analyze", "--example", "karate", cache="for the bytecode")
    compiling, _ = command.time("compile", cache="full")
    (first, run), *later = (command.time("analyze", *network, cache="full") for _ in range(4))
    assert "compiling" not in run.stderr
    name = f"first run, after {compiling:.0f} s of compiling"
    outcome = Outcome(name, first, "later runs", statistics.median(taken for taken, _ in later))
    OUTCOMES["fastbta analyze on email-Enron, after fastbta compile"].append(outcome)
