"""Average linkage over Euclidean distances, for any number of points.

Two clusters that are each other's nearest end up merged whatever else happens. So many points are
first thinned by rounds of such merges, which need no matrix, until a small matrix holds the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.kernels.linkage import Clusters, mean_distances, merge_chain, nearest_clusters
from fastbta.parallel import Workload, run_chunks
from fastbta.workflow.distinct import distinct_rows

LARGEST_MATRIX = 2048  # 32 MB
NS_PER_COORDINATE = 0.4


class Dendrogram(NamedTuple):
    """The cluster that point `i` stands for joins that of `into[i]` at `heights[i]`."""

    into: NDArray[np.int64]
    heights: NDArray[np.float64]

    def cut_at(self, height: float) -> NDArray[np.int64]:
        """Each point's cluster after all merges up to `height`, numbered by their first points."""
        parents = np.where(self.heights <= height, self.into, np.arange(len(self.into)))
        for _ in range(len(parents).bit_length()):
            parents = parents[parents]
        numbers: dict[int, int] = {}
        return np.array([numbers.setdefault(root, len(numbers)) for root in parents.tolist()])

    def cut_into(self, n_clusters: int) -> NDArray[np.int64]:
        """The lowest cut that leaves at most `n_clusters`. Equal points are never parted."""
        n_merges = len(self.into) - n_clusters
        return self.cut_at(np.sort(self.heights)[n_merges - 1] if n_merges > 0 else 0.0)


def average_linkage(points: NDArray[np.float64], threads: int) -> Dendrogram:
    """The dendrogram of at least one point. Quadratic in time, linear in memory."""
    n_points = len(points)
    tree = Dendrogram(np.arange(n_points), np.full(n_points, np.inf))
    if n_points > LARGEST_MATRIX:
        clusters, leaders = _thin(points, tree, threads)
        rest = _merge_all(clusters, threads)
        tree.into[leaders], tree.heights[leaders] = leaders[rest.into], rest.heights
    elif n_points > 1:
        ones = np.ones(n_points)
        return _merge_all(Clusters(points.T.copy(), ones, np.arange(n_points + 1), ones), threads)
    return tree


def _merge_all(clusters: Clusters, threads: int) -> Dendrogram:
    n_clusters, n_points = len(clusters.sizes), len(clusters.weights)
    matrix = np.zeros((n_clusters, n_clusters))
    nanoseconds = NS_PER_COORDINATE * clusters.axes.size * n_points / 2
    work = Workload("Joining motifs", n_clusters, nanoseconds, clusters.starts**2)
    run_chunks(mean_distances, (clusters, matrix), work, threads, lambda: _two_rows(n_points))
    tree = Dendrogram(np.arange(n_clusters), np.full(n_clusters, np.inf))
    merge_chain(matrix, clusters.sizes.copy(), np.empty(n_clusters, np.int64), *tree)
    return tree


def _thin(
    table: NDArray[np.float64], tree: Dendrogram, threads: int
) -> tuple[Clusters, NDArray[np.int64]]:
    """Record merges in `tree`; give the remaining clusters and the row that stands for each."""
    points, weights, row_of = distinct_rows(table)
    leaders = np.empty(len(points), np.int64)
    leaders[row_of] = np.arange(len(table))
    tree.into[:], tree.heights[:] = leaders[row_of], 0.0
    tree.heights[leaders] = np.inf

    clusters = Clusters(points.T.copy(), weights, np.arange(len(points) + 1), weights)
    nearest, least = np.full(len(points), -1), np.empty(len(points))
    while len(leaders) > LARGEST_MATRIX:
        _find_nearest(clusters, nearest, least, threads)
        own = np.arange(len(leaders))
        is_paired = nearest[nearest] == own
        if not is_paired.any():  # a tie, met in different rounds, was broken in different ways
            nearest[:] = -1
            continue
        is_gone = is_paired & (own < nearest)
        tree.into[leaders[is_gone]] = leaders[nearest[is_gone]]
        tree.heights[leaders[is_gone]] = least[is_gone]

        new_numbers = (~is_gone).cumsum() - 1
        clusters = _regrouped(clusters, new_numbers[np.where(is_gone, nearest, own)])
        # A merger is never nearer than the nearer of its parts, so other neighbours stay valid.
        nearest = np.where(is_paired[nearest], -1, new_numbers[nearest])[~is_gone]
        least, leaders = least[~is_gone], leaders[~is_gone]
    return clusters, leaders


def _find_nearest(
    clusters: Clusters, nearest: NDArray[np.int64], least: NDArray[np.float64], threads: int
) -> None:
    """Fill in the entries where `nearest` is -1."""
    axes, weights, starts, sizes = clusters
    centroids = np.add.reduceat(axes * weights, starts[:-1], axis=1) / sizes
    seekers = np.flatnonzero(nearest < 0)
    nanoseconds = NS_PER_COORDINATE * axes.size * len(seekers)
    run_chunks(
        nearest_clusters,
        (clusters, centroids, seekers, nearest, least),
        Workload("Joining motifs", len(seekers), nanoseconds),
        threads,
        lambda: _two_rows(len(weights)),
    )


def _regrouped(clusters: Clusters, new_numbers: NDArray[np.int64]) -> Clusters:
    of_points = np.repeat(new_numbers, np.diff(clusters.starts))
    order = of_points.argsort(kind="stable")
    return Clusters(
        axes=clusters.axes.take(order, axis=1),
        weights=clusters.weights[order],
        starts=np.append(0, np.bincount(of_points).cumsum()),
        sizes=np.bincount(new_numbers, clusters.sizes),
    )


def _two_rows(length: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    return np.empty(length), np.empty(length)
