"""The columns `degree` and `region` of the node table."""

import networkx as nx
import numpy as np
import pytest

import fastbta
from tests.graphs import build, skewed_pairs


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("w", [None, 0, 40, 300])
def test_the_regions_of_the_nodes_add_up_to_the_fingerprint(directed, w):
    graph = build(300, skewed_pairs(300, 900, seed=0), directed)
    analysis = fastbta.analyze(graph, w=w)
    frame, regions = analysis.to_frame(), analysis.region_frame()["region"]
    assert list(frame)[-3:] == ["why", "degree", "region"]
    assert [(frame["region"] == name).mean() for name in regions] == analysis.fingerprint.tolist()
    assert frame["degree"].tolist() == np.bincount(graph.edges().ravel(), minlength=300).tolist()


def test_a_subset_has_the_degrees_of_its_own_nodes():
    features = fastbta.node_features(fastbta.examples.karate(), label=["34", "1", "12"])
    assert fastbta.analyze(features).to_frame()["degree"].tolist() == [17, 16, 1]


def test_the_users_own_degree_and_region_keep_their_names(tmp_path):
    network = nx.path_graph("abcd")
    nx.set_node_attributes(network, "V1", "region")
    nx.write_graphml(network, tmp_path / "in.graphml")
    graph = fastbta.read_graph(tmp_path / "in.graphml")
    analysis = fastbta.analyze(graph, measures=["r", {"degree": [5, 6, 7, 9]}], w=0)
    frame = analysis.to_frame()
    assert frame[["degree", "fastbta_degree", "region"]].iloc[0].tolist() == [5, 1, "NO"]
    fastbta.write_results(analysis, tmp_path / "out.graphml")
    node = nx.read_graphml(tmp_path / "out.graphml").nodes["a"]
    assert (node["degree"], node["region"], node["fastbta_region"]) == (5, "V1", "NO")
