"""A Graph as the measure kernels see it: with direction ignored."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from fastbta.graph import Graph
from fastbta.kernels.jit import read_only
from fastbta.kernels.local import Skeleton
from fastbta.simplify import kernel_arrays

# Finding in-neighbours takes a pass over all arcs, which calls for a few nodes must not repeat.
_of_digraphs: WeakKeyDictionary[Graph, Skeleton] = WeakKeyDictionary()


def skeleton_of(graph: Graph) -> Skeleton:
    """Free for an undirected graph; for a directed one, made once and kept while it lives."""
    own = kernel_arrays(graph)
    if not graph.directed:
        return Skeleton(*own, *own, degree_sums=own[0], entries_per_link=2)
    if graph not in _of_digraphs:
        shape = graph.n_nodes, graph.n_nodes
        indptr = graph.indptr.astype(np.int32) if graph.n_edges < 2**31 else graph.indptr
        arcs = sparse.csr_array((np.ones(graph.n_edges, bool), graph.indices, indptr), shape=shape)
        reverse = arcs.T.tocsr()
        either = arcs + reverse
        _of_digraphs[graph] = Skeleton(
            read_only(either.indptr.astype(np.int64)),
            read_only(either.indices.astype(np.int32, copy=False).view(np.uint32)),
            *own,
            degree_sums=read_only(graph.indptr + reverse.indptr),
            entries_per_link=1,
        )
    return _of_digraphs[graph]
