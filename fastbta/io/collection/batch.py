"""Many networks in one set of CSR arrays, which kernels work through with no Python in between."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.graph.cleaning import MAX_NODES, simplify_edges
from fastbta.graph.graph import assembled
from fastbta.immutable import Immutable
from fastbta.io.adapters.objects import as_graph
from fastbta.io.messages import within
from fastbta.runtime.threads import thread_count

Offsets = NDArray[np.int64]


@dataclass(frozen=True, eq=False, repr=False)
class GraphBatch(Immutable, Sequence[Graph]):
    """Many networks, all directed or all not, that are measured and compared at once.

    Make one with `GraphBatch.from_edges` or `GraphBatch.from_graphs`. It is a sequence of Graphs,
    of which a slice, a list of positions or a mask gives another batch. The nodes are numbered
    through the batch, network after network.

    Attributes
    ----------
    offsets : ndarray of int
        Network ``i`` has the nodes from ``offsets[i]`` to just before ``offsets[i + 1]``.
    classes : ndarray or None
        The class of each network, if they were read from a collection that has classes.

    Examples
    --------
    >>> graphs = GraphBatch.from_edges([[0, 1, 3], [1, 2, 4]], batch=[0, 0, 0, 1, 1])
    >>> graphs, graphs[1]
    (GraphBatch(2 networks: 5 nodes, 3 links, undirected), Graph(2 nodes, 1 link, undirected))
    """

    _union: Graph  # no link leaves a network
    offsets: Offsets
    classes: NDArray[Any] | None = None
    _names: tuple[str, ...] | None = None
    _members: tuple[Graph, ...] | None = None  # as given; the union then holds only their links

    def __post_init__(self) -> None:
        self.__setstate__(dict(vars(self)))  # the arrays become read-only

    @staticmethod
    def from_edges(
        edge_index: ArrayLike,
        *,
        batch: ArrayLike,
        directed: bool = False,
        weights: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
    ) -> "GraphBatch":
        """Build a batch from the arrays in which PyTorch Geometric holds many networks.

        Anything that converts to a NumPy array serves as one, such as a tensor on the CPU.

        Parameters
        ----------
        edge_index : array_like of shape (2, links)
            The two ends of each link, as positions in `batch`. The links may come in any order, and
            an undirected one in either direction or in both.
        batch : array_like of int
            Each node's network: 0 for the nodes of the first, then 1, and so on.
        directed : bool, default False
            Whether the links have a direction.
        weights : array_like, optional
            The weight of each link.
        coordinates : array_like of shape (nodes, dimensions), optional
            Where each node lies, for the measures of link length.

        Returns
        -------
        GraphBatch
            The networks, with self-loops dropped and repeated links merged.

        Raises
        ------
        InputError
            If `batch` is not sorted or skips a number, or a link leaves its network or the batch.

        Examples
        --------
        >>> GraphBatch.from_edges([[0], [1]], batch=[0, 0, 1], directed=True).n_edges.tolist()
        [1, 0]
        """
        networks = checks.finite_array("batch", batch)
        offsets, directed = _offsets_in(networks), checks.flag("directed", directed)
        sources, targets = _ends_in(edge_index)
        with within("edge_index"):
            links = simplify_edges(
                sources, targets, weights, len(networks), directed, thread_count(None)
            )
        graphs = GraphBatch(annotated(assembled(links), coordinates=coordinates), offsets)
        if graphs._has_stray_link():
            raise _stray_link(networks, sources.astype(np.int64), targets.astype(np.int64))
        return graphs

    @staticmethod
    def from_graphs(graphs: Iterable[Any] | Mapping[Any, Any]) -> "GraphBatch":
        """Gather networks into a batch. They keep their names, labels, weights and all else.

        Parameters
        ----------
        graphs : iterable or mapping
            Graphs, or anything that `as_graph` takes, or a mapping from names to those.

        Returns
        -------
        GraphBatch
            The networks, in their order.

        Examples
        --------
        >>> from fastbta import examples, models
        >>> GraphBatch.from_graphs([examples.karate(), models.ring(9, 2)]).n_nodes.tolist()
        [34, 9]
        """
        if isinstance(graphs, GraphBatch):
            return graphs
        if isinstance(graphs, str) or not isinstance(graphs, Iterable):
            raise InputError(
                f"expected several networks, not one {type(graphs).__name__}; put it in a list"
            )
        members: list[Graph] = []
        for key, network in graphs.items() if isinstance(graphs, Mapping) else enumerate(graphs):
            with within(f"network {key}"):
                graph = as_graph(network)
                if members and graph.directed != members[0].directed:
                    raise InputError(
                        f"it is {_kind(graph)}, but the first is {_kind(members[0])}. "
                        "Make them alike with as_graph(graph, directed=True or False)."
                    )
            members.append(
                annotated(graph, name=str(key)) if isinstance(graphs, Mapping) else graph
            )
        if not members:
            raise InputError("there are no networks; pass at least one")
        return batch_of(members, getattr(graphs, "classes", None))

    @property
    def directed(self) -> bool:
        """Whether the links have a direction."""
        return self._union.directed

    @property
    def n_nodes(self) -> NDArray[np.int64]:
        """The number of nodes of each network."""
        return np.diff(self.offsets)

    @property
    def n_edges(self) -> NDArray[np.int64]:
        """The number of links of each network, or of arcs if directed."""
        return np.diff(self._first_entries) // (1 if self.directed else 2)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name of each network, or its position as text if it has none."""
        if self._names is None and self._members:
            return tuple(graph.name or str(at) for at, graph in enumerate(self._members))
        return self._names or tuple(map(str, range(len(self))))

    @property
    def shape(self) -> tuple[int]:
        """The number of networks. With a shape, scikit-learn splits a batch into batches."""
        return (len(self),)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Graph]:
        return iter(self._members or map(self._member, range(len(self))))

    @overload
    def __getitem__(self, index: int) -> Graph: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | NDArray[Any]) -> "GraphBatch": ...
    def __getitem__(self, index: Any) -> "Graph | GraphBatch":
        if isinstance(index, int | np.integer):
            place = range(len(self))[index]
            return self._members[place] if self._members else self._member(place)
        if isinstance(index, slice):
            return self._part(np.arange(*index.indices(len(self))))
        return self._part(np.arange(len(self))[index])

    def __repr__(self) -> str:
        whole = self._union
        links = counted(whole.n_edges, "arc" if self.directed else "link")
        size = f"{counted(whole.n_nodes, 'node')}, {links}, {_kind(whole)}"
        if whole.dropped_self_loops:  # repeats go unsaid: most lists give each link both ways
            size += f"; dropped {counted(whole.dropped_self_loops, 'self-loop')}"
        return f"GraphBatch({counted(len(self), 'network')}: {size})"

    @cached_property
    def _first_entries(self) -> Offsets:
        """Where each network begins in the `indices` of the union."""
        return self._union.indptr[self.offsets]

    def _has_stray_link(self) -> bool:
        linked = np.flatnonzero(np.diff(self._first_entries))
        indices, firsts = self._union.indices, self._first_entries[linked]
        lowest, highest = np.minimum.reduceat(indices, firsts), np.maximum.reduceat(indices, firsts)
        return bool(((lowest < self.offsets[linked]) | (highest >= self.offsets[linked + 1])).any())

    def _member(self, place: int) -> Graph:
        first, last = self.offsets[place : place + 2].tolist()
        start, stop = self._first_entries[place : place + 2].tolist()
        indptr, name = (
            self._union.indptr[first : last + 1] - start,
            self._names and self._names[place],
        )
        return self._cut(slice(first, last), slice(start, stop), indptr, first, name or "")

    def _part(self, places: NDArray[np.int64]) -> "GraphBatch":
        classes = None if self.classes is None else self.classes[places]
        names = self._names and tuple(map(self._names.__getitem__, places.tolist()))
        if self._members and len(places):
            return batch_of(list(map(self._members.__getitem__, places.tolist())), classes, names)
        nodes, offsets = _runs(self.offsets, places)
        entries, first_entries = _runs(self._first_entries, places)
        indptr = _offsets_of(self._union.indptr[nodes + 1] - self._union.indptr[nodes])
        shifts = (self.offsets[places] - offsets[:-1]).astype(np.int32)
        union = self._cut(nodes, entries, indptr, shifts.repeat(np.diff(first_entries)))
        return GraphBatch(union, offsets, classes, names)

    def _cut(self, nodes: Any, entries: Any, indptr: Offsets, shift: Any, name: str = "") -> Graph:
        """The Graph of these nodes and entries of the union, whose numbers fall by `shift`."""
        whole = self._union
        fields = {"indptr": indptr, "indices": whole.indices[entries] - shift}
        if whole._weights is not None:
            fields["_weights"] = whole._weights[entries]
        if whole.coordinates is not None:
            fields["coordinates"] = whole.coordinates[nodes]
        return Graph._of({**fields, "directed": self.directed, "name": name})


