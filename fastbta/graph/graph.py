"""The Graph: a simple network in CSR form, validated once and immutable."""

import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph.cleaning import (
    Simplified,
    as_matrix,
    never_zero,
    rows_of,
    simplify_csr,
    simplify_edges,
)
from fastbta.graph.endpoints import Ends, layout_notices, node_array, positioned, split_pairs
from fastbta.graph.saving import save_fields
from fastbta.immutable import read_only
from fastbta.notices import Notice, Severity, warn
from fastbta.storage.mapped import MappedFile

Column = NDArray[Any] | Callable[[], NDArray[Any]]  # a value for each node, or how to load them


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Graph:
    """A network that cannot be changed, with no self-loops and no repeated links.

    Make one with `read_graph`, `as_graph`, `Graph.from_edges` or `Graph.from_csr`. A node has a
    position, counted from 0, and a label, which is its name in the source. Isolated nodes stay.

    Attributes
    ----------
    indptr, indices : ndarray of int
        The links in compressed sparse row (CSR) form: node ``i`` links to
        ``indices[indptr[i]:indptr[i + 1]]``, in rising order. An undirected link is in both its
        rows.
    directed : bool
        Whether the links have a direction. They are then called arcs.
    coordinates : ndarray of shape (nodes, dimensions) or None
        Where each node lies.
    name : str
        What the network is called in results.
    dropped_self_loops, merged_repeats : int
        How many links of the source were dropped or merged.

    Examples
    --------
    >>> Graph.from_edges([("a", "b"), ("b", "c"), ("c", "c")])
    Graph(3 nodes, 2 links, undirected; dropped 1 self-loop)
    """

    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    directed: bool
    coordinates: NDArray[np.float64] | None = None
    name: str = ""
    dropped_self_loops: int = 0
    merged_repeats: int = 0
    _weights: NDArray[Any] | None = None
    _labels: Column | None = None
    _notices: tuple[str, ...] = ()
    _attributes: dict[str, Column] | None = None
    _columns_used: tuple[tuple[str, str | int], ...] = ()
    _cut: tuple[tuple[str, float], ...] = ()  # the density or threshold that chose the links
    _are_weights_final: bool = False  # whether `_weights` are already what `weights` promises
    _file: MappedFile | None = None

    def __init__(self, *_arguments: object, **_options: object) -> None:
        raise TypeError("make a Graph with Graph.from_edges, Graph.from_csr or fastbta.as_graph")

    @classmethod
    def _of(cls, fields: Mapping[str, Any]) -> Self:
        """The one constructor. It trusts `fields`; those left out have their defaults."""
        graph = object.__new__(cls)
        for name, value in fields.items():
            graph.__dict__[name] = read_only(value) if isinstance(value, np.ndarray) else value
        return graph

    def _fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Graph.__dataclass_fields__}

    def _with(self, **changes: Any) -> "Graph":
        """A Graph that shares all the other fields with this one."""
        return Graph._of(self._fields() | changes)

    @staticmethod
    def from_edges(
        sources: Iterable[Any],
        targets: Iterable[Any] | None = None,
        *,
        n_nodes: int | None = None,
        directed: bool = False,
        weights: ArrayLike | None = None,
        labels: Iterable[Hashable] | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
    ) -> "Graph":
        """Build a Graph from a list of links.

        Numbers are node positions, counted from 0. Anything else is a node's label: one of `labels`
        if those are given, and otherwise the nodes take the order of their first appearance.

        Parameters
        ----------
        sources : iterable
            The node at which each link starts. Without `targets`, a sequence of pairs or a 2 × m
            array.
        targets : iterable, optional
            The node at which each link ends.
        n_nodes : int, optional
            The number of nodes. By default, as many as the links or the labels need.
        directed : bool, default False
            Whether the links have a direction.
        weights : array_like, optional
            The weight of each link.
        labels : iterable, optional
            The name of each node.
        coordinates : array_like of shape (nodes, dimensions), optional
            Where each node lies, for the measures of link length.
        name : str, optional
            What to call the network in results.

        Returns
        -------
        Graph
            The network, with self-loops dropped and repeated links merged.

        Examples
        --------
        >>> Graph.from_edges([0, 1], [1, 2], n_nodes=4, directed=True)
        Graph(4 nodes, 2 arcs, directed)
        """
        given = split_pairs(sources) if targets is None else (sources, targets)
        ends, names = positioned(*given, None if labels is None else node_array(labels))
        if n_nodes is None and names is not None:
            n_nodes = len(names)
        simple = simplify_edges(*ends, weights, n_nodes, checks.flag("directed", directed))
        graph = assembled(simple)
        notices = _unused_position_notices(ends, graph.n_nodes) if n_nodes is None else []
        notices += layout_notices(sources, ends) if targets is None else []
        warn(*notices)
        return annotated(graph, labels=names, coordinates=coordinates, name=name, notices=notices)

    @staticmethod
    def from_csr(
        indptr: ArrayLike,
        indices: ArrayLike,
        *,
        directed: bool | None = None,
        weights: ArrayLike | None = None,
        labels: Iterable[Hashable] | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
    ) -> "Graph":
        """Build a Graph from the arrays of a matrix in compressed sparse row (CSR) form.

        Clean 32-bit `indices` and their `weights` are shared with the caller, who must not change
        them while the Graph is in use.

        Parameters
        ----------
        indptr, indices : array_like of int
            Node ``i`` links to ``indices[indptr[i]:indptr[i + 1]]``.
        directed : bool, optional
            Whether the links have a direction. By default they do if some link lacks its reverse.
        weights : array_like, optional
            The weight of each entry of `indices`.
        labels : iterable, optional
            The name of each node.
        coordinates : array_like of shape (nodes, dimensions), optional
            Where each node lies, for the measures of link length.
        name : str, optional
            What to call the network in results.

        Returns
        -------
        Graph
            The network, with self-loops dropped and repeated links merged.

        Examples
        --------
        >>> Graph.from_csr([0, 1, 2], [1, 0])
        Graph(2 nodes, 1 link, undirected)
        """
        directed = None if directed is None else checks.flag("directed", directed)
        simple = simplify_csr(indptr, indices, weights, directed)
        return annotated(assembled(simple), labels=labels, coordinates=coordinates, name=name)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.indptr) - 1

    @property
    def n_edges(self) -> int:
        """The number of links, or of arcs if directed."""
        return len(self.indices) if self.directed else len(self.indices) // 2

    @property
    def columns_used(self) -> dict[str, str | int]:
        """The columns of a table that served as "source", "target", "weight" and "time".

        Each is a name, or a number from 1. It is empty if the links came from no table.
        """
        return dict(self._columns_used)

    @cached_property
    def labels(self) -> NDArray[Any]:
        """Each node's name, or its position where the source names none."""
        return _loaded(np.arange(self.n_nodes) if self._labels is None else self._labels)

    @cached_property
    def weights(self) -> NDArray[np.float64] | None:
        """The weight of each entry of `indices`, or None. Equal both ways if undirected."""
        if self._weights is None or self._are_weights_final:
            return self._weights
        weights = np.ascontiguousarray(self._weights, dtype=np.float64)
        if not self.directed:
            weights = never_zero(weights / 2 + as_matrix(self, weights).tocsc().data / 2)
        return read_only(weights)

    @property
    def notices(self) -> tuple[str, ...]:
        """What was dropped, merged or assumed when the network was read or built."""
        return (*self._cleaning(), *self._notices)

    @cached_property
    def attributes(self) -> Mapping[str, NDArray[Any]]:
        """What the source says about its nodes: an array for each attribute, None where unset."""
        columns = (self._attributes or {}).items()
        return MappingProxyType({name: _loaded(values) for name, values in columns})

    def position(self, label: Hashable) -> int:
        """Find a node by its label.

        Parameters
        ----------
        label : hashable
            The label. The number 17 also finds the text "17", and the reverse.

        Returns
        -------
        int
            The node's position, counted from 0.

        Examples
        --------
        >>> Graph.from_edges([("Chicago", "Denver")]).position("Denver")
        1
        """
        if not isinstance(label, Hashable):
            raise InputError(f"a label must be text, a number or a tuple, not {label!r}")
        found = self._positions.get(label) or self._positions.get(_respelt(label))
        if found is None:
            raise InputError(
                f"no node has the label {label!r}; the labels begin {self.labels[:3].tolist()}"
            )
        if len(found) > 1:
            raise InputError(f"the nodes at {found[:5]} share the label {label!r}: give a position")
        return found[0]

    @cached_property
    def _positions(self) -> dict[Hashable, list[int]]:
        positions: dict[Hashable, list[int]] = {}
        for position, label in enumerate(self.labels.tolist()):
            positions.setdefault(label, []).append(position)
        return positions

    def edges(self) -> NDArray[np.int32]:
        """List the links.

        Returns
        -------
        ndarray of shape (n_edges, 2)
            The positions of each link's ends. An undirected link comes once, lower end first.

        Examples
        --------
        >>> Graph.from_edges([(1, 0), (1, 2)]).edges().tolist()
        [[0, 1], [1, 2]]
        """
        pairs = np.column_stack((rows_of(self.indptr), self.indices))
        return pairs if self.directed else pairs[pairs[:, 0] < pairs[:, 1]]

    def to_scipy(self) -> sparse.csr_array:
        """Copy the network into an adjacency matrix.

        Returns
        -------
        scipy.sparse.csr_array
            It holds the weights, or ones if there are none.

        Examples
        --------
        >>> Graph.from_edges([(0, 1)]).to_scipy().toarray().tolist()
        [[0.0, 1.0], [1.0, 0.0]]
        """
        values = np.ones(len(self.indices)) if self.weights is None else self.weights
        return as_matrix(self, values).copy()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the network to a file that `read_graph` opens without parsing or copying it.

        The file keeps the labels, weights, coordinates, attributes, name and notices. It is written
        whole or not at all, and `scipy.sparse.load_npz` opens it as the adjacency matrix.

        Parameters
        ----------
        path : str or path-like
            Where to write. The name must end in .npz.

        Examples
        --------
        >>> import tempfile, fastbta
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Graph.from_edges([("Ada", "Bo")]).save(f"{folder}/friends.npz")
        ...     fastbta.read_graph(f"{folder}/friends.npz").labels.tolist()
        ['Ada', 'Bo']
        """
        labels = None if self._labels is None else self.labels
        loaded = {"_weights": self.weights, "_labels": labels, "_attributes": self.attributes}
        warn(*save_fields(path, self._fields() | loaded))

    def _cleaning(self) -> list[Notice]:
        if not (self.dropped_self_loops or self.merged_repeats):
            return []
        removed = [
            ("dropped", self.dropped_self_loops, "self-loop"),
            ("merged", self.merged_repeats, "repeated link"),
        ]
        return [
            Notice(f"{noun}s", f"{verb} {counted(count, noun)}", severity=Severity.NOTE)
            for verb, count, noun in removed
            if count
        ]

    def __repr__(self) -> str:
        title = f"{self.name!r}: " if self.name else ""
        links = counted(self.n_edges, "arc" if self.directed else "link")
        kind = "directed" if self.directed else "undirected"
        size = f"{title}{counted(self.n_nodes, 'node')}, {links}, {kind}"
        return f"Graph({'; '.join([size, *self._cleaning()])})"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the arrays themselves, so that it outlives a mapped file."""
        return Graph._of, (self._fields() | {"_file": None},)


