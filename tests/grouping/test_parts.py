"""Many rows are standardised and merged part by part, with the same bits on any threads."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fastbta import analyze, compare, models
from fastbta.grouping import distinct, standardisation
from fastbta.immutable import read_only
from fastbta.kernels.spatial.moments import DEVIATIONS, FACTORS, MEANS


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setattr(standardisation, "PART_ROWS", 64)
    monkeypatch.setattr(distinct, "PART_POINTS", 64)
    monkeypatch.setattr("fastbta.runtime.threads.WORTH_A_THREAD_NS", 100)


@pytest.mark.parametrize("n_rows", [64, 65, 1000])
@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_moments_are_numpys(n_rows, scale):
    noise = np.random.default_rng(n_rows).normal(size=(n_rows, 3))
    stairs = np.arange(n_rows) // 64 + (np.arange(n_rows) == 0)  # constant within most parts
    varying = np.column_stack([noise[:, 0], 1e4 + noise[:, 0] + noise[:, 1], stairs])
    constant = np.column_stack([np.zeros(n_rows), np.full(n_rows, 0.1), 1 + 1e-14 * noise[:, 2]])
    values = read_only(np.hstack([varying, constant]) * scale)
    summary, correlations = standardisation.moments_of(values, 1)
    assert_allclose(summary[MEANS, :3] / scale, varying.mean(axis=0), rtol=1e-12)
    assert_allclose(summary[DEVIATIONS, :3] / scale, varying.std(axis=0), rtol=1e-11)
    assert_allclose(correlations[:3, :3], np.corrcoef(varying.T), atol=1e-11)
    assert summary[MEANS, 3:5].tolist() == values[0, 3:5].tolist()
    assert not summary[[DEVIATIONS, FACTORS], 3:6].any() and not correlations[3:].any()
    assert_array_equal(standardisation.moments_of(values, 3)[1], correlations)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("n_points", [1, 64, 1000])
def test_equal_rows_merge_in_their_order_of_appearance(n_points, threads):
    points = np.random.default_rng(0).integers(6, size=(n_points, 3)).astype(float)
    merged = distinct.merge_duplicates(points, 2, threads)
    assert list(map(tuple, merged.points)) == list(dict.fromkeys(map(tuple, points)))
    assert_array_equal(merged.spread(merged.points), points)
    assert_array_equal(merged.weights, np.bincount(merged.inverse))


@pytest.mark.parametrize(("n_points", "most"), [(64, 20), (128, 100), (1000, 100)])
def test_rows_that_mostly_differ_stay_as_they_are(n_points, most, monkeypatch):
    monkeypatch.setattr(distinct, "DISTINCT_POINTS_ALWAYS_MERGED", most)
    points = np.random.default_rng(0).random((n_points, 2))
    assert distinct.merge_duplicates(points, 2, 3).inverse is None


@pytest.mark.parametrize("options", [{}, {"rule": "ratio"}, {"rule": "hotelling"}, {"share": 0.3}])
def test_merged_rows_give_what_all_rows_give(options, monkeypatch):
    graph = models.barabasi_albert(900, 899)
    merged = analyze(graph, **options)
    assert len(merged._projection.rows.points) < 600
    assert_allclose(merged.fingerprint, compare([merged]).fingerprints[0], rtol=1e-12)
    monkeypatch.setattr(distinct, "DISTINCT_POINTS_ALWAYS_MERGED", 0)
    apart = analyze(graph, **options)
    assert apart._projection.rows.inverse is None
    assert merged.runner_up_w == apart.runner_up_w
    assert_allclose(merged.probability, apart.probability, rtol=1e-10)
    for name in ("singular", "groups", "fingerprint"):
        assert_array_equal(getattr(merged, name), getattr(apart, name))
