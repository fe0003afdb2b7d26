"""The linkage, the nearest centre and the search for NO seeds, against SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from fastbta.grouping.cells import Cells, nearest
from fastbta.grouping.distinct import distinct_rows
from fastbta.grouping.kmeans import kmeans
from fastbta.grouping.linkage import average_linkage
from fastbta.grouping.standardisation import Standardisation
from tests.comparison.plain import same_partition

seeds = st.integers(0, 2**32)


def assert_as_scipy(points):
    tree, theirs = average_linkage(points, threads=2), linkage(points, "average")
    for height in np.quantile(theirs[:, 2], [0.2, 0.6, 0.95]) * (1 + 1e-7):
        assert same_partition(tree.cut_at(height), fcluster(theirs, height, "distance"))
    for n_clusters in range(1, min(6, len(points) - 1)):
        assert same_partition(tree.cut_into(n_clusters), fcluster(theirs, n_clusters, "maxclust"))
    np.testing.assert_allclose(np.sort(tree.heights())[:-1], theirs[:, 2], rtol=1e-12)


@given(seeds, st.integers(2, 30), st.integers(1, 7))
def test_linkage_is_scipys(seed, n_points, n_axes):
    assert_as_scipy(np.random.default_rng(seed).standard_t(3, (n_points, n_axes)))


@given(seeds, st.integers(2, 30))
def test_linkage_breaks_ties_as_scipy_does(seed, n_points):
    assert_as_scipy(np.random.default_rng(seed).integers(0, 4, (n_points, 2)).astype(float))


def shrink_the_matrices(monkeypatch, largest_bounds, pairs_per_call, n_points):
    monkeypatch.setattr("fastbta.grouping.linkage.LARGEST_MATRIX", 1)
    monkeypatch.setattr("fastbta.grouping.linkage.BOUNDS_PER_POINT", largest_bounds**2 / n_points)
    monkeypatch.setattr("fastbta.grouping.linkage.LINKAGE_PAIRS_PER_CALL", pairs_per_call)


@pytest.mark.parametrize("limits", [(1.5, 0), (7, 0), (20, 30), (100, 10**6)])
@pytest.mark.parametrize(("n_points", "n_axes"), [(13, 1), (16, 2), (33, 3), (70, 6)])
def test_linkage_without_a_matrix_is_scipys(monkeypatch, limits, n_points, n_axes):
    shrink_the_matrices(monkeypatch, *limits, n_points - 3)
    points = np.random.default_rng(n_points).standard_t(2, (n_points, n_axes))
    points[:3] = points[-1]
    assert_as_scipy(points)


@pytest.mark.parametrize("limits", [(1.5, 0), (20, 5), (64, 10**6)])
def test_linkage_without_a_matrix_ends_on_a_lattice_of_ties(monkeypatch, limits):
    shrink_the_matrices(monkeypatch, *limits, 64)
    lattice = np.argwhere(np.ones((4, 4, 2))).astype(float)
    tree = average_linkage(np.vstack([lattice, lattice + 100]), threads=1)
    assert tree.cut_into(2).tolist() == [0] * 32 + [1] * 32
    assert tree.heights().min() == 1


def test_equal_points_stay_together_however_many_clusters_are_asked_for():
    tree = average_linkage(np.array([[0.0], [5.0], [0.0]]), threads=1)
    assert tree.cut_into(10).tolist() == [0, 1, 0]


@pytest.mark.parametrize("n_axes", [1, 2, 3, 4, 6, 8])
@pytest.mark.parametrize("n_points", [1, 128, 131])
def test_nearest_centre_is_the_first_among_equals(n_axes, n_points):
    random = np.random.default_rng(n_axes)
    points, centres = (random.integers(0, 3, (n, n_axes)).astype(float) for n in (n_points, 5))
    closest, squared = nearest(points, centres)
    theirs = cdist(points, centres, "sqeuclidean")
    assert closest.tolist() == theirs.argmin(axis=1).tolist()
    assert squared.tolist() == theirs.min(axis=1).tolist()


ROUTES = {
    "NumPy": {},
    "scan": {"CELLS_MOST_DISTANCES_IN_NUMPY": 0},
    "tree": {
        "CELLS_MOST_DISTANCES_IN_NUMPY": 0,
        "CELLS_MOST_SEEDS_SCANNED": 0,
        "CELLS_MOST_SEED_DISTANCES": 0,
    },
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("n_seeds", [0, 1, 17, 50])
def test_every_route_gives_a_tie_to_no(monkeypatch, route, n_seeds):
    for name, value in ROUTES[route].items():
        monkeypatch.setattr(f"fastbta.grouping.cells.{name}", value)
    random = np.random.default_rng(n_seeds)
    rows, no_seeds = (random.integers(0, 9, (n, 3)).astype(float) for n in (140, n_seeds))
    centres = np.array([[8.0, 8, 8], [0, 0, 0], [4, 2, 7]])
    cells = Cells(Standardisation(np.ones(3), np.full(3, 2.0)), centres, no_seeds)

    located = cells.locate(2 * rows + 1, threads=1)
    to_centres = cdist(rows, centres)
    is_no = cdist(rows, no_seeds).min(axis=1, initial=np.inf) <= to_centres.min(axis=1)
    assert (located == 3).tolist() == is_no.tolist()
    np.testing.assert_array_equal(to_centres[~is_no, located[~is_no]], to_centres[~is_no].min(1))

    turned = cells._replace(centres=centres[::-1]).locate(2 * rows + 1, threads=1)
    np.testing.assert_array_equal(2 - turned[~is_no], located[~is_no])


def test_kmeans_ends_with_every_point_nearest_to_its_own_mean():
    points = np.random.default_rng(0).integers(0, 12, (60, 2)) * [1.0, 1.37]
    clusters = kmeans(points, 4, seed=0, restarts=2)
    means = [points[clusters == cluster].mean(axis=0) for cluster in range(4)]
    assert clusters.tolist() == cdist(points, means).argmin(axis=1).tolist()


def test_kmeans_makes_no_more_clusters_than_there_are_distinct_points():
    clusters = kmeans(np.array([[1.0], [1.0], [4.0], [1.0]]), 3, seed=0)
    assert same_partition(clusters, np.array([0, 0, 1, 0]))
    assert clusters.max() == 1


def test_rows_that_differ_by_less_than_their_key_can_tell_stay_distinct():
    table = np.array([[1e20, 1.0], [0.0, 5.0], [1e20, 2.0], [0.0, 5.0]])
    points, weights, inverse = distinct_rows(table)
    np.testing.assert_array_equal(points[inverse], table)
    assert weights.tolist() == [2, 1, 1]
