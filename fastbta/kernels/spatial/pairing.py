"""Average linkage without a matrix: rounds in which mutually nearest clusters merge.

No mean distance between two clusters is below the distance between their centroids. A k-d tree of
the centroids, kept up to date, therefore rules out all but a few rivals. Memory: O(points).
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.kernels.spatial.nearest import squared_to_box
from fastbta.runtime.jit import Array, lean_helper, lean_kernel


class Forest(NamedTuple):
    """Weighted points in the tree's order. A cluster is named by its highest row."""

    points: Array
    weights: Array
    rows: Array
    following: Array  # the next member of the same cluster, or -1
    last: Array  # the last member of each cluster
    sizes: Array  # the summed weights of each cluster; 0 once it is merged
    into: Array  # the cluster that each one was merged into
    heights: Array  # the mean distance at which it was merged


@lean_helper
def _squared_distance(points: Array, one: int, another: int) -> float:
    total = 0.0
    for axis in range(points.shape[1]):
        gap = points[one, axis] - points[another, axis]
        total += gap * gap
    return total


@lean_helper
def _mean_distance(forest: Forest, one: int, another: int) -> float:
    """Return the mean distance of two clusters, with the same bits in either order."""
    total, member = 0.0, min(one, another)
    while member >= 0:
        other = max(one, another)
        while other >= 0:
            distance = np.sqrt(_squared_distance(forest.points, member, other))
            total += forest.weights[member] * forest.weights[other] * distance
            other = forest.following[other]
        member = forest.following[member]
    return float(total / (forest.sizes[one] * forest.sizes[another]))


@lean_kernel
def find_nearest(
    forest: Forest,
    centroids: Tree,
    seekers: Array,
    nearest: Array,
    least: Array,
    stack: Array,
    start: int,
    stop: int,
) -> None:
    """Fill in each seeker's nearest cluster, the first among equals, and its mean distance."""
    places, bounds = centroids.points, centroids.bounds
    first_leaf = len(bounds) // 2
    for seeker in seekers[start:stop]:
        best, distance, limit = -1, np.inf, np.inf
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
                    if _squared_distance(places, seeker, other) < limit and other != seeker:
                        rival = _mean_distance(forest, seeker, other)
                        if rival < distance or (rival == distance and other < best):
                            best, distance = other, rival
                            reach = distance * (1 + 1e-9) + 1e-12  # centroids are rounded
                            limit = reach * reach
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
    places, sizes, n_merged = centroids.points, forest.sizes, 0
    for gone in range(len(sizes)):
        kept = nearest[gone]
        if kept >= 0 and nearest[kept] == gone and forest.rows[gone] < forest.rows[kept]:
            share = sizes[gone] / (sizes[gone] + sizes[kept])
            for axis in range(places.shape[1]):
                places[kept, axis] += share * (places[gone, axis] - places[kept, axis])
                places[gone, axis] = np.inf
            _widen_boxes(centroids, kept)
            forest.following[forest.last[kept]], forest.last[kept] = gone, forest.last[gone]
            forest.into[gone], forest.heights[gone] = kept, least[gone]
            sizes[gone], sizes[kept] = 0.0, sizes[gone] + sizes[kept]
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
