import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from fastbta import InputError, InputWarning, parzen_density
from fastbta.density.sums import as_shares, gauss_sums
from tests import naive_points as naive


def sample(n_points, n_axes, seed=0):
    return np.random.default_rng(seed).standard_t(3, (n_points, n_axes))


def test_two_points_and_a_third_by_hand():
    # The deviation of 0, 0, 3 is sqrt(2), so the pair lies 3 / sqrt(2) widths from the third.
    far = np.exp(-9 / 4)
    expected = np.array([2 + far, 2 + far, 1 + 2 * far]) / (5 + 4 * far)
    assert_allclose(parzen_density([0, 0, 3]), expected, rtol=1e-13)


@given(
    arrays(np.int16, st.tuples(st.integers(2, 60), st.integers(1, 7))),
    st.sampled_from([0.01, 0.3, 1.0, 40.0]),
    st.booleans(),
)
def test_small_tables_match_the_oracle(points, bandwidth, symmetric):
    points[0, 0], points[1, 0] = 0, 1
    density = parzen_density(points, bandwidth=bandwidth, symmetric=symmetric)
    assert_allclose(density, naive.parzen_density(points * 1.0, bandwidth, symmetric), rtol=1e-11)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("bandwidth", [0.02, 1.0])
@pytest.mark.parametrize("n_axes", [1, 2, 3, 5])
def test_larger_tables_match_the_oracle(n_axes, bandwidth, symmetric):
    points = sample(4500, n_axes) * np.arange(1, n_axes + 1) + 7
    density = parzen_density(points, bandwidth=bandwidth, symmetric=symmetric)
    assert_allclose(density, naive.parzen_density(points, bandwidth, symmetric), rtol=1e-9)
    assert density.sum() == pytest.approx(1, rel=1e-13)


@pytest.mark.parametrize(
    "points", [[5.0], [[1, 2]], [0.1] * 7, np.zeros((3000, 2)), np.empty((4, 0))]
)
def test_points_that_do_not_vary_are_equally_likely(points):
    assert_array_equal(parzen_density(points), np.full(len(points), 1 / len(points)))


@pytest.mark.parametrize("symmetric", [False, True])
def test_constant_columns_are_ignored(symmetric):
    points = sample(50, 2)
    rounding_noise = np.resize([0.3, 0.1 + 0.2], 50)
    padded = np.column_stack([np.full(50, 1e300), points, rounding_noise])
    assert_array_equal(
        parzen_density(padded, symmetric=symmetric), parzen_density(points, symmetric=symmetric)
    )


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("unit", [2.0**-1060, 1e-200, 1e200, 1e306])
def test_the_unit_of_measurement_does_not_matter(unit, symmetric):
    points = np.random.default_rng(0).integers(-150, 150, (80, 2)) * 1.0
    expected = parzen_density(points, symmetric=symmetric)
    assert_allclose(parzen_density(points * unit, symmetric=symmetric), expected, rtol=1e-12)


def test_a_large_offset_costs_no_accuracy():
    points = np.random.default_rng(0).integers(0, 1000, (5000, 2)) * 1.0
    assert_allclose(
        parzen_density(points + 1e14, bandwidth=0.05),
        parzen_density(points, bandwidth=0.05),
        rtol=1e-9,
    )


def test_an_outlier_that_drags_the_mean_costs_no_accuracy():
    points = np.append(sample(300, 1), 1e15)
    expected = naive.gauss_sums(points[:, None])
    density = parzen_density(points, bandwidth=1 / points.std())
    assert_allclose(density, expected / expected.sum(), rtol=1e-11)


@pytest.mark.parametrize("n_points", [40, 3000])
@pytest.mark.parametrize("symmetric", [False, True])
def test_extreme_bandwidths_reach_their_limits(n_points, symmetric):
    points = sample(n_points, 2)
    points[1] = points[0]
    counts = np.r_[2, 2, np.ones(n_points - 2)]
    for narrow in (1e-12, 5e-324):
        assert_allclose(
            parzen_density(points, bandwidth=narrow, symmetric=symmetric), counts / counts.sum()
        )
    assert_allclose(
        parzen_density(points, bandwidth=1e308, symmetric=symmetric), 1 / n_points, rtol=1e-9
    )


def test_any_layout_is_read_and_left_alone():
    points = sample(100, 3).astype(np.float32)
    expected = parzen_density(points.astype(np.float64))
    frozen = points.astype(np.float64)
    frozen.flags.writeable = False
    strided = np.repeat(points, 2, axis=1)[:, ::2]
    for form in (points, np.asfortranarray(points), points.astype(">f8"), frozen, strided):
        assert_array_equal(parzen_density(form), expected)
        assert_array_equal(form, points)
    assert_array_equal(parzen_density(points.tolist()), expected)


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([], {}, "at least one point"),
        (3.0, {}, "shape"),
        (np.zeros((2, 2, 2)), {}, "shape"),
        ([[0, 1], [np.nan, 2]], {}, r"\[1, 0\] is nan"),
        ([0, np.inf], {}, "finite"),
        (["a", "b"], {}, "real numbers"),
        ([1j, 2], {}, "real numbers"),
        ([[1, 2], [3]], {}, "regular array"),
        (np.ma.masked_equal([1, 2, 9], 9), {}, "masked"),
        ([0, 1], {"bandwidth": 0}, "bandwidth"),
        ([0, 1], {"bandwidth": np.inf}, "bandwidth"),
        ([0, 1], {"symmetric": "no"}, "symmetric"),
        ([0, 1], {"threads": 0}, "threads"),
    ],
)
def test_bad_input_is_refused(points, options, message):
    with pytest.raises(InputError, match=message):
        parzen_density(points, **options)


ROUTES = [
    (203, 2, 1),
    (1400, 3, 1),
    (60_000, 1, 0.01),
    (60_000, 2, 0.05),
    (40_000, 3, 1),
    (5000, 6, 1),
]


@pytest.mark.parametrize(("n_points", "n_axes", "bandwidth"), ROUTES)
def test_equal_rows_threads_and_order(n_points, n_axes, bandwidth):
    random = np.random.default_rng(1)
    points = sample(n_points, n_axes)
    copies, originals = random.permutation(n_points)[: n_points // 40 * 2].reshape(2, -1)
    points[copies] = points[originals]
    density = parzen_density(points, bandwidth=bandwidth, threads=1)

    assert_array_equal(density[copies], density[originals])
    for threads in (2, 7):
        assert_array_equal(parzen_density(points, bandwidth=bandwidth, threads=threads), density)
    order = random.permutation(n_points)
    assert_allclose(parzen_density(points[order], bandwidth=bandwidth), density[order], rtol=1e-12)


def test_zeros_of_either_sign_are_equal_rows():
    points = sample(3000, 2)
    points[0], points[-1] = 0.0, -0.0
    density = as_shares(gauss_sums(points, 1))
    assert density[0] == density[-1]


def test_one_thread_starts_none(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _self: pytest.fail("started a thread"))
    monkeypatch.delattr("_thread.start_new_thread")
    assert parzen_density(sample(200_000, 2), threads=1).sum() == pytest.approx(1)


@pytest.mark.parametrize("n_axes", [2, 6])
def test_a_long_density_is_announced_with_the_way_out(n_axes, monkeypatch):
    points = np.random.default_rng(0).normal(size=(3000, n_axes))
    monkeypatch.setattr("fastbta.density.pairs.DENSITY_LONG_WAIT_SECONDS", 1e-6)
    with pytest.warns(
        InputWarning, match="density may take about .* minutes.*components=3"
    ) as caught:
        parzen_density(points)
    assert caught[0].filename == __file__
