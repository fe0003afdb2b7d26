"""Average linkage over Euclidean distances, for any number of points.

Two clusters that are each other's nearest end up merged whatever else happens. A large set of
points is therefore first reduced by rounds of such merges, which need no distance matrix. The rest
are merged with matrices of bounds, which spare most of the distances between their points.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.cells import squared_distances
from fastbta.grouping.distinct import distinct_rows
from fastbta.grouping.kdtree import build_tree
from fastbta.kernels.spatial.bracketing import fill_bounds, merge_by_bounds
from fastbta.kernels.spatial.forest import RUN_POINTS, Forest, new_run, sum_runs
from fastbta.kernels.spatial.kdtree import Tree
from fastbta.kernels.spatial.linkage import fill_distances, merge_chain
from fastbta.kernels.spatial.nearest import STACK_DEPTH
from fastbta.kernels.spatial.pairing import find_nearest, merge_pairs
from fastbta.runtime import progress
from fastbta.runtime.costs import (
    DISTANCE_PER_COORDINATE_NS,
    LINKAGE_MOST_POINTS_UNCOMPILED,
    LINKAGE_PAIRS_PER_CALL,
    LINKAGE_SEARCH_PER_CLUSTER_NS,
    LINKAGE_SEARCH_PER_PAIR_NS,
)
from fastbta.runtime.threads import Workload, run_chunks

LARGEST_MATRIX = 3072  # of distances: 75 MB
BOUNDS_PER_POINT = 100  # entries in each matrix of bounds, so that memory stays linear


class Dendrogram(NamedTuple):
    """The cluster that point `i` stands for joins that of `into[i]`, a later point.

    The height of that merge lies between `lows[i]` and `highs[i]`, and `measure(i)` finds it.
    """

    into: NDArray[np.int64]
    lows: NDArray[np.float64]
    highs: NDArray[np.float64]
    measure: Callable[[int], float]

    def heights(self, low: float = 0.0, high: float = np.inf) -> NDArray[np.float64]:
        """Those from `low` to `high` are exact, and all others lie on the right side of them."""
        is_open = (self.lows < self.highs) & (self.lows <= high) & (self.highs >= low)
        for point in is_open.nonzero()[0].tolist():
            self.lows[point] = self.highs[point] = self.measure(point)
        return self.lows

    def cut_at(self, height: float) -> NDArray[np.int64]:
        """Each point's cluster after all merges up to `height`, numbered by their first points."""
        is_merged = self.heights(height, height) <= height
        roots = np.where(is_merged, self.into, np.arange(len(self.into)))
        for _ in range(len(roots).bit_length()):
            roots = roots[roots]
        _, first_points, clusters = np.unique(roots, return_index=True, return_inverse=True)
        return first_points.argsort().argsort()[clusters]

    def cut_into(self, n_clusters: int) -> NDArray[np.int64]:
        """The lowest cut that leaves at most `n_clusters`. Equal points are never parted."""
        last = len(self.into) - n_clusters - 1
        if last < 0:
            return self.cut_at(0.0)
        heights = self.heights(np.sort(self.lows)[last], np.sort(self.highs)[last])
        return self.cut_at(np.sort(heights)[last])


def average_linkage(points: NDArray[np.float64], threads: int) -> Dendrogram:
    """The dendrogram of at least one point. At worst quadratic in time; linear in memory."""
    n_points = len(points)
    if n_points <= LARGEST_MATRIX:
        is_few = n_points <= LINKAGE_MOST_POINTS_UNCOMPILED
        into, heights = _merge_few(points) if is_few else _merge_all(points, threads)
        return Dendrogram(into, heights, heights, heights.item)

    distinct, weights, inverse = distinct_rows(points)
    last_rows = np.zeros(len(distinct), np.int64)
    np.maximum.at(last_rows, inverse, np.arange(n_points))
    centroids = build_tree(distinct, np.arange(len(distinct)), threads)
    forest = _unmerged(centroids.points, weights[centroids.rows], last_rows[centroids.rows])
    _merge_neighbours(forest, centroids, threads)
    _merge_rest(forest, centroids.points, threads)

    def measure(row: int) -> float:
        gone = int((forest.rows == row).argmax())
        lists = (gone, forest.counts[gone]), (forest.into[gone], forest.into_counts[gone])
        return _mean_distance(forest, *lists, threads)

    into, bounds = last_rows[inverse], np.zeros((2, n_points))
    into[forest.rows], bounds[:, forest.rows] = forest.rows[forest.into], forest.heights
    return Dendrogram(into, bounds[0], bounds[1], measure)


