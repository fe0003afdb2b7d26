"""Decimal numbers turned into the nearest float, as Python's `float` does.

A number is `digits * 10**power`. If both factors are exact floats, one operation rounds their
product correctly. Otherwise the upper 64 bits of the product decide, unless they lie too near
the middle between two floats: about one such number in 700 is left to the caller.
"""

import numpy as np

from fastbta.kernels.simd.machine import wide
from fastbta.kernels.text.words import high_product, leading_zeros, word_at
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

_ZERO, _PLUS, _MINUS, _LETTER_E = b"0+-e"
_LOWER_CASE = 32
_EACH_BYTE = 0x0101010101010101
_MOST_DIGITS = 19  # that fit in 64 bits
_MOST_POWER = 280  # within it, nothing overflows and nothing is subnormal
_EXACT_TENS = np.array([float(10**power) for power in range(23)])


def _leading_bits(power: int) -> tuple[int, float]:
    """The first 64 bits of 10**power, rounded down, and the value of the last of them."""
    scaled = (10 ** (_MOST_POWER + power) << 1024) // 10**_MOST_POWER
    shift = scaled.bit_length() - 64
    return scaled >> shift, 2.0 ** (shift - 1024)


_TENS = [_leading_bits(power) for power in range(-_MOST_POWER, _MOST_POWER + 1)]
_TEN_BITS = np.array([bits for bits, _ in _TENS], dtype=np.uint64)
_TEN_UNITS = np.array([unit for _, unit in _TENS])


@lean_helper
def _nearest_float(digits: np.uint64, power: int) -> float:
    if digits <= np.uint64(2**53) and -len(_EXACT_TENS) < power < len(_EXACT_TENS):
        ten = _EXACT_TENS[np.uint64(-power if power < 0 else power)]
        return np.float64(digits) / ten if power < 0 else np.float64(digits) * ten
    if digits == np.uint64(0) or not -_MOST_POWER <= power <= _MOST_POWER:
        return np.nan
    shift, row = leading_zeros(digits), np.uint64(power + _MOST_POWER)
    product = high_product(digits << np.uint64(shift), _TEN_BITS[row])  # too low by less than 2
    n_spare = 11 if product < 0 else 10
    spare, half = product & ((1 << n_spare) - 1), 1 << (n_spare - 1)
    if half - 1 <= spare <= half:
        return np.nan
    kept = ((product >> n_spare) & (2**53 - 1)) + (spare > half)
    scale = np.float64(1 << n_spare) * 2.0 * np.float64(np.uint64(1) << np.uint64(63 - shift))
    return kept * scale * _TEN_UNITS[row]


@lean_helper
def _decimal(text: Array, place: int, stop: int, point_mark: int) -> float:
    sign = text[np.uint64(place)]
    first = place = place + (sign == _MINUS or sign == _PLUS)  # noqa: SIM109 (a tuple is slower)
    digits, n_digits, point = np.uint64(0), 0, -1
    while place < stop:
        digit = np.int64(text[np.uint64(place)]) - _ZERO
        if 0 <= digit <= 9 and n_digits < _MOST_DIGITS:
            digits = digits * np.uint64(10) + np.uint64(digit)
            n_digits += digits != np.uint64(0)
        elif digit == point_mark - _ZERO and point < 0:
            point = place
        else:
            break
        place += 1
    if place - first <= (point >= 0):
        return np.nan
    power = 0 if point < 0 else point + 1 - place
    if place + 1 < stop and text[np.uint64(place)] | _LOWER_CASE == _LETTER_E:
        mark, exponent = text[np.uint64(place + 1)], 0
        place += 2 if (mark == _MINUS or mark == _PLUS) and place + 2 < stop else 1  # noqa: SIM109
        while place < stop and _ZERO <= text[np.uint64(place)] <= _ZERO + 9 and exponent < 1000:
            exponent = 10 * exponent + wide(text[np.uint64(place)]) - _ZERO
            place += 1
        power += -exponent if mark == _MINUS else exponent
    value = _nearest_float(digits, power) if place == stop else np.nan
    return -value if sign == _MINUS else value


@lean_kernel
def parse_fields(text: Array, spans: Array, column: int, point: int, values: Array) -> bool:
    """Fill `values` with the numbers in `spans[:, column]`, or with NaN where that is not sure.

    `point` is the decimal mark. Returns whether all are plain runs of up to 8 digits, which
    are read at once. O(bytes).
    """
    are_short = True
    for row in range(len(spans)):
        start, stop = spans[row, np.uint64(column), 0], spans[row, np.uint64(column), 1]
        if 0 < stop - start <= 8:
            n_missing = 8 * (8 - np.int64(stop - start))
            word = word_at(text, start, stop - start) ^ (_ZERO * _EACH_BYTE >> n_missing)
            if (word | ((word & 15 * _EACH_BYTE) + 6 * _EACH_BYTE)) & ~(15 * _EACH_BYTE) == 0:
                word <<= n_missing  # then join neighbours: digits, pairs and fours
                word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF
                word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF
                values[row] = (word * 10000 + (word >> 32)) & 0xFFFFFFFF
                continue
        values[row], are_short = _decimal(text, np.int64(start), np.int64(stop), point), False
    return are_short
