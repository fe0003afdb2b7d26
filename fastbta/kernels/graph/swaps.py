"""Swapping the ends of links, which keeps every degree.

Link `i` runs from `ends[2 * i]` to `ends[2 * i + 1]`. The links are also kept in `table`,
a hash set with linear probing whose length is a power of two and whose free slots hold 0.
"""

import numpy as np

from fastbta.kernels.simd.machine import prefetch, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio spreads keys evenly
AHEAD = 8  # the attempts between asking for a cache line and reading it
CACHED_SLOTS = 2**17


def new_table(n_links: int) -> Array:
    """Searches are shorter in an emptier table, so one that fits the cache gets more room."""
    least_slots = max(4 * n_links, min(16 * n_links, CACHED_SLOTS))
    return np.zeros(1 << least_slots.bit_length(), np.int64)


@lean_helper
def _key(source: int, target: int, directed: bool) -> int:
    """Never 0, as a link's ends differ."""
    if not directed:
        source, target = min(source, target), max(source, target)
    return wide(source) << 32 | wide(target)


@lean_helper
def _home(table: Array, key: int) -> int:
    mixed = np.uint64(key) * GOLDEN
    return wide(mixed ^ mixed >> np.uint64(32)) & (len(table) - 1)


@lean_helper
def _slot(table: Array, key: int) -> int:
    """Where the key is, or else the free slot where it belongs."""
    slot = _home(table, key)
    while (table[slot] != key) & (table[slot] != 0):
        slot = (slot + 1) & (len(table) - 1)
    return slot


@lean_helper
def _remove(table: Array, key: int) -> None:
    """Later keys move back into the hole, so that no search stops short of them."""
    mask = len(table) - 1
    hole = _slot(table, key)
    slot = (hole + 1) & mask
    while table[slot]:
        if (slot - _home(table, table[slot])) & mask >= (slot - hole) & mask:
            table[hole], hole = table[slot], slot
        slot = (slot + 1) & mask
    table[hole] = 0


@lean_helper
def _keys(ends: Array, one: int, other: int, directed: bool) -> tuple[int, int, int, int]:
    """The links at two places in `ends`, and the links that a swap would make of them."""
    a, b, c, d = ends[one ^ 1], ends[one], ends[other ^ 1], ends[other]
    return _key(a, b, directed), _key(c, d, directed), _key(a, d, directed), _key(c, b, directed)


@lean_kernel
def enter_links(ends: Array, directed: bool, table: Array) -> None:
    """Fill an empty `table`, which must have more slots than there are links. O(links)."""
    for end in range(0, len(ends), 2):
        key = _key(ends[end], ends[end + 1], directed)
        table[_slot(table, key)] = key


@lean_kernel
def swap_ends(ends: Array, directed: bool, table: Array, attempts: Array) -> int:
    """Swap the ends at each pair of places in `attempts`, and count the swaps that were made.

    A swap that would make a self-loop or repeat a link is skipped. If directed, the places must be
    odd. O(attempts).
    """
    n_swaps = 0
    for attempt in range(len(attempts)):
        if attempt + 2 * AHEAD < len(attempts):
            far, near = attempt + 2 * AHEAD, attempt + AHEAD
            prefetch(ends, attempts[far, 0])
            prefetch(ends, attempts[far, 1])
            for key in _keys(ends, attempts[near, 0], attempts[near, 1], directed):
                prefetch(table, _home(table, key))
        one, other = attempts[attempt, 0], attempts[attempt, 1]
        if ends[one ^ 1] == ends[other] or ends[other ^ 1] == ends[one]:
            continue
        old, other_old, new, other_new = _keys(ends, one, other, directed)
        if table[_slot(table, new)] or table[_slot(table, other_new)]:
            continue
        _remove(table, old)
        _remove(table, other_old)
        table[_slot(table, new)] = new
        table[_slot(table, other_new)] = other_new
        ends[one], ends[other] = ends[other], ends[one]
        n_swaps += 1
    return n_swaps