def _merge_few(points: NDArray[np.float64]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    n_points, matrix = len(points), np.sqrt(squared_distances(points, points)).tolist()
    into, heights = list(range(n_points)), [np.inf] * n_points
    uncompiled = getattr(merge_chain, "py_func", merge_chain)
    uncompiled(matrix, [1.0] * n_points, [0] * n_points, into, heights)
    return np.array(into), np.array(heights)


def _merge_all(
    points: NDArray[np.float64], threads: int
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    n_points = len(points)
    matrix = np.zeros((n_points, n_points))
    run_chunks(fill_distances, (points.T.copy(), matrix), _all_pairs(*points.shape), threads)
    into, heights = np.arange(n_points), np.full(n_points, np.inf)
    merge_chain(matrix, np.ones(n_points), np.empty(n_points, np.int64), into, heights)
    return into, heights


def _all_pairs(n_points: int, n_axes: int) -> Workload:
    return Workload("Joining motifs", n_points, DISTANCE_PER_COORDINATE_NS * n_axes * n_points**2)


def _unmerged(
    points: NDArray[np.float64], weights: NDArray[np.float64], rows: NDArray[np.int64]
) -> Forest:
    n_points = len(points)
    return Forest(
        points=points.copy(),
        weights=weights,
        rows=rows,
        following=np.full(n_points, -1),
        last=np.arange(n_points),
        counts=np.ones(n_points, np.int64),
        sizes=weights.copy(),
        variances=np.zeros(n_points),
        into=np.arange(n_points),
        into_counts=np.zeros(n_points, np.int64),
        heights=np.full((2, n_points), np.inf),
    )


def _merge_neighbours(forest: Forest, centroids: Tree, threads: int) -> None:
    """Merge mutually nearest clusters until matrices can hold the rest."""
    n_points, n_axes = forest.points.shape
    nearest, least = np.full(n_points, -1), np.empty(n_points)
    seekers, n_seekers, n_clusters = np.arange(n_points), n_points, n_points
    while n_clusters**2 > BOUNDS_PER_POINT * n_points:
        n_pairs = np.square(forest.counts[seekers[:n_seekers]])
        costs = np.append(
            0, LINKAGE_SEARCH_PER_CLUSTER_NS + LINKAGE_SEARCH_PER_PAIR_NS * n_pairs
        ).cumsum()
        run_chunks(
            find_nearest,
            (forest, centroids, seekers, nearest, least),
            Workload("Joining motifs", n_seekers, costs[-1], costs),
            threads,
            lambda: (
                np.empty(STACK_DEPTH, np.int64),
                np.empty(n_points, np.int64),
                new_run(n_axes),
            ),
        )
        n_merged, n_seekers = merge_pairs(forest, centroids, nearest, least, seekers)
        n_clusters -= n_merged


def _merge_rest(forest: Forest, centroids: NDArray[np.float64], threads: int) -> None:
    """Merge the clusters that are left. `centroids` has a row for each point that names one."""
    names = forest.sizes.nonzero()[0]
    names = names[forest.rows[names].argsort()]
    n_clusters, n_axes = len(names), centroids.shape[1]
    bounds = np.zeros((2, n_clusters, n_clusters))
    arguments = centroids[names].T.copy(), forest.variances[names], bounds
    run_chunks(fill_bounds, arguments, _all_pairs(n_clusters, n_axes), threads)

    lengths = np.array([n_clusters, 0])
    state = np.arange(n_clusters), np.empty(n_clusters, np.int64), lengths, new_run(n_axes)
    with progress.task("Joining motifs", n_clusters - 1) as advance, progress.reporting_to(None):
        while (n_left := int(lengths[0])) > 1:
            one, another = merge_by_bounds(forest, names, bounds, *state, LINKAGE_PAIRS_PER_CALL)
            advance(n_left - int(lengths[0]))
            if one >= 0:
                first, second = ((name, forest.counts[name]) for name in names[[one, another]])
                distance = _mean_distance(forest, first, second, threads)
                bounds[:, one, another] = bounds[:, another, one] = distance


def _mean_distance(
    forest: Forest, one: tuple[int, int], another: tuple[int, int], threads: int
) -> float:
    """Between two lists of points, each given by its first member and its length."""
    shorter, longer = sorted((one, another), key=lambda members: members[1])
    pair, n_axes = tuple(map(int, (*longer, *shorter))), forest.points.shape[1]
    sums = np.empty((2, -(-pair[1] // RUN_POINTS)))
    nanoseconds = DISTANCE_PER_COORDINATE_NS * n_axes * pair[1] * pair[3]
    work = Workload("Joining motifs", sums.shape[1], nanoseconds)
    run_chunks(sum_runs, (forest, pair, sums), work, threads, lambda: (new_run(n_axes),))
    return float(sums[0].sum() / sums[1].sum())
