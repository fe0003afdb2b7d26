"""The list of kernels. The plugin in `tests/signatures.py` checks every other test against it."""

import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest

from fastbta import examples, kernels, models
from fastbta.immutable import read_only
from fastbta.kernels.graph.layouts import Counts, Csr
from fastbta.kernels.spatial.overlap import number_sets
from fastbta.runtime import signatures
from tests.signatures import FLAG, fits, rewrite

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

ROOT = Path(__file__).parents[2]
TABLE = np.zeros((3, 3))
TYPICAL_RUNS = {
    "a small network": "analyze --example karate",
    "a large network": "analyze large.txt",
    "a collection": "compare small",
}
WATCHED_COMMAND = """
import sys
from fastbta.cli import app
from tests.signatures import watching
with watching(lambda line: sys.stdout.write(f"called {line}\\n")):
    app(sys.argv[1:])
"""


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (True, "bool"),
        (np.uint8(1), "uint8"),
        (np.random.default_rng(0), "NumPyRandomGeneratorType"),
        (read_only(TABLE.T), "readonly(fortran(float64[:, :]))"),
        ((TABLE[:, 0] > 0,), "(bool[:],)"),
        ((1, TABLE[:, 0]), "(int64, strided(float64[:]))"),
        (Csr(1.0, TABLE), "graph.layouts.Csr(float64, float64[:, :])"),
        (Counts(1, 2, 3), "graph.layouts.Counts(int64, int64, int64)"),
    ],
)
def test_a_line_gives_back_the_types_that_it_spells(value, text):
    line = signatures.spell(number_sets, (numba.typeof(value),))
    assert line == f"spatial.overlap.number_sets({text})"
    assert signatures.parse(line) == (number_sets, (numba.typeof(value),))
    assert fits(line)


@pytest.mark.parametrize(
    "line",
    [
        "spatial.gone.number_sets(int64)",
        "spatial.overlap.gone(int64)",
        "spatial.overlap.number_sets(int64, int64)",
        "spatial.overlap.number_sets(graph.layouts.Csr(int64, int64, int64))",
    ],
)
def test_an_outdated_line_is_known(line):
    assert not fits(line)


def test_no_line_is_outdated(request):
    if request.config.getoption(FLAG):
        rewrite(signatures.groups())
    outdated = [line for line in signatures.listed() if not fits(line)]
    assert not outdated, f"run this test again with {FLAG}, which removes these lines"


def test_every_kernel_is_listed_or_is_part_of_another():
    names = (module.name for module in pkgutil.walk_packages(kernels.__path__, "fastbta.kernels."))
    members = [member for name in names for member in vars(import_module(name)).values()]
    compiled = {member for member in members if numba.extending.is_jitted(member)}
    parts = {name for member in compiled for name in member.py_func.__code__.co_names}
    unlisted = compiled - {signatures.parse(line)[0] for line in signatures.listed()}
    unused = sorted({member.__name__ for member in unlisted} - parts)
    assert not unused, f"reach these through a public call in some test, and run it with {FLAG}"


def test_the_groups_are_what_typical_runs_need(request, tmp_path, monkeypatch):
    """A first run goes by these groups to compile, on other cores, what it will soon need."""
    np.savetxt(tmp_path / "large.txt", models.rmat(15, 10).edges(), fmt="%d")
    (tmp_path / "small").mkdir()
    for seed in range(12):
        graph = models.rewired(examples.karate(), seed=seed)
        np.savetxt(tmp_path / "small" / f"{seed}.txt", graph.edges(), fmt="%d")
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)

    needed, earlier = {}, set()
    for name, arguments in TYPICAL_RUNS.items():
        command = [sys.executable, "-c", WATCHED_COMMAND, *arguments.split()]
        printed = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
        called = {line.removeprefix("called ") for line in printed if line.startswith("called ")}
        needed[name], earlier = sorted(called - earlier), earlier | called
    if request.config.getoption(FLAG):
        rewrite(needed | {signatures.UNGROUPED: signatures.listed()})
    groups = {name: signatures.groups().get(name) for name in needed}
    assert groups == needed, f"run this test again with {FLAG}, which regroups the lines"
