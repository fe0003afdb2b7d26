"""Step 3: the Parzen density of a set of points, at each of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.density.bandwidth import in_kernel_widths
from fastbta.density.sums import as_shares, gauss_sums
from fastbta.errors import InputError
from fastbta.immutable import read_only
from fastbta.runtime.threads import thread_count


def parzen_density(
    points: Any, *, bandwidth: float = 1.0, symmetric: bool = False, threads: int | None = None
) -> NDArray[np.float64]:
    """Compute the Gaussian kernel density of a set of points, at each of those points.

    Parameters
    ----------
    points : array_like of shape (n, d) or (n,)
        Finite coordinates, with a row for each point. Constant columns are ignored.
    bandwidth : float, default 1.0
        The kernel's width along each column, as a multiple of that column's population standard
        deviation.
    symmetric : bool, default False
        Use one width for all columns: `bandwidth` times the root mean square of their standard
        deviations.
    threads : int, optional
        How many threads to use; by default, one for each usable core. Every count gives the same
        bits.

    Returns
    -------
    numpy.ndarray of shape (n,)
        The density at each point, scaled so that the values sum to 1. Each value has a relative
        error of at most 1e-9, however small it is, and equal points get equal values.

    Raises
    ------
    InputError
        If `points` is empty, has another shape, or has a masked or non-finite entry, or if an
        option is out of range.

    Examples
    --------
    The point far from the others has the lowest density.

    >>> from fastbta import parzen_density
    >>> parzen_density([[0, 0], [0, 1], [1, 0], [9, 9]]).round(3)
    array([0.301, 0.298, 0.298, 0.104])
    """
    bandwidth = checks.positive_number("bandwidth", bandwidth)
    symmetric = checks.flag("symmetric", symmetric)
    threads = thread_count(threads)
    scaled = in_kernel_widths(_as_points(points), bandwidth, symmetric, threads)
    return as_shares(gauss_sums(np.ascontiguousarray(scaled), threads))


def _as_points(points: Any) -> NDArray[np.float64]:
    if np.ma.is_masked(points):
        raise InputError("points has masked entries. Fill them in, or remove their rows.")
    array = checks.finite_array("points", points)
    if array.ndim not in (1, 2) or not len(array):
        raise InputError(
            f"points must have one row for each of at least one point, as (n, d) or (n,), "
            f"not the shape {array.shape}"
        )
    matrix = array[:, None] if array.ndim == 1 else array
    return read_only(np.require(matrix, np.float64, ["C", "A"]))
