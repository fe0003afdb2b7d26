"""Gauss sums, `Σ_j exp(-|x_i - x_j|² / 2)` at every point, each to 5e-10 of its own value.

A sum is at least 1, the point's own term. So a pair may err by a small share of its term, or by a
small share of `1 / n`: docs/density.md adds up the errors.
"""

import math

import numpy as np

from fastbta.kernels.density.boxes import BOX_WIDTH
from fastbta.kernels.density.grid import Cloud
from fastbta.kernels.jit import Array, read_only
from fastbta.workflow.duplicates import merge_duplicates
from fastbta.workflow.gauss import direct
from fastbta.workflow.gauss.lattice import Lattice, sort_into_boxes
from fastbta.workflow.gauss.plan import MOST_AXES, Plan, plan_grid
from fastbta.workflow.gauss.series import chebyshev_series
from fastbta.workflow.gauss.transform import sum_through_grid

CUTOFF_ERROR = 5e-11
TOO_FEW_TO_MERGE = 256
TOO_FEW_TO_SORT = 2000


def gauss_sums(points: Array, threads: int) -> Array:
    """The sums for a C-ordered (n, d) float64 array, with n and d at least 1."""
    n_points = len(points)
    if n_points <= TOO_FEW_TO_MERGE:
        return direct.sum_all(read_only(points), np.ones(n_points), _cutoff(n_points), threads)
    merged = merge_duplicates(points)
    if merged is None:
        return _sum_weighted(read_only(points), np.empty(0), n_points, threads)
    distinct, numbers = merged
    counts = np.bincount(numbers).astype(np.float64)
    return _sum_weighted(read_only(distinct), counts, n_points, threads).take(numbers)


def _cutoff(total_weight: int) -> float:
    """The squared distance beyond which all the points together could not matter."""
    return 2 * math.log(total_weight / CUTOFF_ERROR)


def _sum_weighted(points: Array, weights: Array, total_weight: int, threads: int) -> Array:
    """Pairs of crowded points go through the grid, the rest directly. No weights stand for ones."""
    n_points, n_axes = points.shape
    cutoff = _cutoff(total_weight)
    if n_points <= TOO_FEW_TO_SORT:
        return direct.sum_all(
            points, weights if len(weights) else np.ones(n_points), cutoff, threads
        )

    sums = np.zeros(n_points)
    near = direct.NearPairs(points, weights, cutoff, threads)
    if n_axes > MOST_AXES:
        near.add_among(np.arange(n_points), sums)
        return sums
    if n_axes == 1:  # the grid's matrix products need two axes
        points, n_axes = read_only(np.column_stack([points, np.zeros(n_points)])), 2

    series = chebyshev_series(n_axes, total_weight)
    lattice = sort_into_boxes(points, threads)
    plan = plan_grid(lattice, series)
    if not len(plan.pieces):
        near.add_among(np.arange(n_points), sums)
        return sums
    sum_through_grid(
        Cloud(points, weights, lattice.rows, lattice.keys), series, plan, sums, threads
    )
    _add_loose_pairs(near, lattice, plan, sums)
    return sums


def _add_loose_pairs(near: direct.NearPairs, lattice: Lattice, plan: Plan, sums: Array) -> None:
    """Add the pairs of which at least one point is off the grid."""
    gaps = np.concatenate([[0], plan.pieces.ravel(), [len(sums)]]).reshape(-1, 2)
    loose = lattice.rows[_concatenated_ranges(gaps[:, 0], gaps[:, 1])]
    if not len(loose):
        return
    loose_tree = near.add_among(loose, sums)

    boxes = lattice.runs(0)
    gridded = np.flatnonzero(np.searchsorted(plan.pieces.ravel(), boxes[:-1], side="right") % 2)
    diagonal = BOX_WIDTH * math.sqrt(len(lattice.shape))
    met = gridded[near.are_in_reach(lattice.rows[boxes[gridded]], loose_tree, diagonal)]
    if len(met):
        fringe = lattice.rows[_concatenated_ranges(boxes[met], boxes[met + 1])]
        near.add_between(loose_tree, fringe, sums)


def _concatenated_ranges(starts: Array, stops: Array) -> Array:
    sizes = stops - starts
    return np.repeat(stops - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
