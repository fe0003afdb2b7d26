"""A Graph as the measure kernels see it: with direction ignored."""

from weakref import WeakKeyDictionary

import numpy as np

from fastbta.graph import Graph
from fastbta.graph.cleaning import as_matrix, kernel_arrays
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr
from fastbta.runtime.jit import Array

ALL_SINGLE = read_only(np.empty(0, np.uint8))

# Finding in-neighbours takes a pass over all arcs, which calls for a few nodes must not repeat.
_of_digraphs: WeakKeyDictionary[Graph, Adjacency] = WeakKeyDictionary()


def adjacency_of(graph: Graph) -> Adjacency:
    """Free for an undirected graph; for a directed one, made once and kept while it lives."""
    own = Csr(*kernel_arrays(graph))
    if not graph.directed:
        return Adjacency(own, own, ALL_SINGLE, degree_sums=own.indptr, entries_per_link=2)
    if graph not in _of_digraphs:
        arcs = as_matrix(graph, np.ones(graph.n_edges, np.uint8))
        reverse = arcs.T.tocsr()
        either = arcs + reverse
        _of_digraphs[graph] = Adjacency(
            Csr(
                read_only(either.indptr.astype(np.int64)),
                read_only(either.indices.astype(np.int32, copy=False).view(np.uint32)),
            ),
            arcs=own,
            multiplicity=read_only(either.data),
            degree_sums=read_only(graph.indptr + reverse.indptr),
            entries_per_link=1,
        )
    return _of_digraphs[graph]


def degrees_of(graph: Adjacency) -> Array:
    """Each node's degree, in plus out, as uint32."""
    sums = graph.degree_sums
    return np.subtract(sums[1:], sums[:-1], dtype=np.uint32, casting="unsafe")
