"""A GraphBatch gives the bits of a loop over its networks, and no Python runs for each."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from fastbta import GraphBatch, InputError, analyze, compare, node_features
from fastbta.examples import karate
from fastbta.measures.selection import BUILT_IN_MEASURES
from fastbta.sklearn import Fingerprinter
from tests.batches import ARRAYS, batch_and_loop, raw_batches, recipe
from tests.comparison.networks import assert_same
from tests.graphs import skewed_pairs


def position(graph):
    return np.arange(graph.n_nodes)


MEASURING = [
    {},
    {"measures": ["K", "cc2", "r"]},
    {"measures": BUILT_IN_MEASURES[::-1]},
    {"measures": ["coreness", position, "cc"]},
    {"cc2_sample": 2, "seed": 3},
]
ANALYSING = [
    {},
    {"components": "auto", "symmetric": True},
    {"components": 1, "bandwidth": 0.1},
    {"rule": "ratio"},
    {"rule": "hotelling", "alpha": 0.3},
    {"w": 1},
    {"share": 0.4, "grouping": "kmeans"},
]
POOLING = [
    {},
    {"join": 0.5},
    {"count": "singular", "n_regions": 2},
    {"count": "all", "n_regions": 3},
    {"scaling": "network"},
    {"scaling": "network", "count": "all"},
]


def of_sizes(sizes, directed=False):
    networks = [(n, skewed_pairs(n, 3 * (n - 1), seed)) for seed, n in enumerate(sizes)]
    return batch_and_loop(networks, directed)


def looped(graphs, **options):
    return np.concatenate([node_features(graph, **options).values for graph in graphs])


@given(raw_batches(), st.sampled_from(MEASURING), st.booleans())
def test_measures(raw, options, is_of_graphs):
    batch, graphs = batch_and_loop(*raw, has_extras=True)
    batch = GraphBatch.from_graphs(graphs) if is_of_graphs else batch
    assert_array_equal(node_features(batch, **options).values, looped(graphs, **options))


@given(raw_batches(), *map(st.sampled_from, (MEASURING, ANALYSING, POOLING)))
def test_comparisons_and_fingerprints(raw, measuring, analysing, pooling):
    batch, graphs = batch_and_loop(*raw, has_extras=True)
    alone = compare([analyze(graph, **measuring, **analysing) for graph in graphs], **pooling)
    together = compare(batch, **measuring, **analysing, **pooling)
    assert_same(together, alone)
    assert together.warnings == alone.warnings
    assert together.node_frame(measures=True).equals(alone.node_frame(measures=True))
    measures = measuring.get("measures")
    one_by_one = [alone.regions.fingerprint(graph, measures=measures) for graph in graphs]
    assert_array_equal(alone.regions.fingerprints(batch, measures=measures), one_by_one)
    transformer = Fingerprinter(**{"count": "voronoi"} | measuring | analysing | pooling)
    assert_array_equal(transformer.fit_transform(batch), alone.fingerprints)


@pytest.mark.parametrize("directed", [False, True])
def test_members_of_any_size_on_any_threads_and_workers(directed):
    batch, graphs = of_sizes([401, 1, 30, 400, 513, 9, 2048, 2049, *[20] * 300, 5000], directed)
    values, alone = looped(graphs), compare([analyze(graph) for graph in graphs])
    with ThreadPoolExecutor(2) as executor:
        for sharing in ({"threads": 1}, {"threads": 3}, {"executor": executor}):
            assert_array_equal(node_features(batch, **sharing).values, values)
            assert_same(together := compare(batch, **sharing), alone)
            assert together.names == alone.names


@pytest.mark.parametrize(
    "job",
    [
        lambda batch: node_features(batch, measures=["K", "cc2", "coreness"]).to_frame(),
        lambda batch: compare(batch, n_regions=1, scaling="network").regions.fingerprints(batch),
        lambda batch: Fingerprinter(n_regions=1).fit(batch).transform(batch[::2]),
    ],
)
def test_no_python_runs_for_each_network(job):
    def n_calls(n_networks):
        batch, calls = of_sizes([8] * n_networks)[0], []
        job(batch)
        sys.setprofile(lambda _frame, event, _argument: calls.append(event == "call"))
        try:
            job(batch)
        finally:
            sys.setprofile(None)
        return sum(calls)

    assert n_calls(3000) < n_calls(1000) + 2000


def test_the_table_of_measures_names_each_nodes_network():
    batch, graphs = of_sizes([3, 1, 2])
    features = node_features(batch, measures=["K", {"own": np.arange(6)}], nodes=[5, 0, 3])
    assert repr(features) == "Features(3 nodes of 3 networks: K, own)"
    assert_array_equal(features["K"], looped(graphs, measures="K")[[5, 0, 3], 0])
    rows = features.to_frame()[["network", "node", "own"]].to_numpy().tolist()
    assert rows == [["2", 1, 5], ["0", 0, 0], ["1", 0, 3]]
    named = node_features(GraphBatch.from_graphs([graphs[0], karate()])).to_frame()
    assert named["node"].tolist() == [0, 1, 2, *karate().labels]
    assert node_features(batch[:0]).values.shape == (0, 6)


def test_cross_validation_splits_a_batch_into_batches(monkeypatch):
    batch, graphs = of_sizes([10, 20] * 15)
    model, classes = make_pipeline(Fingerprinter(n_regions=4), LogisticRegression()), [0, 1] * 15
    expected = cross_val_score(model, graphs, classes, cv=3)
    monkeypatch.setattr("fastbta.comparison.tasks.batch_of", None)
    assert_array_equal(cross_val_score(model, batch, classes, cv=3, error_score="raise"), expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda batch: node_features(batch, label=0), "for one network"),
        (lambda batch: node_features(batch, cache="unused.npz"), "for one network"),
        (lambda batch: node_features(batch).save("unused.npz"), "those of one network"),
        (lambda batch: analyze(node_features(batch)), "several networks"),
        (lambda batch: compare(node_features(batch)), "several networks"),
        (lambda batch: compare([node_features(batch)]), "several networks"),
        (analyze, "several graphs"),
        (lambda batch: compare(batch[:0]), "no networks"),
        (lambda batch: compare(batch, measures="weighted_clustering"), "network 1: .*weights"),
    ],
)
def test_what_a_batch_cannot_do_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(of_sizes([1, 9])[0])


def test_the_recipes_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(recipe("A triangle") + ARRAYS, names)
    arrays = names["arrays"]
    edge_index, batch = names["edge_index"], names["batch"] = arrays(30)
    in_triangle = looped(GraphBatch.from_edges(edge_index, batch=batch), measures="cc") > 0
    names["node_classes"] = in_triangle.ravel()
    exec(recipe("GroupKFold"), names)
    assert names["scores"].min() > 0.95

    names["chunks"] = lambda: (arrays(30, seed) for seed in range(3))
    exec(recipe("ParquetWriter"), names)
    table, fitted = pd.read_parquet("fingerprints.parquet"), names["sample"]
    assert table.shape == (90, 17)
    assert_array_equal(table[:30], compare(fitted, count="all", n_regions=16).fingerprints)
