"""Seeded k-means++, for grouping singular nodes and for the all-nodes fingerprint."""

import numpy as np
from numpy.typing import NDArray

MOST_ROUNDS = 300

Points = NDArray[np.float64]


def kmeans(points: Points, k: int, seed: int, restarts: int = 10) -> NDArray[np.int64]:
    """Each point's cluster in the best of `restarts` runs; fewer than `k` if points coincide."""
    random = np.random.default_rng(seed)
    runs = (_settle(points, _spread_centres(points, k, random)) for _ in range(restarts))
    _, clusters = min(runs, key=lambda run: run[0])
    return clusters


def _spread_centres(points: Points, k: int, random: np.random.Generator) -> Points:
    """SciPy's own k-means++ start fails when there are fewer than `k` distinct points."""
    centres = [points[random.integers(len(points))]]
    squared = np.square(points - centres[0]).sum(axis=1)
    while len(centres) < k and squared.any():
        centres.append(points[random.choice(len(points), p=squared / squared.sum())])
        squared = np.minimum(squared, np.square(points - centres[-1]).sum(axis=1))
    return np.array(centres)


def _settle(points: Points, centres: Points) -> tuple[float, NDArray[np.int64]]:
    """Lloyd's iteration until no point moves; gives the summed squares and the clusters."""
    from scipy.cluster.vq import vq

    clusters = np.full(len(points), -1)
    for _ in range(MOST_ROUNDS):
        nearest, distances = vq(points, centres, check_finite=False)
        if np.array_equal(nearest, clusters):
            break
        clusters = nearest.astype(np.int64)
        sizes = np.bincount(clusters, minlength=len(centres))
        sums = np.column_stack([np.bincount(clusters, axis, len(centres)) for axis in points.T])
        centres = sums / np.maximum(sizes, 1)[:, None]
        centres[sizes == 0] = points[distances.argmax()]
    return float(np.square(distances).sum()), clusters
