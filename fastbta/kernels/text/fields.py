"""Delimited text cut into fields, and labels numbered, without making an object for each.

A span is a (start, stop) pair of offsets into the text, which holds no NUL.
"""

import numpy as np

from fastbta.runtime.jit import Array, lean_helper, lean_kernel

NEWLINE, TAB, SPACE, QUOTE = 10, 9, 32, 34
BLANKS = 0  # the separator that stands for any run of spaces and tabs
IRREGULAR = -1


@lean_helper
def _skip_padding(text: Array, place: int, separator: int) -> int:
    while place < len(text):
        byte = text[np.uint64(place)]
        if byte != SPACE and (byte != TAB or separator != BLANKS):
            break
        place += 1
    return place


@lean_helper
def _find(text: Array, place: int, one: int, other: int) -> int:
    """The next of two bytes, or the end of the line."""
    while place < len(text):
        byte = text[np.uint64(place)]
        if byte == one or byte == other or byte == NEWLINE:  # noqa: SIM109 (a tuple is slower)
            break
        place += 1
    return place


@lean_kernel
def split_fields(
    text: Array, place: int, separator: int, slots: Array, spans: Array
) -> tuple[int, int]:
    """Fill `spans[row, slots[column]]` from `place` on, skipping blank lines. O(bytes).

    Returns the number of rows filled and where to go on. The number is IRREGULAR if a line has
    not one field for each of `slots`, or quotes anything but a whole field.
    """
    one, other = (SPACE, TAB) if separator == BLANKS else (separator, separator)
    row = column = 0
    while row < len(spans) and (place < len(text) or column):
        start = _skip_padding(text, place, separator)
        if start < len(text) and text[start] == QUOTE:
            start += 1
            stop = _find(text, start, QUOTE, QUOTE)
            place = stop + 1
            if stop == len(text) or text[stop] != QUOTE or _find(text, place, one, other) > place:
                return IRREGULAR, place
        else:
            place = stop = _find(text, start, one, other)
            while stop > start and text[stop - 1] == SPACE:
                stop -= 1
        is_last = place == len(text) or text[place] == NEWLINE
        is_only_padding = is_last and place == start and (separator == BLANKS or column == 0)
        if not is_only_padding:
            if column == len(slots):
                return IRREGULAR, place
            spans[row, slots[column], 0] = start
            spans[row, slots[column], 1] = stop
            column += 1
        if is_last and column:
            if column < len(slots):
                return IRREGULAR, place
            row, column = row + 1, 0
        place += 1
    return row, place


@lean_helper
def _same_text(text: Array, start: int, stop: int, other_start: int, other_stop: int) -> bool:
    if stop - start != other_stop - other_start:
        return False
    offset = 0
    while start + offset < stop and text[start + offset] == text[other_start + offset]:
        offset += 1
    return start + offset == stop


@lean_helper
def _home(key: int) -> int:
    return ((key ^ (key >> 29)) * 0x2545F4914F6CDD1D) >> 32


@lean_kernel
def number_labels(
    text: Array, spans: Array, table: Array, known: Array, n_known: int, keys: Array, nodes: Array
) -> int:
    """Fill `nodes` with each span's label number, new labels counting on from `n_known`. O(bytes).

    `table` is a hash table of (key, number + 1) rows: a power of two of them, some to spare.
    `known[number]` becomes the label's first span; `keys` is scratch. Returns the new `n_known`.
    """
    # A label of up to 8 bytes is its own key. A longer one's key is a hash that ends in a 0 byte.
    for item in range(len(spans)):
        start, stop = spans[item, 0], spans[item, 1]
        factor = 256 if stop - start <= 8 else 0x100000001B3
        key = np.int64(0)
        for place in range(start, stop):
            key = key * factor + np.int64(text[np.uint64(place)])
        keys[item] = key if stop - start <= 8 else (key ^ (key >> 32)) << 8

    # Free of branches, this first look at the table overlaps its cache misses.
    mask = len(table) - 1
    for item in range(len(spans)):
        nodes[item] = table[_home(keys[item]) & mask, 1]

    for item in range(len(spans)):
        key, start, stop = keys[item], spans[item, 0], spans[item, 1]
        slot = _home(key) & mask
        node = table[slot, 1] - 1
        while node >= 0 and not (
            table[slot, 0] == key
            and (key & 255 != 0 or _same_text(text, start, stop, known[node, 0], known[node, 1]))
        ):
            slot = (slot + 1) & mask
            node = table[slot, 1] - 1
        if node < 0:
            node, n_known = n_known, n_known + 1
            table[slot, 0], table[slot, 1] = key, n_known
            known[node, 0], known[node, 1] = start, stop
        nodes[item] = node
    return n_known


@lean_kernel
def join_fields(text: Array, spans: Array, joined: Array) -> None:
    """Fill `joined` with the spans' text, a newline after each. O(bytes)."""
    size = 0
    for item in range(len(spans)):
        for place in range(spans[item, 0], spans[item, 1]):
            joined[size] = text[place]
            size += 1
        joined[size] = NEWLINE
        size += 1
