"""DynamicGraph: a network that changes, with its six measures kept up to date."""

import threading
from collections.abc import Iterable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.graph.cleaning import as_matrix
from fastbta.graph.snapshot import (
    Snapshot,
    first_snapshot,
    with_batch,
    with_empty_journal,
    with_journal,
)
from fastbta.immutable import read_only
from fastbta.io import as_graph
from fastbta.kernels.graph import editing
from fastbta.kernels.graph.layouts import Counts
from fastbta.measures.counting import count
from fastbta.measures.estimates import all_rings_ns
from fastbta.measures.features import Features
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.plan import plan_counting
from fastbta.measures.selection import DEFAULT_MEASURES, MeasureOptions
from fastbta.notices import warn
from fastbta.runtime import costs
from fastbta.runtime.threads import Workload, run_chunks, thread_count

LEAST_SPARE_ROOM = 4096  # in the rows and in the journal, so that small networks seldom run out
PAIRS_WANTED = "pairs must be a list of (source, target), such as [(0, 1)], or a k × 2 array"


class DynamicGraph:
    """A network whose links can be added and removed, and whose six measures stay exact.

    An edit takes time for the nodes within two steps of its ends, however large the network is.
    Where a batch of edits would take longer than measuring the whole network, that is done instead.
    Either way, the measures have the same bits as those of `node_features`.

    The nodes are fixed, and keep their labels, attributes and coordinates. Link weights, which the
    six measures ignore, are dropped. A call takes effect wholly or not at all, even on Ctrl-C.

    Parameters
    ----------
    graph : Graph or anything that `as_graph` takes
        The network to start from. It is measured at once, and is never changed.
    threads : int, optional
        How many threads to use for the whole network. By default there is one for each core.

    Examples
    --------
    >>> live = DynamicGraph(Graph.from_edges([(0, 1), (1, 2), (2, 3)]))
    >>> live.add_edges([(0, 2)])
    >>> live.features([0, 2])["cc"].round(2)
    array([1.  , 0.33])
    >>> live
    DynamicGraph(4 nodes, 4 links, undirected)
    """

    # The snapshot alone says what the network is, and an edit takes effect by replacing it. The
    # tables are set aside while they are written to, and are made anew if they do not come back.
    _snapshot: Snapshot
    _tables: "_Tables | None"

    def __init__(self, graph: Any, *, threads: int | None = None) -> None:
        self.__setstate__((as_graph(graph), threads))
        self._current_tables()

    def add_edges(self, pairs: Iterable[Any]) -> None:
        """Add links. Self-loops, and links that exist already, are passed over.

        Parameters
        ----------
        pairs : array_like of shape (links, 2)
            The positions of each link's source and target.

        Examples
        --------
        >>> live = DynamicGraph(Graph.from_edges([(0, 1), (1, 2)]))
        >>> live.add_edges([(0, 2), (1, 0)])
        >>> live.graph().edges().tolist()
        [[0, 1], [0, 2], [1, 2]]
        """
        self._edit(pairs, 1)

    def remove_edges(self, pairs: Iterable[Any]) -> None:
        """Remove links. Those that do not exist are passed over.

        Parameters
        ----------
        pairs : array_like of shape (links, 2)
            The positions of each link's source and target.

        Examples
        --------
        >>> live = DynamicGraph(Graph.from_edges([(0, 1), (1, 2)]))
        >>> live.remove_edges([(1, 0), (0, 2)])
        >>> live.graph().edges().tolist()
        [[1, 2]]
        """
        self._edit(pairs, -1)

    def features(self, nodes: ArrayLike | None = None, *, label: Any = None) -> Features:
        """Read the six measures as they are now, at a step for each link of the chosen nodes.

        Parameters
        ----------
        nodes : array_like, optional
            The positions of the nodes to read, or a flag for every node. By default, all.
        label : hashable or list, optional
            The label of the node to read, or a list of labels, in place of `nodes`.

        Returns
        -------
        Features
            What `node_features` gives for the present network. Later edits do not change it.

        Examples
        --------
        >>> DynamicGraph(Graph.from_edges([("a", "b"), ("b", "c")])).features(label="a")["r"]
        array([2.])
        """
        sources = chosen_nodes(self._snapshot._origin, nodes, label)
        values = np.empty((len(sources), len(DEFAULT_MEASURES)))
        with self._lock:
            tables, graph = self._current_tables(), self._snapshot
            arguments = tables.rows, tables.counts, graph.n_edges, sources, values
            workload = Workload("Measuring", len(sources), tables.node_reading_ns * len(sources))
            run_chunks(editing.read_measures, arguments, workload, self._threads)
        return Features(read_only(values), DEFAULT_MEASURES, graph, sources)

    def graph(self) -> Graph:
        """Give the network as it is now.

        Returns
        -------
        Graph
            Later edits do not change it. Its arrays of links are built when they are first used.

        Examples
        --------
        >>> DynamicGraph(Graph.from_edges([(0, 1), (1, 2)])).graph()
        Graph(3 nodes, 2 links, undirected)
        """
        return self._snapshot

    def _edit(self, given: Iterable[Any], sign: int) -> None:
        pairs = _checked_pairs(given, self._snapshot.n_nodes)
        with self._lock:
            if self._tables is None and not _is_few(len(pairs), self._snapshot):
                self._snapshot = with_batch(self._snapshot, pairs, sign)
                return
            tables = self._current_tables()
            self._tables = None
            snapshot, n_done = tables.edit(self._snapshot, pairs, sign)
            if n_done == len(pairs):
                self._snapshot, self._tables = snapshot, tables
                return
            before = self._snapshot
            self._snapshot = with_batch(snapshot, pairs[n_done:], sign)
            if self._snapshot.n_edges == before.n_edges:  # so many pairs, and all passed over
                self._snapshot, self._tables = before, tables

    def _current_tables(self) -> "_Tables":
        if self._tables is None:
            self._snapshot = with_empty_journal(self._snapshot)
            self._tables = _tables_of(self._snapshot._base, self._threads)
        return self._tables

    def __getstate__(self) -> tuple[Graph, int | None]:
        return self._snapshot, self._threads_asked

    def __setstate__(self, state: tuple[Graph, int | None]) -> None:
        graph, self._threads_asked = state
        self._threads, self._lock = thread_count(self._threads_asked), threading.Lock()
        self._snapshot, self._tables = first_snapshot(graph), None

    def __repr__(self) -> str:
        return f"Dynamic{self._snapshot!r}"


