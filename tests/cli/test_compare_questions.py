"""`fastbta compare` on a cohort with its table of participants, and on a time series."""

import json

import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta import models
from fastbta.io.writers import lines
from tests.cli.running import refusal, run
from tests.comparison.test_series import START, WEEK, log

GROUPS = ["=cmd()", "control"] * 6


@pytest.fixture
def cohort(tmp_path):
    """The arguments for twelve subjects, whose table lies among them in another order."""
    folder = tmp_path / "in"
    folder.mkdir()
    for number in range(1, 13):
        graph = models.watts_strogatz(40, 120, rewiring=0.1 if number % 2 else 0.8, seed=number)
        links = "".join(f"@{a},@{b}\n" for a, b in graph.edges())
        (folder / f"sub-{number}_dwi.csv").write_text(f"source,target\n{links}")
    rows = [f"sub-{n:02}\tn/a\t{GROUPS[n - 1]}\t{(n + 1) // 2}\n" for n in range(12, 0, -1)]
    (folder / "participants.tsv").write_text("participant_id\tage\tgroup\tpair\n" + "".join(rows))
    (folder / "participants.json").write_text('{"age": {"Description": "In years"}}')
    return "compare", folder, "--participants", folder / "participants.tsv", "--group", "group"


def test_the_command_gives_what_python_gives_also_when_resumed(cohort, tmp_path):
    flags = "--blocks", "pair", "--permutations", 999, "--seed", 3, "--out", tmp_path / "out"
    first, resumed = (run(*cohort, *flags, "--json") for _ in range(2))
    assert "resuming: 12 of 12" in resumed.stderr and first.stdout == resumed.stdout
    comparison = fastbta.compare(cohort[1] / "sub-*", seed=3)
    test = comparison.test_groups(GROUPS, blocks=np.arange(12) // 2, permutations=999, seed=3)
    record = json.loads(resumed.stdout)
    assert record["group_test"]["p_value"] == test.p_value < 0.05
    assert record["group_test"]["groups"] == GROUPS
    assert record["outlier_scores"] == comparison.outlier_scores().tolist()

    def written(name):
        return pd.read_csv(tmp_path / "out" / f"{name}.csv")

    frames = comparison.node_frame(), comparison.consistency(), test.by_node
    for name, frame in zip(("network_nodes", "consistency", "groups_by_node"), frames, strict=True):
        assert written(name)["node"].tolist() == [f"'{label}" for label in frame["node"]]
        np.testing.assert_allclose(*(it.select_dtypes("number") for it in (written(name), frame)))
    assert written("network_scores")["group"][0] == "'=cmd()"
    summary = run(*cohort, *flags).stdout
    assert f"p={test.p_value:.4g}" in summary and "permutations within 6 blocks" in summary
    run("compare", cohort[1] / "sub-*", "--out", tmp_path / "out")
    assert not (tmp_path / "out" / "group_test.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sub-01", "sub-13", "no id matches 1 network: sub-1_dwi"),
        ("sub-11", "sub-10", "several ids match the same network: sub-10_dwi"),
        ("control\t6", "n/a\t6", "missing for sub-12_dwi"),
        ("n/a\tcontrol\t6", "control\t6", "line 2: it has 3 cells, but the header has 4"),
        ("\tgroup", "\tarm", "no column is called 'group'; the columns are participant_id, age"),
        ("participant_id", "code", "name the column of ids with --id"),
        ("participant_id\tage", "subject\tid", "name the column of ids with --id"),
    ],
)
def test_a_bad_table_is_refused_before_any_work(cohort, tmp_path, old, new, message):
    cohort[3].write_text(cohort[3].read_text().replace(old, new))
    assert message in refusal(*cohort, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def groups_from(table, cohort, *flags):
    result = run(*cohort[:3], table, *cohort[4:], "--permutations", 99, "--json", *flags)
    return json.loads(result.stdout)["group_test"]["groups"]


def test_the_sheet_with_the_groups_is_read_and_two_are_refused(cohort, tmp_path):
    table = pd.DataFrame({"id": range(1, 13), "group": list("ab" * 6)})
    other = pd.DataFrame({"subject": range(1, 13), "age": 30})

    def book(**sheets):
        with pd.ExcelWriter(tmp_path / "book.xlsx") as writer:
            for title, frame in sheets.items():
                frame.to_excel(writer, sheet_name=title, index=False)
        return tmp_path / "book.xlsx"

    assert groups_from(book(ages=other, info=table), cohort) == list("ab" * 6)
    both = book(new=table, old=other.assign(group=list("aabb" * 3)))
    assert "sheets 'new', 'old' each have" in refusal(*cohort[:3], both, *cohort[4:])


def test_a_saved_index_and_a_code_page_are_read(cohort, tmp_path):
    table = pd.DataFrame({"group": list("жя" * 6)}, pd.RangeIndex(1, 13, name="subject"))
    table.to_parquet(tmp_path / "t.parquet")
    table.to_csv(tmp_path / "t.csv", encoding="cp1251")
    assert groups_from(tmp_path / "t.parquet", cohort) == list("жя" * 6)
    assert groups_from(tmp_path / "t.csv", cohort, "--encoding", "cp1251") == list("жя" * 6)


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet"])
def test_earlier_results_in_the_folder_are_no_networks(cohort, suffix):
    names = fastbta.read_graphs(cohort[1]).names
    assert run(*cohort, "--out", cohort[1] / "out", "--out-format", suffix).exit_code == 0
    assert fastbta.read_graphs(cohort[1]).names == names


def test_flags_that_would_do_nothing_are_refused(cohort):
    assert "needs both" in refusal(*cohort[:4])
    assert "needs both" in refusal(*cohort[:2], "--blocks", "pair")


def test_a_subject_whose_file_fails_is_named_in_every_output(cohort, tmp_path):
    (cohort[1] / "sub-3_dwi.csv").write_text("")
    result = run(*cohort, "--out", tmp_path / "out", "--report", tmp_path / "page.html")
    assert result.exit_code == 2 and "=cmd() (5) and control (6)" in result.stdout
    files = tmp_path / "out" / "group_test.meta.json", tmp_path / "page.html"
    for text in (result.stdout, *(file.read_text("utf-8") for file in files)):
        assert "without a network: sub-03" in text


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_sessions_pair_up_in_any_kind_of_table(tmp_path, suffix):
    rows = [(f"sub-{n}", f"ses-{session}") for n in range(6) for session in (2, 1)]
    for seed, row in enumerate(rows):
        graph = models.watts_strogatz(30, 90, seed=seed)
        np.savetxt(tmp_path / f"{'_'.join(row)}.txt", graph.edges(), fmt="%d")
    frame, table = pd.DataFrame(rows, columns=["Subject", "Session"]), tmp_path / f"t.{suffix}"
    getattr(frame, f"to_{suffix.replace('xlsx', 'excel')}")(table, index=False)
    flags = "--participants", table, "--group", "session", "--blocks", "subject", "--json"
    test = json.loads(run("compare", tmp_path, *flags).stdout)["group_test"]
    assert test["groups"] == ["ses-1", "ses-2"] * 6 and test["blocks"][:2] == ["sub-0"] * 2


SCANS = [(f"S{subject:02}", visit) for subject in range(1, 11) for visit in (1, 2)]


@pytest.fixture
def scans(tmp_path):
    """Ten subjects with two visits each, and a table with a row for each scan."""
    (tmp_path / "in").mkdir()
    table = pd.DataFrame(SCANS, columns=["participant_id", "visit"])
    table["file"] = [f"{subject}_visit{visit}" for subject, visit in SCANS]
    for seed, name in enumerate(table["file"]):
        graph = models.watts_strogatz(40, 120, rewiring=0.05 + seed / 30, seed=seed)
        np.savetxt(tmp_path / "in" / f"{name}.txt", graph.edges(), fmt="%d")
    rows = np.arange(20)
    return table.assign(group=list("aabb" * 5), age=20 + rows // 2 * 3, motion=rows**2 % 7 / 10)


def ask(folder, table, *flags, encoding="utf-8"):
    table.to_csv(folder / "table.csv", index=False, encoding=encoding)
    common = "--participants", folder / "table.csv", "--permutations", 199
    return run("compare", folder / "in", *common, *flags)


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        (["participant_id"], []),
        (["participant_id", "motion"], []),
        (["participant_id", "visit"], []),
        (["participant_id", "file"], ["--id", "file"]),
        (["file", "age"], ["--id", "file", "--subjects", "age"]),
    ],
)
def test_repeated_ids_are_tested_as_subjects(scans, tmp_path, columns, flags):
    table = scans[[*columns, "group"]].drop_duplicates().iloc[::-1]
    found = json.loads(ask(tmp_path, table, "--group", "group", *flags, "--json").stdout)
    test = fastbta.compare(tmp_path / "in").test_groups(
        list(scans["group"]), subjects=list(scans["participant_id"]), permutations=199
    )
    assert (found["group_test"]["p_value"], found["group_test"]["n_subjects"]) == (test.p_value, 10)