def annotated(
    graph: Graph,
    *,
    labels: Iterable[Hashable] | None = None,
    coordinates: ArrayLike | None = None,
    name: str = "",
    notices: Iterable[str] = (),
    attributes: Mapping[str, NDArray[Any]] | None = None,
    columns_used: Mapping[str, str | int] | None = None,
) -> Graph:
    """The same links, with whatever is given replaced and `notices` added."""
    fields: dict[str, Any] = {"name": str(name) or graph.name}
    fields["_notices"] = (*graph._notices, *notices)
    if columns_used:
        fields["_columns_used"] = tuple(columns_used.items())
    if attributes is not None:
        fields["_attributes"] = dict(attributes)
    if labels is not None:
        fields["_labels"] = names = node_array(labels).copy()
        if names.shape != (graph.n_nodes,):
            raise InputError(f"{graph.n_nodes} nodes need as many labels, not shape {names.shape}")
    if coordinates is not None:
        places = checks.finite_array("coordinates", coordinates)
        if places.ndim != 2 or len(places) != graph.n_nodes or places.shape[1] == 0:
            raise InputError(
                f"coordinates need one row for each of the {graph.n_nodes} nodes, "
                f"not shape {places.shape}"
            )
        fields["coordinates"] = np.array(places, dtype=np.float64, order="C")
    return graph._with(**fields)


