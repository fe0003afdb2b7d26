"""Step 1 for a GraphBatch: each node is measured within its own network."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta.display import counted, unused_name
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io.collection.batch import GraphBatch, parts_of
from fastbta.io.files.source import PathLike
from fastbta.io.messages import within
from fastbta.kernels.graph import small
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.features import Features, measure_nodes
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import (
    BUILT_IN_MEASURES,
    DEFAULT_MEASURES,
    Column,
    MeasureOptions,
    columns_of_six,
    own_names,
)
from fastbta.runtime.costs import (
    BATCH_MOST_NODES_MEASURED_TOGETHER,
    SMALL_NETWORK_PER_ENTRY_NS,
    SMALL_NETWORK_PER_NODE_NS,
)
from fastbta.runtime.executors import TASKS_PER_WORKER, map_tasks, worker_count
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

if TYPE_CHECKING:
    import pandas as pd

Selection = dict[str, Column | None]

# These depend on nothing beyond a node's component, so the union of the networks gives them.
_OF_LINKS = ("in_degree", "out_degree", "coreness")
_OF_WEIGHTS_OR_PLACES = ("strength", "link_length", "link_length_cv")


@dataclass(frozen=True, eq=False, repr=False)
class BatchFeatures(Features):
    """The measures of the nodes of a batch, which is their `graph`."""

    graph: GraphBatch  # type: ignore[assignment]

    @property
    def labels(self) -> NDArray[Any]:
        """The label of each row's node in its own network."""
        if members := self.graph._members:
            labels = [graph.labels for graph in members]
            is_alike = len({each.dtype for each in labels}) == 1
            return np.concatenate(labels, dtype=None if is_alike else object)[self.nodes]
        return self.nodes - self.graph.offsets[self._networks()]

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each node: its network's name, its label and its measures."""
        import pandas as pd

        frame = pd.DataFrame(self.values, columns=list(self.names), copy=True)
        names = pd.Categorical(self.graph.names, pd.Index(self.graph.names).unique())
        frame.insert(0, "node", self.labels)
        frame.insert(0, unused_name("network", self.names), pd.Series(names[self._networks()]))
        return frame

    def save(self, path: PathLike) -> None:
        """Refuse, because a file of measures belongs to one network."""
        raise InputError(
            f"{path}: saved measures are those of one network. For a batch, save .values with "
            "NumPy, or .to_frame() with pandas."
        )

    def _networks(self) -> NDArray[np.int64]:
        return self.graph.offsets.searchsorted(self.nodes, side="right") - 1

    def __repr__(self) -> str:
        size = f"{counted(len(self.values), 'node')} of {counted(len(self.graph), 'network')}"
        return f"Features({size}: {', '.join(self.names)})"


def of_one_network(features: Features) -> Features:
    """Refuse the measures of a batch, where they would pass for those of one network."""
    if isinstance(features, BatchFeatures):
        raise InputError("these are the Features of several networks; pass their .graph to compare")
    return features


def batch_features(
    graphs: GraphBatch,
    nodes: ArrayLike | None,
    selection: Selection,
    measuring: MeasureOptions,
    threads: int,
    executor: Any,
) -> BatchFeatures:
    """`node_features` of a batch. The caller's own array has a value for each node of the batch."""
    rows, measuring = chosen_nodes(graphs._union, nodes, None), measuring.applied_to(selection)
    given = {name: it for name, it in selection.items() if _is_array(it)}
    rest = {name: it for name, it in selection.items() if name not in given}
    if executor is None or not len(graphs):
        values = measure_batch(rest, measuring, threads, graphs)
    else:
        n_tasks = TASKS_PER_WORKER * worker_count(executor)
        parts = parts_of(graphs, [len(graphs) * task // n_tasks for task in range(n_tasks)])
        task = partial(measure_batch, rest, measuring, 1)
        with closing(map_tasks(executor, task, parts)) as measured:
            values = np.concatenate(list(measured))
    if given:
        columns = dict(zip(rest, values.T, strict=True))
        columns.update(zip(given, _alone(graphs._union, given, measuring, threads).T, strict=True))
        values = np.column_stack([columns[name] for name in selection])
    shadowing = tuple(name for name in own_names(selection) if name in BUILT_IN_MEASURES)
    values = read_only(values if nodes is None else values[rows])
    return BatchFeatures(values, tuple(selection), graphs, rows, measuring, shadowing)


def measure_batch(
    selection: Selection, measuring: MeasureOptions, threads: int, graphs: GraphBatch
) -> NDArray[np.float64]:
    """Give the rows that measuring each network by itself would give, one after another.

    Python visits a network only if it is large, or for a measure that needs it as a Graph.
    """
    names, union, offsets = tuple(selection), graphs._union, graphs.offsets
    values = np.empty((union.n_nodes, len(names)))
    built_in = {name for name, column in selection.items() if column is None}
    exact = built_in.intersection(DEFAULT_MEASURES) - ({"cc2"} if measuring.cc2_sample else set())
    local = built_in.intersection(_OF_LINKS + (() if graphs._members else _OF_WEIGHTS_OR_PLACES))

    def fill(rows: slice, graph: Graph, some: set[str]) -> None:
        chosen = {name: selection[name] for name in names if name in some}
        values[rows, list(map(names.index, chosen))] = _alone(graph, chosen, measuring, threads)

    if exact and len(graphs):
        columns = columns_of_six(tuple(name if name in exact else "" for name in names))
        _fill_small(graphs, columns, values, threads)
    if local and len(graphs):
        fill(slice(None), union, local)
    apart = set(names) - exact - local
    is_large = graphs.n_nodes > BATCH_MOST_NODES_MEASURED_TOGETHER
    for place in np.flatnonzero((is_large & bool(exact)) | bool(apart)).tolist():
        with within(f"network {graphs.names[place]}"):
            rows = slice(offsets[place], offsets[place + 1])
            fill(rows, graphs[place], apart | exact if is_large[place] else apart)
    return values


def _fill_small(graphs: GraphBatch, columns: Array, values: Array, threads: int) -> None:
    most_nodes = min(int(graphs.n_nodes.max()), BATCH_MOST_NODES_MEASURED_TOGETHER)
    nanoseconds = (
        SMALL_NETWORK_PER_NODE_NS * graphs.offsets
        + SMALL_NETWORK_PER_ENTRY_NS * graphs._first_entries
    )
    run_chunks(
        small.measure_networks,
        (adjacency_of(graphs._union), graphs.offsets, most_nodes, columns, values),
        Workload("Measuring", len(graphs), nanoseconds[-1], nanoseconds),
        threads,
        lambda: small.new_scratch(most_nodes),
    )


def _alone(graph: Graph, selection: Selection, measuring: MeasureOptions, threads: int) -> Array:
    nodes = chosen_nodes(graph, None, None)
    return measure_nodes(graph, nodes, selection, measuring, threads, None).values


def _is_array(column: Column | None) -> bool:
    """Values that are keyed by label belong to one network."""
    return not (column is None or callable(column) or hasattr(column, "keys"))
