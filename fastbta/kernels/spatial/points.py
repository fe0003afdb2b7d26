"""Single passes over many points with few axes, which NumPy makes several times more slowly."""

import numpy as np

from fastbta.kernels.simd.machine import steps
from fastbta.runtime.jit import Array, lean_kernel

PART_ROWS = 4096
_MIXER = np.uint64(0x9E3779B97F4A7C15)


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
def number_rows(
    bits: Array, slots: Array, firsts: Array, found: Array, numbers: Array, start: int, stop: int
) -> None:
    """Number the distinct rows of `bits`, continuing from the rows before `start`.

    `firsts` gains the first row with each number, and `found[0]` counts the distinct rows. The
    kernel gives up once they outnumber the entries of `firsts`. `slots` is a hash table that starts
    zeroed, and whose length is a power of 2. O(rows).
    """
    mask, n_found = len(slots) - 1, found[0]
    for row in range(start, stop):
        if n_found > len(firsts):
            break
        mixed = np.uint64(0)
        for axis in steps(0, bits.shape[1]):
            mixed = (mixed ^ bits[row, axis] ^ (bits[row, axis] >> np.uint64(32))) * _MIXER
        slot = np.int64(mixed >> np.uint64(32)) & mask
        while slots[slot]:
            first, equal = firsts[slots[slot] - 1], True
            for axis in steps(0, bits.shape[1]):
                equal &= bits[first, axis] == bits[row, axis]
            if equal:
                break
            slot = (slot + 1) & mask
        if not slots[slot]:
            if n_found < len(firsts):
                firsts[n_found] = row
            slots[slot] = n_found = n_found + 1
        numbers[row] = slots[slot] - 1
    found[0] = n_found
