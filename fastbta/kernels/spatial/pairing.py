"""Average linkage without a matrix: rounds in which mutually nearest clusters merge.

The bounds that `forest` describes, and a k-d tree of the centroids that is kept up to date, rule
out all but a few rivals. Memory: O(points).
"""

import numpy as np

from fastbta.kernels.spatial.forest import Forest, at_most, join, mean_distance
from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.kernels.spatial.nearest import squared_to_box
from fastbta.runtime.jit import Array, lean_helper, lean_kernel


@lean_helper
def _squared_distance(points: Array, one: int, another: int) -> float:
    total = 0.0
    for axis in range(points.shape[1]):
        gap = points[one, axis] - points[another, axis]
        total += gap * gap
    return total


@lean_helper
def _list_rivals(
    variances: Array, centroids: Tree, seeker: int, stack: Array, rivals: Array
) -> int:
    """List the clusters that may be the seeker's nearest, the likeliest first, and count them."""
    places, bounds = centroids.points, centroids.bounds
    first_leaf, n_rivals, limit = len(bounds) // 2, 0, np.inf
    stack[0], depth = 1, 1
    while depth:
        depth -= 1
        node = stack[depth]
        if node < first_leaf:
            left = squared_to_box(bounds, 2 * node, places, seeker)
            right = squared_to_box(bounds, 2 * node + 1, places, seeker)
            stack[depth] = 2 * node + (left <= right)
            depth += max(left, right) < limit
            stack[depth] = 2 * node + (left > right)
            depth += min(left, right) < limit
        elif squared_to_box(bounds, node, places, seeker) < limit:
            first = (node - first_leaf) * LEAF
            for other in range(first, min(first + LEAF, len(places))):
                if places[other, 0] == np.inf or other == seeker:
                    continue
                squared = _squared_distance(places, seeker, other)
                if squared < limit:
                    rivals[n_rivals] = other
                    reach = at_most(np.sqrt(squared + variances[seeker] + variances[other]))
                    if reach * reach < limit:
                        limit, rivals[n_rivals], rivals[0] = reach * reach, rivals[0], other
                    n_rivals += 1
    return n_rivals


@lean_kernel
def find_nearest(
    forest: Forest,
    centroids: Tree,
    seekers: Array,
    nearest: Array,
    least: Array,
    stack: Array,
    rivals: Array,
    run: Array,
    start: int,
    stop: int,
) -> None:
    """Fill in each seeker's nearest cluster, the first among equals, and its mean distance."""
    for seeker in seekers[start:stop]:
        best, distance = -1, np.inf
        for other in rivals[: _list_rivals(forest.variances, centroids, seeker, stack, rivals)]:
            if _squared_distance(centroids.points, seeker, other) < at_most(distance) ** 2:
                rival = mean_distance(forest, seeker, other, run)
                if rival < distance or (rival == distance and other < best):
                    best, distance = other, rival
        nearest[seeker], least[seeker] = best, distance


@lean_helper
def _widen_boxes(centroids: Tree, cluster: int) -> None:
    places, bounds = centroids.points, centroids.bounds
    node = len(bounds) // 2 + cluster // LEAF
    while node:
        for axis in range(places.shape[1]):
            bounds[node, 0, axis] = min(bounds[node, 0, axis], places[cluster, axis])
            bounds[node, 1, axis] = max(bounds[node, 1, axis], places[cluster, axis])
        node //= 2


@lean_kernel
def merge_pairs(
    forest: Forest, centroids: Tree, nearest: Array, least: Array, seekers: Array
) -> tuple[int, int]:
    """Merge mutually nearest clusters, and list in `seekers` those that lost their neighbour.

    Returns both counts. A merged cluster is never nearer than the nearer of its parts, so the
    other clusters keep their nearest neighbours. O(points).
    """
    places, sizes, variances, n_merged = centroids.points, forest.sizes, forest.variances, 0
    for gone in range(len(sizes)):
        kept = nearest[gone]
        if kept >= 0 and nearest[kept] == gone and forest.rows[gone] < forest.rows[kept]:
            share = sizes[gone] / (sizes[gone] + sizes[kept])
            between = share * _squared_distance(places, gone, kept)
            variances[kept] = (1 - share) * (variances[kept] + between) + share * variances[gone]
            for axis in range(places.shape[1]):
                places[kept, axis] += share * (places[gone, axis] - places[kept, axis])
                places[gone, axis] = np.inf
            _widen_boxes(centroids, kept)
            join(forest, gone, kept, least[gone], least[gone])
            nearest[gone] = nearest[kept] = -1
            n_merged += 1

    # With no pair, a tie was broken differently in different rounds: all must look again.
    n_seekers = 0
    for cluster in range(len(sizes)):
        neighbour = nearest[cluster]
        if sizes[cluster] and (neighbour < 0 or nearest[neighbour] < 0 or n_merged == 0):
            seekers[n_seekers] = cluster
            n_seekers += 1
    return n_merged, n_seekers
