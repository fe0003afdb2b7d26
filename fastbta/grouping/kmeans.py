"""Seeded k-means++, for grouping singular nodes and for the all-nodes fingerprint.

Equal points are first merged into one with a weight, so the order of the points does not matter.
With very many points, the restarts run on a sample, and the best is then refined on all of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.cells import Points, nearest
from fastbta.grouping.distinct import Distinct, distinct_rows
from fastbta.immutable import read_only
from fastbta.kernels.simd.lanes import LANES
from fastbta.kernels.spatial.kmeans import add_to_clusters, draw_centres
from fastbta.runtime import progress
from fastbta.runtime.costs import DISTANCE_PER_COORDINATE_NS
from fastbta.runtime.threads import Workload, run_chunks

MOST_ROUNDS = 300
SAMPLE_SIZE = 20_000
SAMPLE_PER_CLUSTER = 100
SETTLED_GAIN = 1e-3


class LloydOptions(NamedTuple):
    least_gain: float  # the share of the cost that a round must save for another to follow
    threads: int


class Run(NamedTuple):
    cost: float  # the summed squared distances
    centres: Points
    clusters: NDArray[np.int64]


def kmeans(points: Points, k: int, seed: int, restarts: int = 10) -> NDArray[np.int64]:
    """Each point's cluster in the best of `restarts` runs; fewer than `k` if points coincide."""
    distinct = distinct_rows(points)
    run = _best_run(
        distinct.points, distinct.weights, k, seed, restarts, LloydOptions(0.0, threads=1)
    )
    return np.unique(run.clusters, return_inverse=True)[1][distinct.inverse]


def kmeans_centres(distinct: Distinct, k: int, seed: int, threads: int) -> Points:
    """Return the centres of one run, which stops once a round lowers the cost by under 0.1%."""
    points, weights, _ = distinct
    return _best_run(points, weights, k, seed, 1, LloydOptions(SETTLED_GAIN, threads)).centres


def _best_run(
    points: Points, weights: Points, k: int, seed: int, restarts: int, options: LloydOptions
) -> Run:
    random = np.random.default_rng(seed)
    size = max(SAMPLE_SIZE, SAMPLE_PER_CLUSTER * k)
    is_sampled = len(points) > 2 * size
    sample = _coreset(points, weights, size, random) if is_sampled else (points, weights)
    best = None
    with progress.task("Clustering", restarts + is_sampled) as advance, progress.reporting_to(None):
        for _ in range(restarts):
            run = _lloyd(*sample, _kmeans_plus_plus(*sample, k, random), options)
            best = run if best is None or run.cost < best.cost * (1 - 1e-9) else best
            advance(1)
        assert best is not None
        if is_sampled:
            return _lloyd(points, weights, best.centres, options)
    return best


def _coreset(
    points: Points, weights: Points, size: int, random: np.random.Generator
) -> tuple[Points, Points]:
    """Sample a lightweight coreset (Bachem, Lucic and Krause), which favours far points."""
    mean = np.einsum("i,ij->j", weights, points) / weights.sum()
    costs = weights * nearest(points, mean[None, :])[1]
    expected = size / 2 * (weights / weights.sum() + costs / costs.sum())
    chances = np.minimum(expected, 1)
    is_taken = random.random(len(points)) < chances
    return points[is_taken], weights[is_taken] / chances[is_taken]


def _kmeans_plus_plus(
    points: Points, weights: Points, k: int, random: np.random.Generator
) -> Points:
    """Choose the starting centres. There are fewer than `k` if every point is already one."""
    n_points, n_axes = points.shape
    k, width = min(k, n_points), n_points + -n_points % LANES
    axes, state, chosen = np.zeros((n_axes, width)), np.full((2, width), np.inf), np.full(k, -1)
    axes[:, :n_points], state[1, :n_points] = points.T, weights.cumsum()
    work = Workload("Clustering", k, DISTANCE_PER_COORDINATE_NS * points.size * k)
    run_chunks(draw_centres, (axes, weights, 1 - random.random(k), state, chosen), work, threads=1)
    return points[chosen[chosen >= 0]]


def _lloyd(points: Points, weights: Points, centres: Points, options: LloydOptions) -> Run:
    """Run Lloyd's iteration. A cluster that becomes empty restarts at the farthest point."""
    clusters, squared = nearest(points, centres, options.threads)
    cost = float((weights * squared).sum())
    for _ in range(MOST_ROUNDS):
        sums, sizes = np.zeros(centres.shape), np.zeros(len(centres))
        add_to_clusters(read_only(points), weights, clusters, sums, sizes)
        centres = sums / np.where(sizes > 0, sizes, 1)[:, None]
        centres[sizes == 0] = points[squared.argmax()]
        before, (clusters, squared) = clusters, nearest(points, centres, options.threads)
        cost_before, cost = cost, float((weights * squared).sum())
        if np.array_equal(before, clusters) or abs(cost_before - cost) < options.least_gain * cost:
            break
    return Run(cost, centres, clusters)
