"""Step 2: principal components of the standardised measures."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.grouping.standardisation import Standardisation, fit_standardisation
from fastbta.immutable import read_only
from fastbta.kernels.spatial.moments import project_rows

ENOUGH_VARIANCE = 0.8
NULL_EIGENVALUE = 1e-12  # relative to the largest
EQUAL_LOADINGS = 1e-9  # so that rounding never decides an axis's sign


class Projection(NamedTuple):
    """The kept components: `loadings` is (axes, measures), `scores` is (nodes, axes)."""

    standardisation: Standardisation
    loadings: NDArray[np.float64]
    axis_deviations: NDArray[np.float64]
    scores: NDArray[np.float64]
    explained: float


def project(values: NDArray[np.float64], components: int | Literal["auto"]) -> Projection:
    """Keep `components` axes, or fewer where the rank is lower."""
    standardisation, correlations = fit_standardisation(values)
    eigenvalues, eigenvectors = np.linalg.eigh(correlations)
    variances = eigenvalues[::-1].tolist()
    variances = [variance for variance in variances if variance > NULL_EIGENVALUE * variances[0]]
    n_axes = min(len(variances), _enough_axes(variances) if components == "auto" else components)

    loadings = np.array(
        [_largest_positive(axis) for axis in eigenvectors.T[::-1][:n_axes].tolist()]
    )
    loadings = loadings.reshape(n_axes, values.shape[1])
    scores = np.empty((len(values), n_axes))
    project_rows(
        read_only(values), standardisation.means, loadings * standardisation.factors, scores
    )
    explained = sum(variances[:n_axes]) / sum(variances) if variances else 0.0
    return Projection(
        standardisation, loadings, np.sqrt(variances[:n_axes]), read_only(scores), explained
    )


def _enough_axes(variances: list[float]) -> int:
    n_axes = 2
    while sum(variances[:n_axes]) < ENOUGH_VARIANCE * sum(variances):
        n_axes += 1
    return n_axes


def _largest_positive(axis: list[float]) -> list[float]:
    largest = max(map(abs, axis))
    leader = next(loading for loading in axis if abs(loading) >= largest - EQUAL_LOADINGS)
    return axis if leader > 0 else [-loading for loading in axis]
