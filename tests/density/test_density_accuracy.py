"""The error bound, on shapes chosen to break it. Points are in kernel widths."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev
from numpy.testing import assert_allclose, assert_array_equal

from fastbta.density import blocks
from fastbta.density.chebyshev import HOLDER_EXPONENT, term_bounds
from fastbta.density.sums import _sum_weighted, gauss_sums
from fastbta.kernels.density.boxes import BOX_WIDTH
from tests import naive_points as naive

BOUND = 5e-10


def directions(random, n_points, n_axes):
    vectors = random.normal(size=(n_points, n_axes))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def with_outliers(random, shape):
    points = random.normal(size=shape)
    points[:12] *= 10.0 ** np.array([[1, 2, 3, 5, 7, 9, 12, 15, 18, 30, 160, 300]]).T
    points[12:24] = points[:12] + random.normal(size=(12, shape[1]))
    return points


def clumps(random, shape):
    centres = random.uniform(-25, 25, (12, shape[1]))
    which = np.minimum(random.geometric(0.5, shape[0]), 12) - 1
    return centres[which] + random.normal(size=shape) * np.geomspace(1e-9, 3, 12)[which, None]


SHAPES = {
    "student": lambda random, shape: random.standard_t(3, shape) / 2,
    "cauchy": lambda random, shape: random.standard_cauchy(shape) / 20,
    "lognormal": lambda random, shape: random.lognormal(size=shape) / 2,
    "narrow": lambda random, shape: random.normal(size=shape) * 3000 ** (1 / shape[1]),
    "wide": lambda random, shape: random.normal(size=shape) * 1e-3,
    "far from the origin": lambda random, shape: random.normal(size=shape) - 3e9,
    "outliers": with_outliers,
    "clumps": clumps,
    "box corners": lambda random, shape: random.integers(-9, 9, shape) * BOX_WIDTH,
    "duplicates": lambda random, shape: random.geometric(0.4, shape) * 1.3,
    "collinear": lambda random, shape: random.normal(size=(shape[0], 1)) * np.full(shape[1], 6),
}


def assert_accurate(points, extra_rows=()):
    """Check the rarest points, others at every level of rarity, and those given."""
    sums = gauss_sums(points, 2)
    ranks = np.r_[:30, np.geomspace(30, len(points) - 1, 50).astype(int)]
    rows = np.union1d(np.argsort(sums)[ranks], np.array(extra_rows, int))
    assert_allclose(sums[rows], naive.gauss_sums(points, rows), rtol=BOUND)
    return sums


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("n_axes", "n_points"), [(1, 50_000), (2, 80_000), (3, 40_000), (6, 3000)])
def test_hard_shapes(shape, n_axes, n_points):
    assert_accurate(SHAPES[shape](np.random.default_rng(0), (n_points, n_axes)), range(24))


@pytest.mark.parametrize("shape", ["student", "outliers"])
def test_four_axes(shape):
    assert_accurate(SHAPES[shape](np.random.default_rng(0), (30_000, 4)), range(24))


@pytest.mark.parametrize("n_axes", [1, 2, 3, 4])
@pytest.mark.parametrize("corner", [1e-9, -1e-9, 0.4])
def test_lone_points_beside_ten_million(n_axes, corner, monkeypatch):
    """The worst case of the series: one heavy point, at a box's corner, and targets facing it."""
    monkeypatch.setattr(blocks, "NEAR_SEARCH_PER_POINT_NS", 1e12)  # every block on the grid
    monkeypatch.setattr("fastbta.density.sums.DENSITY_MOST_POINTS_ALL_PAIRS", 0)
    random = np.random.default_rng(0)
    heavy = np.full((1, n_axes), corner - 3 * BOX_WIDTH)
    for distance in (5.2, 5.9, 6.6) if n_axes < 4 else (5.9,):
        diagonal = heavy + distance / np.sqrt(n_axes)
        along = heavy + distance * np.eye(n_axes)[random.integers(n_axes)]
        lone = np.vstack([diagonal, along])
        lone = np.vstack([lone, np.round(lone / BOX_WIDTH) * BOX_WIDTH - 1e-9])
        points, weights = np.vstack([heavy, lone]), np.r_[1e7 - 4, np.ones(4)]
        terms = np.exp(-0.5 * ((points[:, None] - points) ** 2).sum(axis=2))
        points.flags.writeable = False
        assert_allclose(_sum_weighted(points, weights, 10**7, 2), terms @ weights, rtol=BOUND)


def test_a_ring_around_a_million_distinct_points():
    random = np.random.default_rng(0)
    points = random.normal(size=(1_000_000, 2)) * 1e-12 + 0.87
    points[:24] += directions(random, 24, 2) * np.linspace(4.5, 9.5, 24)[:, None]
    assert_accurate(points, range(24))


def test_blocks_that_do_not_fit_in_memory_are_summed_directly(monkeypatch):
    points = np.random.default_rng(0).normal(size=(30_000, 2)) * 12
    unlimited = gauss_sums(points, 2)
    monkeypatch.setattr(blocks, "GRID_BYTES", 40_000)
    limited = assert_accurate(points)
    assert_allclose(limited, unlimited, rtol=2 * BOUND)
    assert (limited != unlimited).any()


def test_equal_rows_in_different_pieces_get_equal_bits():
    points = np.random.default_rng(0).normal(size=(200_000, 2))
    points[::2] = 0.3
    assert_array_equal(np.ptp(gauss_sums(points, 2)[::2]), 0)


def test_the_bounds_on_the_terms_hold():
    bounds = term_bounds()
    assert bounds[-1] < 1e-20  # so the degrees beyond the last cannot matter
    for distance in np.random.default_rng(0).uniform(0, 9, 200):
        coefficients = chebyshev.chebinterpolate(
            lambda place, at=distance: np.exp(-0.5 * (at + place * BOX_WIDTH / 2) ** 2), 40
        )
        least = np.exp(-0.5 * (distance + BOX_WIDTH / 2) ** 2)
        noise = 1e-14 * abs(coefficients[0])
        assert (
            abs(coefficients[: len(bounds)]) <= 1.01 * bounds * least**HOLDER_EXPONENT + noise
        ).all()
