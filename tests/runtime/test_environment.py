"""What fastbta takes from the machine that it runs on, and from how it was installed."""

import os
import re
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from fastbta.errors import EXTRAS
from fastbta.runtime.machine import cpu_quota, free_memory
from fastbta.runtime.threads import thread_count


@pytest.mark.parametrize(
    ("numba", "openmp", "quota", "expected"),
    [
        ("", "", None, 16),
        ("3", "1", None, 3),
        ("", "4,2", None, 4),
        ("0", "many", None, 16),
        ("64", "", None, 16),
        ("8", "", 2, 2),
    ],
)
def test_default_threads(monkeypatch, numba, openmp, quota, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr("fastbta.runtime.machine.cpu_quota", lambda: quota)
    monkeypatch.setenv("NUMBA_NUM_THREADS", numba)
    monkeypatch.setenv("OMP_NUM_THREADS", openmp)
    assert (thread_count(None), thread_count(5)) == (expected, 5)


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/pod/app", {"pod/cpu.max": "300000 100000", "pod/app/cpu.max": "max 100000"}, 3),
        ("4:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "500", "cpu/cpu.cfs_period_us": "1000"}, 1),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "1000"}, None),
        ("4:cpuset:/", {"cpu.max": "1 1"}, None),
    ],
)
def test_a_containers_quota(tmp_path, membership, files, expected):
    assert cpu_quota(container(tmp_path, membership, files)) == expected


@pytest.mark.parametrize(
    ("membership", "folder", "files", "expected"),
    [
        ("0::/", "", {"max": "max", "current": 5, "stat": ""}, 8192),
        ("0::/job/step", "job/", {"max": 900, "current": 500, "stat": "inactive_file 30"}, 430),
        ("0::/", "", {"max": 10**6, "current": 5, "stat": "anon 5"}, 8192),
        (
            "5:memory:/x",
            "memory/x/",
            {"limit_in_bytes": 900, "usage_in_bytes": 800, "stat": "total_active_file 7"},
            107,
        ),
    ],
)
def test_a_containers_memory(tmp_path, membership, folder, files, expected):
    files = {f"{folder}memory.{name}": text for name, text in files.items()}
    assert free_memory(container(tmp_path, membership, files)) == expected


def container(root, membership, files):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    files |= {"proc/self/cgroup": membership, "proc/meminfo": "MemFree: 1 kB\nMemAvailable: 8 kB"}
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")
    return str(root)


def test_the_advised_packages_are_those_of_the_extra():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for extra, packages in EXTRAS.items():
        required = project["optional-dependencies"][extra]
        assert packages == tuple(re.match(r"[\w-]+", line)[0] for line in required)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("library", ["numpy", "numba", "typer"])
def test_ctrl_c_while_libraries_load_prints_nothing(library):
    code = f"""
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, details):
    if event == "import" and details[0] == "{library}":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
runpy.run_module("fastbta", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (128 + signal.SIGINT, "", "")
