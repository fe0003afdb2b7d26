"""512 counters side by side, to which a word adds one for each bit that it has set.

A counter is an array of words, of which row `b` holds bit `b` of every count. Words are added eight
at a time by carry-save adders (Harley and Seal), at five logical operations a word.
"""

import numpy as np

from fastbta.kernels.simd.machine import (
    LIMBS,
    Word,
    fill_block,
    load,
    new_words,
    steps,
    store,
    zero_word,
)
from fastbta.runtime.jit import Array, lean_helper

COUNTER_BITS = 42

Digits = tuple[Word, Word, Word]


def new_counter() -> Array:
    return new_words(COUNTER_BITS, np.zeros)


@lean_helper
def is_empty(words: Array, row: int) -> bool:
    bits = words[row, 0]
    for limb in range(1, LIMBS):
        bits |= words[row, limb]
    return bool(bits == 0)


@lean_helper
def _add_three(a: Word, b: Word, c: Word) -> tuple[Word, Word]:
    """Bit by bit, the sum's low digit and its carry."""
    odd = a ^ b
    return odd ^ c, (a & b) | (odd & c)


@lean_helper
def _add_eight(digits: Digits, words: tuple[Word, ...]) -> tuple[Digits, Word]:
    """Add eight words to a three-digit counter; the carry is worth eight."""
    ones, twos, fours = digits
    ones, two = _add_three(words[0], words[1], ones)
    ones, other_two = _add_three(words[2], words[3], ones)
    twos, four = _add_three(two, other_two, twos)
    ones, two = _add_three(words[4], words[5], ones)
    ones, other_two = _add_three(words[6], words[7], ones)
    twos, other_four = _add_three(two, other_two, twos)
    fours, eight = _add_three(four, other_four, fours)
    return (ones, twos, fours), eight


@lean_helper
def _load_digits(counter: Array, bit: int) -> Digits:
    return load(counter, bit), load(counter, bit + 1), load(counter, bit + 2)


@lean_helper
def _store_digits(counter: Array, bit: int, digits: Digits) -> None:
    for place in range(3):
        store(counter, bit + place, digits[place])


@lean_helper
def _add_in_eights(counter: Array, bit: int, words: Array, count: int, carries: Array) -> int:
    """Add the first words, each worth 2**bit, and give the number of `carries` that remain."""
    for row in steps(count, (count + 7) & -8):
        store(words, row, zero_word())
    n_groups, digits = (count + 7) >> 3, _load_digits(counter, bit)
    for group in steps(0, n_groups):
        at = 8 * group
        eight = (
            load(words, at), load(words, at + 1), load(words, at + 2), load(words, at + 3),
            load(words, at + 4), load(words, at + 5), load(words, at + 6), load(words, at + 7),
        )  # fmt: skip
        digits, carry = _add_eight(digits, eight)
        store(carries, group, carry)
    _store_digits(counter, bit, digits)
    return n_groups


@lean_helper
def add_words(counter: Array, bit: int, words: Array, count: int, carries: Array) -> None:
    """Add the first words, each worth 2**bit. Those after them, up to a whole eight, are zeroed."""
    while count > 1 or (count == 1 and not is_empty(words, 0)):
        count = _add_in_eights(counter, bit, words, count, carries)
        words, bit = carries, bit + 3


@lean_helper
def _both(words: Array, left: Array, right: Array, pair: int) -> Word:
    return load(words, left[np.uint64(pair)]) & load(words, right[np.uint64(pair)])


@lean_helper
def add_pairs(
    counter: Array, words: Array, left: Array, right: Array, count: int, carries: Array
) -> None:
    """Add `words[left[i]] & words[right[i]]` for the first `count` pairs. This is the hot loop.

    Row 0 of `words` is empty, and both lists have room for one more block.
    """
    fill_block(left, count, 0)
    fill_block(right, count, 0)
    n_groups = (count + 7) >> 3
    digits = _load_digits(counter, 0)
    for group in steps(0, n_groups):
        at = 8 * group
        eight = (
            _both(words, left, right, at), _both(words, left, right, at + 1),
            _both(words, left, right, at + 2), _both(words, left, right, at + 3),
            _both(words, left, right, at + 4), _both(words, left, right, at + 5),
            _both(words, left, right, at + 6), _both(words, left, right, at + 7),
        )  # fmt: skip
        digits, carry = _add_eight(digits, eight)
        store(carries, group, carry)
    _store_digits(counter, 0, digits)
    add_words(counter, 3, carries, n_groups, carries)


@lean_helper
def add_multiple(counter: Array, words: Array, row: int, factor: int) -> None:
    """Add one word `factor` times, digit by digit."""
    carry = zero_word()
    for bit in range(COUNTER_BITS):
        addend = load(words, row * (factor >> bit & 1))  # row 0 is empty
        digit, carry = _add_three(load(counter, bit), addend, carry)
        store(counter, bit, digit)


@lean_helper
def read_counter(counter: Array, counts: Array) -> None:
    """Add the counter to `counts`, and leave it at zero."""
    for bit in range(COUNTER_BITS):
        if not is_empty(counter, bit):
            for limb in range((len(counts) + 63) >> 6):
                bits, part = np.int64(counter[bit, limb]), counts[64 * limb : 64 * limb + 64]
                for index in range(len(part)):
                    part[index] += (bits >> index & 1) << bit
            store(counter, bit, zero_word())
