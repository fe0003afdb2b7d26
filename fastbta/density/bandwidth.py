"""The ranges and standard deviations of the points' columns, and the points in kernel widths."""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.spatial.points import PART_ROWS, part_moments, part_ranges, rescale
from fastbta.runtime.costs import COLUMN_PASS_PER_COORDINATE_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

CONSTANT_SHARE = 1e-12
FAR_WIDTHS = 1e4
LARGEST_FACTOR = 1e300


def column_ranges(points: Array, threads: int) -> tuple[Array, Array]:
    """Return the least and the greatest value in each column."""
    work = _by_parts(points)
    lows, highs = np.empty((2, points.shape[1], work.n_items))
    run_chunks(part_ranges, (points, lows, highs), work, threads)
    return lows.min(axis=1), highs.max(axis=1)


def in_kernel_widths(points: Array, bandwidth: float, symmetric: bool, threads: int) -> Array:
    """Return the columns that vary, centred and divided by the kernel's width along each."""
    lows, highs = column_ranges(points, threads)
    # A power of two brings each column near 1 exactly, so that no square overflows or vanishes.
    magnitudes = np.maximum(-lows, highs)
    exponents = np.frexp(magnitudes)[1].clip(-1000, 1000)
    units = np.ldexp(1.0, -exponents)
    origins, deviations = _moments(points, units, lows * units, threads)
    varies = deviations > CONSTANT_SHARE * (magnitudes * units)
    if not varies.all():
        varying = read_only(np.ascontiguousarray(points[:, varies]))
        return in_kernel_widths(varying, bandwidth, symmetric, threads) if varies.any() else varying

    with np.errstate(over="ignore", divide="ignore"):
        if symmetric:
            common = np.sqrt(np.mean(np.ldexp(deviations, exponents - exponents.max()) ** 2))
            deviations = np.ldexp(common, exponents.max() - exponents)
        factors = np.minimum(1 / (bandwidth * deviations), LARGEST_FACTOR)
    # Rounding grows with the distance from the origin, and outliers drag the mean off the crowd.
    for axis in np.flatnonzero((highs * units - lows * units) * factors > FAR_WIDTHS):
        origins[axis] = np.quantile(points[:, axis], 0.5, method="lower") * units[axis]
    scaled = np.empty(points.shape)
    work = Workload("Standardising", len(points), COLUMN_PASS_PER_COORDINATE_NS * points.size)
    run_chunks(rescale, (points, units, origins, factors, scaled), work, threads)
    return scaled


def _moments(points: Array, units: Array, origins: Array, threads: int) -> tuple[Array, Array]:
    """Return the means and population standard deviations of `points * units`."""
    work = _by_parts(points)
    means, squares = np.empty((2, points.shape[1], work.n_items))
    run_chunks(part_moments, (points, units, origins, means, squares), work, threads)
    sizes = np.minimum(len(points) - PART_ROWS * np.arange(work.n_items), PART_ROWS)
    mean = (means * sizes).sum(axis=1) / len(points)
    squares += sizes * (means - mean[:, None]) ** 2
    return origins + mean, np.sqrt(squares.sum(axis=1) / len(points))


def _by_parts(points: Array) -> Workload:
    """The workload of one pass over the points, in parts of `PART_ROWS` rows."""
    return Workload(
        "Standardising", -(-len(points) // PART_ROWS), COLUMN_PASS_PER_COORDINATE_NS * points.size
    )
