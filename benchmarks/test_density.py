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

GRID_SIZES = (256, 1024)  # nodes along each axis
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


def binned_density(points, size):
    columns = np.ascontiguousarray(points.T)  # NumPy is far quicker along this axis
    columns = columns / columns.std(axis=1, keepdims=True)
    grid, values = FFTKDE(bw=1).fit(columns.T).evaluate(size)
    places = (columns - grid[0, :, None]) * ((size - 1) / (grid[-1] - grid[0]))[:, None]
    density = map_coordinates(values.reshape(size, size), places, order=1)
    return density / density.sum()


def assert_exact(density, points, bandwidth=1.0):
    """At points of every rarity. The exact total is out of reach, so compare with the commonest."""
    rows = np.argsort(density)[np.geomspace(1, len(points), 40).astype(int) - 1]
    exact = gauss_sums(points / (bandwidth * points.std(axis=0)), rows)
    assert_allclose(density[rows] / density[rows[-1]], exact / exact[-1], rtol=1e-9)


def race_binning(race, report, name, points, size):
    """KDEpy is faster on a coarse grid and closer on a fine one, so report its error too."""
    group, peer = f"density, 2-D, against a {size}² grid", "KDEpy FFTKDE"
    peers = {peer: lambda: binned_density(points, size)}
    ours, theirs = race(group, name, lambda: parzen_density(points), peers)
    assert_exact(ours, points)
    errors = abs(theirs[peer] / ours - 1)
    median, worst = np.median(errors), errors.max()
    report(f"KDEpy at {size}², {name}: relative error {median:.2g} median, {worst:.2g} worst")
    assert median < 0.5


@pytest.fixture
def report(capsys):
    """Print a line of figures, whether or not pytest captures the output."""

    def write(line):
        with capsys.disabled():
            print(f"\n{line}")

    return write


def measure(benchmark, group, function, smoke):
    benchmark.group = group
    return benchmark.pedantic(function, rounds=1 if smoke else 2, warmup_rounds=not smoke)


@pytest.mark.parametrize("size", GRID_SIZES)
@pytest.mark.parametrize("name", CLOUDS)
def test_a_million_points(race, report, smoke, name, size):
    race_binning(race, report, name, cloud(name, 2, smoke), size)


@pytest.mark.parametrize("size", GRID_SIZES)
@pytest.mark.parametrize("file", ["amazonCD.net", "FLA.gr.xz"])
def test_real_scores(race, report, smoke, data, file, size):
    if smoke:
        pytest.skip("too large for a smoke run")
    scores = analyze(read_graph(data / "bench" / file)).scores
    race_binning(race, report, f"scores of {file}", scores, size)


@pytest.mark.parametrize("n_axes", [2, 3])
def test_two_threads(race, smoke, n_axes):
    points = cloud("Student t, 3 df", n_axes, smoke)
    on_one, on_two = (partial(parzen_density, points, threads=threads) for threads in (1, 2))
    name = f"{n_axes}-D, Student t, 3 df"
    ours, theirs = race("density, 2 threads", name, on_two, {"1 thread": on_one})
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
