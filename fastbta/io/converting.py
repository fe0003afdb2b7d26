"""A Graph in the format that a file's name asks for, and what that format could not hold."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.options import listed
from fastbta.io.reading import read_graph
from fastbta.notices import Notice, Remedy, redirected
from fastbta.runtime import progress

SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " ", ".edges": " ", ".edgelist": " "}
SUFFIXES = (".npz", ".graphml", *SEPARATORS)


def check_network_name(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write {path}: its name must end in one of {', '.join(SUFFIXES)}")


def write_as_text(graph: Graph, path: Path) -> None:
    """Write GraphML or an edge list, as the name asks."""
    import pandas as pd

    from fastbta.io.writers.edge_list import write_edge_list
    from fastbta.io.writers.graphml import write_graphml

    if separator := SEPARATORS.get(path.suffix.lower()):
        write_edge_list(graph, path, separator)
    else:
        write_graphml(graph, pd.DataFrame(), path, metadata={"notices": graph.notices})


def write_network(graph: Graph, path: Path) -> list[Notice]:
    """Write the file, and say how it will differ from `graph` when it is read.

    A text file is read back to find that out, so that no list of special cases can miss one.
    """
    with progress.task(f"Writing {path.name}"):
        if path.suffix.lower() == ".npz":
            graph.save(path)
            return []
        write_as_text(graph, path)

    def loss(*what: str | Remedy) -> Notice:
        advice = ". An .npz file keeps everything."
        return Notice("lost in writing", f"{path} does not hold ", *what, advice)

    with progress.task(f"Checking {path.name}"), redirected(lambda _: None):
        try:
            copy = read_graph(path)
            if copy.directed == graph.directed:
                return list(map(loss, _losses(graph, copy)))
            direction = loss("the direction: read it with ", {"directed": graph.directed})
            return [
                direction,
                *map(loss, _losses(graph, read_graph(path, directed=graph.directed))),
            ]
        except InputError as error:
            return [loss(f"a network that can be read as it is ({str(error).rstrip('.')})")]


def _losses(graph: Graph, copy: Graph) -> Iterator[str]:
    """Text files may spell a number as text and reorder the nodes, and neither counts as a loss."""
    names = list(map(str, graph.labels.tolist()))
    position = {str(label): at for at, label in enumerate(copy.labels.tolist())}
    places = np.array([position.get(name, -1) for name in names])
    is_linked = np.diff(graph.indptr) > 0
    is_linked[graph.indices] = True
    if n_isolated := np.count_nonzero((places < 0) & ~is_linked):
        yield counted(int(n_isolated), "isolated node")
    if changed := [names[at] for at in np.flatnonzero((places < 0) & is_linked)]:
        yield f"the exact labels of {counted(len(changed), 'node')}: {listed(changed, 3)}"
    if len(set(names)) < len(names):
        yield "the difference between nodes that have the same label"
    if copy.n_edges != graph.n_edges:
        yield f"the same links: {graph.n_edges:,} are read back as {copy.n_edges:,}"
    elif not np.array_equal(_sorted_weights(graph), _sorted_weights(copy)):
        yield "the weights"

    def is_kept(ours: np.ndarray, theirs: np.ndarray | None) -> bool:
        found = places >= 0
        return theirs is not None and _spelt(ours[found]) == _spelt(theirs[places[found]])

    if graph.coordinates is not None and not is_kept(graph.coordinates, copy.coordinates):
        yield "the coordinates"
    # An attribute that repeats the labels or an axis is written once, and read back as those.
    axes = () if copy.coordinates is None else copy.coordinates.T
    repeated = dict(zip("xyz", axes, strict=False), label=copy.labels)
    if lost := [
        name
        for name, values in graph.attributes.items()
        if not is_kept(values, copy.attributes.get(name, repeated.get(name.casefold())))
    ]:
        yield f"the node attributes {listed(lost)} as they are"


def _sorted_weights(graph: Graph) -> np.ndarray:
    return np.ones(len(graph.indices)) if graph.weights is None else np.sort(graph.weights)


def _spelt(column: np.ndarray) -> list[str]:
    """Comparable whatever the values are. NaN and None both mean that a value is unset."""
    values = column.tolist()
    return [repr(None if isinstance(it, float) and math.isnan(it) else it) for it in values]
