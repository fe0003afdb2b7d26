"""The whole process of `fastbta analyze` on a tiny file, where loading is everything."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from fastbta import examples

IMPORTS = "import numba, scipy.sparse, pandas"


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python with bytecode cached, as after an install, and with kernels in `cache`."""
    folder = tmp_path_factory.mktemp("startup")
    np.savetxt(folder / "karate.txt", examples.karate().edges() + 1, fmt="%d")
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def run(*arguments, cache=folder / "kernels"):
        return subprocess.run(
            [sys.executable, *arguments],
            env=environment | {"NUMBA_CACHE_DIR": str(cache)},
            cwd=folder,
            capture_output=True,
            text=True,
            check=True,
        )

    return run


def analyze_karate(python, **options):
    return python("-m", "fastbta", "analyze", "karate.txt", "--json", **options)


def test_warm_start(race, python):
    run, _ = race(
        "fastbta analyze on karate, whole process",
        "warm cache",
        lambda: analyze_karate(python),
        {IMPORTS: lambda: python("-c", IMPORTS)},
    )
    assert json.loads(run.stdout)["w"] == 6
    assert "compiling" not in run.stderr


@pytest.mark.benchmark(group="fastbta analyze on karate, first run (aim: under 15 s)")
def test_first_run(benchmark, python, tmp_path):
    analyze_karate(python)
    run = benchmark.pedantic(analyze_karate, (python,), {"cache": tmp_path}, rounds=1)
    assert json.loads(run.stdout)["w"] == 6
    assert run.stderr.count("This happens once") == 1


@pytest.mark.parametrize("run", ["first", "later"])
def test_against_the_baseline(race_baseline, smoke, tmp_path, run):
    if smoke and run == "first":
        pytest.skip("test_first_run already compiles from nothing")
    folder = f"tempfile.mkdtemp(dir={str(tmp_path)!r})"
    command = [*["-P", "-m", "fastbta", "analyze", "--example", "karate", "--json"]]
    ours, theirs = race_baseline(
        "fastbta analyze --example karate, against the baseline",
        f"{run} run",
        f"subprocess.check_output([sys.executable, *{command}], text=True)",
        setup="import json, os, subprocess, sys, tempfile\n"
        "os.environ.pop('PYTHONDONTWRITEBYTECODE', None)\n"
        f"os.environ['PYTHONPYCACHEPREFIX'] = {folder}",
        prepare=f"os.environ['NUMBA_CACHE_DIR'] = {folder}" if run == "first" else "",
        answer="json.loads(result)['w']",
    )
    assert ours == theirs == 6
