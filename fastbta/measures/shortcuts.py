"""Rings that need no counting, once all triangles are known.

A leaf's ring is the rest of its neighbour's neighbours, whose links are that neighbour's triangles.
Twins have rings with equal counts, and the sharing order puts them next to each other.
"""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph.layouts import Counts, Csr
from fastbta.kernels.graph.twins import find_twins
from fastbta.measures import schedule
from fastbta.measures.prepared import Prepared
from fastbta.runtime.jit import Array


def needs_counting(csr: Csr, sources: Array) -> Array:
    """Whether each source is neither a leaf nor a twin of the one before it."""
    is_twin = np.empty(len(sources), bool)
    find_twins(csr, read_only(sources), is_twin)
    return np.asarray(~is_twin & (np.diff(csr.indptr) != 1)[sources])


def count_with_shortcuts(graph: Prepared, sources: Array, all_triangles: Array) -> Counts:
    """The triangles and rings of the sources."""
    csr = graph.routes.first_step
    sizes, links = np.empty((2, len(sources)), np.int64)
    is_counted = needs_counting(csr, sources)
    if is_counted.any():
        members = read_only(sources[is_counted])
        rings = schedule.count(graph, members, schedule.RINGS_ALONE, all_triangles[members])
        last_counted = is_counted.cumsum() - 1
        sizes, links = rings.ring_sizes[last_counted], rings.ring_links[last_counted]

    lengths = np.diff(csr.indptr)
    leaves = np.flatnonzero((lengths == 1)[sources])
    stems = csr.indices[csr.indptr[sources[leaves]]]
    sizes[leaves], links[leaves] = lengths[stems] - 1, all_triangles[stems]
    return Counts(all_triangles[sources], sizes, links)
