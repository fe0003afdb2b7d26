"""Machine operations that Numba lacks: wide words, block copies, plain loops, prefetching."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model

from fastbta.kernels.simd.intrinsics import I32, I64, Call, Vector, compiled_as, define_operator
from fastbta.runtime.jit import Array

LIMBS = 8
WORD_BITS = 64 * LIMBS  # a cache line
BLOCK = 8
LOOK_AHEAD = 48  # entries of a list that a prefetch runs ahead of its reader
HUGE_PAGE_BYTES = 2**21

Word = Any  # supports &, | and ^

_WORD, _BLOCK = ir.VectorType(I64, LIMBS), ir.VectorType(I32, BLOCK)
_WORD_TYPE = Vector(_WORD)

define_operator(operator.and_, _WORD_TYPE, "and_")
define_operator(operator.or_, _WORD_TYPE, "or_")
define_operator(operator.xor, _WORD_TYPE, "xor")


class _StepsType(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("Steps", yield_type=types.uint64)


@register_model(_StepsType)
class _StepsModel(models.StructModel):
    def __init__(self, manager: Any, steps_type: _StepsType) -> None:
        bounds = [("start", types.int64), ("stop", types.int64)]
        super().__init__(manager, steps_type, [*bounds, ("next", types.CPointer(types.int64))])


@lower_builtin("getiter", _StepsType)
def _iterate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    state = context.make_helper(builder, signature.args[0], values[0])
    state.next = cgutils.alloca_once_value(builder, state.start)
    return state._getvalue()


@lower_builtin("iternext", _StepsType)
def _step(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    state = context.make_helper(builder, signature.args[0], values[0])
    index = builder.load(state.next)
    result = context.make_helper(builder, signature.return_type)
    result.first, result.second = index, builder.icmp_signed("<", index, state.stop)
    # An empty instruction that LLVM cannot see through hides the number of turns from it.
    opaque = ir.FunctionType(I64, [I64]), "", "=r,0", [builder.add(index, I64(1))]
    builder.store(builder.asm(*opaque, side_effect=False), state.next)
    return result._getvalue()


def _begin_steps(call: Call) -> Any:
    state = call.context.make_helper(call.builder, _StepsType())
    state.start, state.stop = call.cast(0), call.cast(1)
    return state._getvalue()


def _address(call: Call, array: int, index: int, vector: Any, stride: int = 1) -> Any:
    """Where `stride * index` items into an array argument lie, as a pointer to `vector`."""
    offset = call.builder.mul(call.cast(index), I64(stride))
    item = call.builder.gep(call.array(array).data, [offset])
    return call.builder.bitcast(item, vector.as_pointer())


def _load(call: Call) -> Any:
    return call.builder.load(_address(call, 0, 1, _WORD, LIMBS), align=8)


def _store(call: Call) -> None:
    call.builder.store(call.values[2], _address(call, 0, 1, _WORD, LIMBS), align=8)


def _copy(call: Call) -> None:
    block = call.builder.load(_address(call, 0, 1, _BLOCK), align=4)
    call.builder.store(block, _address(call, 2, 3, _BLOCK), align=4)


def _fill(call: Call) -> None:
    block = call.repeat(call.cast(2, types.uint32), _BLOCK)
    call.builder.store(block, _address(call, 0, 1, _BLOCK), align=4)


def _prefetch(call: Call) -> None:
    address = _address(call, 0, 1, ir.IntType(8))
    to_read, keep_close, data_cache = I32(0), I32(3), I32(1)
    call.invoke("llvm.prefetch.p0", ir.VoidType(), address, to_read, keep_close, data_cache)


@compiled_as(types.int64, lambda call: call.cast(0))
def wide(number: Any) -> int:
    """As a signed 64-bit integer. Numba's `int` keeps the type, and mixed signs become floats."""
    return int(number)


@compiled_as(types.int64, lambda call: call.builder.cttz(call.cast(0), cgutils.true_bit))
def lowest_bit(bits: int) -> int:
    """The place of the lowest bit that is set. There must be one."""
    return (int(bits) & -int(bits)).bit_length() - 1


def _highest_bit(call: Call) -> Any:
    return call.builder.sub(I64(63), call.builder.ctlz(call.cast(0), cgutils.true_bit))


@compiled_as(types.int64, _highest_bit)
def highest_bit(bits: int) -> int:
    """The place of the highest bit of a positive number."""
    return int(bits).bit_length() - 1


@compiled_as(_StepsType(), _begin_steps)
def steps(start: int, stop: int) -> range:
    """A range of unsigned indices, in a loop that LLVM neither vectorises nor unrolls.

    Either would turn a loop over a short row into three loops, each of them mispredicted.
    """
    return range(start, stop)


@compiled_as(_WORD_TYPE, _load)
def load(words: Array, row: int) -> Word:
    """One row of a (rows, LIMBS) uint64 array."""
    return words[row].copy()


@compiled_as(types.none, _store)
def store(words: Array, row: int, word: Word) -> None:
    words[row] = word


@compiled_as(_WORD_TYPE, lambda _call: _WORD(None))
def zero_word() -> Word:
    return np.zeros(LIMBS, np.uint64)


@compiled_as(types.none, _copy)
def copy_block(source: Array, start: int, target: Array, position: int) -> None:
    """Copy BLOCK uint32 values at once. Both arrays must have room for all of them."""
    target[position + np.arange(BLOCK)] = source[start + np.arange(BLOCK)]


@compiled_as(types.none, _fill)
def fill_block(target: Array, position: int, value: int) -> None:
    """Set BLOCK uint32 values at once."""
    target[position + np.arange(BLOCK)] = value


@compiled_as(types.none, _prefetch)
def prefetch(array: Array, index: int) -> None:
    """Hint that `array[index]` will soon be read."""


def large_empty(length: int, dtype: Any) -> Array:
    """`np.empty`, on huge pages if it is large: a small page faults at seven times the cost a byte.

    NumPy asks for huge pages from 4 MB on, and gets them only for the aligned part of an array.
    """
    n_bytes = int(length) * np.dtype(dtype).itemsize
    if n_bytes < HUGE_PAGE_BYTES // 8:
        return np.empty(length, dtype)
    room = np.empty((n_bytes // HUGE_PAGE_BYTES + 2) * HUGE_PAGE_BYTES, np.uint8)
    return room[-room.ctypes.data % HUGE_PAGE_BYTES :][:n_bytes].view(dtype)


def written_zeros(shape: int | tuple[int, ...], dtype: type) -> Array:
    """For a table that threads read before they write it.

    Each page of `np.zeros` would then fault twice, and the second fault interrupts every thread.
    """
    zeros = large_empty(shape if isinstance(shape, int) else math.prod(shape), dtype)
    zeros.fill(0)
    return zeros.reshape(shape)


def new_words(n_rows: int, allocate: Callable[..., Array]) -> Array:
    """Rows for `load` and `store`, each on a cache line of its own, from `np.zeros` or the like."""
    limbs = allocate((n_rows + 1) * LIMBS, np.uint64)
    skipped = -limbs.ctypes.data // 8 % LIMBS
    return limbs[skipped : skipped + n_rows * LIMBS].reshape(n_rows, LIMBS)
