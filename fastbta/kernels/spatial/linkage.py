"""Average linkage: the distances between points, and merging by the nearest-neighbour chain.

The chain breaks ties as SciPy's does. Memory: clusters².
"""

import numpy as np

from fastbta.runtime.jit import Array, lean_kernel


@lean_kernel
def fill_distances(axes: Array, matrix: Array, start: int, stop: int) -> None:
    """Fill rows of a zeroed `matrix`, for points that are columns of `axes`. O(points) a row."""
    for point in range(start, stop):
        row = matrix[point]
        for axis in range(len(axes)):
            along, coordinate = axes[axis], axes[axis, point]
            for other in range(len(row)):
                row[other] += (along[other] - coordinate) * (along[other] - coordinate)
        for other in range(len(row)):
            row[other] = np.sqrt(row[other])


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