class _Tables(NamedTuple):
    """What the kernels work on, and the journal that the snapshots are cut from."""

    rows: editing.Rows
    counts: Counts
    scratch: editing.Scratch
    journal: NDArray[np.int32]
    afresh_steps: float  # as many steps of editing take as long as making these tables anew
    node_reading_ns: float

    def edit(self, snapshot: Snapshot, pairs: NDArray[np.int64], sign: int) -> tuple[Snapshot, int]:
        """Edit while there is room, and it is the cheaper way. Count the pairs that were done."""
        n_before = n_rows = len(snapshot._journal)
        n_done, steps_left = 0, self.afresh_steps
        pause = min(
            costs.EDIT_TRIAL_SHARE * steps_left, costs.LONGEST_CHUNK_NS / costs.EDIT_STEP_NS
        )
        while n_done < len(pairs):
            work = pairs[n_done:], sign, self.journal[n_rows:], pause, steps_left
            n_pairs, n_written, n_steps = editing.edit_links(*self[:3], *work)
            n_done, n_rows, steps_left = n_done + n_pairs, n_rows + n_written, steps_left - n_steps
            if n_pairs == 0 or n_steps / n_pairs * (len(pairs) - n_done) > steps_left:
                break
        if n_rows > n_before:
            n_edges = snapshot.n_edges + sign * (n_rows - n_before)
            snapshot = with_journal(snapshot, self.journal[:n_rows], n_edges)
        return snapshot, n_done


