"""Kernels that sort points into boxes, and estimate the work in each block of boxes.

Space is cut into equal boxes, and 8 boxes along each axis make a block. A point's key is its
block's number, followed by three bits for each axis that give its box within the block.
"""

import numpy as np

from fastbta.kernels.simd.machine import steps, wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

BOX_WIDTH = 7 / 8  # a short fraction, so that the corners of boxes are exact
BOX_BITS = 3
BLOCK_BOXES = 1 << BOX_BITS
BLOCK_WIDTH = BLOCK_BOXES * BOX_WIDTH


@lean_helper
def box_centre(place: float) -> float:
    """Return the centre, along one axis, of the box that `box_keys` puts a point in."""
    return (np.floor(place * (1 / BOX_WIDTH)) + 0.5) * BOX_WIDTH


@lean_helper
def run_end(keys: Array, place: int, stop: int, last_key: int) -> int:
    """The first place after `place` with a key above `last_key`, or `stop`. O(log of the run)."""
    step = 1
    while place + step < stop and keys[place + step] <= last_key:
        step *= 2
    while step > 1:
        step //= 2
        if place + step < stop and keys[place + step] <= last_key:
            place += step
    return place + 1


@lean_kernel
def box_keys(
    points: Array, lowest: Array, shape: Array, outside: int, keys: Array, start: int, stop: int
) -> None:
    """Fill `keys` with each point's key, or with `outside` if no block holds it. O(points).

    `shape` is the number of blocks along each axis, and `lowest` is the first box along each.
    """
    n_axes = points.shape[1]
    for point in steps(start, stop):
        block = box = 0
        inside = True
        for axis in steps(0, n_axes):
            place = np.floor(points[point, axis] * (1 / BOX_WIDTH)) - lowest[axis]
            inside &= (place >= 0) & (place < shape[axis] * BLOCK_BOXES)
            index = int(place if inside else 0.0)
            block = block * shape[axis] + (index >> BOX_BITS)
            box = (box << BOX_BITS) + (index & (BLOCK_BOXES - 1))
        keys[point] = (block << BOX_BITS * n_axes) + box if inside else outside


@lean_kernel
def count_digits(
    keys: Array, shift: int, cuts: Array, counts: Array, start: int, stop: int
) -> None:
    """Count the digits `keys >> shift` in each part `cuts[i]:cuts[i + 1]`, into zeroed `counts`."""
    mask = counts.shape[1] - 1
    for part in range(start, stop):
        for place in steps(cuts[part], cuts[part + 1]):
            counts[part, np.uint64(keys[place] >> shift & mask)] += 1


@lean_kernel
def move_by_digit(
    source: tuple[Array, Array],
    shift: int,
    cuts: Array,
    free: Array,
    sink: tuple[Array, Array],
    start: int,
    stop: int,
) -> None:
    """Make one stable pass of a radix sort, from the keys and rows in `source` to `sink`.

    An empty array of rows means 0, 1, 2, … `free[part, digit]` is the next place in `sink` for a
    key of that part with that digit. O(keys).
    """
    (keys, rows), (moved_keys, moved_rows) = source, sink
    mask = free.shape[1] - 1
    for part in range(start, stop):
        for place in steps(cuts[part], cuts[part + 1]):
            key = keys[place]
            digit = np.uint64(key >> shift & mask)
            goal = np.uint64(free[part, digit])
            free[part, digit] += 1
            moved_keys[goal] = key
            moved_rows[goal] = rows[place] if len(rows) else place


@lean_kernel
def find_runs(keys: Array, shift: int, starts: Array) -> int:
    """List where each run of equal `keys >> shift` starts, then the end; return how many runs."""
    n_runs = place = wide(0)
    while place < len(keys):
        starts[n_runs] = place
        n_runs += 1
        place = run_end(keys, place, len(keys), keys[place] | ((1 << shift) - 1))
    starts[n_runs] = len(keys)
    return n_runs


@lean_kernel
def survey_blocks(
    keys: Array, starts: Array, expansion_costs: Array, costs: Array, centres: Array
) -> None:
    """Fill two zeroed arrays for the blocks at `starts`. O(boxes).

    `costs` gains `expansion_costs[axis]` for each distinct run of boxes up to that axis, and
    `centres` becomes the mean place of the block's points, in boxes from its corner.
    """
    n_axes = len(expansion_costs)
    for block in range(len(starts) - 1):
        place, end, previous = starts[block], starts[block + 1], -1
        while place < end:
            key, first = keys[place], place
            place = run_end(keys, place, end, key)
            for axis in range(n_axes):
                shift = BOX_BITS * (n_axes - 1 - axis)
                costs[block] += expansion_costs[axis] * (key >> shift != previous >> shift)
                share = (place - first) / (end - starts[block])
                centres[block, axis] += share * ((key >> shift) % BLOCK_BOXES)
            previous = key


@lean_kernel
def add_neighbours(
    blocks: Array, sizes: Array, centres: Array, step: Array, jump: int, neighbours: Array
) -> None:
    """Add to each block an estimate of the points that its own meet in the block `jump` further.

    That block lies `step` boxes away along each axis. `blocks` is sorted. O(blocks).
    """
    other = 0
    for block in range(len(blocks)):
        while other < len(blocks) - 1 and blocks[other] < blocks[block] + jump:
            other += 1
        if blocks[other] == blocks[block] + jump:
            squared = 0.0
            for axis in steps(0, len(step)):
                gap = centres[other, axis] + step[axis] - centres[block, axis]
                squared += gap * gap
            # Two blocks are wholly in reach of each other up to 5 boxes apart, and not from 15.
            in_reach = min(max(1.5 - np.sqrt(squared) / 10, 0.0), 1.0)
            # A pair is summed at both of its ends. Most of that cost is charged to the smaller
            # block, which is the likelier to be left off the grid.
            ends = 2 * sizes[other] / (sizes[block] + sizes[other])
            neighbours[block] += sizes[other] * in_reach * ends
