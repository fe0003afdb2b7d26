"""`scaling_study` on the user's own terms, and against a baseline. Time passes only when spent."""

import json
import pickle
import re
import shutil
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta import InputError, InputWarning, models, scaling_study
from fastbta.runtime.threads import thread_count
from fastbta.studies import machine, own_part, scaling
from tests.cli.running import run
from tests.studies.test_scaling_study import Clock

SIZES = [20, 40, 80, 160, 320]
RELEASED = Path(__file__).parent / "from_1.1.0"  # by `scaling --quick --part sparse --out`


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(scaling, "time", SimpleNamespace(perf_counter=(fake := Clock())))
    monkeypatch.setattr(machine, "usable_cores", lambda: 8)
    return fake


def rings(n_nodes, seed):
    return models.ring(n_nodes, 4)


def growing(clock, power, *, factor=1.0, noise=0.0):
    """A step that takes n ** power, and by turns a little more or less."""

    def step(graph):
        wobble = 1 + noise * (-1) ** graph.n_nodes.bit_length()
        clock.spend(factor * wobble * graph.n_nodes**power)

    return step


def study_of(clock, power, *, baseline=None, sizes=SIZES, name="mine", **growth):
    steps = {name: growing(clock, power, **growth)}
    return scaling_study(rings, sizes=sizes, steps=steps, baseline=baseline)


def test_each_step_gets_its_exponent_and_each_thread_count_its_speedup(clock):
    def amdahl(graph):
        clock.spend(graph.n_nodes**2 * (0.2 + 0.8 / thread_count(None)))

    def told(graph, threads):
        clock.spend(graph.n_nodes / threads)

    steps = [amdahl, {"told": told, "fixed": partial(told, threads=1)}]
    study = scaling_study(rings, sizes=SIZES, steps=steps, threads=[4, 1, 2])
    fits = study.exponents.set_index(["step", "threads"])
    for step, power in ("amdahl", 2), ("told", 1):
        np.testing.assert_allclose(fits.loc[step, ["alpha", "low", "high"]], power)
    last = study.timings.query("n_nodes == 320").set_index(["step", "threads"])
    assert last.loc["amdahl", "speedup"].to_dict() == pytest.approx({1: 1, 2: 1 / 0.6, 4: 2.5})
    assert last.loc[("amdahl", 4), "efficiency"] == pytest.approx(0.625)
    assert last.loc["told", "efficiency"].tolist() == pytest.approx([1, 1, 1])
    assert last.loc["fixed", "speedup"].tolist() == pytest.approx([1, 1, 1])
    assert repr(pickle.loads(pickle.dumps(study))) == (
        "ScalingStudy(9 exponents, 20 to 320 nodes, threads=[1, 2, 4], 0 failures)"
    )
    assert len(study.plot().axes) == 3


def test_the_speedup_is_against_the_fewest_threads_and_too_many_are_warned_of(clock):
    steps = {"even": lambda graph, threads: clock.spend(graph.n_nodes / threads)}
    with pytest.warns(InputWarning, match="16 threads had to share 8 cores"):
        study = scaling_study(rings, sizes=SIZES, steps=steps, threads=[4, 16])
    assert study.timings.query("threads == 16")["speedup"].tolist() == pytest.approx([4] * 5)
    assert study.timings["efficiency"].tolist() == pytest.approx([1] * 10)


def test_the_fit_uses_real_sizes_and_times_neither_the_family_nor_other_networks(clock):
    seen, seeds = set(), []

    def squares(side, seed):
        clock.spend(1e6)
        seeds.append(seed)
        return models.ring(side**2, 2).to_scipy()

    def step(graph):
        seen.add(graph.n_nodes)
        clock.spend(graph.n_nodes)

    study = scaling_study(squares, sizes=np.array([3, 5, 9]), steps=step, seed=7)
    assert (seen, seeds) == ({9, 25, 81}, [7] * 3)
    assert study.timings["seconds"].tolist() == [9, 25, 81]
    assert study.to_frame().loc[0, ["model", "alpha"]].tolist() == ["squares", pytest.approx(1)]


