"""No test here judges a real time: those that need times run on a clock of their own."""

import json
from dataclasses import replace
from functools import partial

import numba
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import fastbta
from fastbta import models
from fastbta.cli import app
from fastbta.measures import DEFAULT_MEASURES
from fastbta.studies import scaling, timing
from fastbta.studies.timing import best_seconds


class Clock:
    """Time passes only when a call spends it."""

    now = 0.0

    def __call__(self):
        return self.now

    def spend(self, seconds):
        self.now += seconds

    def costing(self, part, seconds_for):
        """A small `part` whose one step takes `seconds_for(graph)`."""

        def calls(graph):
            yield "step", lambda: self.spend(seconds_for(graph))

        return replace(part, calls=calls, sizes=(40, 80, 160))


@pytest.fixture
def clock():
    return Clock()


def run(*arguments):
    return CliRunner().invoke(app, ["scaling", *map(str, arguments)])


def test_the_published_part_is_the_papers():
    part = scaling.PUBLISHED
    assert (min(part.sizes), max(part.sizes), part.n_networks) == (10, 100, 100)
    assert part.densities == (0.1, 0.25, 0.5)


def test_the_sparse_models_with_a_limit_reach_ten_million_nodes():
    largest = {model: size for model, _, size in scaling.SPARSE.cases()}
    assert largest == {"ER": 10**7, "WS": 10**7, "BA": 10**6}


def test_the_interval_holds_the_true_exponent_19_times_in_20():
    random, sizes = np.random.default_rng(0), np.array([10, 20, 40, 80, 160])
    noisy = sizes**2.5 * random.lognormal(0, 0.2, (1000, len(sizes)))
    alpha, low, high = np.transpose([scaling.fit_exponent(sizes, times) for times in noisy])
    assert alpha.mean() == pytest.approx(2.5, abs=0.01)
    assert np.mean((low < 2.5) & (high > 2.5)) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize(
    ("part", "power", "failing"),
    [
        (scaling.DENSE, 2.95, set()),
        (scaling.DENSE, 3.05, {"ER", "WS", "BA"}),
        (replace(scaling.PUBLISHED, n_networks=2), 3.05, {"ER", "WS", "BA"}),
        (scaling.SPARSE, 1.25, set()),
        (scaling.SPARSE, 1.35, {"ER", "WS"}),
    ],
)
def test_only_exponents_above_their_limit_fail(clock, part, power, failing):
    part = clock.costing(part, lambda graph: (graph.n_nodes / 100) ** power)
    study = scaling.run_study([part], clock=clock)
    np.testing.assert_allclose(study.exponents["alpha"], power, atol=0.03)
    assert set(study.failures["model"]) == failing


def test_call_overhead_hides_nothing_and_times_are_per_network(clock):
    part = replace(scaling.PUBLISHED, n_networks=5, densities=[0.5])
    part = clock.costing(part, lambda graph: 1 + 1e-4 * (graph.n_edges - 2))
    timings = scaling.run_study([part], clock=clock).timings
    n_edges = timings["n_nodes"] * (timings["n_nodes"] - 1) / 4
    np.testing.assert_allclose(timings["seconds"], 1e-4 * n_edges, rtol=0.002)


def test_a_slow_spell_of_the_machine_bends_no_curve(clock):
    def seconds_for(graph):
        return 1e-7 * (graph.n_nodes - 3) ** 2 * (5 if 0.03 < clock.now < 0.1 else 1)

    part = clock.costing(scaling.SPARSE, seconds_for)
    once = scaling.run_study([replace(part, rounds=1)], clock=clock)
    clock.now = 0
    assert np.ptp(once.exponents["alpha"]) > 0.5
    assert np.ptp(scaling.run_study([part], clock=clock).exponents["alpha"]) < 1e-6


def test_an_exponent_that_cannot_be_fitted_does_not_pass(clock):
    with np.errstate(all="ignore"):
        study = scaling.run_study([clock.costing(scaling.SPARSE, lambda _graph: 0)], clock=clock)
    assert study.failures["model"].tolist() == ["ER", "WS"]


@pytest.mark.parametrize(
    ("durations", "best", "unused"),
    [
        ([0.3, 0.1, 0.2, 0.01], 0.1, [0.01]),
        ([5, 1], 5, [1]),
        ([0.004] * 5 + [0.001], 0.004, [0.001]),
    ],
)
def test_short_calls_are_repeated_and_the_fastest_counts(clock, durations, best, unused):
    pending = iter(durations)
    assert best_seconds(lambda: clock.spend(next(pending)), clock) == pytest.approx(best)
    assert list(pending) == unused


def test_a_run_that_compiles_does_not_count(clock):
    fresh, durations = numba.njit(lambda: 0), iter([30, 2])
    assert best_seconds(lambda: clock.spend(fresh() + next(durations)), clock) == 2


