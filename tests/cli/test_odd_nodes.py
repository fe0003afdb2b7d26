"""`analyze --anomalies` and `--significance`, and what the summary says about regions."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fastbta
from tests.cli.running import record, refusal, run

BOTH = ("--anomalies", "--significance")
KARATE = ("--example", "karate", "--seed", 3)


@pytest.fixture(scope="module")
def expected():
    graph = fastbta.examples.karate()
    tested = fastbta.significance(graph, seed=3)
    return fastbta.analyze(graph), fastbta.anomaly_scores(graph, seed=3), tested


def test_json_adds_the_results_of_python_at_its_end(expected):
    analysis, scores, tested = expected
    plain, full = record(*KARATE), record(*KARATE, *BOTH)
    assert list(full) == [*plain, "anomalies", "significance"]
    assert full["anomalies"]["scores"] == sorted(scores, reverse=True)
    assert full["anomalies"]["nodes"][0] == analysis.features.labels[scores.argmax()]
    q_values = tested.q_values[analysis.singular]
    assert full["significance"]["q_values"] == q_values.tolist()
    assert full["significance"]["degree_explains"] == (q_values > 0.05).tolist()


def test_the_summary_gives_each_singular_node_a_verdict(tmp_path):
    network = nx.gnm_random_graph(200, 600, seed=0)
    network.add_edges_from(nx.complete_graph(range(200, 208)).edges)
    network.add_edges_from(("hub", node) for node in range(0, 200, 5))
    nx.write_edgelist(network, tmp_path / "links.txt", data=False)
    text = run("analyze", tmp_path / "links.txt", *BOTH, "--w", 9).stdout
    rarest = text.split("Rarest nodes")[1].split("\n\n")[0].splitlines()[2:]
    verdicts = {line.split()[0]: line.split()[4] for line in rarest}
    assert verdicts == {"hub": "yes"} | {str(node): "no" for node in range(200, 208)}
    assert "more than their degree explains: 8 of 9." in text
    assert "Highest anomaly scores (10 of " in text
    assert "Most nodes are significant" not in text


def test_the_summary_says_when_the_whole_network_is_unlike_its_copies(tmp_path):
    nx.write_edgelist(nx.circulant_graph(50, [1, 2]), tmp_path / "ring.txt", data=False)
    assert "Most nodes are significant" in run("analyze", tmp_path / "ring.txt", *BOTH).stdout


@pytest.mark.parametrize("out_format", ["csv", "json", "parquet", "graphml"])
def test_tables_are_written_and_later_cleared(tmp_path, expected, out_format):
    _, scores, tested = expected
    command = ("analyze", *KARATE, "--out", tmp_path, "--out-format", out_format)
    run(*command, *BOTH)
    if out_format == "graphml":
        nodes = nx.read_graphml(tmp_path / "nodes.graphml").nodes
        anomalies = significance = pd.DataFrame(nodes.values())
    else:
        read = {
            "csv": pd.read_csv,
            "parquet": pd.read_parquet,
            "json": lambda path: pd.DataFrame(json.loads(path.read_text())["rows"]),
        }[out_format]
        anomalies = read(tmp_path / f"anomalies.{out_format}")
        significance = read(tmp_path / f"significance.{out_format}")
    np.testing.assert_allclose(anomalies["anomaly_score"], scores)
    np.testing.assert_allclose(significance["q_value"], tested.q_values)
    run(*command)
    names = {path.name.split(".")[0] for path in tmp_path.iterdir()}
    assert names == {"nodes", "motifs", "fingerprint"}


def test_the_warning_of_too_few_swaps_reaches_every_output(tmp_path):
    path, out = tmp_path / "star.txt", tmp_path / "out"
    nx.write_edgelist(nx.star_graph(30), path, data=False)
    text = run("analyze", path, *BOTH, "--out", out, "--out-format", "graphml").stdout
    assert "unknown" in text and "by degree alone" not in text
    printed = record(path, *BOTH)
    assert printed["significance"]["degree_explains"] == [None]
    files = [(out / name).read_text() for name in ("significance.meta.json", "nodes.graphml")]
    for output in (text, printed["warnings"][-1], *files):
        assert "too few link swaps" in output


def test_a_regular_network_has_no_anomalies(tmp_path):
    nx.write_edgelist(nx.cycle_graph(30), tmp_path / "ring.txt", data=False)
    assert "Anomalies: none" in run("analyze", tmp_path / "ring.txt", *BOTH).stdout


def test_copies_ask_for_the_test_and_are_checked_before_reading():
    assert record(*KARATE, "--copies", 25)["significance"]["copies"] == 25
    assert "copies must be" in refusal("analyze", "missing.txt", "--copies", 0)


def test_the_summary_says_which_nodes_the_shares_count(expected):
    frame = expected[0].to_frame().query("region != 'NO'")
    n_singular = frame["singular"].sum()
    assert (
        f"Outside NO: {len(frame)} nodes, that is {n_singular} of the 6 singular and "
        f"{len(frame) - n_singular} other"
    ) in run("analyze", *KARATE).stdout