def test_scans_without_a_subject_are_not_taken_for_one(scans, tmp_path):
    table = scans.assign(participant_id=[None] * 4 + list(scans["participant_id"][4:]))
    found = json.loads(ask(tmp_path, table, "--group", "group", "--id", "file", "--json").stdout)
    assert found["group_test"]["n_subjects"] == 12


def test_a_column_that_varies_within_subjects_is_tested_in_pairs(scans, tmp_path):
    found, blocked = (
        json.loads(ask(tmp_path, scans, "--group", "visit", "--json", *flags).stdout)["group_test"]
        for flags in ([], ["--blocks", "participant_id"])
    )
    assert found == blocked and found["blocks"] == list(scans["participant_id"])


def test_a_trend_with_covariates_is_written_as_python_gives_it(scans, tmp_path):
    flags = "--trend", "age", "--covariate", "motion", "--covariate", "group"
    record = json.loads(ask(tmp_path, scans, *flags, "--json", "--out", tmp_path / "out").stdout)
    by_name = scans.set_index("file")
    given = {"covariates": by_name[["motion", "group"]], "subjects": by_name["participant_id"]}
    test = fastbta.compare(tmp_path / "in").test_trend(by_name["age"], **given, permutations=199)
    assert record["group_test"] is None and record["trend_test"]["p_value"] == test.p_value < 0.05
    assert record["trend_test"]["covariates"] == ["motion", "group"]
    written = pd.read_csv(tmp_path / "out" / "trend_by_region.csv")
    np.testing.assert_allclose(written["slope"], test.by_region["slope"])
    scores = pd.read_csv(tmp_path / "out" / "network_scores.csv")
    assert (
        scores[["subject", "trend"]].values.tolist()
        == scans[["participant_id", "age"]].values.tolist()
    )
    ask(tmp_path, scans, "--group", "group", "--out", tmp_path / "out")
    assert not (tmp_path / "out" / "trend_test.csv").exists()


