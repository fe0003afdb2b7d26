"""Sampled cc2: the density of the part of each ring that falls in a random set of nodes.

Given its size, that part is a uniform sample of the ring, so its density is an unbiased estimate.
A source whose part comes out too small moves on to a larger set, and at last to all the nodes.
"""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr
from fastbta.measures.counting import count
from fastbta.measures.prepared import Needs, prepare
from fastbta.runtime.jit import Array

THINNING = 2  # each set holds this many times fewer nodes than the next
RINGS_ALONE = Needs(triangles=False, rings=True)


def sample_rings(
    graph: Adjacency, sources: Array, walks: Array, least: int, seed: int, threads: int
) -> tuple[Array, Array]:
    """The size of a sample of at least `least` nodes of each ring, or all, and the links in it."""
    n_nodes = len(graph.degree_sums) - 1
    least = min(least, n_nodes)
    draws = np.random.default_rng(seed).random(n_nodes)
    largest_ring = walks.clip(least, n_nodes)
    levels = (np.log(largest_ring / least) / np.log(THINNING)).astype(np.int64)
    sizes, links = np.empty(len(sources), np.int64), np.empty(len(sources), np.int64)
    for level in range(levels.max(), -1, -1):
        rows = np.flatnonzero(levels == level)
        if len(rows):
            sample = _thinned(graph, draws < THINNING**-level) if level else None
            prepared = prepare(graph, threads, sample)
            _, sizes[rows], links[rows] = count(prepared, read_only(sources[rows]), RINGS_ALONE)
            levels[rows[sizes[rows] < least]] -= 1
    return sizes, links


def _thinned(graph: Adjacency, is_sampled: Array) -> Adjacency:
    """Only the entries that lead to a sampled node."""
    indptr, indices = graph.neighbours
    kept = np.flatnonzero(is_sampled[indices])
    return graph._replace(
        neighbours=Csr(read_only(kept.searchsorted(indptr)), read_only(indices[kept])),
        multiplicity=read_only(graph.multiplicity[kept if len(graph.multiplicity) else slice(0)]),
    )
