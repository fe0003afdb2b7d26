"""Machine operations that take text many bytes at a time.

They read up to `PADDING` bytes past the place that they are given, so the text must go on that far.
"""

from typing import Any

from llvmlite import ir
from numba import types

from fastbta.kernels.simd.intrinsics import I64, Call, compiled_as
from fastbta.runtime.jit import Array

PADDING = STRETCH = 64  # a stretch of text has one bit of a word for each of its bytes

_I128, _STRETCH = ir.IntType(128), ir.VectorType(ir.IntType(8), STRETCH)
_TRUE, _FALSE = ir.IntType(1)(1), ir.IntType(1)(0)
_ALL_BITS = 2**64 - 1
_ODD_FACTOR = 0x2545F4914F6CDD1D


def _load(call: Call, kind: ir.Type) -> Any:
    byte = call.builder.gep(call.array(0).data, [call.cast(1)])
    return call.builder.load(call.builder.bitcast(byte, kind.as_pointer()), align=1)


def _matches(call: Call) -> Any:
    wanted = call.repeat(call.cast(2, types.uint8), _STRETCH)
    return call.builder.bitcast(
        call.builder.icmp_unsigned("==", _load(call, _STRETCH), wanted), I64
    )


def _word(call: Call) -> Any:
    builder, length = call.builder, call.cast(2)
    mask = builder.sub(builder.shl(I64(1), builder.mul(length, I64(8))), I64(1))
    mask = builder.select(builder.icmp_signed("<", length, I64(8)), mask, I64(-1))
    return builder.and_(_load(call, I64), mask)


def _product(call: Call, one: Any, other: Any) -> tuple[Any, Any]:
    builder = call.builder
    product = builder.mul(builder.zext(one, _I128), builder.zext(other, _I128))
    return builder.trunc(builder.lshr(product, _I128(64)), I64), builder.trunc(product, I64)


def _scrambled(call: Call) -> Any:
    return call.builder.xor(*_product(call, call.cast(0), I64(_ODD_FACTOR)))


def _signed(bits: int) -> int:
    return (bits + 2**63) % 2**64 - 2**63


@compiled_as(types.int64, _matches)
def matches(text: Array, place: int, byte: int) -> int:
    """A bit for each byte of the stretch from `place` on, set where it is `byte`."""
    stretch = text[place : place + STRETCH].tolist()
    return sum(1 << bit for bit, found in enumerate(stretch) if found == byte)


@compiled_as(types.int64, _word)
def word_at(text: Array, place: int, length: int) -> int:
    """The `length` bytes from `place` on, but at most 8, as a little-endian number."""
    return _signed(int.from_bytes(text[place : place + min(length, 8)].tobytes(), "little"))


@compiled_as(types.int64, lambda call: call.builder.cttz(call.cast(0), _TRUE))
def lowest_bit(word: int) -> int:
    """The position of the lowest bit that is set. There must be one."""
    return (word & -word).bit_length() - 1


@compiled_as(types.int64, lambda call: call.builder.ctlz(call.cast(0), _FALSE))
def leading_zeros(word: Any) -> int:
    return 64 - int(word).bit_length()


@compiled_as(types.int64, lambda call: _product(call, call.cast(0), call.cast(1))[0])
def high_product(one: Any, other: Any) -> int:
    """The upper 64 bits of the product of two unsigned words."""
    return _signed(int(one) * int(other) >> 64)


@compiled_as(types.int64, _scrambled)
def scrambled(word: Any) -> int:
    """A hash in which each bit depends on all bits of `word`."""
    product = (int(word) & _ALL_BITS) * _ODD_FACTOR
    return _signed(product ^ product >> 64)
