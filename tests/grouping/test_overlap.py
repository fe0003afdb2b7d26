import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from fastbta.grouping.overlap import overlap_components
from tests import naive_points as naive


def shell(random, shape):
    """A clump, and points that are all just over or just under 1 from it."""
    z = random.normal(size=shape)
    z *= random.uniform(0.9999, 1.1, (len(z), 1)) / np.linalg.norm(z, axis=1, keepdims=True)
    z[40:] *= 1e-5
    return z


SHAPES = {
    "near percolation": lambda random, shape: (
        random.uniform(size=shape) * 1.1 * shape[0] ** (1 / shape[1])
    ),
    "heavy tails": lambda random, shape: random.standard_cauchy(shape),
    "ties at 1": lambda random, shape: random.integers(0, 3 + 5000 ** (1 / shape[1]), shape) / 2,
    "tenths": lambda random, shape: random.integers(0, 5 * 2000 ** (1 / shape[1]), shape) / 5,
    "sorted": lambda random, shape: np.cumsum(
        random.uniform(0, 1.1 / shape[1] ** 0.5, shape), axis=0
    ),
    "shell": shell,
}


@given(
    arrays(np.int8, st.tuples(st.integers(1, 40), st.integers(1, 4)), elements=st.integers(-9, 9))
)
def test_few_points_match_the_oracle(quarters):
    z = quarters / 4
    naive.assert_same_partition(overlap_components(z), naive.overlap_components(z))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("n_points", "n_axes"), [(513, 1), (2048, 2), (1777, 3), (1025, 6), (900, 9)]
)
def test_many_points_match_the_oracle(shape, n_points, n_axes):
    z = SHAPES[shape](np.random.default_rng(0), (n_points, n_axes))
    naive.assert_same_partition(overlap_components(z, 2), naive.overlap_components(z))


def test_a_distance_of_exactly_1_is_no_overlap():
    z = np.array([[0.0], [1.0], [np.nextafter(2, 0)]])
    naive.assert_same_partition(overlap_components(z), np.array([0, 1, 1]))


def test_no_points_and_no_axes():
    assert overlap_components(np.empty((0, 2))).tolist() == []
    assert_array_equal(overlap_components(np.empty((700, 0))), np.zeros(700))


@pytest.mark.parametrize("n_axes", [2, 5])
def test_dense_clumps_with_billions_of_close_pairs(n_axes):
    random = np.random.default_rng(0)
    clump = random.integers(0, 4, 200_000)
    z = random.uniform(0, 0.3, (len(clump), n_axes))
    z[:, 0] += np.array([0, 1.301, 2.5, 3.801])[clump]
    components = overlap_components(z, 2)
    naive.assert_same_partition(components, np.array([0, 1, 1, 2])[clump])
    assert_array_equal(overlap_components(z, 1), components)