def test_what_the_test_assumed_reaches_every_output(scans, tmp_path):
    table, page = scans.assign(town="Köln"), tmp_path / "page.html"
    flags = "--group", "group", "--covariate", "motion", "--out", tmp_path / "out", "--report", page
    texts = [ask(tmp_path, table, *flags, *it, encoding="cp1252").stdout for it in ([], ["--json"])]
    files = page, *(tmp_path / "out" / f"{it}.meta.json" for it in ("group_test", "fingerprints"))
    for text in (*texts, *(file.read_text("utf-8") for file in files)):
        for said in "Windows-1252", "scans of 10 subjects", "allows for motion (a number)":
            assert said in " ".join(text.split())


def test_numbers_as_groups_are_sent_to_the_trend_flag(scans, tmp_path):
    assert "test_trend (--trend)" in ask(tmp_path, scans, "--group", "age").stderr
    result = ask(tmp_path, scans.assign(age=scans["age"].clip(0, 40)), "--group", "age")
    assert result.exit_code == 0 and "8 different numbers" in result.stderr
    assert "test for a trend with --trend age" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--trend", "group"], "group: the value is missing or is no plain number for S01_visit1"),
        (["--group", "group", "--covariate", "iq"], "iq: the value is missing for S01_visit1"),
        (["--trend", "age", "--covariate", "age"], "fully explain"),
        (["--trend", "age", "--group", "group"], "either --group or --trend"),
        (["--covariate", "age"], "needs both"),
    ],
)
def test_bad_questions_are_refused_before_any_work(scans, tmp_path, flags, message):
    table = scans.assign(iq=[None, *range(90, 109)])
    result = ask(tmp_path, table, *flags, "--out", tmp_path / "out")
    assert result.exit_code == 2 and message in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("suffix", ["json", "parquet"])
def test_a_series_shows_dates_and_its_change(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(lines, "ROWS_AT_ONCE", 100)
    log([60] * 4 + [25] * 4, START, WEEK).to_csv(tmp_path / "log.csv", index=False)
    command = "compare", tmp_path / "log.csv", "--window", "7d", "--span", 2
    summary = run(*command, "--out", tmp_path / "out", "--out-format", suffix).stdout
    assert "25 to 60 nodes each and 60 different ones in all" in summary and "1082" not in summary
    assert summary.split("moves most\n")[1].startswith("  2004-05-13 to 2004-05-20")
    record = json.loads(run(*command, "--json").stdout)
    assert record["starts"][0] == "2004-04-15T14:56:01" and record["change_scores"][1] is None
    at_peak = [it for it in record["node_changes"] if it["start"].startswith("2004-05-13")]
    assert f" {at_peak[0]['node']}" in summary.split("being singular\n")[1].splitlines()[0][26:]
    assert record["node_changes"][0]["end"] in record["ends"]
    for name, n_rows in ("network_nodes", 340), ("node_changes", len(record["node_changes"])):
        path = tmp_path / "out" / f"{name}.{suffix}"
        rows = json.loads(path.read_text())["rows"] if suffix == "json" else pd.read_parquet(path)
        assert len(rows) == n_rows
