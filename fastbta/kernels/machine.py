"""Machine-level operations that Numba lacks: wide words, block copies, plain loops, prefetching.

Each is a plain Python function, which defines its meaning and runs when the JIT is off, paired with
LLVM code. LLVM splits the vectors to suit whatever processor it compiles for.

Numba's cache does not see edits to this file from the kernels that use it: `make clean` after one.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model, type_callable

from fastbta.kernels.jit import Array, Kernel

LIMBS = 8
WORD_BITS = 64 * LIMBS  # a cache line
BLOCK = 8
LOOK_AHEAD = 48  # entries of a list that a prefetch runs ahead of its reader

Word = Any  # supports &, | and ^

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_WORD, _BLOCK = ir.VectorType(_I64, LIMBS), ir.VectorType(_I32, BLOCK)


class _WordType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Word{WORD_BITS}")


@register_model(_WordType)
class _WordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, word_type: _WordType) -> None:
        super().__init__(manager, word_type, _WORD)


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
@iternext_impl(RefType.UNTRACKED)
def _step(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    state = context.make_helper(builder, signature.args[0], values[0])
    index = builder.load(state.next)
    result.set_valid(builder.icmp_signed("<", index, state.stop))
    result.yield_(index)
    # An empty instruction that LLVM cannot see through hides the number of turns from it.
    opaque = ir.FunctionType(_I64, [_I64]), "", "=r,0", [builder.add(index, _I64(1))]
    builder.store(builder.asm(*opaque, side_effect=False), state.next)


class _Call:
    """One call being compiled: its arguments as LLVM values, and addresses made from them."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder, self.types, self.values = (
            context,
            builder,
            signature.args,
            values,
        )

    def integer(self, argument: int, to: Any = types.int64) -> Any:
        return self.context.cast(self.builder, self.values[argument], self.types[argument], to)

    def address(self, array: int, index: int, vector: Any, stride: int = 1) -> Any:
        """Where `stride * index` items into an array argument lie, as a pointer to `vector`."""
        view = self.context.make_array(self.types[array])
        data = view(self.context, self.builder, self.values[array]).data
        offset = self.builder.mul(self.integer(index), _I64(stride))
        return self.builder.bitcast(self.builder.gep(data, [offset]), vector.as_pointer())


def _compiled_as(returns: Any, generate: Callable[[_Call], Any]) -> Callable[[Kernel], Kernel]:
    def register(function: Kernel) -> Kernel:
        def typer(*_arguments: Any) -> Any:
            return returns

        typer.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
        type_callable(function)(lambda _context: typer)

        @lower_builtin(function, types.VarArg(types.Any))
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = generate(_Call(context, builder, signature, values))
            return context.get_dummy_value() if returns is types.none else result

        return function

    return register


def _define_operator(function: Kernel, instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        return left if isinstance(left, _WordType) and left == right else None

    type_callable(function)(lambda _context: typer)
    lower_builtin(function, _WordType, _WordType)(
        lambda _context, builder, _signature, values: getattr(builder, instruction)(*values)
    )


_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.xor, "xor")


def _begin_steps(call: _Call) -> Any:
    state = call.context.make_helper(call.builder, _StepsType())
    state.start, state.stop = call.integer(0), call.integer(1)
    return state._getvalue()


def _load(call: _Call) -> Any:
    return call.builder.load(call.address(0, 1, _WORD, LIMBS), align=8)


def _store(call: _Call) -> None:
    call.builder.store(call.values[2], call.address(0, 1, _WORD, LIMBS), align=8)


def _copy(call: _Call) -> None:
    block = call.builder.load(call.address(0, 1, _BLOCK), align=4)
    call.builder.store(block, call.address(2, 3, _BLOCK), align=4)


def _fill(call: _Call) -> None:
    first = call.builder.insert_element(_BLOCK(None), call.integer(2, types.uint32), _I32(0))
    block = call.builder.shuffle_vector(first, first, _BLOCK([0] * BLOCK))
    call.builder.store(block, call.address(0, 1, _BLOCK), align=4)


def _prefetch(call: _Call) -> None:
    address = call.address(0, 1, ir.IntType(8))
    signature = ir.FunctionType(ir.VoidType(), [address.type, _I32, _I32, _I32])
    function = cgutils.get_or_insert_function(call.builder.module, signature, "llvm.prefetch.p0")
    to_read, keep_close, data_cache = _I32(0), _I32(3), _I32(1)
    call.builder.call(function, [address, to_read, keep_close, data_cache])


@_compiled_as(types.int64, lambda call: call.integer(0))
def wide(number: Any) -> int:
    """As a signed 64-bit integer. Numba's `int` keeps the type, and mixed signs become floats."""
    return int(number)


@_compiled_as(_StepsType(), _begin_steps)
def steps(start: int, stop: int) -> range:
    """A range of unsigned indices, in a loop that LLVM neither vectorises nor unrolls.

    Either would turn a loop over a short row into three loops, each of them mispredicted.
    """
    return range(start, stop)


@_compiled_as(_WordType(), _load)
def load(words: Array, row: int) -> Word:
    """One row of a (rows, LIMBS) uint64 array."""
    return words[row].copy()


@_compiled_as(types.none, _store)
def store(words: Array, row: int, word: Word) -> None:
    words[row] = word


@_compiled_as(_WordType(), lambda _call: _WORD(None))
def zero_word() -> Word:
    return np.zeros(LIMBS, np.uint64)


@_compiled_as(types.none, _copy)
def copy_block(source: Array, start: int, target: Array, position: int) -> None:
    """Copy BLOCK uint32 values at once. Both arrays must have room for all of them."""
    target[position + np.arange(BLOCK)] = source[start + np.arange(BLOCK)]


@_compiled_as(types.none, _fill)
def fill_block(target: Array, position: int, value: int) -> None:
    """Set BLOCK uint32 values at once."""
    target[position + np.arange(BLOCK)] = value


@_compiled_as(types.none, _prefetch)
def prefetch(array: Array, index: int) -> None:
    """Hint that `array[index]` will soon be read."""


def new_words(n_rows: int, allocate: Callable[..., Array]) -> Array:
    """Rows for `load` and `store`, each on a cache line of its own, from `np.zeros` or the like."""
    limbs = allocate((n_rows + 1) * LIMBS, np.uint64)
    skipped = -limbs.ctypes.data // 8 % LIMBS
    return limbs[skipped : skipped + n_rows * LIMBS].reshape(n_rows, LIMBS)
