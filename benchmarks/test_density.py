"""The density against a binned FFT, and its time and the grouping's where no peer is exact."""

from functools import partial

import numpy as np
import pytest
from KDEpy import FFTKDE
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import map_coordinates

from fastbta import analyze, parzen_density, read_graph
from fastbta.grouping.overlap import overlap_components
from tests.naive_points import gauss_sums

GRID = 1024
CLOUDS = {
    "Student t, 2 df": lambda random, shape: random.standard_t(2, shape),
    "Student t, 3 df": lambda random, shape: random.standard_t(3, shape),
    "Student t, 5 df": lambda random, shape: random.standard_t(5, shape),
    "lognormal": lambda random, shape: random.lognormal(size=shape),
    "Pareto, shape 2.5": lambda random, shape: random.pareto(2.5, shape),
    "Cauchy": lambda random, shape: random.standard_cauchy(shape),
    "normal": lambda random, shape: random.normal(size=shape),
}


def cloud(name, n_axes, smoke):
    return CLOUDS[name](np.random.default_rng(0), (5000 if smoke else 1_000_000, n_axes))


def binned_density(points):
    columns = np.ascontiguousarray(points.T)  # NumPy is far quicker along this axis
    columns = columns / columns.std(axis=1, keepdims=True)
    grid, values = FFTKDE(bw=1).fit(columns.T).evaluate(GRID)
    cells = (columns - grid[0, :, None]) * ((GRID - 1) / (grid[-1] - grid[0]))[:, None]
    density = map_coordinates(values.reshape(GRID, GRID), cells, order=1)
    return density / density.sum()


def assert_exact(density, points, bandwidth=1.0):
    """At points of every rarity. The exact total is out of reach, so compare with the commonest."""
    rows = np.argsort(density)[np.geomspace(1, len(points), 40).astype(int) - 1]
    exact = gauss_sums(points / (bandwidth * points.std(axis=0)), rows)
    assert_allclose(density[rows] / density[rows[-1]], exact / exact[-1], rtol=1e-9)


def race_binning(race, name, points):
    peers = {"KDEpy FFTKDE": lambda: binned_density(points)}
    ours, theirs = race("density, 2-D", name, lambda: parzen_density(points), peers, target=1)
    assert_exact(ours, points)
    assert np.median(abs(theirs["KDEpy FFTKDE"] / ours - 1)) < 0.5


def measure(benchmark, group, function, smoke):
    benchmark.group = group
    return benchmark.pedantic(function, rounds=1 if smoke else 2, warmup_rounds=not smoke)


@pytest.mark.parametrize("name", CLOUDS)
def test_a_million_points(race, smoke, name):
    race_binning(race, name, cloud(name, 2, smoke))


@pytest.mark.parametrize("file", ["amazonCD.net", "FLA.gr.xz"])
def test_real_scores(race, smoke, data, file):
    if smoke:
        pytest.skip("too large for a smoke run")
    race_binning(race, f"scores of {file}", analyze(read_graph(data / "bench" / file)).scores)


@pytest.mark.parametrize("n_axes", [2, 3])
def test_two_threads(race, smoke, n_axes):
    points = cloud("Student t, 3 df", n_axes, smoke)
    on_one, on_two = (partial(parzen_density, points, threads=threads) for threads in (1, 2))
    name = f"{n_axes}-D, Student t, 3 df"
    ours, theirs = race("density, 2 threads", name, on_two, {"1 thread": on_one}, target=1.7)
    assert_array_equal(ours, theirs["1 thread"])


@pytest.mark.parametrize("name", ["normal", "Student t, 3 df"])
@pytest.mark.parametrize(("n_axes", "bandwidth"), [(2, 0.05), (2, 0.01), (3, 1), (3, 0.05), (4, 1)])
def test_more_axes_and_narrow_kernels(benchmark, smoke, name, n_axes, bandwidth):
    points = cloud(name, n_axes, smoke)
    group = "density of a million points"
    density = measure(benchmark, group, lambda: parzen_density(points, bandwidth=bandwidth), smoke)
    assert_exact(density, points, bandwidth)


@pytest.mark.parametrize("file", ["amazonCD.net", "NY.gr.xz"])
@pytest.mark.parametrize(("components", "bandwidth"), [(3, 1), (4, 1), (4, 0.05)])
def test_real_scores_with_more_components(benchmark, smoke, data, file, components, bandwidth):
    if smoke:
        pytest.skip("too large for a smoke run")
    points = analyze(read_graph(data / "bench" / file), components=components).scores
    group = "density of real scores"
    density = measure(benchmark, group, lambda: parzen_density(points, bandwidth=bandwidth), smoke)
    assert_exact(density, points, bandwidth)


@pytest.mark.parametrize("n_axes", [2, 4, 6])
def test_grouping(benchmark, smoke, n_axes):
    z = np.random.default_rng(0).normal(size=(3000 if smoke else 300_000, n_axes)) / 2
    z[::2, 0] += 20
    components = measure(benchmark, "grouping", lambda: overlap_components(z, 2), smoke)
    assert not set(components[::2]) & set(components[1::2])
    assert np.sort(np.bincount(components))[-2:].sum() > 0.9 * len(z)
