"""Gauss sums pair by pair: over all pairs for few points, over the near ones for many."""

from typing import Any, NamedTuple

import numpy as np

from fastbta.display import counted
from fastbta.grouping.kdtree import build_tree, tree_in_order
from fastbta.kernels.density.pairs import (
    BELOW_ROUNDING,
    add_near_pairs,
    sum_all_pairs,
    sum_each_pair_once,
)
from fastbta.kernels.simd.lanes import LANES
from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.notices import Notice, Severity, warn
from fastbta.runtime.costs import DENSITY_LONG_WAIT_SECONDS, GAUSSIAN_PER_PAIR_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

SAMPLED_GROUPS = 32


def announce_long_wait(nanoseconds: float, threads: int) -> None:
    """Warn of a long wait before it starts, since no progress bar may be showing."""
    seconds = nanoseconds / threads / 1e9
    if seconds > DENSITY_LONG_WAIT_SECONDS:
        wait = counted(round(seconds / 60), "minute")
        text = f"the density may take about {wait}. It is far faster on fewer axes, as with "
        warn(Notice("long density", text, {"components": 3}, " or 2.", severity=Severity.ADVICE))


def sum_few(points: Array) -> Array:
    """Sum over every pair in one kernel call, since overhead dominates for few points."""
    n_points, n_axes = points.shape
    sums = np.empty(n_points)
    sum_each_pair_once(points, sums, np.empty((n_axes + 1 + 2 * n_points, LANES)))
    return sums


def sum_all(points: Array, weights: Array, threads: int) -> Array:
    """Sum over every pair, with a weight for each point."""
    n_points, n_axes = points.shape
    sums = np.empty(n_points)
    run_chunks(
        sum_all_pairs,
        (points, weights, BELOW_ROUNDING, sums),
        Workload("Density", n_points, GAUSSIAN_PER_PAIR_NS * n_points**2),
        threads,
        lambda: _scratch(n_axes),
    )
    return sums


class NearPairs(NamedTuple):
    """Sums over the pairs whose squared distance is under `cutoff`.

    An empty array of `weights` means that every point has weight 1.
    """

    points: Array
    weights: Array
    cutoff: float
    threads: int

    def add_among(self, rows: Array, sums: Array) -> Tree:
        """Add the pairs within `rows`, and return the tree built over them."""
        tree = build_tree(self.points, rows, self.threads)
        self._add(tree.rows, tree, sums)
        return tree

    def add_between(self, tree: Tree, rows: Array, sums: Array) -> None:
        """Add the pairs that join a point in `tree` to one of `rows`.

        `rows` should be ordered so that points near each other are listed together.
        """
        other = tree_in_order(self.points, rows, self.threads)
        self._add(tree.rows, other, sums)
        self._add(other.rows, tree, sums)

    def _add(self, targets: Array, tree: Tree, sums: Array) -> None:
        n_axes = self.points.shape[1]
        weights = self.weights[tree.rows] if len(self.weights) else np.ones(len(tree.rows))
        arguments = (self.points, targets, tree, weights, self.cutoff)
        work = self._workload(arguments, -(-len(targets) // LANES), len(weights))
        announce_long_wait(work.nanoseconds, self.threads)
        run_chunks(add_near_pairs, (*arguments, sums), work, self.threads, lambda: _scratch(n_axes))

    def _workload(self, arguments: tuple[Any, ...], n_groups: int, n_sources: int) -> Workload:
        """Estimate the cost: by an upper bound if it is small, or else by a sample of targets."""
        most_ns = GAUSSIAN_PER_PAIR_NS * LANES * n_groups * n_sources
        if n_groups < 64 * SAMPLED_GROUPS and most_ns < DENSITY_LONG_WAIT_SECONDS * 1e9:
            return Workload("Density", n_groups, most_ns)
        sampled = np.linspace(0, n_groups - 1, SAMPLED_GROUPS).astype(np.int64)
        discarded = (np.zeros(len(self.points)), *_scratch(self.points.shape[1]))
        leaves = [add_near_pairs(*arguments, *discarded, i, i + 1) for i in sampled.tolist()]
        costs = (
            GAUSSIAN_PER_PAIR_NS
            * LANES
            * LEAF
            * (1 + np.interp(np.arange(n_groups), sampled, leaves))
        )
        return Workload("Density", n_groups, costs.sum(), np.append(0, np.cumsum(costs)))


def _scratch(n_axes: int) -> tuple[Array]:
    return (np.empty((n_axes, LANES)),)
