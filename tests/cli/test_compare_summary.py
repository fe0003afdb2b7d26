"""What `fastbta compare` says about how far its result can be trusted."""

import numpy as np

import fastbta
from fastbta import models
from tests.cli.running import run
from tests.comparison.networks import write_edges


def test_the_summary_counts_the_networks_that_need_care_also_when_resumed(tmp_path):
    write_edges(fastbta.examples.karate(), tmp_path / "in" / "club.txt")
    write_edges(models.ring(20, 4), tmp_path / "in" / "ring.txt")
    write_edges(fastbta.Graph.from_edges([0] * 8, range(1, 9)), tmp_path / "in" / "star.txt")
    first, resumed = (run("compare", tmp_path / "in", "--out", tmp_path / "out") for _ in range(2))
    assert first.stdout.splitlines()[1:5] == [
        "Columns used: source 1, target 2.",
        "Variance kept: 77.4% to 100.0%.",
        "  The components keep under 80% of the variance in 1 of 3 networks; "
        "--components auto keeps more.",
        "  The gap's margin is narrow in 1 of 3 networks; --rule ratio is steadier.",
    ]
    assert "resuming: 3 of 3" in resumed.stderr and resumed.stdout == first.stdout
    steady = run("compare", tmp_path / "in", "--components", "auto", "--rule", "ratio").stdout
    assert "under 80%" not in steady and "margin" not in steady


def test_the_report_names_the_networks_that_it_lacks(tmp_path):
    write_edges(fastbta.examples.karate(), tmp_path / "club.txt")
    (tmp_path / "<b>.txt").touch()
    assert run("compare", tmp_path, "--report", tmp_path / "page.html").exit_code == 2
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "1 network could not be analysed: &lt;b&gt;." in page


def test_a_warning_that_many_files_draw_is_given_once_and_names_one(tmp_path):
    for size in (10, 11, 12):
        pairs = np.array(models.ring(size, 4).edges())
        np.savetxt(tmp_path / f"s{size}.txt", [*pairs, *pairs[:size, ::-1]], fmt="%d")
    said = run("compare", tmp_path).stderr
    assert said.count("warning: ") == said.count("pass --directed") == 1
    assert "warning: s10: the list looks directed" in said
    assert "note: s10: merged 10 repeated links (likewise s11, s12)" in said
