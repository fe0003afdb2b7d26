"""Gauss sums pair by pair: over all pairs for few points, over the near ones for many."""

import math
from typing import NamedTuple

import numpy as np

from fastbta.kernels.density.pairs import GROUP, add_near_pairs, sum_all_pairs
from fastbta.kernels.jit import Array
from fastbta.kernels.kdtree import Tree
from fastbta.parallel import Workload, run_chunks
from fastbta.workflow.kdtree import build_tree

PAIR_NS = 0.8


def sum_all(points: Array, weights: Array, cutoff: float, threads: int) -> Array:
    """The weighted sums over every pair closer than the squared distance `cutoff`."""
    n_points, n_axes = points.shape
    sums = np.empty(n_points)
    run_chunks(
        sum_all_pairs,
        (points, weights, cutoff, sums),
        Workload("Density", n_points, PAIR_NS * n_points**2),
        threads,
        lambda: (np.zeros((n_axes + 1, GROUP)),),
    )
    return sums


class NearPairs(NamedTuple):
    """Sums over the pairs closer than the squared distance `cutoff`. No weights stand for ones."""

    points: Array
    weights: Array
    cutoff: float
    threads: int

    def add_among(self, rows: Array, sums: Array) -> Tree:
        """Add the pairs within `rows`, and return the tree built over them."""
        tree = build_tree(self.points, rows, self.threads)
        self._add(tree.rows, tree, self.cutoff, sums)
        return tree

    def add_between(self, tree: Tree, rows: Array, sums: Array) -> None:
        """Add the pairs of a point in `tree` and one of `rows`, to the sums of both."""
        other = build_tree(self.points, rows, self.threads)
        self._add(tree.rows, other, self.cutoff, sums)
        self._add(other.rows, tree, self.cutoff, sums)

    def are_in_reach(self, rows: Array, tree: Tree, margin: float) -> Array:
        """Whether a point within `margin` of each of `rows` could have a pair in `tree`."""
        sums = np.zeros(len(self.points))
        self._add(rows.astype(np.int64), tree, (math.sqrt(self.cutoff) + margin) ** 2, sums)
        return sums[rows] > 0

    def _add(self, targets: Array, tree: Tree, cutoff: float, sums: Array) -> None:
        n_axes = self.points.shape[1]
        weights = self.weights[tree.rows] if len(self.weights) else np.ones(len(tree.rows))
        n_groups = -(-len(targets) // GROUP)
        run_chunks(
            add_near_pairs,
            (self.points, targets, tree, weights, cutoff, sums),
            Workload("Density", n_groups, PAIR_NS * len(targets) * min(len(weights), 5000)),
            self.threads,
            lambda: (np.zeros((n_axes + 1, GROUP)), np.empty((2, n_axes))),
        )
