"""Taking a test's measures from an analysis of the same network."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.graph import Graph
from fastbta.measures import Features, node_features


def measured(
    graph: Graph,
    names: Sequence[str],
    known: Features | None,
    threads: int | None,
    executor: Any = None,
) -> NDArray[np.float64]:
    """Give some of the six measures of every node, and compute only those that are not `known`."""
    columns = {}
    if known and known.graph is graph and np.array_equal(known.nodes, np.arange(graph.n_nodes)):
        columns = {name: known[name] for name in known.names}
    if lacking := [name for name in names if name not in columns]:
        features = node_features(graph, measures=lacking, threads=threads, executor=executor)
        columns |= {name: features[name] for name in lacking}
    return np.column_stack([columns[name] for name in names])
