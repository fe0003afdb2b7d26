"""Average linkage over Euclidean distances, for any number of points.

Two clusters that are each other's nearest end up merged whatever else happens. A large set of
points is therefore first reduced by rounds of such merges, which need no distance matrix, until a
small matrix can hold the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.cells import squared_distances
from fastbta.grouping.distinct import distinct_rows
from fastbta.grouping.kdtree import build_tree
from fastbta.kernels.spatial.linkage import RUN_POINTS, Clusters, mean_distances, merge_chain
from fastbta.kernels.spatial.nearest import STACK_DEPTH
from fastbta.kernels.spatial.pairing import Forest, find_nearest, merge_pairs
from fastbta.runtime.costs import (
    DISTANCE_PER_COORDINATE_NS,
    LINKAGE_MOST_POINTS_UNCOMPILED,
    LINKAGE_SEARCH_PER_CLUSTER_NS,
)
from fastbta.runtime.threads import Workload, run_chunks

LARGEST_MATRIX = 3072  # 75 MB


class Dendrogram(NamedTuple):
    """The cluster that point `i` stands for joins that of `into[i]` at `heights[i]`."""

    into: NDArray[np.int64]
    heights: NDArray[np.float64]

    def cut_at(self, height: float) -> NDArray[np.int64]:
        """Each point's cluster after all merges up to `height`, numbered by their first points."""
        roots, heights = self.into.tolist(), self.heights.tolist()
        for point in reversed(range(len(roots))):  # `into` always names a later point
            roots[point] = roots[roots[point]] if heights[point] <= height else point
        numbers: dict[int, int] = {}
        return np.array([numbers.setdefault(root, len(numbers)) for root in roots])

    def cut_into(self, n_clusters: int) -> NDArray[np.int64]:
        """The lowest cut that leaves at most `n_clusters`. Equal points are never parted."""
        n_merges = len(self.into) - n_clusters
        return self.cut_at(np.sort(self.heights)[n_merges - 1] if n_merges > 0 else 0.0)


def average_linkage(points: NDArray[np.float64], threads: int) -> Dendrogram:
    """The dendrogram of at least one point. Quadratic in time, linear in memory."""
    n_points = len(points)
    if n_points <= LINKAGE_MOST_POINTS_UNCOMPILED:
        return _merge_few(points)
    if n_points <= LARGEST_MATRIX:
        ones = np.ones(n_points)
        return _merge_all(Clusters(points.T.copy(), ones, np.arange(n_points + 1), ones), threads)

    distinct, weights, inverse = distinct_rows(points)
    last_rows = np.zeros(len(distinct), np.int64)
    np.maximum.at(last_rows, inverse, np.arange(n_points))
    forest = _thinned(distinct, weights, last_rows, threads)
    tree = Dendrogram(last_rows[inverse], np.zeros(n_points))
    tree.into[forest.rows], tree.heights[forest.rows] = forest.rows[forest.into], forest.heights

    clusters, leaders = _remaining(forest)
    rest = _merge_all(clusters, threads)
    tree.into[leaders], tree.heights[leaders] = leaders[rest.into], rest.heights
    return tree


def _merge_few(points: NDArray[np.float64]) -> Dendrogram:
    n_points, matrix = len(points), np.sqrt(squared_distances(points, points)).tolist()
    into, heights = list(range(n_points)), [np.inf] * n_points
    uncompiled = getattr(merge_chain, "py_func", merge_chain)
    uncompiled(matrix, [1.0] * n_points, [0] * n_points, into, heights)
    return Dendrogram(np.array(into), np.array(heights))


def _merge_all(clusters: Clusters, threads: int) -> Dendrogram:
    n_clusters, n_points = len(clusters.sizes), len(clusters.weights)
    matrix = np.zeros((n_clusters, n_clusters))
    nanoseconds = DISTANCE_PER_COORDINATE_NS * clusters.axes.size * n_points / 2
    work = Workload("Joining motifs", n_clusters, nanoseconds, clusters.starts * clusters.starts)
    run_chunks(
        mean_distances, (clusters, matrix), work, threads, lambda: (np.empty((2, RUN_POINTS)),)
    )
    tree = Dendrogram(np.arange(n_clusters), np.empty(n_clusters))
    merge_chain(matrix, clusters.sizes.copy(), np.empty(n_clusters, np.int64), *tree)
    tree.heights[-1] = np.inf
    return tree


def _thinned(
    points: NDArray[np.float64], weights: NDArray[np.float64], rows: NDArray[np.int64], threads: int
) -> Forest:
    """Merge mutually nearest clusters until a matrix can hold the rest."""
    n_clusters = n_points = len(points)
    centroids = build_tree(points, np.arange(n_points), threads)
    forest = Forest(
        points=centroids.points.copy(),
        weights=weights[centroids.rows],
        rows=rows[centroids.rows],
        following=np.full(n_points, -1),
        last=np.arange(n_points),
        sizes=weights[centroids.rows],
        into=np.arange(n_points),
        heights=np.full(n_points, np.inf),
    )
    nearest, least = np.full(n_points, -1), np.empty(n_points)
    seekers, n_seekers = np.arange(n_points), n_points
    while n_clusters > LARGEST_MATRIX:
        run_chunks(
            find_nearest,
            (forest, centroids, seekers, nearest, least),
            Workload("Joining motifs", n_seekers, LINKAGE_SEARCH_PER_CLUSTER_NS * n_seekers),
            threads,
            lambda: (np.empty(STACK_DEPTH, np.int64),),
        )
        n_merged, n_seekers = merge_pairs(forest, centroids, nearest, least, seekers)
        n_clusters -= n_merged
    return forest


def _remaining(forest: Forest) -> tuple[Clusters, NDArray[np.int64]]:
    """The clusters that are left, and the row that stands for each, rising."""
    roots = forest.into
    for _ in range(len(roots).bit_length()):
        roots = roots[roots]
    leaders, numbers = np.unique(forest.rows[roots], return_inverse=True)
    order = numbers.argsort(kind="stable")
    clusters = Clusters(
        axes=forest.points[order].T.copy(),
        weights=forest.weights[order],
        starts=np.append(0, np.bincount(numbers).cumsum()),
        sizes=np.bincount(numbers, forest.weights),
    )
    return clusters, leaders
