"""Eight floats that a kernel handles as one value, with `+`, `-`, `*` and the functions here.

They compile to an LLVM vector, which suits any processor. Every lane goes through the same
instructions, so a result does not depend on where in a vector, or a loop, it was computed. Each
function's Python body says what it does, and is what runs when the JIT is off.

Numba's cache does not see edits to this file from the kernels that use it: `make clean` after one.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from fastbta.kernels.jit import Array, Kernel
from fastbta.kernels.machine import LIMBS, new_words

LANES = 8
Lanes = Array

_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)
_MANTISSA_BITS = 52


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="fastbta.Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_LANES = _LanesType()
_PLACE = (types.Array, types.Integer, types.Integer)


def _compiles_to(emit: Kernel, result: Any, *kinds: Any) -> Callable[[Kernel], Kernel]:
    """Have kernels replace a call on arguments of these `kinds` with what `emit` builds."""

    def register(function: Kernel) -> Kernel:
        def result_type(first, second=None, third=None, fourth=None):  # type: ignore[no-untyped-def]
            given = [kind for kind in (first, second, third, fourth) if kind is not None]
            fits = len(given) == len(kinds) and all(map(isinstance, given, kinds))
            return result if fits else None

        type_callable(function)(lambda _context: result_type)
        lower_builtin(function, *kinds)(emit)
        return function

    return register


def _on_lanes(count: int, emit: Kernel) -> Callable[[Kernel], Kernel]:
    """The same for a function of `count` lanes, where `emit` takes the builder and them."""
    return _compiles_to(
        lambda _context, builder, _signature, values: emit(builder, *values),
        _LANES,
        *[_LanesType] * count,
    )


def _address(context: Any, builder: Any, signature: Any, values: Any, width: int) -> Any:
    """Of `width` entries from a row and a column on. Negative indices do not count from the end."""
    kind = signature.args[0]
    matrix = context.make_array(kind)(context, builder, values[0])
    row, column = (context.cast(builder, values[i], signature.args[i], types.intp) for i in (1, 2))
    if context.enable_boundscheck:
        for reached in (column, builder.add(column, column.type(width - 1))):
            cgutils.get_item_pointer(context, builder, kind, matrix, [row, reached], False, True)
    row_start = cgutils.get_item_pointer(context, builder, kind, matrix, [row, row.type(0)])
    return builder.gep(row_start, [column])


def _emit_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _address(context, builder, signature, values, LANES)
    return builder.load(builder.bitcast(address, _FLOATS.as_pointer()), align=8)


def _emit_load_down(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    matrix, row, column = values
    lanes = _FLOATS(ir.Undefined)
    for lane in range(LANES):
        place = matrix, builder.add(row, row.type(lane)), column
        value = builder.load(_address(context, builder, signature, place, 1))
        lanes = builder.insert_element(lanes, value, ir.IntType(32)(lane))
    return lanes


def _emit_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _address(context, builder, signature, values, LANES)
    builder.store(values[3], builder.bitcast(address, _FLOATS.as_pointer()), align=8)
    return context.get_dummy_value()


def _emit_repeat(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    first = builder.insert_element(_FLOATS(ir.Undefined), values[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _emit_pick(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = builder.load(_address(context, builder, signature, values, 1))
    return _emit_repeat(context, builder, signature, [value])


def _emit_multiply_add(builder: Any, *values: Any) -> Any:
    signature = ir.FunctionType(_FLOATS, [_FLOATS] * 3)
    name = f"llvm.fmuladd.v{LANES}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def _emit_zero_unless_below(builder: Any, values: Any, tested: Any, limit: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", tested, limit), values, _FLOATS(None))


def _emit_larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _emit_any_below(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    below = builder.bitcast(builder.fcmp_ordered("<", *values), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", below, below.type(0))


def _emit_times_power_of_two(builder: Any, values: Any, biased: Any) -> Any:
    exponent = builder.shl(builder.bitcast(biased, _INTEGERS), _INTEGERS([_MANTISSA_BITS] * LANES))
    return builder.bitcast(builder.add(builder.bitcast(values, _INTEGERS), exponent), _FLOATS)


_on_lanes(2, ir.IRBuilder.fadd)(operator.add)
_on_lanes(2, ir.IRBuilder.fadd)(operator.iadd)
_on_lanes(2, ir.IRBuilder.fsub)(operator.sub)
_on_lanes(2, ir.IRBuilder.fmul)(operator.mul)


@_compiles_to(_emit_load, _LANES, *_PLACE)
def load(matrix: Array, row: int, column: int) -> Lanes:
    """The entries of a row from `column` on. They must be adjacent in memory."""
    return matrix[row, column + np.arange(LANES)]


@_compiles_to(_emit_load_down, _LANES, *_PLACE)
def load_down(matrix: Array, row: int, column: int) -> Lanes:
    """The entries of a column from `row` on."""
    return matrix[row + np.arange(LANES), column]


@_compiles_to(_emit_store, types.none, *_PLACE, _LanesType)
def store(matrix: Array, row: int, column: int, values: Lanes) -> None:
    """Write where `load` reads."""
    matrix[row, column + np.arange(LANES)] = values


@_compiles_to(_emit_repeat, _LANES, types.Float)
def repeat(value: float) -> Lanes:
    """One float64 in every lane."""
    return np.full(LANES, value)


@_compiles_to(_emit_pick, _LANES, *_PLACE)
def pick(matrix: Array, row: int, column: int) -> Lanes:
    """One entry in every lane."""
    return np.full(LANES, matrix[row, column])


@_on_lanes(3, _emit_multiply_add)
def multiply_add(left: Lanes, right: Lanes, addend: Lanes) -> Lanes:
    """One instruction, where the processor has it."""
    return left * right + addend


@_on_lanes(2, _emit_larger)
def larger(left: Lanes, right: Lanes) -> Lanes:
    """The maximum in each lane."""
    return np.where(left > right, left, right)


@_compiles_to(_emit_any_below, types.boolean, _LanesType, _LanesType)
def any_below(tested: Lanes, limit: Lanes) -> bool:
    """Whether some lane is under its limit."""
    return bool((tested < limit).any())


@_on_lanes(3, _emit_zero_unless_below)
def zero_unless_below(values: Lanes, tested: Lanes, limit: Lanes) -> Lanes:
    """`values`, whatever they hold, give way to 0 where `tested` reaches `limit`."""
    return np.where(tested < limit, values, 0.0)


@_on_lanes(2, _emit_times_power_of_two)
def times_power_of_two(values: Lanes, biased: Lanes) -> Lanes:
    """`values * 2**k`, where `biased` is `k + 1.5 * 2**52`. Meaningless if that underflows."""
    return (values.view(np.int64) + (biased.view(np.int64) << _MANTISSA_BITS)).view(np.float64)


def zero_matrix(n_rows: int, n_columns: int) -> Array:
    """Zeros that start on a cache line: lanes that straddle two are slower to load and store."""
    words = new_words(-(-n_rows * n_columns // LIMBS), np.zeros)
    return words.view(np.float64).ravel()[: n_rows * n_columns].reshape(n_rows, n_columns)