def _tables_of(graph: Graph, threads: int) -> _Tables:
    rows = _rows_of(graph)
    lengths = rows.nodes[:, editing.LENGTH].astype(np.float64)
    n_entries = int(rows.free_from[0])
    rings_ns = all_rings_ns(graph.n_nodes, n_entries, float(lengths @ lengths)) / threads
    return _Tables(
        rows,
        _counts_of(graph, threads),
        editing.new_scratch(graph.n_nodes),
        np.empty((graph.n_nodes + graph.n_edges + LEAST_SPARE_ROOM, 3), np.int32),
        (_rebuilding_ns(graph) + rings_ns) / costs.EDIT_STEP_NS,
        costs.LOOK_UP_NS * (n_entries / graph.n_nodes + 4),
    )


def _counts_of(graph: Graph, threads: int) -> Counts:
    nodes = chosen_nodes(graph, None, None)
    plan = plan_counting(graph, DEFAULT_MEASURES, MeasureOptions(), nodes, threads)
    warn(*plan.notices)
    counts, places = count(plan, threads), plan.task.places
    return counts if places is None else Counts(*(values.take(places) for values in counts))


def _rows_of(graph: Graph) -> editing.Rows:
    """The rows start full, with room after them for each to move once."""
    arcs = as_matrix(graph, np.full(len(graph.indices), editing.OUT, np.uint8))
    degrees = np.diff(graph.indptr)
    if graph.directed:
        reverse = arcs.T.tocsr()
        arcs, degrees = arcs + editing.IN * reverse, degrees + np.diff(reverse.indptr)
    nodes = np.empty((graph.n_nodes, 4), np.int64)
    nodes[:, editing.START], nodes[:, editing.DEGREE] = arcs.indptr[:-1], degrees
    nodes[:, editing.LENGTH] = nodes[:, editing.ROOM] = np.diff(arcs.indptr)
    size = 3 * arcs.nnz + 2 * graph.n_nodes + LEAST_SPARE_ROOM
    neighbours, flags = np.empty(size, np.uint32), np.empty(size, np.uint8)
    neighbours[: arcs.nnz], flags[: arcs.nnz] = arcs.indices, arcs.data
    free_from = np.array([arcs.nnz], np.int64)
    return editing.Rows(nodes, neighbours, flags, free_from, 1 if graph.directed else 2)


def _rebuilding_ns(graph: Graph) -> float:
    return costs.AFRESH_CALLS_NS + costs.AFRESH_PER_ENTRY_NS * (graph.n_nodes + 2 * graph.n_edges)


def _is_few(n_pairs: int, graph: Graph) -> bool:
    """Whether editing so many links between typical nodes is cheaper than a pass over all links."""
    n_walks = (2 * graph.n_edges / graph.n_nodes) ** 2
    n_steps = n_pairs * (editing.FIXED_STEPS + 2 * editing.STEPS_PER_WALK * n_walks)
    return costs.EDIT_STEP_NS * n_steps < _rebuilding_ns(graph)


def _checked_pairs(given: Any, n_nodes: int) -> NDArray[np.int64]:
    """A copy in the kernel's one type of array, which no other thread can alter after the check."""
    try:
        pairs = np.asarray(given if hasattr(given, "__array__") else list(given))
    except (TypeError, ValueError):
        raise InputError(PAIRS_WANTED) from None
    if pairs.shape in ((0,), (0, 2)):
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"{PAIRS_WANTED}, not of shape {pairs.shape}")
    if pairs.dtype.kind in "iu":
        positions = pairs.astype(np.int64, order="C")
        if np.maximum.reduce(positions.view(np.uint64), None) < n_nodes:  # a negative is huge here
            return positions
    for place, pair in enumerate(pairs.tolist()):
        if not all(_is_position(node, n_nodes) for node in pair):
            raise InputError(
                f"pairs[{place}] is {tuple(pair)}, but nodes are given by their positions, from 0 "
                f"to {n_nodes - 1}. For a label's position, use .graph().position(label). "
                "Nothing was changed."
            )
    return pairs.astype(np.int64, order="C")


def _is_position(node: Any, n_nodes: int) -> bool:
    is_number = isinstance(node, Real) and not isinstance(node, bool)
    return is_number and 0 <= node < n_nodes and node == int(node)
