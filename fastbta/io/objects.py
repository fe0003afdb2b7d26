"""Other libraries' objects as a Graph."""

import os
import sys
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated, relinked
from fastbta.io.libraries import ADAPTERS
from fastbta.io.matrices import matrix_graph
from fastbta.io.options import Column, ReadOptions
from fastbta.io.reading import located, read_file
from fastbta.io.weights import strongest


def as_graph(
    obj: Any,
    *,
    directed: bool | None = None,
    source: Column | None = None,
    target: Column | None = None,
    weight: Column | None = None,
    threshold: float | None = None,
    density: float | None = None,
    coordinates: Any = None,
    labels: Any = None,
) -> Graph:
    """Turn a matrix, a DataFrame, a path, or a NetworkX, igraph or NetworKit graph into a Graph.

    A matrix, dense or sparse, is directed when its pattern is asymmetric, and a clean CSR matrix
    is taken without a copy. A DataFrame is an edge list, or a matrix if its rows and columns have
    the same names. The options are those of `read_graph`.

    >>> import numpy as np
    >>> as_graph(np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]))
    Graph(3 nodes, 2 links, undirected)
    >>> as_graph([[0, 0.9, 0.2], [0.9, 0, 0.4], [0.2, 0.4, 0]], threshold=0.3).edges().tolist()
    [[0, 1], [1, 2]]
    """
    options = ReadOptions.among(locals())
    if isinstance(obj, str | os.PathLike):
        return read_file(obj, options)
    return located(_converted(obj, options), options)


def _converted(obj: Any, options: ReadOptions) -> Graph:
    if isinstance(obj, Graph):
        if options.directed not in (None, obj.directed):
            obj = relinked(obj, obj.to_scipy(), not obj.directed)
        return strongest(obj, options) if options.cuts else obj
    if sparse.issparse(obj):
        return matrix_graph(obj, options)
    if _is_instance(obj, "pandas", "DataFrame"):
        from fastbta.io.frames import frame_graph

        return frame_graph(obj, options)
    for library, adapter in ADAPTERS.items():
        if _is_instance(obj, library, "Graph"):
            graph = adapter(obj, options).to_graph(options)
            return annotated(graph, name=getattr(obj, "name", None) or "")
    return matrix_graph(_as_array(obj), options)


def _is_instance(obj: Any, library: str, class_name: str) -> bool:
    """An object of a library that was never imported cannot exist."""
    return isinstance(obj, getattr(sys.modules.get(library), class_name, ()))


def _as_array(obj: Any) -> np.ndarray:
    if isinstance(obj, np.ma.MaskedArray):
        return np.asarray(obj.filled(0))
    if not isinstance(obj, list | tuple) and not hasattr(obj, "__array__"):
        raise InputError(
            f"this {type(obj).__name__} cannot be made a graph. Pass a matrix, a DataFrame, a "
            "path, or a NetworkX, igraph or NetworKit graph; for pairs of nodes use "
            "Graph.from_edges."
        )
    if isinstance(obj, list | tuple) and any(isinstance(item, Graph) for item in obj):
        raise InputError("these are several graphs: pass one of them, or all to fastbta.compare")
    if (
        isinstance(obj, list)
        and obj
        and all(type(row) is tuple and len(row) in (2, 3) for row in obj)
    ):
        raise InputError(
            "this looks like a list of links: pass it to Graph.from_edges, "
            "or through np.array if it is a matrix"
        )
    try:
        return np.asarray(obj)
    except (TypeError, ValueError) as error:
        raise InputError(f"a matrix must be a regular array of numbers: {error}") from None
