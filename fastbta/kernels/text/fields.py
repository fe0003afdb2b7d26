"""Lines of text cut into fields, without making an object for each.

A span is a (start, stop) pair of offsets into the text, which holds no NUL and is padded as
`words` asks. Quotes mean what they do to Python's `csv`.
"""

import numpy as np

from fastbta.kernels.simd.machine import wide
from fastbta.kernels.text.words import STRETCH, lowest_bit, matches
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

NEWLINE, TAB, SPACE, QUOTE = 10, 9, 32, 34
BLANKS = 0  # the separator that stands for any run of spaces and tabs
LONGEST_QUOTE = 2**17  # beyond this, as in `csv`, its opening was a slip
_BARE, _UNCLOSED = -1, -2


@lean_helper
def _closing_quote(text: Array, opening: int, size: int, separator: int) -> int:
    """Its place. Between blanks, a quote that does not enclose a whole word is a letter."""
    place = opening + 1
    while place < size and place - opening < LONGEST_QUOTE:
        byte = text[np.uint64(place)]
        if byte == QUOTE:
            after = text[np.uint64(place + 1)]
            if after != QUOTE:
                return place if separator != BLANKS or after <= SPACE else _BARE
            place += 1
        elif byte == NEWLINE and separator == BLANKS:
            break
        place += 1
    return _BARE if separator == BLANKS else _UNCLOSED


@lean_helper
def _unquote(text: Array, start: int, closing: int, stop: int) -> int:
    """Close up the field over its closing quote and its doubled ones, and return its new stop."""
    kept = place = start
    while place < stop:
        byte = text[np.uint64(place)]
        text[np.uint64(kept)] = byte
        kept += place != closing
        place += 2 if byte == QUOTE and place < closing else 1
    return kept


@lean_kernel
def split_fields(
    text: Array, size: int, separator: int, spans: Array, stops: Array
) -> tuple[int, int]:
    """Fill `spans` with the fields, free of padding and quotes, of `size` bytes of whole lines.

    `stops[row]` becomes the number of fields up to the end of that row; a row of empty fields has
    none. The text of quoted fields is altered. Returns the number of rows and of their bytes, which
    is below `size` if a quote is left open. O(fields + quoted bytes + bytes / 64).
    """
    one, other = (SPACE, TAB) if separator == BLANKS else (separator, separator)
    start = row_start = n_fields = n_earlier = n_rows = n_filled = wide(0)
    closing = wide(_BARE)
    for stretch in range(0, size, STRETCH):
        marks = matches(text, stretch, one) | matches(text, stretch, other)
        marks |= matches(text, stretch, NEWLINE) | matches(text, stretch, QUOTE)
        while marks:
            stop = place = stretch + lowest_bit(marks)
            marks &= marks - 1
            if place <= closing:
                continue
            byte = text[np.uint64(place)]
            while text[np.uint64(start)] == SPACE and start < stop:
                start += 1
            if byte == QUOTE:
                if start == place:  # further on in a field, it is a letter
                    closing = _closing_quote(text, place, size, separator)
                    if closing == _UNCLOSED:
                        return n_rows, row_start
                continue
            while stop > start and text[np.uint64(stop - 1)] == SPACE:
                stop -= 1
            is_field = stop > start or separator != BLANKS
            if closing > start:
                start += 1
                stop = _unquote(text, start, closing, stop)
            if is_field:
                spans[np.uint64(n_fields), 0], spans[np.uint64(n_fields), 1] = start, stop
                n_fields += 1
                n_filled += stop > start or separator == BLANKS
            start = place + 1
            if byte == NEWLINE:
                n_fields = n_fields if n_filled else n_earlier
                stops[np.uint64(n_rows)] = n_earlier = n_fields
                n_rows, row_start, n_filled = n_rows + 1, start, 0
    return n_rows, row_start
