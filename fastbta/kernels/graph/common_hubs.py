"""Hubs that are beside every source of a bundle, and so put their neighbours in every ball.

Those neighbours are the *base*. Its links stay counted from one bundle to the next, which makes a
star or a wheel linear.
"""

from typing import NamedTuple

import numpy as np

from fastbta.kernels.graph.layouts import Routes, entries, head_entries
from fastbta.kernels.graph.spreading import EVERY_SOURCE, NO_SOURCE, Reached
from fastbta.kernels.simd.machine import LIMBS, load, steps, store, wide
from fastbta.runtime.jit import Array, lean_helper

N_HUBS, SIZE, LINKS = range(3)


class Base(NamedTuple):
    hubs: Array
    cover: Array  # how many of the hubs a node is beside
    inward: Array  # the oriented links that reach a node from the base
    totals: Array  # indexed by N_HUBS, SIZE and LINKS


def new_base(n_nodes: int) -> Base:
    cover, inward = np.zeros((2, n_nodes), np.uint32)
    return Base(np.empty(n_nodes, np.uint32), cover, inward, np.zeros(3, np.int64))


@lean_helper
def _move_hub(routes: Routes, base: Base, slots: Array, hub: int, change: int) -> None:
    """Put a hub's neighbours into the base (`change` 1) or take them out (-1)."""
    for entry in entries(routes.second_step, hub):
        node = routes.second_step.indices[entry]
        before = wide(base.cover[node])
        base.cover[node] = before + change
        if before == 0 or before + change == 0:
            inside = wide(base.inward[node])
            for link in head_entries(routes.links, node):
                head = routes.links.heads[link]
                inside += slots[head] == EVERY_SOURCE
                base.inward[head] = wide(base.inward[head]) + change
            slots[node] = EVERY_SOURCE if change > 0 else NO_SOURCE
            base.totals[SIZE] += change
            base.totals[LINKS] += change * inside


@lean_helper
def _has_every_source(words: Array, slot: int) -> bool:
    bits = words[slot, 0]
    for limb in range(1, LIMBS):
        bits &= words[slot, limb]
    return bool(bits == words[EVERY_SOURCE, 0])


@lean_helper
def _drop(reached: Reached, node: int, n_slots: int) -> int:
    slot, last = reached.slots[node], n_slots - 1
    store(reached.words, slot, load(reached.words, last))
    reached.nodes[slot] = reached.nodes[last]
    reached.slots[reached.nodes[slot]] = slot
    reached.slots[node] = NO_SOURCE
    return last


@lean_helper
def update_base(
    routes: Routes, any_source: int, base: Base, near: Reached, n_near: int, ball: Reached
) -> int:
    """Make the nodes beside every source the base's hubs. Gives the slots left in use in `near`."""
    n_hubs = 0
    for place in steps(0, base.totals[N_HUBS]):
        hub = base.hubs[place]
        if _has_every_source(near.words, near.slots[hub]):
            base.hubs[n_hubs] = hub
            n_hubs, n_near = n_hubs + 1, _drop(near, hub, n_near)
        else:
            _move_hub(routes, base, ball.slots, hub, -1)
    for entry in entries(routes.first_step, any_source):
        hub = routes.first_step.indices[entry]
        if _has_every_source(near.words, near.slots[hub]):
            base.hubs[n_hubs] = hub
            n_hubs, n_near = n_hubs + 1, _drop(near, hub, n_near)
            _move_hub(routes, base, ball.slots, hub, 1)
    base.totals[N_HUBS] = n_hubs
    return n_near
