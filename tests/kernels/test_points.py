"""Every kernel of the density and the grouping, on input small enough to run without the JIT."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose

from fastbta import parzen_density
from fastbta.density import blocks, boxes, pairs
from fastbta.density.sums import gauss_sums
from fastbta.grouping import distinct, overlap
from tests import naive_points as naive


def with_copies(n_points, n_axes, spread):
    points = np.random.default_rng(0).normal(size=(n_points, n_axes)) * spread
    points[-3:] = points[:3]
    return points


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr("fastbta.density.sums.DENSITY_MOST_POINTS_UNMERGED", 0)
    monkeypatch.setattr("fastbta.density.sums.DENSITY_MOST_POINTS_ALL_PAIRS", 0)
    monkeypatch.setattr(distinct, "DISTINCT_POINTS_ALWAYS_MERGED", 5)
    monkeypatch.setattr(boxes, "MOST_PART_KEYS", 50)
    monkeypatch.setattr(boxes, "DIGIT_BITS", 5)


@pytest.mark.parametrize(("n_points", "n_axes"), [(2, 1), (8, 2), (21, 5)])
@pytest.mark.parametrize("each_pair_once", [False, True])
def test_all_pairs(n_points, n_axes, each_pair_once, monkeypatch):
    monkeypatch.setattr(
        "fastbta.density.sums.DENSITY_MOST_POINTS_UNMERGED", n_points if each_pair_once else 0
    )
    points = np.random.default_rng(0).normal(size=(n_points, n_axes))
    assert_allclose(
        parzen_density(points, bandwidth=0.2), naive.parzen_density(points, 0.2), rtol=1e-12
    )


@pytest.mark.parametrize("n_distinct", [1, 4, 30])
def test_few_points_that_coincide_get_equal_bits(n_distinct):
    random = np.random.default_rng(0)
    which = random.integers(n_distinct, size=43)
    points = random.normal(size=(n_distinct, 2))[which]
    sums = gauss_sums(points, 1)
    assert_allclose(sums, naive.gauss_sums(points), rtol=1e-13)
    assert len(set(zip(which, sums, strict=True))) == len(set(which))


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize("most_distinct", [5, 100])
def test_near_pairs_merged_or_not(most_distinct, monkeypatch):
    monkeypatch.setattr(distinct, "DISTINCT_POINTS_ALWAYS_MERGED", most_distinct)
    points = with_copies(70, 5, 4)
    assert_allclose(gauss_sums(points, 1), naive.gauss_sums(points), rtol=1e-10)


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize("n_axes", [1, 2, 3, 4])
def test_a_crowd_on_the_grid_and_loose_points_around_it(n_axes, monkeypatch):
    if n_axes == 4 and numba.config.DISABLE_JIT:
        pytest.skip("a window of five million nodes is too slow without the JIT")
    monkeypatch.setattr(blocks, "NEAR_SEARCH_PER_POINT_NS", 1e12)
    monkeypatch.setattr(blocks, "GRID_BYTES", 8 * 48 ** max(n_axes, 2))  # room for one block
    points = abs(with_copies(90, n_axes, 0.1)) + 2.7
    points[3:7, -1] -= 6
    points[7:9, 0] -= 6
    points[10:30] += np.random.default_rng(1).uniform(1, 7, (20, n_axes))
    points[30] = 1e40
    trees = []
    monkeypatch.setattr(pairs, "tree_in_order", spy(pairs.tree_in_order, trees))

    sums = gauss_sums(points, 1)
    assert_allclose(sums, naive.gauss_sums(points), rtol=1e-10)
    assert sums[:3].tolist() == sums[-3:].tolist()
    assert len(trees) == 1, "no pair joined the grid to a loose point"


def spy(function, results):
    def recorded(*arguments):
        results.append(function(*arguments))
        return results[-1]

    return recorded


@pytest.mark.parametrize("n_points", [4, 16, 17, 33, 150])
@pytest.mark.parametrize("by_tree", [False, True])
def test_overlap(n_points, by_tree, monkeypatch):
    if by_tree:
        monkeypatch.setattr(overlap, "OVERLAP_MOST_POINTS_ALL_PAIRS", 0)
    z = with_copies(n_points, 2, n_points**0.5 / 4)
    naive.assert_same_partition(overlap.overlap_components(z), naive.overlap_components(z))
