"""Column statistics and projection of many points, without temporary copies of them."""

import numpy as np

from fastbta.runtime.jit import Array, kernel

BLOCK_ROWS = 1024  # summing block by block keeps rounding small on millions of rows


@kernel
def column_moments(values: Array, means: Array, magnitudes: Array, covariance: Array) -> None:
    """Fill three zeroed arrays. O(rows × columns²).

    `covariance` is of the columns divided by `magnitudes`, their largest absolute values, so that
    no square overflows. A column of equal values gets exactly that mean and variance 0.
    """
    n_rows, n_columns = values.shape
    for row in range(n_rows):
        for column in range(n_columns):
            means[column] += (values[row, column] - values[0, column]) / n_rows
            magnitudes[column] = max(magnitudes[column], abs(values[row, column]))
    for column in range(n_columns):
        means[column] += values[0, column]
        if magnitudes[column] == 0:
            magnitudes[column] = 1

    block = np.empty((n_columns, BLOCK_ROWS))
    for start in range(0, n_rows, BLOCK_ROWS):
        size = min(BLOCK_ROWS, n_rows - start)
        for column in range(n_columns):
            for row in range(size):
                deviation = values[start + row, column] - means[column]
                block[column, row] = deviation / magnitudes[column]
            for other in range(column + 1):
                total = 0.0
                for row in range(size):
                    total += block[column, row] * block[other, row]
                covariance[column, other] += total / n_rows
                covariance[other, column] = covariance[column, other]


@kernel
def project_rows(values: Array, means: Array, axes: Array, scores: Array) -> None:
    """Fill `scores` with `(values - means) @ axes.T`. Unlike BLAS, equal rows give equal bits."""
    for row in range(len(values)):
        for axis in range(len(axes)):
            total = 0.0
            for column in range(len(means)):
                total += (values[row, column] - means[column]) * axes[axis, column]
            scores[row, axis] = total
