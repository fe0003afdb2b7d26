"""From links as a file or a library lists them to a Graph."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.graph import Graph, annotated
from fastbta.graph.cleaning import Simplified, simplify_edges
from fastbta.graph.graph import assembled
from fastbta.io.building.weights import apply_weights
from fastbta.io.messages import guess
from fastbta.io.options import ReadOptions
from fastbta.notices import Notice
from fastbta.runtime.threads import thread_count

ZERO_WEIGHTS = "zero weights"
LOOKS_DIRECTED = "looks directed"


@dataclass
class Links:
    """Links between positions in `labels`.

    `directed` is what the source declares, or None. If the Graph is directed, each link marked in
    `both_ways` gives two arcs. `rows` holds each link's place in the source, once some have gone.
    """

    sources: NDArray[Any]
    targets: NDArray[Any]
    labels: NDArray[Any]
    weights: NDArray[Any] | None = None
    directed: bool | None = None
    both_ways: NDArray[np.bool_] | bool = False
    coordinates: NDArray[np.float64] | None = None
    notices: list[str] = field(default_factory=list)
    attributes: dict[str, NDArray[Any]] = field(default_factory=dict)
    columns_used: dict[str, str | int] = field(default_factory=dict)
    rows: NDArray[np.intp] | None = None

    def declare(self, is_arc: NDArray[np.bool_]) -> None:
        """Take each link's own direction: among arcs, an undirected link is two."""
        self.directed = bool(is_arc.any())
        self.both_ways = self.directed and ~is_arc

    def keep(self, chosen: NDArray[Any]) -> None:
        """Keep the links that this mask or these indices choose, and all nodes."""
        self.rows = (np.arange(len(self.sources)) if self.rows is None else self.rows)[chosen]
        self.sources, self.targets = self.sources[chosen], self.targets[chosen]
        if self.weights is not None:
            self.weights = self.weights[chosen]
        if isinstance(self.both_ways, np.ndarray):
            self.both_ways = self.both_ways[chosen]

    def drop(self, is_dropped: NDArray[np.bool_], stays: NDArray[np.bool_] | None = None) -> None:
        """Remove these links, and those nodes left without any that are not marked in `stays`."""
        if stays is None:
            stays = np.ones(len(self.labels), dtype=bool)
            stays[self.sources[is_dropped]] = stays[self.targets[is_dropped]] = False
        self.keep(~is_dropped)
        stays[self.sources] = stays[self.targets] = True
        self.attributes = {name: values[stays] for name, values in self.attributes.items()}
        self._renumber(np.cumsum(stays, dtype=np.int32) - 1, self.labels[stays])

    def rename(self, labels: list[Any]) -> None:
        """Give each node a new label. Those that get the same one become one node."""
        if labels != self.labels.tolist():
            position: dict[Any, int] = {}
            merged = [position.setdefault(label, len(position)) for label in labels]
            self._renumber(np.array(merged, dtype=np.int32), label_array(position))

    def _renumber(self, positions: NDArray[np.int32], labels: NDArray[Any]) -> None:
        self.sources, self.targets = positions[self.sources], positions[self.targets]
        self.labels = labels

    def row_of(self, link: int) -> int:
        return link if self.rows is None else int(self.rows[link])

    def add_isolated(self, nodes: list[str]) -> int:
        """If `nodes` hold all the labels, add the others as nodes too. Return how many."""
        linked = set(self.labels)
        if not linked <= set(nodes):
            return 0
        self.labels = label_array([*self.labels, *(node for node in nodes if node not in linked)])
        return len(self.labels) - len(linked)

    def to_graph(self, options: ReadOptions) -> Graph:
        directed = bool(self.directed if options.directed is None else options.directed)
        sources, targets = self.sources, self.targets
        weights = None if options.ignores_weights else self.weights
        notices = [*self.notices, *([] if options.cuts else self._zero_notice(weights))]
        if directed and np.any(self.both_ways):
            twice = self.both_ways & (sources != targets)
            sources, targets = np.r_[sources, targets[twice]], np.r_[targets, sources[twice]]
            weights = None if weights is None else np.r_[weights, weights[twice]]
        n_nodes, threads = len(self.labels), thread_count(None)
        simple = simplify_edges(sources, targets, weights, n_nodes, directed, threads)
        graph = annotated(assembled(simple), labels=self.labels, coordinates=self.coordinates)
        if self.directed is None and options.directed is None and graph.merged_repeats:
            has_all_pairs = weights is None or weights.all()
            notices += _direction_notice(simple) if has_all_pairs else self.direction_notice()
        graph = annotated(
            graph, notices=notices, attributes=self.attributes, columns_used=self.columns_used
        )
        return apply_weights(graph, weights, options)

    def _zero_notice(self, weights: NDArray[Any] | None) -> list[str]:
        n_zeros = 0 if weights is None else np.count_nonzero(weights == 0)
        if n_zeros == 0:
            return []
        said = f"left out {counted(int(n_zeros), 'link')} of weight 0; to keep every listed link, "
        return [Notice(ZERO_WEIGHTS, said, "pass ", {"weight": False})]

    def direction_notice(self) -> list[str]:
        """A warning, if some pairs appear both ways and others do not."""
        pairs = simplify_edges(self.sources, self.targets, None, len(self.labels), directed=False)
        return _direction_notice(pairs)


def _direction_notice(pairs: Simplified) -> list[str]:
    n_links = len(pairs.indices) // 2
    if not 0 < pairs.two_way_links < n_links:
        return []
    said = (
        f"the list looks directed: {pairs.two_way_links:,} of its {n_links:,} pairs appear both "
        "ways. It was read as undirected; pass "
    )
    return [guess(LOOKS_DIRECTED, said, {"directed": True}, " or ", {"directed": False})]


Parts = dict[str, Callable[[], Graph | Links]]  # the networks of one file, by name


def graph_of(content: Graph | Links, options: ReadOptions) -> Graph:
    return content.to_graph(options) if isinstance(content, Links) else content


def label_array(labels: Any) -> NDArray[Any]:
    """One element for each label, even where a label is a tuple."""
    return np.fromiter(labels, dtype=object)


def numbered(n_nodes: int) -> NDArray[Any]:
    """The labels "1", "2", ... of the formats that number their nodes."""
    first = label_array(map(str, range(1, min(n_nodes, 999) + 1)))
    if n_nodes < 1000:
        return first
    # Joining two texts is over twice as quick as spelling a number.
    thousands = label_array(map(str, range(1, n_nodes // 1000 + 1)))
    rests = label_array(label.zfill(3) for label in ("0", *first))
    return np.concatenate((first, np.add.outer(thousands, rests).ravel()))[:n_nodes]
