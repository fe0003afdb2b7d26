"""`node_features` and its result."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta import checks
from fastbta.display import counted, html_table
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import Immutable, read_only
from fastbta.io import as_graph
from fastbta.measures.evaluation import built_in_values, built_in_values_on
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import (
    BUILT_IN_MEASURES,
    DEFAULT_MEASURES,
    Column,
    MeasureOptions,
    Measures,
    select,
)
from fastbta.options import takes
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Features(Immutable):
    """The measures of a graph: `values` has a row for each of `nodes`, a column for each name.

    `cc2_sample` and `seed` record how cc2 was estimated; `cc2_sample` is None if it is exact.
    """

    values: NDArray[np.float64]
    names: tuple[str, ...]
    graph: Graph
    nodes: NDArray[np.uint32]
    _options: MeasureOptions = MeasureOptions()
    _shadowing: tuple[str, ...] = ()  # the caller's columns that bear a built-in name

    @property
    def _own(self) -> tuple[str, ...]:
        built_in = set(BUILT_IN_MEASURES).difference(self._shadowing)
        return tuple(name for name in self.names if name not in built_in)

    @property
    def cc2_sample(self) -> int | None:
        """The size of the samples from which cc2 was estimated, or None if it is exact."""
        return self._options.cc2_sample

    @property
    def seed(self) -> int:
        """The seed with which those samples were drawn."""
        return self._options.seed

    @property
    def labels(self) -> NDArray[Any]:
        """The label of each row's node."""
        return self.graph.labels[self.nodes]

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self.names:
            raise KeyError(f"no measure {name!r} here; there are {', '.join(self.names)}")
        return self.values[:, self.names.index(name)]

    def to_frame(self) -> pd.DataFrame:
        """A pandas table: the label as `node`, then the measures."""
        import pandas as pd

        frame = pd.DataFrame(self.values, columns=list(self.names), copy=True)
        frame.insert(0, "node", self.labels.tolist())
        return frame

    def __repr__(self) -> str:
        return f"Features({counted(len(self.values), 'node')}: {', '.join(self.names)})"

    def _repr_html_(self) -> str:
        labels, notices = self.graph.labels, self.graph.notices
        rows = ((labels[node], *row) for node, row in zip(self.nodes, self.values, strict=True))
        return html_table(repr(self), ("node", *self.names), rows, len(self.values), notices)


@takes(MeasureOptions)
def node_features(
    graph: Any,
    *,
    measures: Measures = DEFAULT_MEASURES,
    nodes: ArrayLike | None = None,
    threads: int | None = None,
    executor: Executor | Any = None,
    label: Any = None,
    **options: Any,
) -> Features:
    """Measure the wiring around each node. Only what is asked for is computed.

    `measures` holds built-in names, functions of the Graph, and mappings from a name to values or
    a function. `nodes` limits the work to the nodes at those positions, and `label` to the node
    with that label, or to those of a list of labels. With `cc2_sample`, cc2 is estimated from at
    least that many nodes of each ring, drawn with `seed`. An `executor`, from `concurrent.futures`
    or a Dask client, takes ranges of nodes, each on `threads` threads.

    >>> node_features(Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]))["cc"].round(2)
    array([1.  , 1.  , 0.33, 0.  ])
    """
    selection = select(measures)
    measuring, n_threads = MeasureOptions(**options).applied_to(selection), thread_count(threads)
    graph = as_graph(graph)
    sources = chosen_nodes(graph, nodes, label)

    own = {
        name: _own_values(graph, name, column)[sources]
        for name, column in selection.items()
        if column is not None
    }
    built_in = tuple(name for name in selection if name not in own)
    if executor is None:
        values = built_in_values(built_in, measuring, n_threads, graph, sources)
    else:
        values = built_in_values_on(executor, built_in, measuring, n_threads, graph, sources)
    if own:
        columns = own | dict(zip(built_in, values.T, strict=True))
        values = np.stack([columns[name] for name in selection], axis=1, dtype=np.float64)
    names, shadowing = tuple(selection), tuple(name for name in own if name in BUILT_IN_MEASURES)
    return Features(read_only(values), names, graph, sources, measuring, shadowing)


def _own_values(graph: Graph, name: str, column: Column) -> NDArray[Any]:
    given: Any = column(graph) if callable(column) else column
    if hasattr(given, "keys"):  # a dict from NetworkX or a pandas Series: its order means nothing
        labels = graph.labels.tolist()
        if missing := [label for label in labels if label not in given]:
            raise InputError(
                f"measure {name!r} has no value for the node labelled {missing[0]!r}; "
                "key it by label, or pass an array in node order"
            )
        given = [given[label] for label in labels]
    values = checks.finite_array(f"measure {name!r}", given)
    if values.shape != (graph.n_nodes,):
        raise InputError(
            f"measure {name!r} needs one value for each of the {graph.n_nodes} nodes, "
            f"not shape {values.shape}"
        )
    return values
