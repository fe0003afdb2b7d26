"""The Graph of one moment in a series of edits, which costs nothing until its links are read."""

import copy
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fastbta.graph.cleaning import pattern_of
from fastbta.graph.graph import Graph, relinked
from fastbta.notices import Notice, Severity

WEIGHTS_DROPPED = Notice(
    "weights dropped",
    "the link weights were dropped, as a DynamicGraph has none",
    severity=Severity.NOTE,
)


class Snapshot(Graph):
    """A `base` Graph after the edits in the first rows of a journal, which never change again.

    Each row holds a source, a target, and 1 for a link that was added or -1 for one that was
    removed. The nodes are those of `origin`, whose labels and their index all snapshots share.
    """

    _origin: Graph
    _base: Graph
    _journal: NDArray[np.int32]
    _n_edges: int

    @cached_property
    def _replayed(self) -> Graph:
        if not len(self._journal):
            return self._base
        sources, targets, signs = self._journal.T
        shape = self.n_nodes, self.n_nodes
        change = sparse.csr_array((signs.astype(np.int8), (sources, targets)), shape=shape)
        if not self.directed:
            change = change + change.T
        return relinked(self._origin, pattern_of(self._base) + change, self.directed)

    @cached_property
    def indptr(self) -> NDArray[np.int64]:
        return self._replayed.indptr

    @cached_property
    def indices(self) -> NDArray[np.int32]:
        return self._replayed.indices

    @property
    def n_nodes(self) -> int:
        return self._origin.n_nodes

    @property
    def n_edges(self) -> int:
        return self._n_edges

    @cached_property
    def labels(self) -> NDArray[Any]:
        return self._origin.labels

    @cached_property
    def _positions(self) -> dict[Hashable, list[int]]:
        return self._origin._positions


def first_snapshot(graph: Graph) -> Snapshot:
    """`graph` before any edit: without weights, and free of any file or matrix that it shares."""
    origin = (copy.deepcopy(graph) if graph._file else graph)._with(indices=graph.indices.copy())
    if graph._weights is not None:
        origin = origin._with(_weights=None, _notices=(*graph._notices, WEIGHTS_DROPPED))
    return _starting_from(origin, origin)


def with_empty_journal(snapshot: Snapshot) -> Snapshot:
    """The same network, as the base for a new journal."""
    return _starting_from(snapshot._origin, snapshot._replayed)


def with_journal(snapshot: Snapshot, journal: NDArray[np.int32], n_edges: int) -> Snapshot:
    """The base of `snapshot` after the edits in `journal`, which leave `n_edges` links. O(1)."""
    return _snapshot(snapshot._origin, snapshot._base, journal, n_edges)


def with_batch(snapshot: Snapshot, pairs: NDArray[np.int64], sign: int) -> Snapshot:
    """Add (`sign` 1) or remove (-1) any number of links in one pass over the network."""
    batch = Graph.from_edges(*pairs.T, n_nodes=snapshot.n_nodes, directed=snapshot.directed)
    old, listed = pattern_of(snapshot), pattern_of(batch)
    new = old + listed if sign > 0 else old > listed
    return _starting_from(snapshot._origin, relinked(snapshot._origin, new, snapshot.directed))


def _starting_from(origin: Graph, base: Graph) -> Snapshot:
    return _snapshot(origin, base, np.empty((0, 3), np.int32), base.n_edges)


def _snapshot(origin: Graph, base: Graph, journal: NDArray[np.int32], n_edges: int) -> Snapshot:
    fields = origin._fields()
    fields.update(_origin=origin, _base=base, _journal=journal, _n_edges=n_edges)
    del fields["indptr"], fields["indices"]
    return Snapshot._of(fields)
