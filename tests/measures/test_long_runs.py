"""A long exact run goes range by range: prepared once, announced once, and able to resume."""

import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from unittest.mock import Mock

import numpy as np
import pytest

from fastbta import InputError, InputWarning, load_features, models, node_features
from fastbta.cli.analyze import CHECKPOINT
from fastbta.measures import counting, plan, ranges, workers
from fastbta.runtime import costs, progress
from tests.cli.running import run
from tests.graphs import build, skewed_pairs
from tests.measures.ranges import SHORT_RANGES, hub_network, short_ranges  # noqa: F401

pytestmark = pytest.mark.usefixtures("short_ranges")

KILLED_IN_THE_THIRD_RANGE = f"""
import os, signal
from fastbta.cli import app
from fastbta.measures import ranges
from fastbta.runtime import costs

vars(costs).update({SHORT_RANGES})
steps = iter([ranges.run_plan] * 2 + [lambda *_: os.kill(os.getpid(), signal.SIGKILL)])
ranges.run_plan = lambda *arguments: next(steps)(*arguments)
app()
"""


@pytest.fixture(params=["here", "on workers"])
def executor(request):
    with ThreadPoolExecutor(2) if request.param == "on workers" else nullcontext() as pool:
        yield pool


@pytest.fixture
def range_sizes(monkeypatch):
    sizes = []

    def spy(part, *arguments):
        sizes.append(len(part.task.sources))
        return counting.run_plan(part, *arguments)

    for module in ranges, workers:
        monkeypatch.setattr(module, "run_plan", spy)
    return sizes


@pytest.mark.parametrize(
    ("graph", "nodes"),
    [
        (hub_network(), None),
        (hub_network(), np.arange(9000)[::-1] // 2),
        (build(5000, skewed_pairs(5000, 50_000, 0, 4), directed=True), None),
        (models.erdos_renyi(3000, 30_000), None),
    ],
)
def test_ranges_give_the_same_bits(graph, nodes, executor, range_sizes, tmp_path):
    options = {"nodes": nodes, "measures": ["r", "cv", "cc", "loc", "cc2", "K", "coreness"]}
    ranged = node_features(graph, executor=executor, cache=tmp_path / "m.npz", **options)
    assert len(range_sizes) > 2
    assert ranged.values.tobytes() == node_features(graph, **options).values.tobytes()


def test_one_preparation_one_warning_and_one_bar(executor, range_sizes, monkeypatch, tmp_path):
    lay_out, run_chunks = Mock(wraps=plan.lay_out), Mock(wraps=counting.run_chunks)
    monkeypatch.setattr(plan, "lay_out", lay_out)
    monkeypatch.setattr(workers, "lay_out", lay_out)
    monkeypatch.setattr(counting, "run_chunks", run_chunks)
    monkeypatch.setattr(costs, "CC2_LONG_WAIT_SECONDS", 1e-9)
    bars = []

    def listener(description, total):
        bars.append((description, shares := []))
        return nullcontext(lambda units: shares.append(units / total))

    with progress.reporting_to(listener), pytest.warns(InputWarning, match="minutes") as caught:
        node_features(hub_network(), executor=executor, cache=tmp_path / "m.npz")
    assert len(caught) == 1
    assert lay_out.call_count == (2 if executor else 1)  # the workers' threads share one more
    assert [call.args[0] for call in run_chunks.mock_calls].count(counting.count_triangles) == 1
    (shares,) = [shares for name, shares in bars if name.startswith("Measuring")]
    assert len(shares) == len(range_sizes) > 2
    assert sum(shares) == pytest.approx(1)
    assert not any("rings" in name for name, _ in bars)


def test_a_killed_command_resumes_with_the_same_bits(tmp_path, range_sizes):
    graph, file, out = hub_network(), tmp_path / "graph.npz", tmp_path / "out"
    graph.save(file)
    command = [sys.executable, "-c", KILLED_IN_THE_THIRD_RANGE, "analyze", file, "--out", out]
    assert subprocess.run(command, timeout=600).returncode == -signal.SIGKILL
    with pytest.raises(InputError, match="interrupted"):
        load_features(out / CHECKPOINT, graph)

    resumed = run("analyze", file, "--out", out, "--threads", 1)
    n_kept = int(re.search(r"resuming: ([\d,]+) of", resumed.stderr)[1].replace(",", ""))
    assert 0 < n_kept == graph.n_nodes - sum(range_sizes) < graph.n_nodes
    assert resumed.stdout == run("analyze", file).stdout
    kept = load_features(out / CHECKPOINT, graph)
    assert kept.values.tobytes() == node_features(graph).values.tobytes()


def test_ctrl_c_keeps_ranges_that_were_not_yet_due(tmp_path, monkeypatch):
    monkeypatch.setattr(costs, "CHECKPOINT_SHARE_OF_TIME", 1e-9)
    steps = iter([ranges.run_plan, Mock(side_effect=KeyboardInterrupt)])
    monkeypatch.setattr(ranges, "run_plan", lambda *arguments: next(steps)(*arguments))
    with pytest.raises(KeyboardInterrupt):
        node_features(hub_network(), cache=tmp_path / "m.npz")
    assert 0 < np.isnan(np.load(tmp_path / "m.npz")["values"]).mean() < 1


def test_a_checkpoint_that_does_not_fit_is_replaced(tmp_path):
    file, checkpoint = tmp_path / "graph.npz", tmp_path / CHECKPOINT
    hub_network().save(file)
    expected = run("analyze", file).stdout
    other = node_features(models.rmat(14, 1))
    for spoil in (other.save, lambda path: path.write_bytes(path.read_bytes()[:-9])):
        spoil(checkpoint)
        result = run("analyze", file, "--out", tmp_path)
        assert ("measuring afresh" in result.stderr, result.stdout) == (True, expected)

    before = checkpoint.read_bytes()
    assert run("analyze", file, "--out", tmp_path, "--cc2-sample", 9).exit_code == 0
    assert checkpoint.read_bytes() == before
