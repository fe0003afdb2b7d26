"""Eight floats that a kernel handles as one value, with `+`, `-`, `*`, `/` and the functions here.

Every lane goes through the same instructions, so a result does not depend on where in a vector, or
a loop, it was computed.
"""

import operator
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from fastbta.kernels.simd.intrinsics import I32, I64, Call, Vector, compiled_as, define_operator
from fastbta.kernels.simd.machine import LIMBS, new_words
from fastbta.runtime.jit import Array

LANES = 8
Lanes = Array

_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(I64, LANES)
_LANES = Vector(_FLOATS)
_MANTISSA_BITS = 52

define_operator(operator.add, _LANES, "fadd")
define_operator(operator.iadd, _LANES, "fadd")
define_operator(operator.sub, _LANES, "fsub")
define_operator(operator.mul, _LANES, "fmul")
define_operator(operator.truediv, _LANES, "fdiv")


def _address(call: Call, width: int = 1, rows_down: int = 0) -> Any:
    """Of `width` entries from a row and a column on. Negative indices do not count from the end."""
    builder, matrix = call.builder, call.array(0)
    row, column = builder.add(call.cast(1), I64(rows_down)), call.cast(2)
    item = partial(cgutils.get_item_pointer, call.context, builder, call.types[0], matrix)
    if call.context.enable_boundscheck:
        for reached in (column, builder.add(column, I64(width - 1))):
            item([row, reached], boundscheck=True)
    return builder.gep(item([row, I64(0)]), [column])


def _vector_address(call: Call) -> Any:
    return call.builder.bitcast(_address(call, LANES), _FLOATS.as_pointer())


def _load_rest(call: Call) -> Any:
    builder = call.builder
    n_left = builder.sub(builder.extract_value(call.array(0).shape, 1), call.cast(2))
    is_inside = builder.icmp_signed(
        "<", _INTEGERS(list(range(LANES))), call.repeat(n_left, _INTEGERS)
    )
    address = builder.bitcast(_address(call), _FLOATS.as_pointer())
    name = f"llvm.masked.load.v{LANES}f64.p0"
    return call.invoke(name, _FLOATS, address, I32(8), is_inside, _FLOATS(None))


def _load_down(call: Call) -> Any:
    lanes = _FLOATS(None)
    for lane in range(LANES):
        value = call.builder.load(_address(call, rows_down=lane))
        lanes = call.builder.insert_element(lanes, value, I32(lane))
    return lanes


def _first_if(comparison: str, call: Call) -> Any:
    return call.builder.select(call.builder.fcmp_ordered(comparison, *call.values), *call.values)


def _any_below(call: Call) -> Any:
    below = call.builder.bitcast(call.builder.fcmp_ordered("<", *call.values), ir.IntType(LANES))
    return call.builder.icmp_unsigned("!=", below, below.type(0))


def _zero_unless_below(call: Call) -> Any:
    values, tested, limit = call.values
    return call.builder.select(call.builder.fcmp_ordered("<", tested, limit), values, _FLOATS(None))


def _times_power_of_two(call: Call) -> Any:
    values, biased = (call.builder.bitcast(lanes, _INTEGERS) for lanes in call.values)
    exponent = call.builder.shl(biased, _INTEGERS([_MANTISSA_BITS] * LANES))
    return call.builder.bitcast(call.builder.add(values, exponent), _FLOATS)


@compiled_as(_LANES, lambda call: call.builder.load(_vector_address(call), align=8))
def load(matrix: Array, row: int, column: int) -> Lanes:
    """The entries of a row from `column` on. They must be adjacent in memory."""
    return matrix[row, column + np.arange(LANES)]


@compiled_as(_LANES, _load_rest)
def load_rest(matrix: Array, row: int, column: int) -> Lanes:
    """As `load`, but with zeros for what lies beyond the end of the row."""
    return np.append(matrix[row, column:], np.zeros(LANES))[:LANES]


@compiled_as(_LANES, _load_down)
def load_down(matrix: Array, row: int, column: int) -> Lanes:
    """The entries of a column from `row` on."""
    return matrix[row + np.arange(LANES), column]


@compiled_as(types.none, lambda call: call.builder.store(call.values[3], _vector_address(call), 8))
def store(matrix: Array, row: int, column: int, values: Lanes) -> None:
    """Write where `load` reads."""
    matrix[row, column + np.arange(LANES)] = values


@compiled_as(_LANES, lambda call: call.repeat(call.values[0], _FLOATS))
def repeat(value: float) -> Lanes:
    """One float64 in every lane."""
    return np.full(LANES, value)


@compiled_as(_LANES, lambda call: call.repeat(call.builder.load(_address(call)), _FLOATS))
def pick(matrix: Array, row: int, column: int) -> Lanes:
    """One entry in every lane."""
    return np.full(LANES, matrix[row, column])


@compiled_as(_LANES, lambda call: call.invoke(f"llvm.fmuladd.v{LANES}f64", _FLOATS, *call.values))
def multiply_add(left: Lanes, right: Lanes, addend: Lanes) -> Lanes:
    """One instruction, where the processor has it."""
    return left * right + addend


@compiled_as(_LANES, lambda call: call.invoke(f"llvm.sqrt.v{LANES}f64", _FLOATS, *call.values))
def square_root(values: Lanes) -> Lanes:
    """The root of each lane."""
    return np.sqrt(values)


@compiled_as(_LANES, partial(_first_if, ">"))
def larger(left: Lanes, right: Lanes) -> Lanes:
    """The maximum in each lane."""
    return np.where(left > right, left, right)


@compiled_as(_LANES, partial(_first_if, "<"))
def smaller(left: Lanes, right: Lanes) -> Lanes:
    """The minimum in each lane."""
    return np.where(left < right, left, right)


@compiled_as(types.boolean, _any_below)
def any_below(tested: Lanes, limit: Lanes) -> bool:
    """Whether some lane is under its limit."""
    return bool((tested < limit).any())


@compiled_as(_LANES, _zero_unless_below)
def zero_unless_below(values: Lanes, tested: Lanes, limit: Lanes) -> Lanes:
    """`values`, whatever they hold, give way to 0 where `tested` reaches `limit`."""
    return np.where(tested < limit, values, 0.0)


@compiled_as(_LANES, _times_power_of_two)
def times_power_of_two(values: Lanes, biased: Lanes) -> Lanes:
    """`values * 2**k`, where `biased` is `k + 1.5 * 2**52`. Meaningless if that underflows."""
    return (values.view(np.int64) + (biased.view(np.int64) << _MANTISSA_BITS)).view(np.float64)


def zero_matrix(n_rows: int, n_columns: int) -> Array:
    """Zeros that start on a cache line: lanes that straddle two are slower to load and store."""
    words = new_words(-(-n_rows * n_columns // LIMBS), np.zeros)
    return words.view(np.float64).ravel()[: n_rows * n_columns].reshape(n_rows, n_columns)
