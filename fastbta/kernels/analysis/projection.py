"""Step 2: the principal axes of standardised measures, and the nodes' scores on them."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from fastbta.kernels.simd.intrinsics import I32, Call, compiled_as
from fastbta.kernels.simd.machine import steps, wide
from fastbta.kernels.spatial.moments import FACTORS, MEANS
from fastbta.runtime.jit import Array, lean_kernel

AUTO = 0  # in place of a number of components: as many as keep enough variance
ENOUGH_VARIANCE = 0.8
NULL_EIGENVALUE = 1e-12  # relative to the largest
EQUAL_LOADINGS = 1e-9  # so that rounding never decides an axis's sign
EXTREME_BANDWIDTH = 1e100  # going further changes no probability, but would overflow


def _call_lapack(call: Call) -> None:
    """Call `dsyevd` as Numba's own `np.linalg.eigh` does, which takes far longer to compile."""
    size = call.cast(2, types.intp)
    doubles, with_vectors, lower = (ir.IntType(8)(ord(letter)) for letter in "dVL")
    arrays: Any = call.array(0).data, size, call.array(1).data
    call.invoke("numba_ez_xxxevd", I32, doubles, with_vectors, lower, size, *arrays)


@compiled_as(types.none, _call_lapack)
def _diagonalise(matrix: Array, eigenvalues: Array, size: int) -> None:
    """Replace the rows of a finite symmetric matrix with its eigenvectors, by rising eigenvalue.

    Where eigenvalues are equal, any basis would do, and results rest on the one that LAPACK picks.
    """
    eigenvalues[:size], vectors = np.linalg.eigh(matrix)
    matrix[:] = vectors.T


@lean_kernel
def principal_axes(
    correlations: Array, components: int, loadings: Array, deviations: Array
) -> tuple[int, float]:
    """Return the number of axes to keep and their share of the variance. O(measures³).

    The first rows of `loadings` and entries of `deviations` are filled, and both have room for an
    axis for each measure. `correlations` is used up.
    """
    size = len(correlations)
    variances = loadings[size - 1]  # rising, and no longer needed when that row is filled
    _diagonalise(correlations, variances, size)
    rank, total = wide(0), 0.0
    while rank < size and variances[size - 1 - rank] > NULL_EIGENVALUE * variances[size - 1]:
        total += variances[size - 1 - rank]
        rank += 1
    n_axes, kept = wide(0), 0.0
    while n_axes < rank and (
        n_axes < components if components != AUTO else n_axes < 2 or kept < ENOUGH_VARIANCE * total
    ):
        kept += variances[size - 1 - n_axes]
        deviations[n_axes] = math.sqrt(variances[size - 1 - n_axes])
        n_axes += 1

    for axis in steps(0, n_axes):
        vector, largest = correlations[size - 1 - wide(axis)], 0.0
        for column in steps(0, size):
            largest = abs(vector[column]) if abs(vector[column]) > largest else largest
        leader = wide(0)
        while abs(vector[leader]) < largest - EQUAL_LOADINGS:
            leader += 1
        for column in steps(0, size):
            loadings[axis, column] = vector[column] if vector[leader] > 0 else -vector[column]
    return n_axes, kept / total if rank else 0.0


@lean_kernel
def project_rows(
    values: Array, summary: Array, loadings: Array, scores: Array, start: int, stop: int
) -> None:
    """Fill `scores`, of shape (rows, axes). Unlike BLAS, equal rows give equal bits."""
    for row in steps(start, stop):
        for axis in steps(0, scores.shape[1]):
            total = 0.0
            for column in steps(0, values.shape[1]):
                weight = loadings[axis, column] * summary[FACTORS, column]
                total += (values[row, column] - summary[MEANS, column]) * weight
            scores[row, axis] = total


@lean_kernel
def scale_scores(
    scores: Array,
    deviations: Array,
    bandwidth: float,
    symmetric: bool,
    scaled: Array,
    start: int,
    stop: int,
) -> None:
    """Fill `scaled` with the scores in widths of the density's kernel. O(rows × axes)."""
    n_axes = scores.shape[1]
    if not 1 / EXTREME_BANDWIDTH < bandwidth < EXTREME_BANDWIDTH:
        bandwidth = EXTREME_BANDWIDTH if bandwidth > 1 else 1 / EXTREME_BANDWIDTH
    squares = 0.0
    for axis in steps(0, n_axes):
        squares += deviations[axis] * deviations[axis]
    for axis in steps(0, n_axes):
        width = (math.sqrt(squares / n_axes) if symmetric else deviations[axis]) * bandwidth
        for row in steps(start, stop):
            scaled[row, axis] = scores[row, axis] / width
