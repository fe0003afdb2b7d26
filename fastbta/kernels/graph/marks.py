"""A set of nodes that kernels mark, test and unmark.

A byte for each node is the quickest to test while it stays in the cache. Large graphs get a bit.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.simd.machine import BLOCK, fill_block, steps, wide
from fastbta.runtime.jit import Array, lean_helper

BITS_FROM_NODES = 500_000


class Marks(NamedTuple):
    """One of the two arrays is empty. The other has room for `spare`, which is never marked."""

    bytes: Array
    bits: Array
    spare: int


def new_marks(n_nodes: int) -> Marks:
    n_bytes, n_words = (n_nodes + 1, 0) if n_nodes < BITS_FROM_NODES else (0, n_nodes // 64 + 1)
    return Marks(np.zeros(n_bytes, np.uint8), np.zeros(n_words, np.uint64), spare=n_nodes)


@lean_helper
def _word_and_place(node: int) -> tuple[np.uint64, np.uint64]:
    return np.uint64(node) >> np.uint64(6), np.uint64(node) & np.uint64(63)


@lean_helper
def is_marked(marks: Marks, node: int) -> int:
    """1 or 0."""
    if len(marks.bytes):
        return wide(marks.bytes[node])
    word, place = _word_and_place(node)
    return wide(marks.bits[word] >> place & np.uint64(1))


@lean_helper
def set_mark(marks: Marks, node: int, value: int) -> None:
    """To 1 or 0."""
    if len(marks.bytes):
        marks.bytes[node] = value
    else:
        word, place = _word_and_place(node)
        marks.bits[word] = marks.bits[word] & ~(np.uint64(1) << place) | np.uint64(value) << place


@lean_helper
def set_marks(marks: Marks, nodes: Array, value: int) -> None:
    for index in steps(0, len(nodes)):
        set_mark(marks, nodes[index], value)


@lean_helper
def count_marked(marks: Marks, nodes: Array, count: int) -> int:
    """How many of the first `nodes` are marked. The BLOCK entries after them are overwritten."""
    fill_block(nodes, count, marks.spare)
    total = 0
    for block in steps(0, (count + BLOCK - 1) // BLOCK):
        for index in range(BLOCK):
            total += is_marked(marks, nodes[np.uint64(block * BLOCK + index)])
    return total
