"""Step 3: the Parzen density of a set of points, at each of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.density.bandwidth import in_kernel_widths
from fastbta.density.sums import gauss_sums
from fastbta.errors import InputError
from fastbta.immutable import read_only
from fastbta.runtime.threads import thread_count


def parzen_density(
    points: Any, *, bandwidth: float = 1.0, symmetric: bool = False, threads: int | None = None
) -> NDArray[np.float64]:
    """The Gaussian kernel density of `points` at each of them, scaled to sum to 1.

    `points` has shape (n, d), or (n,) for one column. The kernel's width along a column is
    `bandwidth` times that column's population standard deviation; if `symmetric`, it is
    `bandwidth` times their root mean square along all. Constant columns are ignored.

    The relative error is at most 1e-9 on every value, the smallest too. Equal rows get equal
    values, and `threads` (by default, all cores) does not change a bit.

    >>> parzen_density([[0, 0], [0, 1], [1, 0], [9, 9]]).round(3)
    array([0.301, 0.298, 0.298, 0.104])
    """
    bandwidth = checks.positive_number("bandwidth", bandwidth)
    symmetric = checks.flag("symmetric", symmetric)
    threads = thread_count(threads)
    return gauss_density(
        in_kernel_widths(_as_table(points), bandwidth, symmetric, threads), threads
    )


def gauss_density(scaled: NDArray[np.float64], threads: int) -> NDArray[np.float64]:
    """`Σ_j exp(-|x_i - x_j|² / 2)` at each row of a finite table, scaled to sum to 1."""
    sums = (
        gauss_sums(np.ascontiguousarray(scaled), threads) if scaled.size else np.ones(len(scaled))
    )
    sums /= sums.sum()
    return sums


def _as_table(points: Any) -> NDArray[np.float64]:
    if np.ma.is_masked(points):
        raise InputError("points has masked entries. Fill them in, or remove their rows.")
    array = checks.finite_array("points", points)
    if array.ndim not in (1, 2) or not len(array):
        raise InputError(
            f"points must have one row for each of at least one point, as (n, d) or (n,), "
            f"not the shape {array.shape}"
        )
    table = array[:, None] if array.ndim == 1 else array
    return read_only(np.require(table, np.float64, ["C", "A"]))
