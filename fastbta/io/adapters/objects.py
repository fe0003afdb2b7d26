"""Other libraries' objects as a Graph."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.adapters.libraries import ADAPTERS, as_frame, is_instance
from fastbta.io.building.links import graph_of
from fastbta.io.building.matrices import matrix_graph
from fastbta.io.building.rebuilding import with_link_options
from fastbta.io.messages import announce
from fastbta.io.options import ReadOptions
from fastbta.io.reading import read_file, with_node_options
from fastbta.options import takes

_FOR_LINKS = (
    "Pass links between ids as a table, as_graph(pandas.DataFrame({rows})), and pairs of "
    "positions from 0 to Graph.from_edges."
)


@takes(ReadOptions, without=("format", "variable", "header", "encoding", "triangle"))
def as_graph(obj: Any, **keywords: Any) -> Graph:
    """Turn a matrix, a table, a path or another library's graph into a Graph.

    Parameters
    ----------
    obj : object
        A Graph, a path, a NetworkX, igraph or NetworKit graph, a matrix or a table. A matrix,
        dense or sparse, is directed when its pattern is asymmetric, and a clean CSR matrix is
        taken without a copy. A pandas, polars or Arrow table is an edge list, or a matrix if its
        rows and columns have the same names.
    **keywords

    Returns
    -------
    Graph
        The network, without self-loops and with repeated links merged.

    Examples
    --------
    >>> import numpy as np
    >>> as_graph(np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]))
    Graph(3 nodes, 2 links, undirected)
    >>> as_graph([[0, 0.9, 0.2], [0.9, 0, 0.4], [0.2, 0.4, 0]], threshold=0.3).edges().tolist()
    [[0, 1], [1, 2]]
    """
    options = ReadOptions.among(keywords)
    if isinstance(obj, str | os.PathLike):
        return read_file(obj, options)
    graph = with_node_options(_converted(obj, options), options)
    if graph is not obj:
        known = obj.notices if isinstance(obj, Graph) else ()
        announce((notice for notice in graph.notices if notice not in known), options)
    return graph


def _converted(obj: Any, options: ReadOptions) -> Graph:
    if isinstance(obj, Graph):
        return with_link_options(obj, options)
    if sparse.issparse(obj):
        return matrix_graph(obj, options)
    if (frame := as_frame(obj)) is not None:
        from fastbta.io.tables.frame_readings import read_frame

        return graph_of(read_frame(frame, options), options)
    for library, adapter in ADAPTERS.items():
        if is_instance(obj, library, "Graph"):
            graph = adapter(obj, options).to_graph(options)
            return annotated(graph, name=getattr(obj, "name", None) or "")
    return matrix_graph(_as_array(obj), options)


def _as_array(obj: Any) -> np.ndarray:
    if isinstance(obj, np.ma.MaskedArray):
        return np.asarray(obj.filled(0))
    if isinstance(obj, Sequence) and any(isinstance(item, Graph) for item in obj):
        raise InputError("these are several graphs: pass one of them, or all to fastbta.compare")
    if not isinstance(obj, list | tuple) and not hasattr(obj, "__array__"):
        raise InputError(
            f"this {type(obj).__name__} cannot be made a graph. Pass a matrix, a DataFrame, a "
            "path, or a NetworkX, igraph or NetworKit graph; for pairs of nodes use "
            "Graph.from_edges. A DynamicGraph has .graph(), and Features have .graph."
        )
    if (
        isinstance(obj, list)
        and obj
        and all(type(row) is tuple and len(row) in (2, 3) for row in obj)
    ):
        raise InputError(
            f"this looks like a list of links. {_FOR_LINKS.format(rows='links')} "
            "Pass a matrix through np.array."
        )
    try:
        array = np.asarray(obj)
    except (TypeError, ValueError) as error:
        raise InputError(f"a matrix must be a regular array of numbers: {error}") from None
    if array.ndim == 2 and min(array.shape) in (2, 3) and len(set(array.shape)) == 2:
        is_edge_index = len(array) == 2 and array.shape[1] > 3
        raise InputError(
            f"an adjacency matrix must be square, not of shape {array.shape}. "
            + _FOR_LINKS.format(rows="edge_index.T" if is_edge_index else "links")
        )
    return array
