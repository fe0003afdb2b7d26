"""fastbta as a guest in other people's programs. Whatever could hang runs in its own process."""

import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import fastbta
from fastbta import models

PACKAGE = Path(fastbta.__file__).parent
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's process controls")


def run(code, folder, **options):
    """Run a script that must succeed and keep standard error empty; gives its standard output."""
    script = folder / "script.py"
    script.write_text(code)
    done = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, timeout=300, cwd=folder, **options
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def documented_example(word):
    page = (Path(__file__).parents[1] / "docs" / "embedding.md").read_text()
    (example,) = [code for code in re.findall(r"```python\n(.*?)```", page, re.S) if word in code]
    return example


def test_the_documented_simulation_ends_with_the_singular_nodes_of_its_last_network():
    names = {}
    exec(documented_example("def simulate"), names)
    last = fastbta.Graph.from_csr(names["graph"].indptr, names["indices"])
    assert (last.n_edges, last.directed, last.notices) == (600, False, ())
    assert not np.array_equal(last.indices, names["graph"].indices)
    assert names["is_singular"][-1].nonzero()[0].tolist() == sorted(fastbta.analyze(last).singular)


def test_the_documented_example_runs(tmp_path):
    example = documented_example("def densest_ring")
    cc2 = fastbta.node_features(fastbta.examples.karate())["cc2"]
    assert run(example, tmp_path) == f"{cc2.argmax()}\n"


def test_import_is_light_and_leaves_numba_as_it_was(tmp_path):
    code = """
import sys, numba
from numba.core import event
before = dict(vars(numba.config))
with event.install_recorder("numba:compile") as compiled:
    from fastbta import *
heavy = {"pandas", "typer", "rich", "matplotlib", "bokeh", "sklearn", "dask", "networkx", "h5py"}
heavy |= {"pyarrow", "scipy.stats"}
print(heavy & set(sys.modules), compiled.buffer, before == dict(vars(numba.config)))
"""
    assert run(code, tmp_path) == "set() [] True\n"


def test_the_library_prints_nothing(capfd):
    graphs = [models.barabasi_albert(20_000, 60_000, seed=seed) for seed in range(2)]
    fastbta.analyze(graphs[0]).to_frame()
    fastbta.compare(graphs)
    assert capfd.readouterr() == ("", "")


def test_calls_from_several_threads_at_once():
    graphs = [models.barabasi_albert(8000, 30_000, seed=seed) for seed in range(3)] * 3
    alone = [fastbta.analyze(graph).probability for graph in graphs]
    with ThreadPoolExecutor(6) as pool:
        together = [analysis.probability for analysis in pool.map(fastbta.analyze, graphs)]
    assert np.array_equal(alone, together)


@pytest.mark.parametrize("method", [pytest.param("fork", marks=on_linux), "spawn"])
def test_process_pools_after_the_parent_has_run_kernels(method, tmp_path):
    code = f"""
import multiprocessing, fastbta
from fastbta import models
if __name__ == "__main__":
    graph = models.barabasi_albert(20_000, 80_000)
    here = fastbta.analyze(graph, threads=2)
    with multiprocessing.get_context({method!r}).Pool(2) as pool:
        there = pool.map(fastbta.analyze, [graph, graph])
    print([(other.probability == here.probability).all().item() for other in there])
"""
    assert run(code, tmp_path) == "[True, True]\n"


def test_results_pickle():
    graph = fastbta.examples.karate()
    analysis, comparison = fastbta.analyze(graph), fastbta.compare([graph, models.ring(30, 4)])
    for result in analysis.features, analysis, comparison:
        assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())


@on_linux
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_run_within_a_second(threads):
    code = f"""
import contextlib, signal, fastbta
from fastbta import models
from fastbta.runtime import progress
signal.signal(signal.SIGINT, signal.default_int_handler)
graph = models.erdos_renyi(150_000, 6_000_000)
def listener(description, total):
    return contextlib.nullcontext(lambda _: "rings" in description and print("busy", flush=True))
try:
    with progress.reporting_to(listener):
        fastbta.node_features(graph, threads={threads})
except KeyboardInterrupt:
    print("stopped", flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "busy\n"
        sent = processor_seconds(child.pid)
        child.send_signal(signal.SIGINT)
        assert "stopped\n" in iter(child.stdout.readline, "")
        # Processor time, unlike the clock, does not depend on what else the machine is doing.
        assert processor_seconds(child.pid) - sent < threads


def processor_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@on_linux
def test_a_read_only_install_with_no_writable_home(tmp_path):
    # A file in each cache folder's place stops even root, whom permissions do not.
    shutil.copytree(PACKAGE, tmp_path / "fastbta", ignore=shutil.ignore_patterns("__pycache__"))
    for module in tmp_path.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()
    code = "import fastbta; print(fastbta.__file__, fastbta.analyze(fastbta.examples.karate()).w)"
    output = run(code, tmp_path, env={"HOME": os.devnull, "PATH": os.defpath})
    assert output == f"{tmp_path / 'fastbta' / '__init__.py'} 6\n"
    assert not list(tmp_path.rglob("*.nbc"))


@on_linux
@pytest.mark.parametrize(
    ("threads", "cores", "starts_threads"), [(1, None, False), (None, 1, False), (2, 1, True)]
)
def test_threads_start_only_where_allowed(threads, cores, starts_threads, tmp_path):
    code = f"""
import _thread, os, threading, fastbta
from fastbta import models
graphs = [models.barabasi_albert(30_000, 120_000, seed=seed) for seed in range(2)]
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:{cores}])
started = []
threading.setprofile(lambda *_: started.append(True))
start = _thread.start_new_thread
_thread.start_new_thread = lambda *arguments: started.append(start(*arguments))
fastbta.analyze(graphs[0], threads={threads}).fingerprint
fastbta.compare(graphs, threads={threads})
print(bool(started))
"""
    assert run(code, tmp_path) == f"{starts_threads}\n"


def test_a_clean_csr_matrix_is_taken_without_a_copy():
    matrix = models.erdos_renyi(1000, 5000).to_scipy()
    assert np.shares_memory(fastbta.as_graph(matrix).indices, matrix.indices)
