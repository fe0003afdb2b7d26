"""Nearest centres, and the Voronoi cell that each point falls in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.kdtree import build_tree
from fastbta.grouping.standardisation import Standardisation
from fastbta.kernels.spatial.kdtree import Tree
from fastbta.kernels.spatial.nearest import STACK_DEPTH, any_within, nearest_centres, new_scratch
from fastbta.runtime.costs import (
    CELL_PER_POINT_NS,
    CELLS_MOST_DISTANCES_IN_NUMPY,
    CELLS_MOST_SEED_DISTANCES,
    CELLS_MOST_SEEDS_SCANNED,
    DISTANCE_PER_COORDINATE_NS,
)
from fastbta.runtime.threads import Workload, run_chunks

TIE_SD = 1e-9  # means of equal rows differ by rounding, which must not settle a tie

Points = NDArray[np.float64]


class Cells(NamedTuple):
    """Region centres and NO seeds, both in the standard deviations of `standardisation`."""

    standardisation: Standardisation
    centres: Points
    no_seeds: Points

    def locate(self, values: Points, threads: int) -> NDArray[np.int64]:
        """Return each row's region, or `len(centres)` if a NO seed is at least as near.

        The rows are standardised a chunk at a time, so that they are never all copied.
        """
        if len(self.centres) == 0:
            return np.zeros(len(values), np.int64)
        # A tie between centres must not depend on their numbers, which change after counting.
        order = np.lexsort(self.centres.T)
        centres, n_seeds = self.centres.take(order, axis=0), len(self.no_seeds)
        if len(values) * (len(centres) + n_seeds) <= CELLS_MOST_DISTANCES_IN_NUMPY:
            points = self.standardisation.standardise(values)
            squared = squared_distances(np.concatenate([centres, self.no_seeds]), points)
            to_centres, to_seeds = squared[: len(centres)], squared[len(centres) :]
            is_no = to_seeds.min(axis=0, initial=np.inf) <= _seed_limit(to_centres.min(axis=0))
            return np.where(is_no, len(centres), order[to_centres.argmin(axis=0)])

        cells, tree = np.empty(len(values), np.int64), None
        if n_seeds > CELLS_MOST_SEEDS_SCANNED and n_seeds * len(values) > CELLS_MOST_SEED_DISTANCES:
            tree = build_tree(self.no_seeds, np.arange(n_seeds), threads)

        def locate_range(start: int, stop: int) -> None:
            points = self.standardisation.standardise(values[start:stop])
            closest, squared = nearest(points, centres)
            is_no = _has_seed_within(points, _seed_limit(squared), self.no_seeds, tree)
            cells[start:stop] = np.where(is_no, len(centres), order[closest])

        n_scanned = len(centres) + (CELLS_MOST_SEEDS_SCANNED if tree else n_seeds)
        point_ns = DISTANCE_PER_COORDINATE_NS * values.shape[1] * n_scanned + CELL_PER_POINT_NS
        work = Workload("Placing nodes", len(values), len(values) * point_ns)
        run_chunks(locate_range, (), work, threads)
        return cells


def nearest(points: Points, centres: Points, threads: int = 1) -> tuple[NDArray[np.int64], Points]:
    """Return each point's nearest centre and its squared distance, infinite if there is none."""
    n_points, n_axes = points.shape
    closest, squared = np.empty(n_points, np.int64), np.empty(n_points)
    arguments = points, centres, closest, squared
    if threads == 1:
        nearest_centres(*arguments, new_scratch(n_axes), 0, n_points)
    else:
        nanoseconds = DISTANCE_PER_COORDINATE_NS * points.size * len(centres)
        work = Workload("Clustering", n_points, nanoseconds)
        run_chunks(nearest_centres, arguments, work, threads, lambda: (new_scratch(n_axes),))
    return closest, squared


def squared_distances(centres: Points, points: Points) -> Points:
    """Return the (centres, points) matrix for a few of each, with the same bits as the kernels."""
    gaps = np.subtract(points.T[:, None, :], centres.T[:, :, None], order="C")
    return np.add.reduce(gaps * gaps)


def _seed_limit(squared: Points) -> Points:
    """Return the squared distance up to which a NO seed wins against a centre at `squared`."""
    return np.square(np.sqrt(squared) + TIE_SD)


def _has_seed_within(
    points: Points, limits: Points, seeds: Points, tree: Tree | None
) -> NDArray[np.bool_]:
    if tree is None:
        return nearest(points, seeds)[1] <= limits
    found = np.empty(len(points), np.bool_)
    any_within(tree, points, limits, found, np.empty(STACK_DEPTH, np.int64))
    return found