def test_a_generator_whose_second_argument_is_not_the_seed(clock):
    family = partial(models.erdos_renyi, density=0.5)
    study = scaling_study(
        family, sizes=SIZES, steps=lambda graph: clock.spend(graph.n_edges), seed=5
    )
    assert study.exponents["model"].tolist() == ["erdos_renyi"]
    assert study.timings["seconds"].tolist() == [size * (size - 1) / 4 for size in SIZES]


def test_the_record_names_the_machine_and_keeps_the_old_columns_first(clock, tmp_path):
    study = study_of(clock, 1)
    study.save(tmp_path / "new")
    for name in "exponents", "timings":
        old, new = (pd.read_csv(it / f"{name}.csv") for it in (RELEASED, tmp_path / "new"))
        assert list(new)[: len(old.columns)] == list(old)
        record = json.loads((tmp_path / "new" / f"{name}.meta.json").read_text())
        assert record["machine"] == study.machine
    assert study.machine["processor"] and study.machine["cores"] >= 1
    assert study.machine["versions"]["numba"] == numba.__version__


@pytest.mark.parametrize(
    ("before", "after", "has_risen"),
    [
        ({"power": 1}, {"power": 1}, False),
        ({"power": 1}, {"power": 1, "factor": 9}, False),
        ({"power": 2}, {"power": 1}, False),
        ({"power": 1}, {"power": 1.01}, True),
        # With this noise each interval reaches 0.17 either way.
        ({"power": 1, "noise": 0.1}, {"power": 1.3, "noise": 0.1}, False),
        ({"power": 1, "noise": 0.1}, {"power": 1.4, "noise": 0.1}, True),
        ({"power": 1}, {"power": 1, "factor": 0}, True),
    ],
)
@pytest.mark.parametrize("name", ["mine", "=NA", "NA", "7"])
def test_an_exponent_fails_only_beyond_both_intervals(
    clock, tmp_path, before, after, has_risen, name
):
    earlier = study_of(clock, name=name, **before)
    earlier.save(tmp_path)
    for baseline in earlier, tmp_path:
        study = study_of(clock, baseline=baseline, name=name, **after)
        assert (len(study.failures), study.warnings) == (has_risen, ())
        assert study.exponents["baseline_alpha"][0] == pytest.approx(before["power"])


def test_a_baseline_that_differs_is_warned_of(clock):
    earlier = study_of(clock, 1, sizes=SIZES[:3])
    earlier = replace(earlier, machine={"processor": "abacus"})
    steps = {"mine": growing(clock, 1), "new": growing(clock, 3)}
    with pytest.warns(InputWarning):
        study = scaling_study(rings, sizes=SIZES, steps=steps, baseline=earlier)
    assert [notice.kind for notice in study.warnings] == [
        "curves without a baseline",
        "baseline of other sizes",
        "baseline of another processor",
    ]
    assert study.failures.empty
    with pytest.raises(InputError, match="none of this study's curves"):
        study_of(clock, 1, name="other", baseline=earlier)


@pytest.mark.parametrize(("power", "status"), [(0.5, 0), (9, 1)])
def test_the_command_compares_with_a_record_of_1_1_0(monkeypatch, clock, tmp_path, power, status):
    def calls(graph):
        yield "cc2", lambda: clock.spend((graph.n_nodes - 3) ** power)

    monkeypatch.setattr(scaling, "QUICK", [replace(scaling.QUICK[2], calls=calls)])
    result = run("scaling", "--quick", "--baseline", RELEASED, "--plot", tmp_path / "plot.svg")
    assert (result.exit_code, "warning" in result.stderr) == (status, False)
    assert result.stdout.count("in the baseline it had") == 3 * status
    assert ("Passed: no exponent has risen" in result.stdout) != status
    assert "baseline" in (tmp_path / "plot.svg").read_text()


