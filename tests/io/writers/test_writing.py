import json
import re
import stat

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest

import fastbta
from fastbta import InputError, analyze, as_graph, node_features, read_graph, write_results
from fastbta.io.writers.tables import write_table
from fastbta.storage.atomic import atomic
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


ATTRIBUTES = {
    "Club": ["Hi", "<&>", "007", "x"],
    "Age": [30, None, 2**60 + 1, -1],
    "share": [0.5, 1.0, None, np.inf],
    "isOld": [True, False, None, True],
}


def typed(values):
    return [(type(value), value) for value in values]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_node_attributes_are_kept_and_written_back(tmp_path, write):
    network, expected = nx.path_graph("abcd"), dict(ATTRIBUTES)
    if write is nx.write_gml:  # it has no truths, and NetworkX quotes long integers
        expected |= {"isOld": [1, 0, None, 1], "Age": [30, None, 2, -1]}
    for name, values in expected.items():
        given = {node: v for node, v in zip("abcd", values, strict=True) if v is not None}
        nx.set_node_attributes(network, given, name)
    write(network, tmp_path / "input")
    graph = read_graph(tmp_path / "input")
    write_results(analyze(graph), tmp_path / "a.graphml")
    written = nx.read_graphml(tmp_path / "a.graphml")
    for name, values in expected.items():
        assert typed(graph.attributes[name].tolist()) == typed(values)
        assert typed(value for _, value in written.nodes(data=name)) == typed(values)
    assert "input_label" not in written.nodes["a"]


def test_attributes_neither_displace_results_nor_pile_up(tmp_path):
    def keys(path):
        return re.findall(r'<key id="(\w+)" for="node" attr.name="(\w+)"', path.read_text())

    network, path = nx.path_graph("abcd"), tmp_path / "a.graphml"
    write_results(analyze(network), path)
    results = keys(path)
    for name in ("label", "k", "singular", "input_singular"):
        nx.set_node_attributes(network, f"my {name}", name)
    nx.write_graphml(network, path)
    write_results(analyze(read_graph(path), measures=["r", "K", "coreness"]), path)
    for _ in range(2):
        write_results(analyze(read_graph(path)), path)
        assert keys(path)[: len(results)] == results
        node = nx.read_graphml(path).nodes["a"]
        assert {name: node[name] for _, name in keys(path)[len(results) :]} == {
            "input_label": "my label",
            "input_k": "my k",
            "input_input_singular": "my singular",
            "input_singular": "my input_singular",
        }


@pytest.mark.parametrize(
    "labels",
    [
        ["", "n0", "b"],
        ["1", "", "2"],
        [" a", "a", " "],
        ["e\u0301", "\xe9", "\u0338"],
        ["\ufeffa", "a", "\r"],
    ],
)
def test_odd_labels_come_back(tmp_path, labels):
    path = tmp_path / "a.graphml"
    write_results(analyze(fastbta.Graph.from_edges([0, 1], [1, 2], labels=labels)), path)
    assert list(read_graph(path).labels) == labels
    network = nx.read_graphml(path)
    assert len(network) == 3
    assert all(network)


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


def test_a_full_disk_names_the_table_and_not_its_record(tmp_path, monkeypatch):
    def fail(*_, **__):
        raise OSError("No space left on device")

    monkeypatch.setattr("fastbta.io.writers.delimited.lines", fail)
    with pytest.raises(InputError, match=r"cannot write \S*nodes\.csv: No space"):
        write_table(pd.DataFrame({"node": [1]}), tmp_path / "nodes.csv", metadata={})
    assert not list(tmp_path.iterdir())
