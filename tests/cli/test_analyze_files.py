"""`fastbta analyze --out` and `--report`."""

import json
import sys

import networkx as nx
import pandas as pd
import pytest

import fastbta
from tests.cli.running import record, refusal, run
from tests.models.test_two_mode import N_FIRST, memberships

KARATE = ("--example", "karate")
READERS = {
    "csv": pd.read_csv,
    "json": lambda path: pd.DataFrame(json.loads(path.read_text())["rows"]),
    "parquet": pd.read_parquet,
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("suffix", READERS)
def test_tables_agree_with_the_json(tmp_path, suffix):
    printed = record(*KARATE, "--repeats", 3, "--out", "new/folder", "--out-format", suffix)
    nodes, motifs, fingerprint, stability = (
        READERS[suffix](tmp_path / f"new/folder/{name}.{suffix}")
        for name in ("nodes", "motifs", "fingerprint", "stability")
    )
    assert nodes.nsmallest(6, "probability")["node"].astype(str).tolist() == printed["singular"]
    assert motifs["description"].tolist() == [motif["description"] for motif in printed["motifs"]]
    assert fingerprint["share"].tolist() == pytest.approx(printed["fingerprint"])
    assert stability["frequency"].sum() == pytest.approx(sum(printed["stability"]["w"]) / 3)


def test_csv_is_the_default_and_records_its_options(tmp_path):
    result = run("analyze", *KARATE, "--rule", "ratio", "--out", ".")
    assert "wrote nodes.csv, motifs.csv, fingerprint.csv" in result.stderr
    records = [json.loads(path.read_text()) for path in tmp_path.glob("*.meta.json")]
    assert len(records) == 3 and len(list(tmp_path.iterdir())) == 6
    for written in records:
        assert written["options"]["rule"] == "ratio"
        assert written["fastbta_version"] == fastbta.__version__


def test_graphml_holds_the_network_and_the_node_table(tmp_path):
    record(*KARATE, "--out", ".", "--out-format", "graphml")
    network = nx.read_graphml(tmp_path / "nodes.graphml")
    assert network.number_of_edges() == 78
    assert sum(is_singular for _, is_singular in network.nodes(data="singular")) == 6
    assert len(pd.read_csv("motifs.csv")) == 3


def test_report(tmp_path):
    assert record(*KARATE, "--report", "pages/karate.html")["w"] == 6
    assert "self-contained neighbourhood" in (tmp_path / "pages/karate.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out taken", "is a file, not a folder"),
        ("--out taken/below", "is a file, not a folder"),
        (f"--out {'x' * 300}", "cannot write"),
        ("--out .", "motifs.csv is a folder"),
        ("--out new --out-format xlsx", "--out-format must be one of"),
        ("--out-format json", "needs --out"),
        ("--report taken", "such as report.html"),
        ("--out new --report taken/page.html", "is a file, not a folder"),
    ],
    ids=lambda text: text[:40],
)
def test_destinations_are_tried_before_the_file_is_read(tmp_path, flags, message):
    (tmp_path / "taken").touch()
    (tmp_path / "motifs.csv").mkdir()
    assert message in refusal("analyze", "absent.csv", *flags.split())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["motifs.csv", "taken"]


@pytest.mark.parametrize("inputs", ["nodes.csv", "links.csv --coordinates nodes.csv"])
def test_an_input_is_never_replaced(tmp_path, inputs):
    (tmp_path / "nodes.csv").write_text("a,b\n")
    assert "would replace the input" in refusal("analyze", *inputs.split(), "--out", tmp_path)
    assert (tmp_path / "nodes.csv").read_text() == "a,b\n"


@pytest.mark.parametrize(
    ("module", "flags", "extra"),
    [
        ("bokeh", "--report page.html", "viz"),
        ("distributed", "--scheduler tcp://127.0.0.1:1", "dask"),
    ],
)
def test_a_missing_extra_is_named_before_the_file_is_read(monkeypatch, module, flags, extra):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, "fastbta.viz", raising=False)
    assert f"extra '{extra}'. Run: pip install " in refusal("analyze", "absent.csv", *flags.split())


@pytest.mark.parametrize("out_format", ["csv", "graphml"])
def test_every_output_records_how_the_file_was_read(tmp_path, out_format):
    (tmp_path / "links.txt").write_text("a b 1\nb c 2\nc a 3\nc d 4\n")
    flags = "--directed --threshold 2 --repeats 1 --report page.html --out out --out-format"
    record("links.txt", *flags.split(), out_format)
    records = [path.read_text() for path in tmp_path.glob("out/*.meta.json")]
    records += [nx.read_graphml(path).graph["fastbta"] for path in tmp_path.glob("out/*.graphml")]
    readings = [json.loads(text)["reading"] for text in records]
    assert readings == [{"directed": True, "threshold": 2}] * 4
    assert "read with --directed --threshold 2.0." in (tmp_path / "page.html").read_text("utf-8")


def test_the_further_results_of_one_side_belong_to_its_nodes(tmp_path):
    memberships().save(tmp_path / "in.npz")
    flags = "--side", 1, "--anomalies", "--copies", 3, "--out", tmp_path, "--out-format", "graphml"
    found = record(tmp_path / "in.npz", *flags)
    scores = pd.read_csv(tmp_path / "anomalies.csv")["anomaly_score"][N_FIRST:]
    tests = pd.read_csv(tmp_path / "significance.csv")
    assert found["anomalies"]["nodes"] == scores[scores > 0].nlargest(100).index.tolist()
    for name in "p_value", "q_value":
        assert found["significance"][f"{name}s"] == pytest.approx(
            tests[name][found["singular"]].tolist()
        )
    nodes = list(nx.read_graphml(tmp_path / "nodes.graphml").nodes.values())[N_FIRST:]
    assert [node["anomaly_score"] for node in nodes] == pytest.approx(scores.tolist())
    assert [node["p_value"] for node in nodes] == pytest.approx(tests["p_value"][N_FIRST:].tolist())
