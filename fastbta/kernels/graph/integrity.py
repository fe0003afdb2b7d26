"""Checks of a saved graph that run at the speed of memory.

Each adds up scrambled words. Sums wrap around, so the order of the chunks does not matter.
"""

import numpy as np

from fastbta.runtime.jit import Array, lean_helper, lean_kernel

BLOCK_ENTRIES = 4096  # the rows of so many entries stay in the fastest cache


@lean_helper
def _scrambled(word: np.uint64) -> np.uint64:
    """SplitMix64's output function. No two words give the same result."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@lean_kernel
def add_checksum(words: Array, total: Array, start: int, stop: int) -> None:
    """Add the words, each scrambled with its place, to `total[0]`. O(words).

    Stored files hold this sum, so it must never change.
    """
    part, subtotal = words[start:stop], np.uint64(0)
    for place in range(len(part)):
        salt = np.uint64(start + place + 1) * np.uint64(0x9E3779B97F4A7C15)
        subtotal += _scrambled(part[place] + salt)
    total[0] += subtotal


@lean_kernel
def inspect_entries(
    indptr: Array, indices: Array, key: np.uint32, rows: Array, totals: Array, start: int, stop: int
) -> None:
    """Count the entries that no simple graph has in `totals[0]`, and balance them in `totals[1]`.

    An entry is faulty if it is no node, is its own row, or does not rise. Its pair of nodes,
    scrambled with `key`, is added if it points upwards and subtracted if not, so that a symmetric
    pattern leaves 0 modulo 2**32. Assumes a valid `indptr`, and room for BLOCK_ENTRIES + 1 in
    `rows`. O(entries + nodes).
    """
    n_nodes = np.uint32(len(indptr) - 1)
    for first in range(start, stop, BLOCK_ENTRIES):
        targets = indices[first : min(first + BLOCK_ENTRIES, stop)]
        _fill_rows(indptr, first - 1, rows[: len(targets) + 1])
        sources = rows[1:]
        faults, balance = np.uint32(0), np.uint32(0)
        for at in range(len(targets)):
            source, target = sources[at], targets[at]
            faults = np.uint32(faults + ((target >= n_nodes) | (target == source)))
            mark = _pair_mark(min(source, target), max(source, target), key)
            balance = np.uint32(balance + (mark if source < target else np.uint32(-np.int64(mark))))
        skipped = 1 if first == 0 else 0  # the very first entry has none before it
        earlier, later = indices[first + skipped - 1 :], targets[skipped:]
        earlier_rows, later_rows = rows[skipped:], sources[skipped:]
        for at in range(len(later)):
            falls = (earlier_rows[at] == later_rows[at]) & (earlier[at] >= later[at])
            faults = np.uint32(faults + falls)
        totals[0] += faults
        totals[1] += balance


@lean_helper
def _pair_mark(low: np.uint32, high: np.uint32, key: np.uint32) -> np.uint32:
    """In 32 bits, which AVX2 multiplies eight at a time."""
    mark = _stirred(_stirred(np.uint32(low ^ key), 0x7FEB352D) ^ high, 0x846CA68B)
    return _stirred(mark, 0x7FEB352D)


@lean_helper
def _stirred(word: np.uint32, odd_factor: int) -> np.uint32:
    product = np.uint32(np.uint64(word) * np.uint64(odd_factor))
    return np.uint32(product ^ (product >> np.uint32(15)))


@lean_helper
def _fill_rows(indptr: Array, first: int, rows: Array) -> None:
    """The row of each entry from `first` on. A loop over each row would mispredict its end."""
    low, high = 0, len(indptr) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if indptr[middle] <= first else (low, middle)
    for at in range(len(rows)):
        rows[at] = 0
    node = low
    while indptr[node] < first + len(rows):
        rows[indptr[node] - first] += 1
        node += 1
    row = np.int64(low - 1)  # -1 before the very first entry
    for at in range(len(rows)):
        row += rows[at]
        rows[at] = np.uint32(row)
