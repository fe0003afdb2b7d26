"""`anomaly_scores` against its definition, and on what it should find."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from fastbta import InputError, anomaly_scores, models
from tests import naive
from tests.graphs import build, skewed_pairs


def plain_scores(n_nodes, pairs, seed):
    linked = np.zeros((n_nodes, n_nodes))
    for a, b in pairs:
        linked[a, b] = linked[b, a] = a != b
    degrees = linked.sum(axis=1)
    triangles = np.diag(linked @ linked @ linked) / 2
    cohesion = linked @ (triangles / degrees.clip(1)) / degrees.clip(1)
    table = np.column_stack([naive.measures(n_nodes, pairs, False)[:, [0, 1, 2, 3, 5]], cohesion])
    logs = np.log(table / table.mean(axis=0) + 0.1)

    references = np.random.default_rng(seed).choice(n_nodes, min(n_nodes, 256), replace=False)
    inverse = np.linalg.inv(np.cov(logs.T, bias=True))
    distances = np.sort(cdist(logs, logs[references], "mahalanobis", VI=inverse))
    scores = distances[:, :13].mean(axis=1) * np.log(1 + degrees)

    has_links = degrees > 0
    root = np.sqrt(degrees[has_links])
    design = np.column_stack([np.vander(np.log(1 + degrees), 3), logs[:, -1]])[has_links]
    for counts, terms in ((degrees + triangles, design[:, :3]), (triangles + 1, design)):
        found = counts[has_links]
        fitted = np.exp(terms @ np.linalg.lstsq(terms * root[:, None], np.log(found) * root)[0])
        ratio = np.maximum(found / fitted, fitted / found)
        scores[has_links] *= np.sqrt(1 + ratio * np.log(abs(found - fitted) + 1))
    return scores


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n_nodes", "n_pairs"), [(12, 30), (60, 150), (300, 600)])
def test_scores_follow_the_definition(n_nodes, n_pairs, directed):
    pairs = skewed_pairs(n_nodes, n_pairs, seed=1)
    scores = anomaly_scores(build(n_nodes, pairs, directed), seed=3)
    np.testing.assert_allclose(scores, plain_scores(n_nodes, pairs, seed=3), rtol=1e-5)


def test_a_star_and_a_clique_come_first():
    world = models.watts_strogatz(600, 3000, rewiring=0.05).edges().tolist()
    star = [(600, node) for node in range(0, 600, 60)]
    clique = list(combinations(range(0, 600, 60), 2))
    assert anomaly_scores(build(601, world + star)).argmax() == 600
    sparse = models.erdos_renyi(600, 3000).edges().tolist()
    ranking = np.argsort(-anomaly_scores(build(600, sparse + clique)))
    assert set(ranking[:10]) == set(range(0, 600, 60))


def test_a_clique_does_not_excuse_its_own_members():
    world = models.watts_strogatz(600, 3000, rewiring=0.3).edges().tolist()
    scores = anomaly_scores(build(611, [*world, *combinations(range(600, 611), 2)]))
    assert scores[600:].min() > np.percentile(scores[:600], 99)


@pytest.mark.parametrize(
    "graph",
    [
        build(1, []),
        build(5, [], directed=True),
        build(2, [(0, 1)]),
        build(6, list(combinations(range(6), 2))),
        models.ring(300, 6),
    ],
)
def test_nodes_that_are_all_alike_score_zero(graph):
    assert anomaly_scores(graph).tolist() == [0] * graph.n_nodes


def test_without_triangles_the_centre_of_a_star_leads_and_isolated_nodes_score_zero():
    scores = anomaly_scores(build(12, [(0, leaf) for leaf in range(1, 10)]))
    assert scores[0] > scores[1] > 0
    assert scores[1:].tolist() == [scores[1]] * 9 + [0, 0]


def test_only_the_seed_changes_a_bit():
    graph = models.barabasi_albert(20_000, 60_000)
    scores = anomaly_scores(graph, threads=1)
    assert np.array_equal(anomaly_scores(graph, threads=3), scores)
    with ThreadPoolExecutor(2) as executor:
        assert np.array_equal(anomaly_scores(graph, executor=executor), scores)
    assert not np.array_equal(anomaly_scores(graph, seed=1), scores)


@pytest.mark.parametrize("option", [{"seed": -1}, {"threads": 0}, {"executor": "dask"}])
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        anomaly_scores(models.ring(10, 2), **option)
