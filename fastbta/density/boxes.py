"""Sorting the points by the block and the box that they lie in, with a parallel radix sort."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fastbta.density.bandwidth import column_ranges
from fastbta.kernels.density.boxes import (
    BLOCK_BOXES,
    BLOCK_WIDTH,
    BOX_BITS,
    box_keys,
    count_digits,
    move_by_digit,
)
from fastbta.runtime.costs import (
    BOX_KEY_PER_POINT_NS,
    RADIX_COUNT_PER_KEY_NS,
    RADIX_MOVE_PER_KEY_NS,
)
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

KEY_BITS = 61
DIGIT_BITS = 12
FARTHEST_BLOCK = 2**32  # beyond it, rounding would put points noticeably outside their boxes
MOST_PART_KEYS = 1 << 20


class SortedBoxes(NamedTuple):
    """The points' rows, sorted by their boxes' keys. Rows outside every block come last."""

    shape: Array  # blocks along each axis; the outermost are empty
    keys: Array  # for the rows in blocks
    rows: Array


def sort_into_boxes(points: Array, threads: int) -> SortedBoxes:
    """Cut space into boxes, and sort the points by box.

    If the points spread so far that a key would overflow, the boxes cover only their middle.
    """
    n_points, n_axes = points.shape
    # A block is centred on the origin, and so holds most of a standardised cloud.
    low, high = (np.rint(ends / BLOCK_WIDTH) for ends in column_ranges(points, threads))
    reach = 2 ** (KEY_BITS // n_axes - BOX_BITS - 1) - 4
    for axis in np.flatnonzero(high - low > 2 * reach):
        middle = np.quantile(points[:, axis], 0.5, method="lower") // BLOCK_WIDTH
        low[axis], high[axis] = middle - reach, middle + reach
    low, high = np.clip([low, high], -FARTHEST_BLOCK, FARTHEST_BLOCK)
    shape = (high - low).astype(np.int64) + 3
    outside = math.prod(shape.tolist()) << BOX_BITS * n_axes

    keys = np.empty(n_points, np.int64)
    fill_keys = partial(box_keys, points, (low - 1.5) * BLOCK_BOXES, shape, outside, keys)
    keys, rows = _radix_sort(keys, fill_keys, outside.bit_length(), threads)
    return SortedBoxes(shape, keys[: np.searchsorted(keys, outside)], rows)


def _radix_sort(
    keys: Array, fill_keys: Callable[[int, int], None], n_bits: int, threads: int
) -> tuple[Array, Array]:
    """Return the sorted keys and the position that each came from. This overwrites `keys`.

    The sort is stable, so it may be cut into any parts. Few leave the least to do between passes.
    """
    n_keys = len(keys)
    digit_bits = math.ceil(n_bits / math.ceil(n_bits / DIGIT_BITS))
    n_parts = min(
        threads * math.ceil(n_keys / threads / MOST_PART_KEYS), 1 + (n_keys >> DIGIT_BITS)
    )
    cuts = np.arange(n_parts + 1) * n_keys // n_parts
    row_type = np.uint32 if n_keys < 2**32 else np.int64
    source, sink = (keys, np.empty(0, row_type)), (np.empty_like(keys), np.empty(0, row_type))

    def count(shift: int, counts: Array, start: int, stop: int) -> None:
        if not shift:
            fill_keys(cuts[start], cuts[stop])
        count_digits(source[0], shift, cuts, counts, start, stop)

    for shift in range(0, n_bits, digit_bits):
        counts = np.zeros((n_parts, 1 << digit_bits), np.int64)
        each_ns = RADIX_COUNT_PER_KEY_NS + BOX_KEY_PER_POINT_NS * (not shift)
        run_chunks(count, (shift, counts), Workload("Sorting", n_parts, each_ns * n_keys), threads)
        totals = counts.sum(axis=0)
        free = np.cumsum(counts, axis=0) - counts + (np.cumsum(totals) - totals)
        if not len(sink[1]):
            sink = sink[0], np.empty(n_keys, row_type)
        work = Workload("Sorting", n_parts, RADIX_MOVE_PER_KEY_NS * n_keys)
        run_chunks(move_by_digit, (source, shift, cuts, free, sink), work, threads)
        source, sink = sink, source
    return source
