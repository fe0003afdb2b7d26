"""Reusing `--out` leaves the tables of one run, and every file that is not fastbta's."""

import os
import shutil
from pathlib import Path

import pytest

import fastbta
from tests.cli.running import refusal, run
from tests.comparison.networks import write_folder

RELEASED = Path(__file__).parents[1] / "released" / "1.0.0"
ANALYZE, COMPARE = "analyze --example karate", "compare in"
RUNS = [
    *(f"{ANALYZE} --repeats 1 --out-format {name}" for name in ("json", "parquet", "graphml")),
    f"{COMPARE} --out-format parquet",
    f"{ANALYZE} --repeats 1",
    ANALYZE,
    COMPARE,
    f"{COMPARE} --out-format json",
    ANALYZE,
]


@pytest.fixture(autouse=True)
def _beside_some_networks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_folder(tmp_path / "in", 2)


def files_after(command, out="out"):
    result = run(*command.split(), "--out", out)
    assert result.exit_code == 0, result.stderr
    return {path.name for path in Path(out).iterdir() if not path.name.startswith(".")}


def test_a_used_folder_ends_like_a_new_one():
    for number, command in enumerate(RUNS):
        assert files_after(command) == files_after(command, f"new{number}")


@pytest.mark.parametrize("folder", ["analyze/graphml", "analyze/parquet", "compare/csv"])
def test_the_tables_of_the_first_release_are_known(folder):
    shutil.copytree(RELEASED / folder, "out", copy_function=shutil.copyfile)
    expected = {"nodes.json", "motifs.json", "fingerprint.json"}
    assert files_after(f"{ANALYZE} --out-format json") == expected


def test_a_table_of_the_first_release_that_was_saved_again_stays():
    shutil.copytree(RELEASED / "analyze/graphml", "out", copy_function=shutil.copyfile)
    os.utime("out/stability.meta.json", (0, 0))
    assert "stability.csv" in files_after(ANALYZE)


@pytest.mark.parametrize("content", [b"", b"node,x\r\n", b"[1]", b'{"table": "nodes"}', b"\xff"])
def test_the_users_files_stay_whatever_they_are_called(content):
    names = {"stability.csv", "stability.meta.json", "nodes.json", "nodes.parquet", "nodes.graphml"}
    names |= {"distances.csv", "fitted_regions.json"}
    Path("out/regions.json").mkdir(parents=True)
    for name in names:
        Path("out", name).write_bytes(content)
    fastbta.write_results(
        fastbta.analyze(fastbta.examples.karate()), "out/motifs.json", table="motifs"
    )
    assert files_after(ANALYZE) > names | {"regions.json", "motifs.json"}


def test_a_table_that_the_user_changed_stays_with_a_warning():
    files_after(f"{ANALYZE} --repeats 1")
    with Path("out/stability.csv").open("ab") as table:
        table.write(b"mine,True,1\r\n")
    result = run(*ANALYZE.split(), "--out", "out")
    assert "stability.csv is not from this run" in result.stderr
    assert Path("out/stability.csv").read_bytes().endswith(b"mine,True,1\r\n")


def test_a_table_that_is_the_input_stays():
    files_after(f"{ANALYZE} --out-format graphml")
    assert "nodes.graphml" in files_after("analyze out/nodes.graphml")


def test_the_tables_of_analyze_are_not_compared_and_a_later_network_is_not_replaced():
    files_after(ANALYZE, "in")
    assert run("compare", "in", "--out", "in").stdout.startswith("2 networks")
    Path("in/regions.csv").write_text("a,b\nb,c\n")
    assert "would replace the input" in refusal("compare", "in", "--out", "in")