def batch_of(
    graphs: Sequence[Graph],
    classes: NDArray[Any] | None = None,
    names: tuple[str, ...] | None = None,
) -> GraphBatch:
    """Gather at least one Graph. They must be all directed or all not."""
    offsets = _offsets_of([len(graph.indptr) - 1 for graph in graphs])
    if offsets[-1] > MAX_NODES:
        raise InputError(f"a batch can hold {MAX_NODES:,} nodes, but these have {offsets[-1]:,}")
    n_entries = [len(graph.indices) for graph in graphs]
    indptr = np.concatenate([[0], *(graph.indptr[1:] for graph in graphs)])
    indptr[1:] += _offsets_of(n_entries)[:-1].repeat(np.diff(offsets))
    indices = np.concatenate([graph.indices for graph in graphs])
    indices += offsets[:-1].astype(np.int32).repeat(n_entries)
    union = Graph._of({"indptr": indptr, "indices": indices, "directed": graphs[0].directed})
    return GraphBatch(union, offsets, classes, names, tuple(graphs))


def parts_of(graphs: GraphBatch, cuts: Iterable[int]) -> Iterator[GraphBatch]:
    """Cut a batch before these rising places. A network that is named by its place stays so."""
    bounds = list(dict.fromkeys([0, *cuts, len(graphs)]))
    if len(bounds) == 2:
        return iter([graphs])  # no copy
    named = replace(graphs, _names=graphs.names)
    return (named[start:stop] for start, stop in pairwise(bounds))


