"""Average linkage: mean distances between clusters, and merging by the nearest-neighbour chain.

The chain is Benzécri's and Juan's, and breaks ties as SciPy's does. Memory: clusters², and points.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.jit import Array, lean_helper, lean_kernel


class Clusters(NamedTuple):
    """Weighted points, stored cluster by cluster and axis by axis, so that loops vectorise."""

    axes: Array  # (axes, points)
    weights: Array  # of each point
    starts: Array  # where each cluster begins, and the last one ends
    sizes: Array  # the summed weights of each cluster


@lean_helper
def _squared_distances(axes: Array, point: int, start: int, stop: int, squared: Array) -> None:
    """Fill `squared[:stop - start]`, from `point` to the points `start …`."""
    for other in range(stop - start):
        squared[other] = 0.0
    for axis in range(len(axes)):
        coordinate, along = axes[axis, point], axes[axis][start:stop]
        for other in range(stop - start):
            squared[other] += (along[other] - coordinate) * (along[other] - coordinate)


@lean_kernel
def mean_distances(
    clusters: Clusters, matrix: Array, squared: Array, totals: Array, start: int, stop: int
) -> None:
    """Fill `matrix` between each cluster of the range and all earlier ones. O(pairs of points).

    `squared` and `totals` have an entry for each point.
    """
    axes, weights, starts, sizes = clusters
    for cluster in range(start, stop):
        n_earlier = starts[cluster]
        for other in range(n_earlier):
            totals[other] = 0.0
        for point in range(n_earlier, starts[cluster + 1]):
            _squared_distances(axes, point, 0, n_earlier, squared)
            weight = weights[point]
            for other in range(n_earlier):
                totals[other] += weight * np.sqrt(squared[other])
        for earlier in range(cluster):
            total = 0.0
            for other in range(starts[earlier], starts[earlier + 1]):
                total += weights[other] * totals[other]
            matrix[cluster, earlier] = total / (sizes[cluster] * sizes[earlier])
            matrix[earlier, cluster] = matrix[cluster, earlier]


@lean_kernel
def merge_chain(matrix: Array, sizes: Array, chain: Array, into: Array, heights: Array) -> None:
    """Merge until one cluster is left, using up `matrix` and `sizes`. O(clusters²).

    Cluster `i` is merged `into[i]`, a later one, at `heights[i]`. The last keeps its entries.
    """
    length = oldest = 0
    for _ in range(len(sizes) - 1):
        while sizes[oldest] == 0:
            oldest += 1
        if length == 0:
            chain[0], length = oldest, 1
        while True:
            tip = chain[length - 1]
            nearest = previous = chain[length - 2] if length > 1 else -1
            least = matrix[tip, previous] if length > 1 else np.inf
            for other in range(len(sizes)):
                if matrix[tip, other] < least and sizes[other] > 0 and other != tip:
                    nearest, least = other, matrix[tip, other]
            if nearest == previous:
                break
            chain[length] = nearest
            length += 1
        length -= 2
        gone, kept = (tip, nearest) if tip < nearest else (nearest, tip)
        into[gone], heights[gone] = kept, least
        size = sizes[gone] + sizes[kept]
        for other in range(len(sizes)):
            total = sizes[gone] * matrix[gone, other] + sizes[kept] * matrix[kept, other]
            matrix[kept, other] = matrix[other, kept] = total / size
        sizes[gone], sizes[kept] = 0, size


@lean_helper
def _mean_distance(clusters: Clusters, one: int, another: int, squared: Array) -> float:
    """The same bits whichever of the two comes first."""
    axes, weights, starts, sizes = clusters
    short, long = min(one, another), max(one, another)
    if starts[short + 1] - starts[short] > starts[long + 1] - starts[long]:
        short, long = long, short
    total = 0.0
    for point in range(starts[short], starts[short + 1]):
        _squared_distances(axes, point, starts[long], starts[long + 1], squared)
        for other in range(starts[long + 1] - starts[long]):
            total += weights[point] * weights[starts[long] + other] * np.sqrt(squared[other])
    return float(total / (sizes[one] * sizes[another]))


@lean_kernel
def nearest_clusters(
    clusters: Clusters,
    centroids: Array,
    seekers: Array,
    nearest: Array,
    least: Array,
    bounds: Array,
    squared: Array,
    start: int,
    stop: int,
) -> None:
    """Fill in the nearest cluster to each seeker, the first among equals, and its mean distance.

    No mean distance is below that of the `centroids` (axes, clusters), which rules most clusters
    out. O(clusters) for each seeker, and the pairs of points of the few that remain.
    """
    n_clusters = centroids.shape[1]
    for seeker in seekers[start:stop]:
        _squared_distances(centroids, seeker, 0, n_clusters, bounds)
        bounds[seeker] = np.inf
        guess, closest = 0, np.inf
        for other in range(n_clusters):
            if bounds[other] < closest:
                guess, closest = other, bounds[other]
        best, distance = guess, _mean_distance(clusters, seeker, guess, squared)
        limit = (distance + 1e-12) ** 2 * (1 + 1e-9)  # rounding must not rule out a winner
        for other in range(n_clusters):
            if bounds[other] <= limit and other != guess:
                rival = _mean_distance(clusters, seeker, other, squared)
                if rival < distance or (rival == distance and other < best):
                    best, distance = other, rival
        nearest[seeker], least[seeker] = best, distance
