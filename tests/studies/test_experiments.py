import json
from functools import cache

import numpy as np
import pytest
from typer.testing import CliRunner

from fastbta.cli import app
from fastbta.studies import experiments
from fastbta.studies.experiments import replicate

SEEDS = range(8)


@cache
def ours(experiment):
    return {one.quantity: np.array(one.values) for one in replicate(experiment, SEEDS)}


def run(*arguments):
    return CliRunner().invoke(app, ["experiments", *arguments])


def test_a_finds_the_random_part_in_every_seed():
    assert ours("A")["random nodes missed, %"].max() < 2
    assert ours("A")["all nodes classed correctly, %"].min() > 96


def test_a_is_scored_on_parts_of_up_to_33_nodes():
    table = experiments.random_part(seed=0)
    assert table["part_nodes"].tolist() == list(range(1, 51))
    missed = table["missed"][:33].sum() / sum(range(34))
    assert ours("A")["random nodes missed, %"][0] == pytest.approx(100 * missed)


def test_b_finds_the_wheel():
    # One seed's 150 networks are too few to tell 97% from 99%, so the seeds are pooled.
    assert ours("B")["outer nodes singular, %"].mean() > 97
    assert ours("B")["inner node singular, %"].min() > 81


def typical(quantity):
    """C's course differs widely between seeds, so its median is held, not each one."""
    return np.median(ours("C")[quantity])


def test_c_outliers_rise_from_none_to_about_the_papers_54():
    last = ours("C")["outliers after the last step"]
    assert typical("outliers after the first step") <= 1
    assert typical("outliers after the last step") == pytest.approx(54, rel=1 / 3)
    assert ((last > 54 / 2) & (last < 54 * 2)).all()
    assert typical("outliers against time, Spearman") > 0.8


def test_c_has_a_motif_that_peaks_early_and_falls_back():
    step, peak, end = (
        ours("C")[f"motif that falls most: {what}"]
        for what in ("step of its peak", "nodes at its peak", "nodes at the end")
    )
    assert np.median(step) <= 200
    assert np.median(peak) >= 20
    assert ((step <= 400) & (end < 2 / 3 * peak)).all()


def test_c_gains_its_motifs_early_and_then_keeps_them():
    assert typical("motifs gained in round 1") >= 2
    assert abs(typical("motifs gained in round 3")) < 1


def test_d_comes_out_as_the_docs_say():
    singular = experiments.family_tree()
    assert singular.index.tolist() == ["Herb", "Homer"]
    np.testing.assert_allclose(singular[["r", "cv"]], [[-1.21, -0.81], [-1.38, 0.23]], atol=0.005)


def test_the_command_prints_ours_beside_the_papers():
    result = run("--seeds", "2")
    lines = result.stdout.splitlines()
    assert result.exit_code == 0
    assert [line[0] for line in lines if line[1:2] == ":"] == list("ABCD")
    low, high = sorted(ours("C")["outliers after the last step"][:2])
    row = next(line for line in lines if "outliers after the last step" in line)
    assert row.split()[-5:] == ["54", f"{(low + high) / 2:g}", f"{low:g}", "to", f"{high:g}"]


def test_the_command_prints_json_for_the_experiments_named():
    record = json.loads(run("d", "A", "--seeds", "3", "--json").stdout)
    values = ours("A")["random nodes missed, %"][:3]
    assert record["seeds"] == [0, 1, 2]
    assert {finding["experiment"] for finding in record["findings"]} == {"A", "D"}
    assert record["findings"][0] == {
        "experiment": "A",
        "quantity": "random nodes missed, %",
        "paper": "under 2",
        "values": values.tolist(),
        "mean": pytest.approx(values.mean()),
    }


@pytest.mark.parametrize(
    ("arguments", "message"), [(["F"], "'A', 'B', 'C', 'D'"), (["--seeds", "0"], "--seeds must")]
)
def test_the_command_refuses_bad_input(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
