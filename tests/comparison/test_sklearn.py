import inspect
import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from fastbta import InputError, analyze, compare, node_features, read_graphs
from fastbta.sklearn import Fingerprinter
from tests.comparison.networks import mixed, write_folder

GRAPHS, CLASSES = mixed(36), np.arange(36) % 3


@pytest.mark.parametrize("count", ["all", "voronoi", "singular"])
def test_it_gives_what_compare_gives(count):
    options = {"count": count, "n_regions": 5, "rule": "ratio", "seed": 2}
    comparison, transformer = compare(GRAPHS[:20], **options), Fingerprinter(**options)
    np.testing.assert_array_equal(transformer.fit_transform(GRAPHS[:20]), comparison.fingerprints)
    copy = pickle.loads(pickle.dumps(transformer))
    expected = [comparison.regions.fingerprint(graph) for graph in GRAPHS[20:]]
    np.testing.assert_array_equal(copy.transform(GRAPHS[20:]), expected)


@pytest.mark.parametrize("inputs", [GRAPHS, [node_features(graph) for graph in GRAPHS]])
def test_a_grid_search_tells_three_models_apart(inputs):
    pipeline = make_pipeline(Fingerprinter(), KNeighborsClassifier(1))
    search = GridSearchCV(
        pipeline, {"fingerprinter__n_regions": [1, 12]}, cv=3, error_score="raise"
    )
    search.fit(inputs, CLASSES)
    assert search.best_params_ == {"fingerprinter__n_regions": 12}
    assert search.best_score_ > 0.9


def test_a_folder_is_cross_validated_as_it_is_read(tmp_path):
    write_folder(tmp_path, 18, n_nodes=60)
    pipeline = make_pipeline(Fingerprinter(n_regions=12), KNeighborsClassifier(1))
    assert cross_val_score(pipeline, read_graphs(tmp_path), CLASSES[:18], cv=3).mean() > 0.8


def test_it_keeps_the_conventions_of_an_estimator():
    transformer = clone(Fingerprinter(n_regions=2, measures=["cc", "K"]))
    with pytest.raises(NotFittedError):
        transformer.transform(GRAPHS)
    frame = transformer.set_output(transform="pandas").fit(GRAPHS).transform(GRAPHS[:4])
    assert (list(frame), len(frame)) == (["A", "B", "NO"], 4)
    with pytest.raises(InputError, match="n_regions must be"):
        transformer.set_params(n_regions=0).fit(GRAPHS)


def test_it_has_every_option_of_analyze_with_the_same_default():
    theirs, ours = inspect.signature(analyze).parameters, Fingerprinter().get_params()
    for name in theirs.keys() - {"graph", "executor", "cache"}:
        assert ours[name] == theirs[name].default
