"""Fingerprints beside NetSimile on labelled collections: speed, and how well they classify."""

import networkx as nx
import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline

import fastbta
from benchmarks import netsimile
from fastbta.sklearn import Fingerprinter

MODES = {
    'count="all"': {},
    'count="all", scaling="network"': {"scaling": "network"},
    'count="voronoi"': {"count": "voronoi"},
    'count="voronoi", n_regions=64': {"count": "voronoi", "n_regions": 64},
    'count="singular"': {"count": "singular"},
}
SHUFFLES = 3


@pytest.fixture(scope="module")
def collections(data, smoke):
    """Every TUDataset in the folder, by name: its graphs, their dense matrices and classes."""
    found = {}
    for path in sorted((data / "collections").glob("*.zip")):
        collection = fastbta.read_graphs(path)[:: 4 if smoke else 1]
        graphs = list(collection)
        matrices = [(graph.to_scipy().toarray() != 0).astype(float) for graph in graphs]
        found[path.stem] = graphs, matrices, collection.classes
    return found


@pytest.mark.parametrize("name", ["MUTAG", "IMDB-BINARY"])
@pytest.mark.parametrize("library", ["NetworkX", "NumPy"])
def test_speed(race, collections, name, library):
    graphs, matrices, _ = collections[name]
    inputs, describe = matrices, netsimile.with_numpy
    if library == "NetworkX":
        inputs, describe = list(map(nx.from_numpy_array, matrices)), netsimile.with_networkx
    ours, theirs = race(
        f"fit and transform, against NetSimile in {library}",
        name,
        lambda: Fingerprinter().fit_transform(graphs),
        {"NetSimile": lambda: [describe(graph) for graph in inputs]},
    )
    np.testing.assert_allclose(ours.sum(axis=1), np.ones(len(graphs)))
    expected = [netsimile.with_numpy(matrix) for matrix in matrices]
    np.testing.assert_allclose(theirs["NetSimile"], expected, atol=1e-8)


def accuracy(steps, inputs, classes, smoke):
    """In percent, over 10 stratified folds. Whatever is in `steps` sees the training folds only."""
    scores = []
    for seed in range(1 if smoke else SHUFFLES):
        forest = RandomForestClassifier(10 if smoke else 200, random_state=seed)
        folds = StratifiedKFold(3 if smoke else 10, shuffle=True, random_state=seed)
        model = make_pipeline(*steps, forest)
        scores += list(cross_val_score(model, inputs, classes, cv=folds, error_score="raise"))
    return 100 * np.mean(scores)


def test_accuracy(collections, smoke, capsys):
    table = {method: [] for method in ["NetSimile", *MODES]}
    for graphs, matrices, classes in collections.values():
        signatures = np.array([netsimile.with_numpy(matrix) for matrix in matrices])
        table["NetSimile"].append(accuracy([], signatures, classes, smoke))
        for mode, options in MODES.items():
            table[mode].append(accuracy([Fingerprinter(**options)], graphs, classes, smoke))
    with capsys.disabled():
        print(f"\n| accuracy, % | {' | '.join(collections)} | mean |")
        for method, scores in table.items():
            cells = (f"{score:.1f}" for score in [*scores, np.mean(scores)])
            print(f"| {method} | {' | '.join(cells)} |")
    assert np.mean(table['count="all"']) > 50
