"""Lines of text cut into fields, without making an object for each.

A span is a (start, stop) pair of offsets into the text, which holds no NUL and is padded as
`words` asks.
"""

import numpy as np

from fastbta.kernels.simd.machine import wide
from fastbta.kernels.text.words import STRETCH, lowest_bit, matches
from fastbta.runtime.jit import Array, lean_kernel

NEWLINE, TAB, SPACE, QUOTE = 10, 9, 32, 34
BLANKS = 0  # the separator that stands for any run of spaces and tabs
IRREGULAR = -1


@lean_kernel
def split_fields(text: Array, size: int, separator: int, spans: Array, stops: Array) -> int:
    """Fill `spans` with the fields, free of padding and quotes, of `size` bytes of whole lines.

    `stops[line]` becomes the number of fields up to the end of that line; a blank line has none.
    Returns the number of lines, or IRREGULAR if a quote opens anything but a whole field within
    one line. O(fields + bytes / 64), as only separators, quotes and line ends are visited.
    """
    one, other = (SPACE, TAB) if separator == BLANKS else (separator, separator)
    start = n_fields = n_earlier = n_lines = n_quotes = wide(0)
    for stretch in range(0, size, STRETCH):
        marks = matches(text, stretch, one) | matches(text, stretch, other)
        marks |= matches(text, stretch, NEWLINE) | matches(text, stretch, QUOTE)
        while marks:
            stop = place = stretch + lowest_bit(marks)
            marks &= marks - 1
            byte = text[np.uint64(place)]
            if n_quotes == 1:
                if byte == NEWLINE:
                    return IRREGULAR
                n_quotes += byte == QUOTE
                continue
            while text[np.uint64(start)] == SPACE and start < stop:
                start += 1
            if byte == QUOTE:
                n_quotes += n_quotes > 0 or start == place  # within a bare field, it is a letter
                continue
            while stop > start and text[np.uint64(stop - 1)] == SPACE:
                stop -= 1
            if n_quotes and (n_quotes > 2 or text[np.uint64(stop - 1)] != QUOTE):
                return IRREGULAR
            if stop > start or (separator != BLANKS and (byte != NEWLINE or n_fields > n_earlier)):
                spans[np.uint64(n_fields), 0] = start + n_quotes // 2
                spans[np.uint64(n_fields), 1] = stop - n_quotes // 2
                n_fields += 1
            if byte == NEWLINE:
                stops[np.uint64(n_lines)] = n_earlier = n_fields
                n_lines += 1
            start, n_quotes = place + 1, 0
    return n_lines
