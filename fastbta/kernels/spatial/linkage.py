"""Average linkage: mean distances between clusters, and merging by the nearest-neighbour chain.

The chain breaks ties as SciPy's does. Memory: clusters².
"""

from typing import NamedTuple

import numpy as np

from fastbta.runtime.jit import Array, lean_kernel

RUN_POINTS = 256  # points whose distances stay in the fastest cache


class Clusters(NamedTuple):
    """Weighted points, stored cluster by cluster and axis by axis, so that loops vectorise."""

    axes: Array  # (axes, points)
    weights: Array  # of each point
    starts: Array  # where each cluster begins, and the last one ends
    sizes: Array  # the summed weights of each cluster


@lean_kernel
def mean_distances(clusters: Clusters, matrix: Array, runs: Array, start: int, stop: int) -> None:
    """Add to a zeroed `matrix` between each cluster of the range and all earlier ones.

    `runs` is scratch of shape (2, RUN). O(pairs of points).
    """
    axes, weights, starts, sizes = clusters
    squared, totals = runs[0], runs[1]
    for cluster in range(start, stop):
        earlier = 0
        for first in range(0, starts[cluster], RUN_POINTS):
            length = min(RUN_POINTS, starts[cluster] - first)
            for other in range(length):
                squared[other] = totals[other] = 0.0
            for point in range(starts[cluster], starts[cluster + 1]):
                for axis in range(len(axes)):
                    coordinate, along = axes[axis, point], axes[axis][first:]
                    for other in range(length):
                        squared[other] += (along[other] - coordinate) * (along[other] - coordinate)
                weight = weights[point]
                for other in range(length):
                    totals[other] += weight * np.sqrt(squared[other])
                    squared[other] = 0.0
            for other in range(length):
                earlier += first + other == starts[earlier + 1]
                matrix[cluster, earlier] += weights[first + other] * totals[other]
        for earlier in range(cluster):
            matrix[cluster, earlier] /= sizes[cluster] * sizes[earlier]
            matrix[earlier, cluster] = matrix[cluster, earlier]


@lean_kernel
def merge_chain(matrix: Array, sizes: Array, chain: Array, into: Array, heights: Array) -> None:
    """Merge until one cluster is left, using up `matrix` and `sizes`. O(clusters²).

    Cluster `i` is merged `into[i]`, a later one, at `heights[i]`. The last keeps its entries.
    Uncompiled, it also takes lists.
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
            least = matrix[tip][previous] if length > 1 else np.inf
            for other in range(len(sizes)):
                if matrix[tip][other] < least and sizes[other] > 0 and other != tip:
                    nearest, least = other, matrix[tip][other]
            if nearest == previous:
                break
            chain[length] = nearest
            length += 1
        length -= 2
        gone, kept = (tip, nearest) if tip < nearest else (nearest, tip)
        into[gone], heights[gone] = kept, least
        size = sizes[gone] + sizes[kept]
        for other in range(len(sizes)):
            total = sizes[gone] * matrix[gone][other] + sizes[kept] * matrix[kept][other]
            matrix[kept][other] = matrix[other][kept] = total / size
        sizes[gone], sizes[kept] = 0, size
