"""The six measures of all nodes of a small network, with no preparation and no search.

Each node has two words, with a bit for each of 512 sources: is it their neighbour, and is it in
their ring? The AND of the words at a link's ends gives the sources for which that link counts. So
up to 512 nodes the cost is O(links), whatever the density.
"""

import numpy as np

from fastbta.kernels.graph.direct import Adjacency, six_of_counts
from fastbta.kernels.simd.machine import (
    LIMBS,
    WORD_BITS,
    Word,
    load,
    steps,
    store,
    wide,
    zero_word,
)
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

# A tally keeps two words for each binary digit, at the start of `words`: the digit of every
# source's count, and a word that waits for a partner before it is added to that digit.
_TALLY_ROWS = 2 * 40
_TRIANGLES, _RING_LINKS, _RING_SIZES = range(3)


def new_scratch(n_nodes: int) -> tuple[Array, Array]:
    """Make `words` and `counts` for networks of up to this many nodes."""
    words = np.empty((_TALLY_ROWS + 2 * n_nodes, LIMBS), np.uint64)
    return words, np.empty((3, WORD_BITS), np.int64)


@lean_helper
def _add(words: Array, n_added: int, word: Word) -> None:
    """Add a word to the tally, at the average cost of one carry-save adder."""
    row = wide(0)
    while n_added & 1:
        digit, waiting = load(words, row), load(words, row + 1)
        odd = digit ^ waiting
        store(words, row, odd ^ word)
        store(words, row + 1, zero_word())
        word = digit & waiting | odd & word
        row += 2
        n_added >>= 1
    store(words, row + 1, word)


@lean_helper
def _read_tally(words: Array, n_added: int, counts: Array, n_nodes: int) -> None:
    """Move the tally into `counts`, and leave it empty."""
    n_limbs, row = (n_nodes + 63) >> 6 if n_nodes < WORD_BITS else LIMBS, wide(0)
    for source in range(64 * n_limbs):
        counts[source] = 0
    while n_added >> (row >> 1):
        for limb in steps(0, n_limbs):
            bits, first = words[row, limb], wide(limb) << 6
            for bit in range(64 if bits else 0):
                is_set = wide(bits >> np.uint64(bit)) & 1
                counts[np.uint64(first + bit)] += is_set << (row >> 1)
        store(words, row, zero_word())
        row += 1


@lean_helper
def _fill_words(
    indptr: Array, indices: Array, start: int, stop: int, first: int, last: int, words: Array
) -> None:
    """Empty the tally, and make the words of the nodes `start:stop` for sources `first:last`."""
    near = _TALLY_ROWS - start  # plus a node, this is the row of its first word
    ring = near + stop - start
    for row in steps(0, ring + stop):
        store(words, row, zero_word())
    for place in steps(0, last - first):
        source = first + wide(place)
        limb, bit = wide(place) >> 6, np.uint64(1 << (wide(place) & 63))
        words[ring + source, limb] = bit
        for entry in steps(indptr[source], indptr[source + 1]):
            words[np.uint64(near + wide(indices[entry])), np.uint64(limb)] |= bit
    for node in steps(start, stop):
        reached = closer = load(words, near + wide(node)) | load(words, ring + wide(node))
        for entry in steps(indptr[node], indptr[wide(node) + 1]):
            reached = reached | load(words, near + wide(indices[entry]))
        store(words, ring + wide(node), reached ^ closer)


@lean_helper
def _count(
    indptr: Array,
    indices: Array,
    directed: bool,
    start: int,
    stop: int,
    words: Array,
    counts: Array,
) -> None:
    """Fill the three rows of `counts` from the words, for the arcs in `indptr` and `indices`."""
    for kind in steps(0, 3):
        base, n_added = _TALLY_ROWS - (start if kind == _TRIANGLES else 2 * start - stop), wide(0)
        for node in steps(start, stop):
            word = load(words, base + wide(node))
            if kind == _RING_SIZES:
                _add(words, n_added, word)
                n_added += 1
                continue
            for entry in steps(indptr[node], indptr[wide(node) + 1]):
                if directed or indices[entry] < wide(node):
                    _add(words, n_added, word & load(words, base + wide(indices[entry])))
                    n_added += 1
        _read_tally(words, n_added, counts[kind], stop - start)


@lean_helper
def _degree_moments(indices: Array, start: int, stop: int, degree_sums: Array) -> tuple[int, int]:
    total = squares = wide(0)
    for entry in steps(start, stop):
        node = np.uint64(indices[entry])
        degree = wide(degree_sums[node + np.uint64(1)] - degree_sums[node])
        total += degree
        squares += degree * degree
    return total, squares


@lean_kernel
def measure_small(
    graph: Adjacency,
    start: int,
    stop: int,
    columns: Array,
    values: Array,
    words: Array,
    counts: Array,
) -> None:
    """Measure the network that is made of the nodes `start:stop`, which link to no others.

    Measure `i` of the six goes to `values[start:stop, columns[i]]`, unless that is -1. The scratch
    comes from `new_scratch`. O(links × nodes / 512).
    """
    (indptr, indices), (arc_indptr, arc_indices), _, degree_sums, entries_per_link = graph
    whole = wide(arc_indptr[stop] - arc_indptr[start]), entries_per_link
    for first in range(start, stop, WORD_BITS):
        last = first + WORD_BITS if first + WORD_BITS < stop else stop
        _fill_words(indptr, indices, start, stop, first, last, words)
        _count(arc_indptr, arc_indices, entries_per_link == 1, start, stop, words, counts)
        for place in steps(0, last - first):
            node = first + wide(place)
            size = wide(indptr[node + 1] - indptr[node])
            own = size, wide(degree_sums[node + 1] - degree_sums[node])
            moments = _degree_moments(indices, indptr[node], indptr[node + 1], degree_sums)
            ring = counts[_RING_SIZES, place], counts[_RING_LINKS, place]
            measures = six_of_counts(own, whole, moments, counts[_TRIANGLES, place], ring)
            for index in steps(0, 6):
                if columns[index] >= 0:
                    values[node, columns[index]] = measures[index]


@lean_kernel
def measure_networks(
    graph: Adjacency,
    offsets: Array,
    most_nodes: int,
    columns: Array,
    values: Array,
    words: Array,
    counts: Array,
    start: int,
    stop: int,
) -> None:
    """Do `measure_small` for the networks `start:stop`, whose nodes in `graph` begin at `offsets`.

    Those with more than `most_nodes` are left out.
    """
    for network in range(start, stop):
        first, last = offsets[network], offsets[network + 1]
        if last - first <= most_nodes:
            measure_small(graph, first, last, columns, values, words, counts)
