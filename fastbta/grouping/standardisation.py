"""Standardising the columns of a feature table."""

import numpy as np
from numpy.typing import NDArray

from fastbta.immutable import read_only
from fastbta.kernels.spatial.moments import column_moments

CONSTANT_BELOW = 1e-12  # standard deviation, relative to the column's largest magnitude


class Standardisation:
    """Each column's mean and population standard deviation, which is 0 if it is constant.

    `factors` turn a difference into standard deviations; that of a constant column is 0.
    """

    def __init__(self, means: NDArray[np.float64], deviations: NDArray[np.float64]) -> None:
        self.means, self.deviations = means, deviations
        self.factors = 1 / np.where(deviations > 0, deviations, np.inf)

    def standardise(self, rows: NDArray[np.float64]) -> NDArray[np.float64]:
        """`rows` in standard deviations from the mean; constant columns give 0."""
        return (rows - self.means) * self.factors


def fit_standardisation(values: NDArray[np.float64]) -> tuple[Standardisation, NDArray[np.float64]]:
    """The standardisation of `values`, and the columns' correlations (0 for a constant column)."""
    n_columns = values.shape[1]
    means, magnitudes = np.zeros(n_columns), np.zeros(n_columns)
    covariance = np.zeros((n_columns, n_columns))
    column_moments(read_only(np.ascontiguousarray(values)), means, magnitudes, covariance)
    relative = np.sqrt(covariance.diagonal())
    relative[relative <= CONSTANT_BELOW] = 0
    factors = Standardisation(means, relative).factors
    return Standardisation(means, relative * magnitudes), covariance * factors * factors[:, None]
