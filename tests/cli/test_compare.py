import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta.cli.compare_outputs import CHECKPOINT
from fastbta.comparison import tasks
from tests.cli.running import refusal, run
from tests.comparison.networks import write_edges, write_folder


@pytest.fixture
def folder(tmp_path):
    write_folder(tmp_path / "networks", 6)
    return tmp_path / "networks"


@pytest.fixture
def analysed(monkeypatch):
    """The names of the networks that the last run had to analyse, on each call."""
    names, loaded = [], tasks._loaded

    def spy(job):
        names.append(job.name)
        return loaded(job)

    def take():
        taken, names[:] = sorted(names), []
        return taken

    monkeypatch.setattr(tasks, "_loaded", spy)
    return take


def record(*arguments):
    result = run("compare", "--json", *arguments)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_the_summary_names_regions_and_networks(folder):
    result, expected = run("compare", folder), fastbta.compare(folder)
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.startswith(f"6 networks, {len(expected.regions)} motif regions")
    assert expected.regions.descriptions[0] in result.stdout
    fingerprints = result.stdout.split("\n\n")[2]
    assert f"{expected.fingerprints[5, -1]:.2%}" in fingerprints.splitlines()[-1]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--join 1 --rule ratio", {"join": 1, "rule": "ratio"}),
        ("--n-regions 3 --count all --seed 4", {"n_regions": 3, "count": "all", "seed": 4}),
        ("--scaling network --measures cc,K", {"scaling": "network", "measures": ["cc", "K"]}),
    ],
)
def test_json_is_what_the_library_gives(folder, flags, options):
    printed, expected = record(folder, *flags.split()), fastbta.compare(folder, **options)
    assert printed["fingerprints"] == expected.fingerprints.tolist()
    assert (printed["w"], printed["k"]) == (expected.w.tolist(), expected.k.tolist())
    assert [region["name"] for region in printed["regions"]] == [*expected.regions.names, "NO"]
    assert printed["options"].items() >= options.items()


def test_tables_report_and_saved_regions(folder, tmp_path):
    out, expected = tmp_path / "out", fastbta.compare(folder, w=3)
    record(folder, "--w", 3, "--out", out, "--report", tmp_path / "page.html")
    pd.testing.assert_frame_equal(pd.read_csv(out / "fingerprints.csv"), expected.to_frame())
    pd.testing.assert_frame_equal(pd.read_csv(out / "regions.csv"), expected.regions.to_frame())
    np.testing.assert_allclose(
        pd.read_csv(out / "distances.csv", index_col=0), expected.distances()
    )
    assert "s5" in (tmp_path / "page.html").read_text()

    again = record(folder / "s2.txt", "--regions", out / "fitted_regions.json")
    assert (again["fingerprints"], again["w"]) == ([expected.fingerprints[2].tolist()], [3])
    assert "own options" in refusal("compare", folder, "--regions", out / "x.json", "--w", 2)


