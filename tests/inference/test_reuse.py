"""Anomalies and significance take their measures from the run's analysis."""

import pytest

from fastbta import anomaly_scores, models, node_features, significance
from fastbta.inference import reuse
from fastbta.inference.anomalies import find_anomalies
from fastbta.inference.significance import find_significance
from tests.cli.running import run
from tests.graphs import build, skewed_pairs

SHARED = {"seed": 0, "threads": 1, "executor": None}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"measures": ["K", "cc"]},
        {"nodes": range(79, -1, -1)},
    ],
)
def test_known_measures_change_no_result(directed, options):
    graph = build(80, skewed_pairs(80, 300, seed=1), directed)
    known = node_features(graph, **options)
    assert find_anomalies(graph, known, **SHARED).scores.tolist() == anomaly_scores(graph).tolist()
    found = find_significance(graph, known, copies=3, **SHARED)
    assert found.p_values.tolist() == significance(graph, copies=3).p_values.tolist()


def test_the_command_measures_only_the_rewired_copies(monkeypatch, tmp_path):
    calls = []

    def counted(graph, **options):
        calls.append(graph)
        return node_features(graph, **options)

    monkeypatch.setattr(reuse, "node_features", counted)
    models.erdos_renyi(60, 240).save(tmp_path / "a.npz")
    assert run("analyze", tmp_path / "a.npz", "--anomalies", "--copies", 3).exit_code == 0
    assert len(calls) == 3