def test_the_command_takes_a_model_and_judges_it_against_its_own_record(
    monkeypatch, clock, tmp_path
):
    def cost(power, graph, measures):
        clock.spend(graph.n_nodes**power / thread_count(None))

    flags = ["scaling", "--family", "ba", "--sizes", "1e2,200,400", "--steps", "cc,K"]
    flags += ["--threads", "1,2"]
    monkeypatch.setattr(own_part, "node_features", partial(cost, 1))
    first = run(*flags, "--out", tmp_path)
    assert re.search(r"cc +2 threads +1\.00 ± 0\.00", first.stdout)
    assert re.search(r"K +2 threads +2\.00x \(100%\)", first.stdout)
    assert run(*flags, "--baseline", tmp_path).exit_code == first.exit_code == 0
    monkeypatch.setattr(own_part, "node_features", partial(cost, 2))
    slower = run(*flags, "--baseline", tmp_path, "--json")
    assert (slower.exit_code, len(json.loads(slower.stdout)["failures"])) == (1, 4)


def test_the_command_really_times_files_in_the_order_of_their_sizes(tmp_path):
    paths = [tmp_path / f"{size}.txt" for size in (80, 20, 40)]
    for path in paths:
        np.savetxt(path, models.ring(int(path.stem), 4).edges(), fmt="%d")
    start = time.perf_counter()
    result = run("scaling", *paths, "--directed", "--steps", "coreness,density,analyze", "--json")
    timings = pd.DataFrame(json.loads(result.stdout)["timings"])
    assert timings.groupby("step")["n_nodes"].agg(list).tolist() == [[20, 40, 80]] * 3
    assert timings["seconds"].between(0, time.perf_counter() - start, "neither").all()


def test_the_manuals_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs" / "scaling.md").read_text()
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names := {})
    assert len(names["study"].exponents) == 6
    assert Path("study/scaling.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sizes": [10, 20, 20]}, "at least 3 different sizes"),
        ({"sizes": [10, 20, 0.5]}, "whole number"),
        ({"threads": [1, 0]}, "at least 1"),
        ({"threads": []}, "empty"),
        ({"steps": []}, "empty"),
        ({"steps": ["cc3"]}, "'cc2'"),
        ({"steps": {"mine": 3}}, "function of a Graph"),
        ({"steps": [lambda graph: 1, lambda graph: 2]}, "name of its own"),
        ({"family": "grid"}, "'R-MAT'"),
        ({"family": "rmat"}, "powers of 2"),
        ({"family": lambda n_nodes, seed: fastbta.examples.karate()}, "must grow"),
        ({"family": [rings(9, 0)] * 3}, "leave out sizes"),
        ({"family": [rings(9, 0)] * 3, "sizes": None}, "two of the networks have 9 nodes"),
        ({"family": rings(9, 0), "sizes": None}, "a list of networks"),
        ({"parts": "dense"}, "leave out either"),
        ({"baseline": "nowhere"}, "cannot read"),
        ({"baseline": 3}, "ScalingStudy or a folder"),
        ({"baseline": RELEASED}, "none of this study's curves"),
    ],
)
def test_bad_input_is_named(clock, arguments, message):
    with pytest.raises(InputError, match=message):
        scaling_study(**{"family": rings, "sizes": SIZES, "steps": growing(clock, 1)} | arguments)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("exponents.csv", "", "damaged"),
        ("exponents.csv", "a,b\n1,2\n", "no column 'part'"),
        ("exponents.csv", "part,step,model,links,alpha,low,high\na,b,c,d,1,x,3\n", "damaged"),
        ("exponents.meta.json", "[1", "damaged"),
        ("exponents.meta.json", '{"format_version": 2}', "later fastbta"),
    ],
)
def test_a_damaged_baseline_stops_the_command_before_any_work(tmp_path, name, content, message):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text(content)
    result = run("scaling", "--baseline", tmp_path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
