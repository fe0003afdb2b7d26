"""Standardising the columns of a feature table."""

from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.moments import DEVIATIONS, MEANS, column_moments, new_moments
from fastbta.kernels.spatial.points import rescale
from fastbta.runtime.costs import COLUMN_PASS_PER_COORDINATE_NS, STANDARDISING_MOST_ROWS_IN_NUMPY
from fastbta.runtime.threads import Workload, run_chunks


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
        return 1 / np.where(self.deviations > 0, self.deviations, np.inf)

    def standardise(self, rows: NDArray[np.float64], threads: int = 1) -> NDArray[np.float64]:
        """`rows` in standard deviations from the mean; constant columns give 0."""
        if len(rows) <= STANDARDISING_MOST_ROWS_IN_NUMPY:
            return (rows - self.means) * self.factors
        rows, scaled = read_only(np.ascontiguousarray(rows)), np.empty(rows.shape)
        arguments = rows, np.ones(rows.shape[1]), np.array(self.means), self.factors, scaled
        work = Workload("Standardising", len(rows), COLUMN_PASS_PER_COORDINATE_NS * rows.size)
        run_chunks(rescale, arguments, work, threads)
        return scaled


def moments_of(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The summary and correlations that `column_moments` finds in read-only, C-ordered rows."""
    summary, correlations, block = new_moments(*values.shape)
    column_moments(values, summary, correlations, block)
    return summary, correlations


def fit_standardisation(values: NDArray[np.float64]) -> Standardisation:
    """The standardisation of the columns of `values`."""
    summary, _ = moments_of(read_only(np.ascontiguousarray(values)))
    return Standardisation.from_summary(summary, values.shape[1])
