"""Adding and removing links, while every node's triangles and ring stay counted.

A link between `u` and `v` changes the counts of these nodes alone:

- a node at distance 1 from both gains a triangle, and one at distance 2 from both a ring link;
- a neighbour of one end that was *far* (beyond distance 2) from the other end gains that end for
  its ring, and joins that end's ring in turn.

The gains are always worked out in the graph without the link. Adding the link adds them, and
removing it subtracts them.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.direct import six_of_counts
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.simd.machine import lowest_bit, steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

START, LENGTH, ROOM, DEGREE = range(4)  # the columns of `Rows.nodes`
OUT, IN = 1, 2  # the flags in `Rows.arcs`; an undirected link is OUT at both its ends
FAR = 3
WORD_LENGTH = 63  # the bits of an int64 but its sign
FIXED_STEPS = 100  # what even an edit between two isolated nodes costs
STEPS_PER_WALK = 3  # of two links, from either end


class Rows(NamedTuple):
    """Each node's neighbours, with direction ignored and in no order.

    A row that is full moves to the free end of `neighbours`, where it gets twice the room.
    """

    nodes: Array
    neighbours: Array
    arcs: Array  # for each entry of `neighbours`, which arcs join it to the row's node
    free_from: Array  # one number
    entries_per_link: int  # 2 if undirected, 1 if directed


class Scratch(NamedTuple):
    """Between edits, all `distances` are FAR and all `words` are 0."""

    distances: Array  # a row for each end of the link
    reached: Array  # likewise: the nodes that are not far from it
    words: Array


def new_scratch(n_nodes: int) -> Scratch:
    distances, reached = np.full((2, n_nodes), FAR, np.uint8), np.empty((2, n_nodes + 1), np.uint32)
    return Scratch(distances, reached, np.zeros(n_nodes, np.int64))


@lean_helper
def _entries(rows: Rows, node: int) -> range:
    start = rows.nodes[node, START]
    return steps(start, start + rows.nodes[node, LENGTH])


@lean_helper
def _arc_count(rows: Rows, entry: int) -> int:
    """1, or 2 for a pair of opposite arcs."""
    return (wide(rows.arcs[entry]) + 1) >> 1


@lean_helper
def _arcs_between(rows: Rows, node: int, other: int) -> int:
    for entry in _entries(rows, node):
        if rows.neighbours[entry] == other:
            return wide(rows.arcs[entry])
    return 0


@lean_helper
def _room_to_move(rows: Rows, node: int) -> int:
    return wide(2 * rows.nodes[node, LENGTH] + 2)


@lean_helper
def _toggle_arc(rows: Rows, node: int, other: int, flag: int, sign: int) -> None:
    """Set or clear a flag in one row, where an entry lasts as long as it has a flag."""
    row, neighbours, arcs = rows.nodes[node], rows.neighbours, rows.arcs
    row[DEGREE] += sign
    for entry in _entries(rows, node):
        if neighbours[entry] == other:
            arcs[entry] ^= flag
            if arcs[entry] == 0:
                row[LENGTH] -= 1
                last = row[START] + row[LENGTH]
                neighbours[entry], arcs[entry] = neighbours[last], arcs[last]
            return
    if row[LENGTH] == row[ROOM]:
        old, new = row[START], rows.free_from[0]
        for index in range(row[LENGTH]):
            neighbours[new + index], arcs[new + index] = neighbours[old + index], arcs[old + index]
        row[START], row[ROOM] = new, _room_to_move(rows, node)
        rows.free_from[0] += row[ROOM]
    last = row[START] + row[LENGTH]
    neighbours[last], arcs[last] = other, flag
    row[LENGTH] += 1


@lean_helper
def _toggle_link(rows: Rows, source: int, target: int, sign: int) -> None:
    _toggle_arc(rows, source, target, OUT, sign)
    _toggle_arc(rows, target, source, IN if rows.entries_per_link == 1 else OUT, sign)


@lean_helper
def _explore(rows: Rows, node: int, distances: Array, reached: Array) -> int:
    """Set the `distances` up to 2 from a node, list those nodes in `reached`, and count them."""
    distances[node], reached[0], count = 0, node, 1
    for entry in _entries(rows, node):
        distances[rows.neighbours[entry]], reached[count] = 1, rows.neighbours[entry]
        count += 1
    for entry in _entries(rows, node):
        for onward in _entries(rows, rows.neighbours[entry]):
            other = rows.neighbours[onward]
            reached[np.uint64(count)] = other  # kept only if new: a branch here would mispredict
            count += wide(distances[other] == FAR)
            distances[other] = min(wide(distances[other]), 2)
    return count


@lean_helper
def _count_at_end(
    rows: Rows, counts: Counts, end: int, other: int, from_end: Array, from_other: Array, sign: int
) -> None:
    """`other` becomes a neighbour of `end`, and its neighbours that were far join the ring."""
    leaves_ring = wide(from_end[other] == 2)
    triangles, ring_size, ring_links = 0, -leaves_ring, 0
    for entry in _entries(rows, other):
        node = rows.neighbours[entry]
        if from_end[node] == 1:
            triangles += _arc_count(rows, entry)
        elif from_end[node] == 2:
            ring_links -= leaves_ring * _arc_count(rows, entry)
        else:
            ring_size += 1
            counts.ring_sizes[node] += sign
            for onward in _entries(rows, node):
                beyond = rows.neighbours[onward]
                stays = from_end[beyond] == 2 and beyond != other
                joins_too = from_end[beyond] == FAR and from_other[beyond] == 1
                if stays or (joins_too and beyond < node):
                    ring_links += _arc_count(rows, onward)
    counts.triangles[end] += sign * triangles
    counts.ring_sizes[end] += sign * ring_size
    counts.ring_links[end] += sign * ring_links


@lean_helper
def _count_at_neighbours(
    rows: Rows, ring_links: Array, small: int, large: int, scratch: Scratch, sign: int
) -> None:
    """An end that joins a node's ring brings its links to the nodes that are in that ring already.

    So each pair of a neighbour of `small` and a neighbour of `large` counts, if they have a common
    neighbour. The former take a bit each, and a node's word says which of them it is linked to.
    """
    from_small, from_large, words = scratch.distances[0], scratch.distances[1], scratch.words
    start = rows.nodes[small, START]
    stop = start + rows.nodes[small, LENGTH]
    for first in range(start, stop, WORD_LENGTH):
        n_bits, far_bits = min(WORD_LENGTH, stop - first), 0
        for bit in range(n_bits):
            node = rows.neighbours[first + bit]
            far_bits |= wide(from_large[node] == FAR) << bit
            for onward in _entries(rows, node):
                words[rows.neighbours[onward]] |= 1 << bit
        for entry in _entries(rows, large):
            node = rows.neighbours[entry]
            is_far, paired = wide(from_small[node] == FAR), 0
            if is_far or far_bits:
                for onward in _entries(rows, node):
                    paired |= wide(words[rows.neighbours[onward]])
            paired &= -1 if is_far else far_bits
            while paired:
                bit = lowest_bit(paired)
                paired &= paired - 1
                gained = (far_bits >> bit & 1) * _arc_count(rows, entry)
                ring_links[rows.neighbours[first + bit]] += sign * gained
                ring_links[node] += sign * is_far * _arc_count(rows, first + bit)
        for bit in range(n_bits):
            for onward in _entries(rows, rows.neighbours[first + bit]):
                words[rows.neighbours[onward]] = 0


@lean_helper
def _count_gains(
    rows: Rows, counts: Counts, small: int, large: int, scratch: Scratch, sign: int
) -> None:
    """Add `sign` times what one more link between these ends would add to the counts."""
    from_small, from_large = scratch.distances[0], scratch.distances[1]
    n_near_small = _explore(rows, small, from_small, scratch.reached[0])
    n_near_large = _explore(rows, large, from_large, scratch.reached[1])
    if from_small[large] != 1:  # otherwise the opposite arc has made them neighbours already
        _count_at_end(rows, counts, small, large, from_small, from_large, sign)
        _count_at_end(rows, counts, large, small, from_large, from_small, sign)
        _count_at_neighbours(rows, counts.ring_links, small, large, scratch, sign)
    for index in steps(0, n_near_small):
        node = scratch.reached[0, index]
        if from_small[node] == from_large[node]:
            (counts.triangles if from_small[node] == 1 else counts.ring_links)[node] += sign
        from_small[node] = FAR
    for index in steps(0, n_near_large):
        from_large[scratch.reached[1, index]] = FAR


@lean_helper
def _walks(rows: Rows, node: int) -> int:
    total = 0
    for entry in _entries(rows, node):
        total += rows.nodes[rows.neighbours[entry], LENGTH]
    return total


@lean_helper
def _steps_to_count(rows: Rows, small: int, large: int) -> float:
    """About how long `_count_gains` takes. An entry read for the words takes a quarter step."""
    n_small, n_large = rows.nodes[small, LENGTH], rows.nodes[large, LENGTH]
    large_walks = float(_walks(rows, large))
    for_words = n_small // WORD_LENGTH * large_walks + float(n_small) * n_large
    return STEPS_PER_WALK * (_walks(rows, small) + large_walks) + for_words / 4


@lean_kernel
def edit_links(
    rows: Rows,
    counts: Counts,
    scratch: Scratch,
    pairs: Array,
    sign: int,
    journal: Array,
    pause_after: float,
    most_steps: float,
) -> tuple[int, int, float]:
    """Add (`sign` 1) or remove (-1) links, and write each true change to a row of `journal`.

    Stops after `pause_after` steps, and before an edit that has no room or would exceed
    `most_steps` in all. Returns the pairs done, the rows written and the steps taken.

    An edit costs a few steps for each walk of two links from its ends. Where both ends are hubs, it
    costs that for every 63 neighbours of the smaller, and up to a step for each pair of neighbours.
    """
    n_written, n_steps = 0, 0.0
    for index in range(len(pairs)):
        if n_steps > pause_after:
            return index, n_written, n_steps
        source, target = wide(pairs[index, 0]), wide(pairs[index, 1])
        n_steps += FIXED_STEPS + rows.nodes[source, LENGTH]
        exists = _arcs_between(rows, source, target) & OUT != 0
        if source == target or exists == (sign > 0):
            continue
        in_order = rows.nodes[source, LENGTH] <= rows.nodes[target, LENGTH]
        small, large = (source, target) if in_order else (target, source)
        cost = _steps_to_count(rows, small, large)
        needed = rows.free_from[0] + _room_to_move(rows, source) + _room_to_move(rows, target)
        is_full = needed > len(rows.neighbours) or n_written == len(journal)
        if is_full or n_steps + cost > most_steps:
            return index, n_written, n_steps
        if sign < 0:
            _toggle_link(rows, source, target, sign)
        _count_gains(rows, counts, small, large, scratch, sign)
        if sign > 0:
            _toggle_link(rows, source, target, sign)
        journal[n_written, 0], journal[n_written, 1], journal[n_written, 2] = source, target, sign
        n_written, n_steps = n_written + 1, n_steps + cost
    return len(pairs), n_written, n_steps


@lean_kernel
def read_measures(
    rows: Rows, counts: Counts, n_links: int, sources: Array, values: Array, start: int, stop: int
) -> None:
    """Fill a row of `values` with each source's six measures, at a step for each of its links."""
    per_link = rows.entries_per_link
    for row in steps(start, stop):
        node = sources[row]
        total = squares = 0
        for entry in _entries(rows, node):
            degree = wide(rows.nodes[rows.neighbours[entry], DEGREE])
            total += degree
            squares += degree * degree
        measures = six_of_counts(
            (wide(rows.nodes[node, LENGTH]), wide(rows.nodes[node, DEGREE])),
            (n_links * per_link, per_link),
            (total, squares),
            wide(counts.triangles[node]),
            (wide(counts.ring_sizes[node]), wide(counts.ring_links[node])),
        )
        for index in range(6):
            values[row, index] = measures[index]
