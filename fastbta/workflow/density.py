"""Step 3: the Parzen density of a set of points, at each of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def gauss_density(scaled: NDArray[np.float64], threads: int) -> NDArray[np.float64]:
    """`Σ_j exp(-|x_i - x_j|² / 2)` at each row, scaled to sum to 1."""
    rows, row_of, counts = np.unique(scaled, axis=0, return_inverse=True, return_counts=True)
    sums = np.array([counts @ np.exp(-0.5 * ((rows - row) ** 2).sum(axis=1)) for row in rows])
    return sums[row_of] / (sums @ counts)


def parzen_density(
    points: Any, bandwidth: float = 1.0, *, symmetric: bool = False, threads: int | None = None
) -> NDArray[np.float64]:
    """The Gaussian kernel density of `points` at each of them, scaled to sum to 1."""
    points = np.asarray(points, np.float64).reshape(len(points), -1)
    points = points[:, np.ptp(points, axis=0) > 0]
    widths = np.sqrt(points.var(axis=0).mean()) if symmetric else points.std(axis=0)
    return gauss_density(points / (bandwidth * widths), 1)
