"""The means, deviations and correlations of the columns of many rows, without a copy of them."""

import math

import numpy as np

from fastbta.kernels.simd.lanes import LANES, larger, load, load_rest, pick, repeat, store
from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_kernel

CONSTANT_BELOW = 1e-12  # standard deviation, relative to the column's largest magnitude
BLOCK_ROWS = 1024  # summing block by block keeps rounding small on millions of rows

MEANS, DEVIATIONS, FACTORS = range(3)  # the rows of a summary


def new_moments(n_rows: int, n_columns: int) -> tuple[Array, Array, Array]:
    """Make the `summary`, `correlations` and `block` that `column_moments` takes."""
    width = n_columns + -n_columns % LANES
    block = np.empty((min(n_rows, BLOCK_ROWS) + 2, width))
    return np.empty((3, width)), np.empty((n_columns, n_columns)), block


@lean_kernel
def column_moments(values: Array, summary: Array, correlations: Array, block: Array) -> None:
    """Fill `summary` and `correlations` for at least one row. O(rows × columns²).

    A factor is 1 over a deviation. A constant column gets its value as its mean, and 0 for all
    else. Columns are first divided by their largest magnitudes, so that no square overflows.
    """
    n_rows, n_columns = values.shape
    for first in range(0, n_columns, LANES):
        origin, shift, largest = load_rest(values, 0, first), repeat(0.0), repeat(0.0)
        for row in steps(0, n_rows):
            value = load_rest(values, row, first)
            shift += (value - origin) / repeat(float(n_rows))
            largest = larger(largest, larger(value, repeat(0.0) - value))
        store(summary, MEANS, first, shift + origin)
        store(summary, DEVIATIONS, first, largest)
    for column in steps(0, summary.shape[1]):
        if summary[DEVIATIONS, column] == 0:
            summary[DEVIATIONS, column] = 1
    for column in steps(0, n_columns):
        for other in steps(0, n_columns):
            correlations[column, other] = 0

    for start in range(0, n_rows, BLOCK_ROWS):
        size = BLOCK_ROWS if start + BLOCK_ROWS < n_rows else n_rows - start
        for first in range(0, n_columns, LANES):
            means, magnitudes = load(summary, MEANS, first), load(summary, DEVIATIONS, first)
            for row in steps(0, size):
                value = load_rest(values, start + wide(row), first)
                store(block, row, first, (value - means) / magnitudes)
        for column in range(0, n_columns, 2):  # two sums at once keep the adder busy
            for first in range(0, column + 1, LANES):
                even, odd = repeat(0.0), repeat(0.0)
                for row in steps(0, size):
                    others = load(block, row, first)
                    even += pick(block, row, column) * others
                    odd += pick(block, row, column + 1) * others
                store(block, size, first, even)
                store(block, size + 1, first, odd)
            for other in steps(0, column + 2):
                for ours in steps(column, column + 2):
                    if other <= ours and wide(ours) < n_columns:
                        correlations[other, ours] += (
                            block[size + wide(ours) - column, other] / n_rows
                        )

    for column in steps(0, n_columns):
        relative = math.sqrt(correlations[column, column])
        varies = relative > CONSTANT_BELOW
        deviation = summary[DEVIATIONS, column] * relative if varies else 0.0
        summary[DEVIATIONS, column] = deviation
        summary[FACTORS, column] = 1 / deviation if deviation > 0 else 0.0
        block[0, column] = 1 / relative if varies else 0.0
        for other in steps(0, wide(column) + 1):
            correlation = correlations[other, column] * block[0, other] * block[0, column]
            correlations[other, column] = correlations[column, other] = correlation


@lean_kernel
def standardise_runs(
    values: Array,
    offsets: Array,
    scaled: Array,
    summary: Array,
    correlations: Array,
    block: Array,
    start: int,
    stop: int,
) -> None:
    """Standardise each of the runs `start:stop` of rows, which begin at `offsets`, by itself."""
    for run in range(start, stop):
        column_moments(values[offsets[run] : offsets[run + 1]], summary, correlations, block)
        for row in steps(offsets[run], offsets[run + 1]):
            for column in steps(0, values.shape[1]):
                gap = values[row, column] - summary[MEANS, column]
                scaled[row, column] = gap * summary[FACTORS, column]