def test_the_timed_calls_compute_what_they_are_named_for():
    graph = models.barabasi_albert(60, 200)
    analysis = fastbta.analyze(graph)
    kernels = {name: call().copy() for name, call in timing.node_by_node_kernels(graph)}
    public = {name: call()[name] for name, call in timing.public_measures(graph)}
    for name in DEFAULT_MEASURES:
        np.testing.assert_array_equal(kernels[name], analysis.features[name])
        np.testing.assert_array_equal(public[name], analysis.features[name])
    sparse = {name: call() for name, call in timing.measures_and_density(graph)}
    assert list(sparse) == [*DEFAULT_MEASURES, "density"]
    np.testing.assert_allclose(sparse["density"], analysis.probability, rtol=1e-8)


@pytest.mark.parametrize(
    ("power", "status", "verdict"),
    [(1, 0, "Passed: no exponent"), (2, 1, "FAILED: step on WS at mean degree 10 (sparse)")],
)
def test_the_command_exits_as_it_judges(monkeypatch, clock, power, status, verdict):
    parts = [clock.costing(part, lambda graph: graph.n_edges**power) for part in scaling.FULL[1:]]
    monkeypatch.setattr(scaling, "FULL", parts)
    monkeypatch.setattr(scaling, "run_study", partial(scaling.run_study, clock=clock))
    result = run()
    assert result.exit_code == status
    assert result.stdout.splitlines()[-1].startswith(verdict)
    row = next(line for line in result.stdout.splitlines() if "mean degree" in line).split()
    assert [float(alpha) for alpha in row[4::3]] == pytest.approx([power] * 3, abs=0.011)


def test_the_slow_control_fails_every_limit_by_its_count_of_comparisons(monkeypatch, clock):
    count_nonzero = np.count_nonzero

    def charging(array):
        clock.spend(array.size if array.ndim == 2 else 0)
        return count_nonzero(array)

    monkeypatch.setattr(np, "count_nonzero", charging)
    monkeypatch.setattr(scaling, "run_study", partial(scaling.run_study, clock=clock))
    result = run("--slow-control", "--json")
    failures = pd.DataFrame(json.loads(result.stdout)["failures"]).groupby("part")["alpha"]
    assert result.exit_code == 1
    assert failures.size().to_dict() == {"dense": 9, "sparse": 2}
    assert failures.mean().round(1).to_dict() == {"dense": 4, "sparse": 2}


def test_a_quick_run_covers_every_part_and_writes_its_files(tmp_path):
    result = run("--quick", "--out", tmp_path, "--plot", tmp_path / "scaling.png")
    exponents, timings = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("exponents", "timings")
    )
    assert result.exit_code == 0
    assert "none was judged" in result.stdout
    assert exponents["part"].value_counts().to_dict() == {
        "published": 54,
        "dense": 54,
        "sparse": 21,
    }
    assert np.isfinite(exponents[["alpha", "low", "high"]]).all(axis=None)
    assert len(timings) == 4 * len(exponents)
    assert (tmp_path / "scaling.png").read_bytes().startswith(b"\x89PNG")


def test_rmat_is_timed_when_it_is_asked_for_and_has_no_limit(monkeypatch, clock, tmp_path):
    part = clock.costing(scaling.HUBS, lambda graph: graph.n_nodes**2 * (graph.n_edges > 200))
    monkeypatch.setattr(scaling, "FULL_EXTRAS", [replace(part, sizes=(64, 128, 256))])
    monkeypatch.setattr(scaling, "run_study", partial(scaling.run_study, clock=clock))
    result = run("--part", "hubs", "--plot", tmp_path / "hubs.svg")
    assert result.exit_code == 0
    assert "16 draws a node  2.00 ± 0.00" in result.stdout
    assert result.stdout.endswith("no limit, so none was judged.\n")
    assert "R-MAT" in (tmp_path / "hubs.svg").read_text()


def test_one_part_runs_alone():
    record = json.loads(run("--quick", "--part", "sparse", "--json").stdout)
    assert {(fit["part"], fit["limit"]) for fit in record["exponents"]} == {("sparse", None)}
    assert record["failures"] == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--part", "huge"], "'published', 'dense', 'sparse'"),
        (["--quick", "--slow-control"], "give one of them"),
        (["--plot", "scaling.txt"], "'.png'"),
        (["--out", __file__], "not a folder"),
        (["--seed", "-1"], "--seed must"),
    ],
)
def test_bad_input_is_refused_before_any_work(monkeypatch, arguments, message):
    monkeypatch.setattr(scaling, "run_study", lambda *_, **__: pytest.fail("the study began"))
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
