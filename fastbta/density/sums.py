"""Gauss sums, `Σ_j exp(-|x_i - x_j|² / 2)` at every point, and the choice of a route to them.

Each sum is within 5e-10 of its own value. A sum is at least 1, which is the point's own term, so
each pair may err by a small share of its term or of `1 / n`. docs/density.md adds up the errors.
"""

import math

import numpy as np

from fastbta.density.blocks import MOST_AXES, GridWork, choose_grid_work
from fastbta.density.boxes import sort_into_boxes
from fastbta.density.chebyshev import chebyshev_expansion
from fastbta.density.grid import sum_through_grid
from fastbta.density.pairs import NearPairs, announce_long_wait, sum_all, sum_few
from fastbta.grouping.distinct import NO_WEIGHTS, Merged, merge_duplicates
from fastbta.immutable import read_only
from fastbta.kernels.density.fringe import find_fringe
from fastbta.kernels.density.grid import SortedPoints
from fastbta.kernels.spatial.kdtree import Tree
from fastbta.kernels.spatial.points import to_shares
from fastbta.runtime.costs import (
    DENSITY_MOST_POINTS_ALL_PAIRS,
    DENSITY_MOST_POINTS_UNMERGED,
    FRINGE_SHARE_OF_GRID_TIME,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

CUTOFF_ERROR = 5e-11


def merged_for_density(points: Array, n_axes: int, threads: int) -> Merged:
    """Merge equal rows of a C-ordered float64 array, if that pays for a density in `n_axes`."""
    is_few = len(points) <= DENSITY_MOST_POINTS_UNMERGED
    return Merged(points) if is_few else merge_duplicates(points, n_axes, threads)


def as_shares(sums: Array, weights: Array = NO_WEIGHTS) -> Array:
    """Turn the sums into the density, which adds up to 1 over all the points' copies, in place."""
    to_shares(sums, weights)
    return sums


def gauss_sums(points: Array, threads: int) -> Array:
    """Return the sums for a C-ordered (n, d) float64 array, with n at least 1."""
    merged = merged_for_density(points, points.shape[1], threads)
    return merged.spread(sum_merged(merged, threads))


def sum_merged(merged: Merged, threads: int) -> Array:
    """Return the sum at each of `merged.points`."""
    points, weights, inverse = merged
    n_points = merged.n_originals
    if not points.size:
        return np.full(len(points), float(n_points))
    if inverse is None and len(points) <= DENSITY_MOST_POINTS_UNMERGED:
        return sum_few(points)
    return _sum_weighted(read_only(points), weights, n_points, threads)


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
    """Fill `sums` and return True, or return False if no block is crowded enough for the grid."""
    expansion = chebyshev_expansion(near.points.shape[1], total_weight)
    boxes = sort_into_boxes(near.points, near.threads)
    work = choose_grid_work(boxes, expansion)
    if not len(work.pieces):
        return False
    announce_long_wait(work.costs.sum(), near.threads)
    ordered = SortedPoints(near.points, near.weights, boxes.rows, boxes.keys)
    sum_through_grid(ordered, expansion, work, sums, near.threads)

    between_pieces = np.concatenate([[0], work.pieces.ravel(), [len(sums)]]).reshape(-1, 2)
    loose = [ordered.rows[start:stop] for start, stop in between_pieces.tolist() if start < stop]
    if loose:
        loose_tree = near.add_among(np.concatenate(loose), sums)
        fringe = _fringe(ordered, work, loose_tree, near)
        if len(fringe):
            near.add_between(loose_tree, fringe, sums)
    return True


def _fringe(ordered: SortedPoints, work: GridWork, loose_tree: Tree, near: NearPairs) -> Array:
    """Return the rows on the grid that may lie within the cutoff of a point off it."""
    is_fringe = np.zeros(len(ordered.rows), np.bool_)
    run_chunks(
        find_fringe,
        (ordered, work.pieces, loose_tree, near.cutoff, is_fringe),
        Workload("Density", len(work.pieces), FRINGE_SHARE_OF_GRID_TIME * work.costs.sum()),
        near.threads,
        lambda: (np.empty(ordered.points.shape[1]),),
    )
    return ordered.rows[is_fringe]