def test_a_bad_file_is_named_and_the_rest_finish(folder, tmp_path):
    good = record(folder)
    (folder / "s3b.net").write_text("*Vertices many")
    result = run("compare", folder, tmp_path / "lost.txt", "--json", "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert "s3b.net: line 1" in result.stderr
    assert "lost.txt: there is no such file" in result.stderr
    assert "the results lack 2 of the 8 networks" in result.stderr
    printed = json.loads(result.stdout)
    assert printed["fingerprints"] == good["fingerprints"]
    assert [failure["network"] for failure in printed["failed"]] == ["networks/s3b", "lost"]
    assert len(pd.read_csv(tmp_path / "out" / "fingerprints.csv")) == 6
    assert "no network could be analysed" in refusal("compare", "lost.txt", "gone.txt")


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet"])
def test_any_file_name_stays_text(tmp_path, suffix):
    for name in ("=cmd()", "network", os.fsdecode(b"caf\xe9")):
        write_edges(fastbta.examples.karate(), tmp_path / "in" / f"{name}.txt")
    (tmp_path / "in" / os.fsdecode(b"\xff.txt")).touch()
    result = run("compare", tmp_path / "in", "--out", tmp_path, "--out-format", suffix, "--json")
    assert "lack 1 of the 4" in result.stderr
    assert json.loads(result.stdout)["networks"] == ["=cmd()", "caf\\udce9", "network"]
    if suffix == "csv":
        assert (tmp_path / "distances.csv").read_text().count("'=cmd()") == 2


def test_a_stack_inside_a_folder_is_to_be_named_itself(folder):
    np.save(folder / "stack.npy", [fastbta.examples.karate().to_scipy().toarray()] * 2)
    advice = f"to compare the 2 networks in {folder / 'stack.npy'}, name that file itself"
    assert advice in run("compare", folder).stderr
    assert len(record(folder / "s1.txt", folder / "stack.npy")["networks"]) == 3


def test_only_what_changed_is_redone(folder, tmp_path, analysed):
    out = "--out", tmp_path / "out"
    first = record(folder, *out)
    everything = analysed()
    assert record(folder, *out, "--threads", 1) == first
    assert len(record(folder, *out, "--n-regions", 2, "--count", "all")["regions"]) == 3
    assert analysed() == []

    changed, before = folder / "s1.txt", (folder / "s1.txt").stat()
    changed.write_text(changed.read_text().replace("1", "2"))  # of the same size and date
    os.utime(changed, ns=(before.st_atime_ns, before.st_mtime_ns))
    write_edges(fastbta.examples.karate(), folder / "new.txt")
    (folder / "s4.txt").unlink()
    resumed = record(folder, *out)
    assert analysed() == ["new", "s1"]
    assert resumed == record(folder)

    for flags in (["--w", 2], ["--directed"], ["--measures", "cc,K"]):
        record(folder, *out)
        analysed()
        assert "redoing 6 networks" in run("compare", folder, *out, *flags).stderr
        assert len(analysed()) == len(everything)


def test_a_killed_run_resumes(tmp_path, analysed):
    write_folder(tmp_path / "networks", 40)
    script = """
import os, signal, sys
from fastbta.cli import main
from fastbta.comparison import tasks
loaded = tasks._loaded
tasks._loaded = lambda job: (
    os.kill(os.getpid(), signal.SIGKILL) if job.name == "s25" else loaded(job)
)
main()
"""
    arguments = tmp_path / "networks", "--out", tmp_path / "out", "--threads", "1"
    killed = subprocess.run([sys.executable, "-c", script, "compare", *arguments], check=False)
    assert killed.returncode == -9
    assert not (tmp_path / "out" / "fingerprints.csv").exists()
    resumed = record(*arguments)
    assert analysed() == [f"s{index}" for index in range(20, 40)]
    assert resumed == record(tmp_path / "networks")


def test_a_checkpoint_that_is_damaged_or_newer_is_started_afresh(folder, tmp_path, analysed):
    first, checkpoint = record(folder, "--out", tmp_path), tmp_path / CHECKPOINT
    with closing(sqlite3.connect(checkpoint)) as database:
        database.execute("PRAGMA user_version = 99")
    for spoil in (bytes, lambda content: content[:5000], lambda _content: b"junk" * 100):
        analysed()
        checkpoint.write_bytes(spoil(checkpoint.read_bytes()))
        assert record(folder, "--out", tmp_path) == first
        assert len(analysed()) == 6


@pytest.mark.parametrize("place", [".", "results"])
def test_results_among_the_networks_are_not_read_as_networks(folder, place):
    first = record(folder, "--out", folder / place)
    assert record(folder, "--out", folder / place, "--out-format", "json") == first
    assert record(folder, "--out", folder / place) == first


def test_a_network_is_never_replaced_by_a_table(folder):
    (folder / "regions.csv").write_text("a,b\nb,c\n")
    assert "would replace the input" in refusal("compare", folder, "--out", folder)


def test_windows_of_a_time_series(tmp_path, analysed):
    pairs = np.random.default_rng(0).integers(0, 30, (240, 2))
    hours = np.datetime64("2024-01-01T00:00") + np.arange(240).astype("m8[h]")
    path = tmp_path / "calls.csv"
    pd.DataFrame({"source": pairs[:, 0], "target": pairs[:, 1], "at": hours}).to_csv(
        path, index=False
    )
    flags = path, "--window", "4d", "--step", "3d", "--time", "at", "--out", tmp_path / "out"
    printed = record(*flags)
    expected = fastbta.compare(fastbta.read_windows(path, window="4d", step="3d", directed=False))
    assert printed["fingerprints"] == expected.fingerprints.tolist()
    assert [time[:10] for time in printed["times"]] == ["2024-01-05", "2024-01-08", "2024-01-11"]
    assert "time" in pd.read_csv(tmp_path / "out" / "fingerprints.csv")
    analysed()
    assert record(*flags) == printed
    assert analysed() == []


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--join 1 --n-regions 2", "give one of them"),
        ("--count some", "count must be one of"),
        ("--growing", "need --window"),
        ("other.txt --window 5", "cuts up one file"),
        ("--out-format json", "needs --out"),
        ("--report page.txt", "name of a page"),
        ("--regions nothing.json", "nothing.json: there is no such file"),
        ("--regions .", "such as its fitted_regions.json"),
    ],
)
def test_bad_flags_are_refused(folder, flags, message):
    assert message in refusal("compare", folder, *flags.split())
