"""Gauss sums, `Σ_j exp(-|x_i - x_j|² / 2)` at every point, each to 5e-10 of its own value.

A sum is at least 1, the point's own term. So a pair may err by a small share of its term, or by a
small share of `1 / n`: docs/density.md adds up the errors.
"""

import math

import numpy as np

from fastbta.density.blocks import MOST_AXES, Plan, plan_grid
from fastbta.density.boxes import sort_into_boxes
from fastbta.density.chebyshev import chebyshev_series
from fastbta.density.grid import sum_through_grid
from fastbta.density.pairs import NearPairs, announce_long_wait, sum_all, sum_few
from fastbta.grouping.distinct import merge_duplicates
from fastbta.immutable import read_only
from fastbta.kernels.density.fringe import mark_fringe
from fastbta.kernels.density.grid import Cloud
from fastbta.kernels.spatial.kdtree import Tree
from fastbta.runtime.costs import (
    DENSITY_MOST_POINTS_ALL_PAIRS,
    DENSITY_MOST_POINTS_UNMERGED,
    FRINGE_SHARE_OF_GRID_TIME,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

CUTOFF_ERROR = 5e-11

_ALL_ONES = np.empty(0)  # no weights stand for ones, which spares an array and its cache misses


def gauss_sums(points: Array, threads: int) -> Array:
    """The sums for a C-ordered (n, d) float64 array, with n and d at least 1."""
    if len(points) <= DENSITY_MOST_POINTS_UNMERGED:
        return sum_few(read_only(points))
    merged = merge_duplicates(points)
    if merged is None:
        return _sum_weighted(read_only(points), _ALL_ONES, len(points), threads)
    counts = np.bincount(merged.numbers).astype(np.float64)
    return _sum_weighted(read_only(merged.distinct), counts, len(points), threads)[merged.numbers]


def _sum_weighted(points: Array, weights: Array, total_weight: int, threads: int) -> Array:
    """Pairs of crowded points go through the grid, and all other pairs are summed directly."""
    n_points, n_axes = points.shape
    if n_points <= DENSITY_MOST_POINTS_ALL_PAIRS:
        return sum_all(points, weights if len(weights) else np.ones(n_points), threads)

    sums = np.zeros(n_points)
    near = NearPairs(points, weights, 2 * math.log(total_weight / CUTOFF_ERROR), threads)
    if n_axes <= MOST_AXES:
        if n_axes == 1:  # the grid's matrix products need two axes
            near = near._replace(points=read_only(np.column_stack([points, np.zeros(n_points)])))
        if _sum_with_grid(near, total_weight, sums):
            return sums
    near.add_among(np.arange(n_points), sums)
    return sums


def _sum_with_grid(near: NearPairs, total_weight: int, sums: Array) -> bool:
    """Fill `sums`, unless no block is crowded enough for the grid. Returns whether one is."""
    series = chebyshev_series(near.points.shape[1], total_weight)
    lattice = sort_into_boxes(near.points, near.threads)
    plan = plan_grid(lattice, series)
    if not len(plan.pieces):
        return False
    announce_long_wait(plan.costs.sum(), near.threads)
    cloud = Cloud(near.points, near.weights, lattice.rows, lattice.keys)
    sum_through_grid(cloud, series, plan, sums, near.threads)

    between_pieces = np.concatenate([[0], plan.pieces.ravel(), [len(sums)]]).reshape(-1, 2)
    loose = [cloud.rows[start:stop] for start, stop in between_pieces.tolist() if start < stop]
    if loose:
        loose_tree = near.add_among(np.concatenate(loose), sums)
        fringe = _fringe(cloud, plan, loose_tree, near)
        if len(fringe):
            near.add_between(loose_tree, fringe, sums)
    return True


def _fringe(cloud: Cloud, plan: Plan, loose_tree: Tree, near: NearPairs) -> Array:
    """The rows on the grid that may have a pair with a point off it."""
    marks = np.zeros(len(cloud.rows), np.bool_)
    run_chunks(
        mark_fringe,
        (cloud, plan.pieces, loose_tree, near.cutoff, marks),
        Workload("Density", len(plan.pieces), FRINGE_SHARE_OF_GRID_TIME * plan.costs.sum()),
        near.threads,
        lambda: (np.empty(cloud.points.shape[1]),),
    )
    return cloud.rows[marks]
