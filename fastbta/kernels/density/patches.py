"""Matrix products, in patches of 4 rows by `LANES` columns that stay in registers.

BLAS would start threads of its own, and its rounding depends on where a row stands.
"""

from fastbta.kernels.simd.lanes import LANES, Lanes, load, multiply_add, pick, repeat, store
from fastbta.kernels.simd.machine import steps
from fastbta.runtime.jit import Array, lean_helper

PATCH_ROWS = 4
_CACHED_COLUMNS = 2048

Patch = tuple[Lanes, Lanes, Lanes, Lanes]


@lean_helper
def product(left: Array, row: int, skip: int, right: Array, column: int, depth: int) -> Patch:
    """The patch at (row, column) of `left[:, skip : skip + depth] @ right[:depth]`."""
    first = second = third = fourth = repeat(0.0)
    for inner in steps(0, depth):
        values = load(right, inner, column)
        first = multiply_add(pick(left, row, skip + inner), values, first)
        second = multiply_add(pick(left, row + 1, skip + inner), values, second)
        third = multiply_add(pick(left, row + 2, skip + inner), values, third)
        fourth = multiply_add(pick(left, row + 3, skip + inner), values, fourth)
    return first, second, third, fourth


@lean_helper
def write(matrix: Array, row: int, column: int, patch: Patch, add: bool) -> None:
    """Put a patch in its place, or add it to what is there."""
    first, second, third, fourth = patch
    if add:
        first += load(matrix, row, column)
        second += load(matrix, row + 1, column)
        third += load(matrix, row + 2, column)
        fourth += load(matrix, row + 3, column)
    store(matrix, row, column, first)
    store(matrix, row + 1, column, second)
    store(matrix, row + 2, column, third)
    store(matrix, row + 3, column, fourth)


@lean_helper
def multiply(left: Array, right: Array, out: Array, add: bool) -> None:
    """Write `left[: len(out), : len(right)] @ right` to `out`, of whole patches, or add it."""
    for first in range(0, out.shape[1], _CACHED_COLUMNS):
        for row in range(0, len(out), PATCH_ROWS):
            for column in range(first, min(first + _CACHED_COLUMNS, out.shape[1]), LANES):
                write(out, row, column, product(left, row, 0, right, column, len(right)), add)


@lean_helper
def clear(matrix: Array) -> None:
    for row in steps(0, len(matrix)):
        for column in range(0, matrix.shape[1], LANES):
            store(matrix, row, column, repeat(0.0))
