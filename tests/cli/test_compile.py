"""`fastbta compile`, and the first run without it.

Most tests use a copy of the package that lists a few tiny kernels, so that they compile little.
"""

import os
import platform
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numba
import numpy as np
import pytest

import fastbta
from fastbta import models

pytestmark = pytest.mark.skipif(
    numba.config.DISABLE_JIT or sys.platform != "linux", reason="needs the compiler, and /proc"
)

PATIENCE_SECONDS = 120
TOYS = """
from fastbta.runtime.jit import kernel

@kernel
def first(number): return number + 1

@kernel
def second(number): return number + 2

@kernel
def squares(values):
    for index in range(len(values)):
        values[index] *= values[index]
"""
TOY_LIST = "[a run]\ntoys.first(int64)\ntoys.squares(float64[:])\n[other]\ntoys.second(int64)\n"
USE_TOYS = """
import numpy as np
from fastbta.kernels.toys import first, second, squares
squares(values := np.arange(100.0))
assert (first(1), second(1), values.sum()) == (2, 3, 328_350)
print(sum(len(kernel.stats.cache_misses) for kernel in (first, second, squares)))
"""
# As on a machine with two cores, whatever this one has.
COMMAND = "import fastbta.runtime.threads as t; t.usable_cores = lambda: 2\n" + (
    "from fastbta.__main__ import main; main()"
)
TOY_COMMAND = """
import sys
import numpy as np
from fastbta.kernels.toys import first, squares

def convert(then: str, threads: int = 2):
    print(first(1), flush=True)
    if then == "fail":
        raise OSError("broken")
    sys.stdin.read()
    squares(np.ones(3))
    print("compiled here:", len(squares.stats.cache_misses))
"""


