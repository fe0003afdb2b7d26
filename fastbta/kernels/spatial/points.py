"""Single passes over many points with few axes, which NumPy makes several times more slowly."""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_kernel

PART_ROWS = 4096
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_NEXT_MIXER = np.uint64(0xC2B2AE3D27D4EB4E)  # even, so that every column has an odd factor


@lean_kernel
def part_ranges(points: Array, lows: Array, highs: Array, start: int, stop: int) -> None:
    """Fill `[axis, part]` with the least and greatest value in each part of `PART_ROWS` rows."""
    for part in range(start, stop):
        first, last = part * PART_ROWS, min((part + 1) * PART_ROWS, len(points))
        for axis in steps(0, points.shape[1]):
            low = high = points[first, axis]
            for row in steps(first, last):
                low, high = min(low, points[row, axis]), max(high, points[row, axis])
            lows[axis, part], highs[axis, part] = low, high


@lean_kernel
def part_moments(
    points: Array, units: Array, origins: Array, means: Array, squares: Array, start: int, stop: int
) -> None:
    """Fill `[axis, part]` with the mean and squared deviations of `points * units - origins`."""
    for part in range(start, stop):
        first, last = part * PART_ROWS, min((part + 1) * PART_ROWS, len(points))
        for axis in steps(0, points.shape[1]):
            unit, origin = units[axis], origins[axis]
            total = square = 0.0
            for row in steps(first, last):
                total += points[row, axis] * unit - origin
            mean = total / (last - first)
            for row in steps(first, last):
                square += (points[row, axis] * unit - origin - mean) ** 2
            means[axis, part], squares[axis, part] = mean, square


@lean_kernel
def rescale(
    points: Array,
    units: Array,
    origins: Array,
    factors: Array,
    scaled: Array,
    start: int,
    stop: int,
) -> None:
    """Fill `scaled` with `(points * units - origins) * factors`."""
    for row in steps(start, stop):
        for axis in steps(0, points.shape[1]):
            scaled[row, axis] = (points[row, axis] * units[axis] - origins[axis]) * factors[axis]


@lean_kernel
def to_shares(values: Array, weights: Array) -> None:
    """Divide `values` by their weighted sum. Empty `weights` are all 1. O(values).

    Summing part by part keeps rounding small on millions of values.
    """
    total = part = 0.0
    for index in steps(0, len(values)):
        part += values[index] * weights[index] if len(weights) else values[index]
        if not wide(index) % PART_ROWS:
            total, part = total + part, 0.0
    for index in range(len(values)):
        values[index] /= total + part


@lean_kernel
def oblique_keys(points: Array, direction: Array, keys: Array, start: int, stop: int) -> None:
    """Fill `keys` with `points @ direction`. Unlike BLAS, equal rows give equal bits."""
    for row in steps(start, stop):
        key = 0.0
        for axis in steps(0, len(direction)):
            key += points[row, axis] * direction[axis]
        keys[row] = key


@lean_kernel
def merge_runs(points: Array, order: Array, counts: Array, inverse: Array) -> int:
    """Keep one of each run of equal `points`, at the start of that array, and return how many.

    `counts` gets each run's length, and `inverse[order]` the run that each point was in.
    """
    size = wide(0)
    for row in steps(0, len(points)):
        is_new = size == 0
        for axis in steps(0, points.shape[1]):
            is_new |= points[row, axis] != points[np.uint64(max(size - 1, 0)), axis]
            points[np.uint64(size), axis] = points[row, axis]
        counts[size] = 0
        size += is_new
        counts[size - 1] += 1
        inverse[order[row]] = size - 1
    return size


class RowTable(NamedTuple):
    """A hash table of the distinct rows that were found so far."""

    slots: Array  # a row's number plus 1, or 0; the length is a power of 2
    rows: Array
    counts: Array  # how often each row was met


def new_table(most_rows: int, n_columns: int) -> RowTable:
    slots = np.zeros(2 << most_rows.bit_length(), np.uint32)
    rows, counts = (
        np.empty((most_rows + 1, n_columns), np.uint64),
        np.empty(most_rows + 1, np.int64),
    )
    return RowTable(slots, rows, counts)


@lean_kernel
def number_rows(bits: Array, table: RowTable, numbers: Array) -> int:
    """Number the distinct rows of `bits` in an empty table, and return how many. O(rows).

    The kernel gives up once it has found one row more than the table was made for.
    """
    slots, rows, counts = table
    mask, size, half = np.uint64(len(slots) - 1), wide(0), np.uint64(32)
    for row in steps(0, len(bits)):
        if size == len(rows):
            break
        mixed, factor = np.uint64(0), _MIXER
        for axis in steps(0, bits.shape[1]):
            mixed += (bits[row, axis] ^ bits[row, axis] >> half) * factor
            factor += _NEXT_MIXER
        slot = (mixed ^ mixed >> half) * _MIXER >> half & mask
        while slots[slot]:
            number, difference = np.uint64(wide(slots[slot]) - 1), np.uint64(0)
            for axis in steps(0, bits.shape[1]):
                difference |= rows[number, axis] ^ bits[row, axis]
            if not difference:
                break
            slot = slot + np.uint64(1) & mask
        if not slots[slot]:
            for axis in steps(0, bits.shape[1]):
                rows[size, axis] = bits[row, axis]
            counts[size] = 0
            slots[slot] = size = size + 1
        numbers[row] = number = np.uint64(wide(slots[slot]) - 1)
        counts[number] += 1
    return size