def relinked(graph: Graph, matrix: sparse.csr_array, directed: bool) -> Graph:
    """The nodes and the history of `graph`, with the links of `matrix`."""
    weights = None if graph._weights is None else matrix.data
    links = Graph.from_csr(matrix.indptr, matrix.indices, weights=weights, directed=directed)
    replaced = ("indptr", "indices", "directed", "_weights", "_are_weights_final")
    return graph._with(**{name: getattr(links, name) for name in replaced})


def _unused_position_notices(ends: Ends, n_nodes: int) -> list[Notice]:
    """Ids that are taken for positions make a node of every number between them."""
    is_used = np.zeros(n_nodes, dtype=bool)
    for end in ends:
        is_used[end if end.dtype.kind in "iu" else end.astype(np.int64)] = True
    n_unused = n_nodes - int(np.count_nonzero(is_used))
    if 2 * n_unused <= n_nodes:
        return []
    notice = Notice(
        "unused positions",
        f"the numbers were read as positions, and {n_unused:,} of the {n_nodes:,} nodes are on no "
        "link. If they are ids, pass a DataFrame with the columns source and target to as_graph; "
        f"if they are positions, say so with n_nodes={n_nodes}",
    )
    return [notice]


def assembled(simple: Simplified) -> Graph:
    """The Graph of these links, with nothing known of its nodes."""
    fields = simple._asdict()
    del fields["two_way_links"]
    weights = fields.pop("weights")
    fields["_weights"] = None if weights is None or weights.dtype == bool else weights
    return Graph._of(fields)


def _loaded(column: Column) -> NDArray[Any]:
    return read_only(column() if callable(column) else column)


def _respelt(label: Hashable) -> Hashable:
    """A whole number as text, or the reverse: files give text where people think of numbers."""
    if isinstance(label, str):
        return int(label) if re.fullmatch(r"0|-?[1-9][0-9]{0,30}", label) else label
    return str(label) if isinstance(label, int | np.integer) else label
