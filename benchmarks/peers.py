"""The peers' ways to count rings, each at the best setting that we found."""

import graphblas as gb
import networkit
import numpy as np
from scipy import sparse
from scipy.linalg import blas


def in_networkit(graph):
    theirs = networkit.Graph(graph.n_nodes)
    theirs.addEdges(tuple(np.ascontiguousarray(graph.edges().T, dtype=np.uint64)))
    return theirs


def ring_density(sizes, links, directed):
    possible = sizes * (sizes - 1.0) / (1 if directed else 2)
    return np.divide(links, possible, out=np.zeros(len(sizes)), where=possible > 0)


class GraphBlasRings:
    """Per block of rows, R<¬(A+I)> = A·A, then E<R> = R·L with L the degree-oriented arcs.

    The matrices are built here, outside the timing, although fastbta's preparation is timed.
    """

    def __init__(self, graph):
        arcs = graph.to_scipy().astype(bool).astype(np.int32)
        either = (arcs + arcs.T if graph.directed else arcs).tocoo()
        degrees = np.bincount(either.row, minlength=graph.n_nodes)
        rank = degrees.argsort(kind="stable").argsort()
        up = rank[either.row] < rank[either.col]
        shape = {"nrows": graph.n_nodes, "ncols": graph.n_nodes}
        counts = either.data[up] if graph.directed else 1
        self.oriented = gb.Matrix.from_coo(either.row[up], either.col[up], counts, "INT32", **shape)
        self.adjacency = gb.Matrix.from_coo(either.row, either.col, True, **shape)
        closed = (either + sparse.eye_array(graph.n_nodes)).tocoo()
        self.closed = gb.Matrix.from_coo(closed.row, closed.col, True, **shape)
        self.walks = np.bincount(either.row, degrees[either.col], graph.n_nodes).cumsum()
        self.directed = graph.directed

    def cc2(self, walks_per_block):
        n_nodes = len(self.walks)
        cuts = self.walks.searchsorted(np.arange(0, self.walks[-1], walks_per_block)[1:])
        bounds = np.unique([0, *cuts, n_nodes]).tolist()
        counting = gb.semiring.plus_second if self.directed else gb.semiring.plus_pair
        sizes, links = np.zeros(n_nodes), np.zeros(n_nodes)
        for rows in map(slice, bounds, bounds[1:]):
            whole = len(bounds) == 2
            block = self.adjacency if whole else self.adjacency[rows, :].new()
            closed = self.closed if whole else self.closed[rows, :].new()
            ring = block.mxm(self.adjacency, gb.semiring.any_pair["BOOL"]).new(mask=~closed.S)
            inside = ring.mxm(self.oriented, counting["INT32"]).new(mask=ring.S)
            sizes[rows] = ring.reduce_rowwise(gb.agg.count).new().to_dense(0)
            links[rows] = inside.reduce_rowwise(gb.monoid.plus["INT64"]).new().to_dense(0)
        return ring_density(sizes, links, self.directed)


class BlasRings:
    """The same two products in float32, halved by symmetry (syrk) and triangularity (trmm)."""

    def __init__(self, graph):
        self.adjacency = np.asfortranarray(graph.to_scipy().toarray(), dtype=np.float32)
        self.far = np.asfortranarray((self.adjacency == 0) & ~np.eye(graph.n_nodes, dtype=bool))

    def cc2(self):
        reached = blas.ssyrk(1.0, self.adjacency) > 0
        ring = (reached | reached.T) & self.far
        ring = np.asfortranarray(ring, dtype=np.float32)
        inside = blas.strmm(1.0, self.adjacency, ring)
        inside *= ring
        return ring_density(ring.sum(axis=0), inside.sum(axis=0, dtype=np.float64), directed=False)
