"""Counting that leaves out leaves and twins. The sharing order puts twins next to each other."""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph.layouts import Counts, Csr
from fastbta.kernels.graph.shortcuts import complete_counts, mark_counted
from fastbta.measures import schedule
from fastbta.measures.prepared import Prepared
from fastbta.runtime.jit import Array


def needs_counting(csr: Csr, sources: Array) -> Array:
    """Whether each source is neither a leaf nor a twin of the one before it."""
    is_counted = np.empty(len(sources), bool)
    mark_counted(csr, read_only(sources), is_counted)
    return is_counted


def count_with_shortcuts(graph: Prepared, sources: Array, all_triangles: Array) -> Counts:
    """The triangles and rings of the sources."""
    csr = graph.routes.first_step
    is_counted = needs_counting(csr, sources)
    members = read_only(sources.compress(is_counted))
    counted = schedule.RINGS_ALONE.empty_counts(0)
    if len(members):
        counted = schedule.count(graph, members, schedule.RINGS_ALONE, all_triangles.take(members))
    counts = Counts(*np.empty((3, len(sources)), np.int64))
    complete_counts(csr, sources, is_counted, counted, all_triangles, counts)
    return counts
