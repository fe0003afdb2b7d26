import json
import stat

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest

import fastbta
from fastbta import InputError, analyze, as_graph, node_features, read_graph, write_results
from fastbta.io import atomic
from fastbta.io.tables import write_table
from tests.io.views import weights

ODD_LABELS = {0: "=1+1", 1: "<b>&\"'", 2: "Zoë\tO", 3: "-5", 4: "@x", 5: "a,\nb"}


@pytest.fixture(scope="module")
def analysis():
    network = nx.relabel_nodes(nx.karate_club_graph(), lambda n: ODD_LABELS.get(n, f"v{n}"))
    return analyze(as_graph(network, coordinates=np.arange(68).reshape(34, 2)), bandwidth=0.9)


def load(path):
    """The table and its record."""
    if path.suffix == ".csv":
        return pd.read_csv(path), json.loads(path.with_suffix(".meta.json").read_bytes())
    if path.suffix == ".json":
        record = json.loads(path.read_bytes())
        return pd.DataFrame(record.pop("rows")), record
    return pd.read_parquet(path), json.loads(pyarrow.parquet.read_schema(path).metadata[b"fastbta"])


@pytest.mark.parametrize("suffix", [".csv", ".json", ".parquet"])
@pytest.mark.parametrize(("table", "make"), [("nodes", "to_frame"), ("motifs", "motif_frame")])
def test_tables_are_exact_and_say_how_they_were_made(analysis, tmp_path, suffix, table, make):
    write_results(analysis, tmp_path / "new" / f"a{suffix}", table=table)
    frame, record = load(tmp_path / "new" / f"a{suffix}")
    original = getattr(analysis, make)()
    assert list(frame) == list(original)
    numbers = frame.select_dtypes("number"), original.select_dtypes("number")
    np.testing.assert_allclose(*numbers, rtol=1e-12 if suffix == ".csv" else 0)
    assert (record["format_version"], record["fastbta_version"]) == (1, fastbta.__version__)
    assert (record["options"]["bandwidth"], record["network"]["n_edges"]) == (0.9, 78)


def test_labels_stay_text_in_a_spreadsheet(analysis, tmp_path):
    for name in ("a.csv", "a.json"):
        write_results(analysis, tmp_path / name)
    labels = list(ODD_LABELS.values())
    assert list(load(tmp_path / "a.json")[0].node[:6]) == labels
    assert list(load(tmp_path / "a.csv")[0].node[:6]) == ["'=1+1", *labels[1:4], "'@x", labels[5]]

    write_table(pd.DataFrame({"=a": [" +b"]}), tmp_path / "b.csv", metadata={})
    assert (tmp_path / "b.csv").read_text() == "'=a\n' +b\n"


def test_graphml(analysis, tmp_path):
    write_results(analysis, tmp_path / "a.graphml")
    original, graph = analysis.features.graph, read_graph(tmp_path / "a.graphml")
    assert weights(graph) == weights(original)
    np.testing.assert_array_equal(graph.coordinates, original.coordinates)

    network = nx.read_graphml(tmp_path / "a.graphml")
    assert list(network) == list(original.labels)
    assert [p for _, p in network.nodes(data="probability")] == analysis.probability.tolist()
    assert [flag for _, flag in network.nodes(data="singular")] == list(analysis.groups >= 0)
    assert json.loads(network.graph["fastbta"])["options"]["bandwidth"] == 0.9


def test_graphml_for_some_nodes_of_a_digraph_with_repeated_labels(tmp_path):
    graph = fastbta.Graph.from_edges([0, 2], [1, 1], directed=True, labels=["a", "a", "b\1"])
    write_results(analyze(node_features(graph, nodes=[2, 1])), tmp_path / "a.graphml")
    network = nx.read_graphml(tmp_path / "a.graphml")
    assert list(network.edges) == [("n0", "n1"), ("n2", "n1")]
    assert dict(network.nodes(data="K")) == {"n0": None, "n1": 1.0, "n2": 0.5}


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_permissions_are_ordinary_or_kept(tmp_path):
    def mode(name):
        return stat.S_IMODE((tmp_path / name).stat().st_mode)

    (tmp_path / "plain").touch()
    (tmp_path / "private").touch(0o600)
    for name in ("new", "private"):
        with atomic(tmp_path / name) as file:
            file.write(b"x")
    assert (mode("new"), mode("private")) == (mode("plain"), 0o600)


def test_refusals(analysis, tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "folder.csv").mkdir()
    for name, message in [
        ("file/a.csv", "cannot write"),
        ("folder.csv", "folder"),
        ("a.xls", "csv"),
    ]:
        with pytest.raises(InputError, match=message):
            write_results(analysis, tmp_path / name)
    with pytest.raises(InputError, match="motifs"):
        write_results(analysis, tmp_path / "a.graphml", table="motifs")
    with pytest.raises(InputError, match="result of analyze"):
        write_results(analysis.features, tmp_path / "a.csv")
