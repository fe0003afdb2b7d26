"""Real networks, read from their files, against the results of a plain SciPy implementation."""

import numpy as np
import pandas as pd
import pytest

import fastbta

PER_NODE = ["USAir97.net", "Roget.net", "karate.graph", "macaque47.mat"]
MEASURES = ["r", "cv", "cc", "loc", "cc2", "K"]


def analysis_of(data, line):
    undeclared = line.directed and line.file.endswith(".txt")
    return fastbta.analyze(fastbta.read_graph(data / line.file, directed=undeclared or None))


def test_summaries(data, expected):
    summary = pd.read_csv(expected / "summary.csv")
    assert len(summary) > 0
    for line in summary.itertuples():
        analysis = analysis_of(data, line)
        graph = analysis.features.graph
        found = graph.directed, graph.n_nodes, graph.n_edges, analysis.w, analysis.k
        assert found == (line.directed, line.nodes, line.edges, line.w, line.k), line.file
        means = [getattr(line, f"mean_{name}") for name in MEASURES]
        assert analysis.features.values.mean(axis=0) == pytest.approx(means, rel=1e-10), line.file
        assert analysis.explained == pytest.approx(line.explained, rel=1e-10), line.file


@pytest.mark.parametrize("name", PER_NODE)
def test_every_node(name, data, expected):
    (path,) = data.glob(f"*/{name}")
    table = pd.read_csv(expected / f"{path.stem}.csv", dtype={"node": str}, keep_default_na=False)
    analysis = fastbta.analyze(fastbta.read_graph(path))
    if path.suffix != ".mat":  # where the reference ignores the file's names for the nodes
        assert analysis.features.labels.tolist() == table["node"].tolist()
    np.testing.assert_allclose(analysis.features.values, table[MEASURES], rtol=1e-10)
    np.testing.assert_allclose(analysis.probability, table["probability"], rtol=1e-8)
    assert analysis.groups.tolist() == table["group"].tolist()
