"""Standardising the columns of a feature table."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.moments import (
    CONSTANT_BELOW,
    DEVIATIONS,
    MEANS,
    column_moments,
    new_moments,
    standardise_runs,
)
from fastbta.kernels.spatial.points import rescale
from fastbta.runtime.costs import COLUMN_PASS_PER_COORDINATE_NS, STANDARDISING_MOST_ROWS_IN_NUMPY
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

PART_ROWS = 2**14  # read twice while in the cache. A fixed size gives any threads the same bits.


class Standardisation:
    """Each column's mean and population standard deviation, which is 0 if it is constant."""

    def __init__(self, means: NDArray[np.float64], deviations: NDArray[np.float64]) -> None:
        self.means, self.deviations = means, deviations

    @classmethod
    def from_summary(cls, summary: NDArray[np.float64], n_columns: int) -> Self:
        return cls(summary[MEANS, :n_columns], summary[DEVIATIONS, :n_columns])

    @cached_property
    def factors(self) -> NDArray[np.float64]:
        """What turns a difference into standard deviations; 0 for a constant column."""
        return _reciprocals(self.deviations)

    def standardise(self, rows: NDArray[np.float64], threads: int = 1) -> NDArray[np.float64]:
        """`rows` in standard deviations from the mean; constant columns give 0."""
        if len(rows) <= STANDARDISING_MOST_ROWS_IN_NUMPY:
            return (rows - self.means) * self.factors
        rows, scaled = read_only(np.ascontiguousarray(rows)), np.empty(rows.shape)
        arguments = rows, np.ones(rows.shape[1]), np.array(self.means), self.factors, scaled
        work = Workload("Standardising", len(rows), COLUMN_PASS_PER_COORDINATE_NS * rows.size)
        run_chunks(rescale, arguments, work, threads)
        return scaled


def moments_of(values: Array, threads: int) -> tuple[Array, Array]:
    """The summary and correlations of read-only, C-ordered rows, as `column_moments` gives them."""
    if len(values) <= PART_ROWS:
        summary, correlations, block = new_moments(*values.shape)
        column_moments(values, summary, correlations, block)
        return summary, correlations
    parts = [values[start : start + PART_ROWS] for start in range(0, len(values), PART_ROWS)]
    found: list[Any] = [None] * len(parts)

    def measure_parts(start: int, stop: int) -> None:
        found[start:stop] = [moments_of(part, 1) for part in parts[start:stop]]

    work = Workload("Standardising", len(parts), COLUMN_PASS_PER_COORDINATE_NS * values.size)
    run_chunks(measure_parts, (), work, threads)
    summaries, correlations = map(np.array, zip(*found, strict=True))
    return _pooled(summaries, correlations, np.array(list(map(len, parts))) / len(values))


def _pooled(summaries: Array, correlations: Array, shares: Array) -> tuple[Array, Array]:
    """The moments of all rows, from those of parts that hold these `shares` of them."""
    n_columns, shares = correlations.shape[1], shares[:, None]
    means, deviations = (summaries[:, row, :n_columns] for row in (MEANS, DEVIATIONS))
    mean = means[0] + (shares * (means - means[0])).sum(axis=0)
    magnitude = np.maximum(np.abs(means), deviations).max(axis=0)
    unit = np.where(magnitude > 0, magnitude, 1)  # so that no square overflows
    gaps, deviations = (means - mean) / unit, deviations / unit
    within = correlations * deviations[:, :, None] * deviations[:, None, :]
    covariances = (shares[:, None] * (within + gaps[:, :, None] * gaps[:, None, :])).sum(axis=0)
    relative = np.sqrt(covariances.diagonal())
    relative[relative <= CONSTANT_BELOW] = 0
    summary, inverse = summaries[0], _reciprocals(relative)
    summary[:, :n_columns] = mean, relative * unit, _reciprocals(relative * unit)
    return summary, covariances * np.outer(inverse, inverse)


def _reciprocals(deviations: Array) -> Array:
    return 1 / np.where(deviations > 0, deviations, np.inf)


def fit_standardisation(values: NDArray[np.float64], threads: int = 1) -> Standardisation:
    """The standardisation of the columns of `values`."""
    summary, _ = moments_of(read_only(np.ascontiguousarray(values)), threads)
    return Standardisation.from_summary(summary, values.shape[1])


def standardised_apart(values: Array, offsets: Array, threads: int) -> Array:
    """Standardise each run of rows, from one of `offsets` to the next, by its own moments."""
    scaled, nanoseconds = np.empty(values.shape), 3 * COLUMN_PASS_PER_COORDINATE_NS * values.size
    run_chunks(
        standardise_runs,
        (read_only(values), read_only(offsets), scaled),
        Workload("Standardising", len(offsets) - 1, nanoseconds, offsets),
        threads,
        lambda: new_moments(*values.shape),
    )
    return read_only(scaled)
