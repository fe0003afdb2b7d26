"""Merging equal rows of a table, in an order that does not depend on the one they came in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Distinct(NamedTuple):
    """`points[row_of]` is the original table, in which each point came `weights` times."""

    points: NDArray[np.float64]
    weights: NDArray[np.float64]
    row_of: NDArray[np.int64]


def distinct_rows(table: NDArray[np.float64]) -> Distinct:
    """Sort along one skew direction, which is many times faster than `np.unique` over rows."""
    keys = np.zeros(len(table))
    for axis, column in enumerate(table.T):
        keys += column * np.exp(-(axis + 1) / np.pi)
    order = keys.argsort()
    ordered = table.take(order, axis=0)
    is_first = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    row_of = np.empty(len(table), np.int64)
    row_of[order] = is_first.cumsum() - 1
    points = ordered if is_first.all() else ordered[is_first]
    return Distinct(points, np.bincount(row_of).astype(np.float64), row_of)
