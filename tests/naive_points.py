"""Slow, obvious versions of the density and the overlap grouping. They share no code with them."""

import numpy as np
from scipy.sparse.csgraph import connected_components


def gauss_sums(points, rows=None):
    """The sums at the given rows, or at all."""
    columns = np.ascontiguousarray(points.T)
    sums = []
    for point in points if rows is None else points[rows]:
        with np.errstate(over="ignore"):
            squared = ((columns - point[:, None]) ** 2).sum(axis=0)
        sums.append(np.exp(-0.5 * squared[squared < 200]).sum())
    return np.array(sums)


def parzen_density(points, bandwidth=1.0, symmetric=False):
    varying = points[:, np.ptp(points, axis=0) > 0]
    widths = np.sqrt(varying.var(axis=0).mean()) if symmetric else varying.std(axis=0)
    sums = gauss_sums(varying / (bandwidth * widths))
    return sums / sums.sum()


def overlap_components(z):
    squared = np.zeros((len(z), len(z)))
    for column in z.T:
        squared += (column[:, None] - column) ** 2
    return connected_components(squared < 1, directed=False)[1]


def assert_same_partition(numbers, expected):
    n_parts = len(set(expected.tolist()))
    assert len(set(numbers.tolist())) == n_parts
    assert set(numbers.tolist()) <= set(range(len(numbers)))
    assert len(set(zip(numbers.tolist(), expected.tolist(), strict=True))) == n_parts
