"""Sampled cc2: the density of the part of each ring that falls in a random set of nodes.

Given its size, that part is a uniform sample of the ring, so its density is an unbiased estimate.
A source whose part comes out too small moves on to a larger set, and at last to all the nodes.
"""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency
from fastbta.measures.estimates import walks_from
from fastbta.measures.prepared import prepare
from fastbta.measures.schedule import RINGS_ALONE, count
from fastbta.runtime.jit import Array

THINNING = 2  # each set holds this many times fewer nodes than the next


def sample_rings(
    graph: Adjacency, sources: Array, draws: Array, least: int, threads: int
) -> tuple[Array, Array]:
    """The size of a sample of at least `least` nodes of each ring, or all, and the links in it.

    `draws` holds a uniform random number for each node, which decides the sets that it is in.
    """
    least = min(least, len(draws))
    largest_ring = walks_from(graph, sources, threads).clip(least, len(draws))
    levels = (np.log(largest_ring / least) / np.log(THINNING)).astype(np.int8)
    sizes, links = np.empty(len(sources), np.int64), np.empty(len(sources), np.int64)
    for level in range(levels.max(), -1, -1):
        rows = np.flatnonzero(levels == level)
        if len(rows):
            sample = prepare(graph, threads, draws < THINNING**-level if level else None)
            _, sizes[rows], links[rows] = count(sample, read_only(sources[rows]), RINGS_ALONE)
            levels[rows[sizes[rows] < least]] -= 1
            del sample  # before the next, larger one is made
    return sizes, links
