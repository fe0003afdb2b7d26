"""Other libraries' objects as a Graph."""

from typing import Any

from scipy import sparse

from fastbta.graph import Graph


def as_graph(obj: Any, *, directed: bool | None = None) -> Graph:
    """Turn a matrix into a Graph."""
    if isinstance(obj, Graph):
        return obj
    matrix = sparse.csr_array(obj)
    return Graph.from_csr(matrix.indptr, matrix.indices, weights=matrix.data, directed=directed)
