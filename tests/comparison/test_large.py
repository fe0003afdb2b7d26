"""The routes that only many seeds or many rows take, at their real thresholds."""

import tracemalloc

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from fastbta.analysis.projection import project
from fastbta.analysis.regions import own_regions, region_names
from fastbta.grouping.cells import Cells
from fastbta.grouping.distinct import distinct_rows
from fastbta.grouping.kmeans import SAMPLE_SIZE, kmeans, kmeans_centres
from fastbta.grouping.linkage import LARGEST_MATRIX, average_linkage
from fastbta.grouping.standardisation import Standardisation
from fastbta.immutable import read_only
from tests.comparison.plain import same_partition


def test_linkage_of_more_seeds_than_its_matrix_holds_is_scipys():
    points = np.random.default_rng(0).standard_t(3, (LARGEST_MATRIX + 1500, 6))
    points[:200] = points[200:400]
    tree, theirs = average_linkage(points, threads=3), linkage(points, "average")
    assert same_partition(tree.cut_at(3.0), fcluster(theirs, 3.0, "distance"))
    assert same_partition(tree.cut_into(40), fcluster(theirs, 40, "maxclust"))
    np.testing.assert_allclose(np.sort(tree.heights())[:-1], theirs[:, 2], rtol=1e-12)
    np.testing.assert_array_equal(average_linkage(points, threads=1).heights(), tree.heights())


def test_every_row_competes_against_thousands_of_no_seeds():
    random = np.random.default_rng(0)
    rows, centres, no_seeds = (random.normal(size=(n, 6)) for n in (40_000, 30, 3000))
    cells = Cells(Standardisation(np.zeros(6), np.ones(6)), centres, no_seeds / 2)
    to_centres = cdist(rows, centres)
    is_no = KDTree(no_seeds / 2).query(rows)[0] <= to_centres.min(axis=1)
    assert 0.05 < is_no.mean() < 0.95
    expected = np.where(is_no, 30, to_centres.argmin(axis=1))
    np.testing.assert_array_equal(cells.locate(rows, threads=3), expected)


def test_kmeans_of_a_sample_finds_a_small_far_cluster():
    random = np.random.default_rng(0)
    truth = np.repeat([0, 1, 2], [2 * SAMPLE_SIZE, SAMPLE_SIZE, 3])
    places = np.array([[0, 0], [100, 0], [0, 50_000]])
    points = places[truth] + random.normal(size=(len(truth), 2))
    assert same_partition(kmeans(points, 3, seed=0, restarts=2), truth)

    centres = kmeans_centres(distinct_rows(points), 3, seed=0, threads=3)
    means = [points[truth == cluster].mean(axis=0) for cluster in range(3)]
    assert cdist(means, centres).min(axis=1).max() < 1e-9
    np.testing.assert_array_equal(
        kmeans_centres(distinct_rows(random.permutation(points)), 3, 0, 1), centres
    )


def test_one_large_network_is_never_copied():
    values = np.random.default_rng(0).normal(size=(2_000_000, 6))
    projection, singular = project(read_only(values), 2), np.flatnonzero(values[:, 0] > 4)
    own_regions(projection, singular, np.zeros_like(singular), 2)
    tracemalloc.start()
    shares = own_regions(projection, singular, np.zeros_like(singular), 2).shares
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < values.nbytes / 2
    assert 0.015 < shares[0] < 0.02  # beyond half of the motif's 4.2 deviations


def test_no_region_is_called_no():
    names = region_names(800)
    assert len(set(names)) == 800
    assert {"NO", "NA"}.isdisjoint(names)
