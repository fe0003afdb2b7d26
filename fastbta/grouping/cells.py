"""Step 7: the Voronoi cell that each node falls in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.scaling import Scaling
from fastbta.grouping.kdtree import build_tree
from fastbta.kernels.spatial.kdtree import Tree
from fastbta.kernels.spatial.nearest import DEEPEST, any_within, nearest_sites, new_lanes
from fastbta.runtime.costs import (
    CELL_PER_POINT_NS,
    CELL_WITH_TREE_PER_POINT_NS,
    CELLS_MOST_DISTANCES_IN_NUMPY,
    CELLS_MOST_SEED_DISTANCES,
    CELLS_MOST_SEEDS_SCANNED,
    DISTANCE_PER_COORDINATE_NS,
)
from fastbta.runtime.threads import Workload, run_chunks

TIE_SD = 1e-9  # means of equal rows differ by rounding, which must not settle a tie

Points = NDArray[np.float64]


class Cells(NamedTuple):
    """Region centres and NO seeds, both in the standard deviations of `scaling`."""

    scaling: Scaling
    centres: Points
    no_seeds: Points

    def locate(self, values: Points, threads: int) -> NDArray[np.int64]:
        """Each row's region, or `len(centres)` for NO. Rows are standardised a few at a time."""
        if len(self.centres) == 0:
            return np.zeros(len(values), np.int64)
        # A tie between centres must not depend on their numbers, which change after counting.
        order = np.lexsort(self.centres.T)
        centres, n_seeds = self.centres.take(order, axis=0), len(self.no_seeds)
        if len(values) * (len(centres) + n_seeds) <= CELLS_MOST_DISTANCES_IN_NUMPY:
            rows = self.scaling.standardise(values)
            squared = squared_distances(np.concatenate([centres, self.no_seeds]), rows)
            to_centres, to_seeds = squared[: len(centres)], squared[len(centres) :]
            is_no = to_seeds.min(axis=0, initial=np.inf) <= _reach(to_centres.min(axis=0))
            return np.where(is_no, len(centres), order[to_centres.argmin(axis=0)])

        cells, tree = np.empty(len(values), np.int64), None
        if n_seeds > CELLS_MOST_SEEDS_SCANNED and n_seeds * len(values) > CELLS_MOST_SEED_DISTANCES:
            tree = build_tree(self.no_seeds, np.arange(n_seeds), threads)

        def locate_range(start: int, stop: int) -> None:
            rows = self.scaling.standardise(values[start:stop])
            closest, squared = nearest(rows, centres)
            is_no = _is_reached(rows, _reach(squared), self.no_seeds, tree)
            cells[start:stop] = np.where(is_no, len(centres), order[closest])

        scanned = (
            DISTANCE_PER_COORDINATE_NS * values.shape[1] * (len(centres) + (0 if tree else n_seeds))
        )
        nanoseconds = len(values) * (
            scanned + (CELL_WITH_TREE_PER_POINT_NS if tree else CELL_PER_POINT_NS)
        )
        run_chunks(locate_range, (), Workload("Placing nodes", len(values), nanoseconds), threads)
        return cells


def nearest(points: Points, sites: Points, threads: int = 1) -> tuple[NDArray[np.int64], Points]:
    """Each point's nearest site and the squared distance to it, which is infinite with no sites."""
    closest, squared = np.empty(len(points), np.int64), np.empty(len(points))
    arguments = points, sites, closest, squared
    if threads == 1:
        nearest_sites(*arguments, new_lanes(points.shape[1]), 0, len(points))
    else:
        work = Workload(
            "Clustering", len(points), DISTANCE_PER_COORDINATE_NS * points.size * len(sites)
        )
        run_chunks(nearest_sites, arguments, work, threads, lambda: (new_lanes(points.shape[1]),))
    return closest, squared


def squared_distances(sites: Points, points: Points) -> Points:
    """The (sites, points) matrix for a few of each, summed in the kernels' order."""
    gaps = np.subtract(points.T[:, None, :], sites.T[:, :, None], order="C")
    return np.add.reduce(gaps * gaps)


def _reach(squared: Points) -> Points:
    """Up to which squared distance a NO seed wins against a centre at this one."""
    return np.square(np.sqrt(squared) + TIE_SD)


def _is_reached(
    rows: Points, limits: Points, seeds: Points, tree: Tree | None
) -> NDArray[np.bool_]:
    if tree is None:
        return nearest(rows, seeds)[1] <= limits
    found = np.empty(len(rows), np.bool_)
    any_within(tree, rows, limits, found, np.empty(DEEPEST, np.int64))
    return found