def _offsets_of(lengths: ArrayLike) -> Offsets:
    return np.append(0, np.cumsum(lengths, dtype=np.int64))


def _runs(offsets: Offsets, places: NDArray[np.int64]) -> tuple[NDArray[np.int64], Offsets]:
    """The items of the runs at these `places` among `offsets`, and the offsets among those."""
    lengths = offsets[places + 1] - offsets[places]
    taken = _offsets_of(lengths)
    return np.arange(taken[-1]) + (offsets[places] - taken[:-1]).repeat(lengths), taken


def _offsets_in(batch: NDArray[Any]) -> Offsets:
    """Where each network begins in a vector that holds the network of every node."""
    if batch.ndim != 1 or not len(batch):
        raise InputError(f"batch needs a network's number for each node, not shape {batch.shape}")
    firsts = np.append(0, np.flatnonzero(batch[1:] != batch[:-1]) + 1)
    numbers = batch[firsts]
    if len(falls := firsts[1:][numbers[1:] < numbers[:-1]]):
        raise InputError(
            f"batch must be sorted, but batch[{falls[0]}] is {batch[falls[0]]}, after "
            f"{batch[falls[0] - 1]}. Put each network's nodes together, and renumber edge_index."
        )
    if len(skipped := np.flatnonzero(numbers != np.arange(len(numbers)))):
        raise InputError(
            f"batch[{firsts[skipped[0]]}] is {numbers[skipped[0]]}, where network {skipped[0]} is "
            "due. The networks count from 0, and each needs a node. To number only those that "
            "have one, pass np.unique(batch, return_inverse=True)[1]."
        )
    return np.append(firsts, len(batch))


def _ends_in(edge_index: ArrayLike) -> NDArray[Any]:
    ends = checks.finite_array("edge_index", edge_index)
    if ends.ndim != 2 or len(ends) != 2:
        is_transposed = ends.ndim == 2 and ends.shape[1] == 2
        advice = "; pass its transpose" if is_transposed else ""
        raise InputError(f"edge_index must have the shape (2, links), not {ends.shape}{advice}")
    return ends


def _stray_link(
    batch: NDArray[Any], sources: NDArray[np.int64], targets: NDArray[np.int64]
) -> InputError:
    link = np.argmax(batch[sources] != batch[targets])
    source, target = (f"node {it} of network {batch[it]}" for it in (sources[link], targets[link]))
    return InputError(
        f"edge_index[:, {link}] links {source} to {target}. A link must stay within its network, "
        "and its ends are positions in the whole batch."
    )


def _kind(graph: Graph) -> str:
    return "directed" if graph.directed else "undirected"