class Installation:
    def __init__(self, package, cache):
        self.package, self.cache = package, cache

    def start(self, *arguments, before=(), **variables):
        pinned = ("NUMBA_", "OPENBLAS_")  # either can be told of a processor that is not there
        inherited = {name: it for name, it in os.environ.items() if not name.startswith(pinned)}
        own = {"PYTHONPATH": str(self.package), "NUMBA_CACHE_DIR": str(self.cache)}
        return subprocess.Popen(
            [*before, sys.executable, "-P", "-c", *arguments],
            env=inherited | own | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        printed, noticed = process.communicate()
        assert process.returncode == status, noticed
        return printed + noticed

    def n_compiled_by_a_user(self, **options):
        return int(self.run(USE_TOYS, **options).splitlines()[0])


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    ignore = shutil.ignore_patterns("fastbta-*")
    copy = shutil.copytree(Path(fastbta.__file__).parent, folder / "fastbta", ignore=ignore)
    (copy / "kernels" / "toys.py").write_text(TOYS)
    (copy / "kernels" / "signatures.txt").write_text(TOY_LIST)
    (copy / "cli" / "convert.py").write_text(TOY_COMMAND)
    return folder


@pytest.fixture
def toys(package, tmp_path):
    return Installation(package, tmp_path / "cache")


def children(process):
    """Those that have become compiling processes: stopping one before that would hang both."""
    while True:
        with suppress(OSError):  # a thread or a child has just ended
            tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
            pids = [int(child) for task in tasks for child in task.read_text().split()]
            return [pid for pid in pids if "compiling" in Path(f"/proc/{pid}/cmdline").read_text()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def test_a_cache_is_filled_once_and_serves_from_another_place_without_writing(toys, tmp_path):
    printed = toys.run(COMMAND, "compile")
    assert "compiling 3 kernels in 2 processes" in printed
    assert "compiled 3 of 3" in printed
    assert f"in {toys.cache}" in printed

    moved = Installation(shutil.copytree(toys.package, tmp_path / "site"), tmp_path / "moved")
    toys.cache.rename(moved.cache)
    files = {path: path.stat().st_mtime_ns for path in [moved.cache, *moved.cache.rglob("*")]}
    for path in files:
        assert path.stat().st_mode & 0o044 == (tmp_path / "site" / "fastbta").stat().st_mode & 0o044
        path.chmod(0o555)
    assert moved.n_compiled_by_a_user() == 0
    assert "None had to be compiled" in moved.run(COMMAND, "compile")
    assert {path: path.stat().st_mtime_ns for path in files} == files


def test_portable_kernels_serve_any_processor_but_do_not_pass_for_its_own(toys):
    other = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "+sse3"}
    assert "any processor" in toys.run(COMMAND, "compile", "--portable")
    assert toys.n_compiled_by_a_user() == 0
    if platform.machine() == "x86_64":
        assert toys.n_compiled_by_a_user(**other) == 0
    assert "Compiled 3" in toys.run(COMMAND, "compile")
    assert len(list(toys.cache.rglob("*.nbc"))) == 6


@pytest.mark.skipif(
    platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"), reason="needs qemu-user"
)
def test_a_processor_without_avx_loads_the_portable_kernel_and_never_this_ones(toys):
    toys.run(COMMAND, "compile")
    own = set(toys.cache.rglob("*.nbc"))
    toys.run(COMMAND, "compile", "--portable")
    next(file for file in set(toys.cache.rglob("squares-*")) - own).unlink()
    assert toys.n_compiled_by_a_user(before=["qemu-x86_64", "-cpu", "Nehalem"]) == 1


def test_compile_names_what_stops_it(toys, tmp_path):
    nowhere = {"NUMBA_CACHE_DIR": os.path.join(os.devnull, "cache")}  # noqa: PTH118
    assert "Set NUMBA_CACHE_DIR" in toys.run(COMMAND, "compile", status=2, **nowhere)
    assert "compiler off" in toys.run(COMMAND, "compile", status=2, NUMBA_DISABLE_JIT="1")
    process = toys.start(COMMAND, "compile")
    os.kill(wait_until(lambda: children(process))[0], signal.SIGKILL)  # as for want of memory
    noticed = process.communicate()[1]
    assert process.returncode == 2
    assert "1 kernel did not reach" in noticed
    assert "ended with status -9" in noticed


def test_a_first_run_has_another_process_compile_ahead_and_says_so_once(toys):
    process = toys.start(COMMAND, "convert", "wait")
    wait_until(lambda: list(toys.cache.rglob("squares-*")) and not children(process))
    printed, noticed = process.communicate()
    assert printed.endswith("compiled here: 0\n")
    assert noticed.count("compiling") == noticed.count("This happens once") == 1
    assert not list(toys.cache.rglob("second-*"))
    assert "compiling" not in toys.run(COMMAND, "convert", "wait")


def test_a_first_run_waits_for_a_kernel_under_way_and_outlives_a_dead_process(toys):
    assert "compiled here: 0" in toys.run(COMMAND, "convert", "wait")
    shutil.rmtree(toys.cache)
    process = toys.start(COMMAND, "convert", "wait")
    os.kill(wait_until(lambda: children(process))[0], signal.SIGKILL)
    assert process.communicate()[0].endswith("compiled here: 1\n")


def test_one_thread_or_no_folder_means_no_other_process(toys):
    assert "compiled here: 1" in toys.run(COMMAND, "convert", "wait", "--threads", "1")
    printed = toys.run(COMMAND, "convert", "wait", NUMBA_CACHE_DIR=f"{os.devnull}/cache")
    assert "compiled here: 1" in printed
    assert printed.count("set NUMBA_CACHE_DIR") == 1


def test_python_starts_no_process(toys):
    watch = "import sys; sys.addaudithook(lambda event, _: event == 'subprocess.Popen' and 1 / 0)\n"
    assert toys.run(f"import numba\n{watch}{USE_TOYS}") == "3\n"


@pytest.mark.parametrize(
    ("arguments", "ending", "status"),
    [
        (["compile"], signal.SIGINT, 130),
        (["convert", "wait"], signal.SIGINT, 130),
        (["convert", "wait"], signal.SIGTERM, 143),
        (["convert", "fail"], None, 2),
    ],
)
def test_no_process_outlives_the_command(toys, arguments, ending, status):
    process = toys.start(COMMAND, *arguments, before=["env", "--default-signal=INT"])
    started = wait_until(lambda: children(process))
    for child in started:
        os.kill(child, signal.SIGSTOP)  # so that it cannot end by itself
    if arguments[0] == "convert":
        process.stdout.readline()
    if ending:
        process.send_signal(ending)
    assert process.wait(PATIENCE_SECONDS) == status
    assert "Traceback" not in process.communicate()[1]
    assert not any(map(is_running, started))


def test_after_compile_real_work_compiles_nothing(tmp_path):
    """This uses the usual cache, so that the other tests' kernels are not compiled twice."""
    np.savetxt(tmp_path / "large.txt", models.rmat(14).edges(), fmt="%d")
    code = """
import fastbta
from fastbta import embed, models
from numba.core import event

with event.install_recorder("numba:compile") as compiled:
    result = fastbta.analyze("large.txt")
    fastbta.anomaly_scores("large.txt"), result.fingerprint
    graphs = [models.watts_strogatz(50, 150, seed=seed) for seed in range(12)]
    fastbta.compare(graphs, count="all", n_regions=4).fingerprints
    fastbta.significance(graphs[0]), fastbta.stability(graphs[0])
    fastbta.DynamicGraph(graphs[0])
    embed.analyze_csr(graphs[0].indptr, graphs[0].indices, embed.new_workspace(50))
print([event.data["dispatcher"] for _, event in compiled.buffer])
"""
    subprocess.run([sys.executable, "-m", "fastbta", "compile"], check=True)
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "[]\n"
