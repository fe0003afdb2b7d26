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
    is_first = np.append(True, np.diff(keys[order]) != 0)
    tied = np.flatnonzero(~is_first)
    rows, rows_before = order[tied], order[tied - 1]
    for column in table.T:
        is_first[tied[column[rows] != column[rows_before]]] = True
    row_of = np.empty(len(table), np.int64)
    row_of[order] = is_first.cumsum() - 1
    points = table.take(order[is_first], axis=0)
    return Distinct(points, np.bincount(row_of).astype(np.float64), row_of)
