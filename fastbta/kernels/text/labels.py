"""Labels numbered in the order of their first appearance, through a hash table.

`spans[row, column]` is a field as `fields` gives it. The labels stand in the two `columns`, so
item `i` is in row `i // 2`. The table has a power of two of rows, each (key, number + 1) or zeros.
"""

import numpy as np

from fastbta.kernels.simd.machine import prefetch
from fastbta.kernels.text.words import scrambled, word_at
from fastbta.runtime.jit import Array, lean_kernel

LOOK_AHEAD = 32  # items by which the prefetch of a table's row runs ahead of its use


@lean_kernel
def label_keys(text: Array, spans: Array, columns: tuple[int, int], keys: Array) -> None:
    """Fill `keys`, one for each item. O(bytes / 8).

    A label of up to 8 bytes is its own key. A longer one's key is a hash whose lowest byte is 0.
    """
    for item in range(2 * len(spans)):
        row, column = np.uint64(item >> 1), np.uint64(columns[1] if item & 1 else columns[0])
        start, stop = spans[row, column, 0], spans[row, column, 1]
        key = word_at(text, start, stop - start)
        if stop - start > 8:
            while start + 8 < stop:
                start += 8
                key = scrambled(key) ^ word_at(text, start, stop - start)
            key = scrambled(key) & ~255
        keys[item] = key


@lean_kernel
def number_labels(
    text: Array,
    spans: Array,
    columns: tuple[int, int],
    keys: Array,
    first_item: int,
    table: Array,
    names: Array,
    starts: Array,
    n_known: int,
    nodes: Array,
    first_row: int,
) -> tuple[int, int]:
    """Fill `nodes[:, first_row:]` with the labels' numbers, from `first_item` on. O(bytes / 8).

    A new label is copied to `names` at `starts[number]`, with a NUL after it. `names` must
    have room, and `keys` LOOK_AHEAD to spare. The work stops early if `starts` is full.
    Returns the first item that is not done, and the new `n_known`.
    """
    mask = len(table) - 1
    for item in range(first_item, 2 * len(spans)):
        prefetch(table, 2 * (scrambled(keys[np.uint64(item + LOOK_AHEAD)]) & mask))
        key = keys[np.uint64(item)]
        if not key & 255:  # a long label must be compared too, so fetch its place and then its text
            far, near = (
                keys[np.uint64(item + LOOK_AHEAD // 2)],
                keys[np.uint64(item + LOOK_AHEAD // 4)],
            )
            prefetch(starts, table[np.uint64(scrambled(far) & mask), 1] - 1)
            number = table[np.uint64(scrambled(near) & mask), 1]
            prefetch(names, starts[np.uint64(number - (number > 0))])
        row, column = np.uint64(item >> 1), np.uint64(columns[1] if item & 1 else columns[0])
        start, length = spans[row, column, 0], spans[row, column, 1] - spans[row, column, 0]
        slot = scrambled(key) & mask
        node = table[np.uint64(slot), 1] - 1
        while node >= 0:
            if table[np.uint64(slot), 0] == key:
                if key & 255:
                    break
                name, place = starts[np.uint64(node)], 0
                differences = starts[np.uint64(node + 1)] - name - 1 - length
                while place < length and not differences:
                    differences = word_at(text, start + place, length - place)
                    differences ^= word_at(names, name + place, length - place)
                    place += 8
                if not differences:
                    break
            slot = (slot + 1) & mask
            node = table[np.uint64(slot), 1] - 1
        if node < 0:
            if n_known + 1 == len(starts):
                return item, n_known
            node, n_known, name = n_known, n_known + 1, starts[np.uint64(n_known)]
            table[np.uint64(slot), 0], table[np.uint64(slot), 1] = key, n_known
            place = 0
            while place < length:
                names[np.uint64(name + place)] = text[np.uint64(start + place)]
                place += 1
            names[np.uint64(name + length)] = 0
            starts[np.uint64(n_known)] = name + length + 1
        nodes[item & 1, np.uint64(first_row + (item >> 1))] = node
    return 2 * len(spans), n_known


@lean_kernel
def move_labels(table: Array, larger: Array) -> None:
    """Enter the rows of `table` in an empty, `larger` one. O(rows)."""
    mask = len(larger) - 1
    for row in range(len(table)):
        if table[row, 1]:
            slot = scrambled(table[row, 0]) & mask
            while larger[slot, 1]:
                slot = (slot + 1) & mask
            larger[slot, 0], larger[slot, 1] = table[row, 0], table[row, 1]
