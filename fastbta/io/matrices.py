"""From a dense or sparse adjacency matrix to a Graph."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated, relinked
from fastbta.io.options import ReadOptions
from fastbta.io.weights import settled

NOISE = 1e-7  # of the largest weight: below this, an entry with no mirror image is rounding noise
ASYMMETRY = 1e-3  # of the largest weight: up to this, a cut treats an entry and its mirror as one
_BLOCK_CELLS = 2**21

Rows = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def matrix_graph(matrix: Any, options: ReadOptions, **about_nodes: Any) -> Graph:
    """`about_nodes` may hold the `labels` and `coordinates`."""
    _check_square(matrix.shape)
    if options.labels is not None:  # the user's names replace the matrix's own, row for row
        about_nodes.pop("labels", None)
    is_sparse = sparse.issparse(matrix)
    indptr, indices, values = _sparse_rows(matrix) if is_sparse else _dense_rows(matrix, options)
    if options.ignores_weights:
        values = checks.finite_array("the matrix", values) != 0
    graph = Graph.from_csr(
        indptr, indices, weights=values, directed=options.directed, **about_nodes
    )
    if options.directed is None:
        if graph.directed and values.dtype.kind == "f":
            graph = _without_noise(graph)
        if options.cuts and not graph.directed and graph.weights is not None:
            arcs = Graph.from_csr(indptr, indices, weights=values, directed=True, **about_nodes)
            graph = arcs if _weights_are_asymmetric(arcs) else graph
    return settled(graph, values, options)


def stored_matrix_graph(matrix: Any, options: ReadOptions, **about_nodes: Any) -> Graph:
    """As `matrix_graph`, for files: they often mark the diagonal NaN, or store one triangle."""
    _check_square(matrix.shape)
    if isinstance(matrix, np.ndarray) and matrix.dtype.kind == "f":
        unset = np.flatnonzero(~np.isfinite(matrix.diagonal()))
        if len(unset):
            matrix = matrix.copy()
            matrix[unset, unset] = 0
    graph = matrix_graph(matrix, options, **about_nodes)
    if options.directed is None and graph.directed and graph.n_edges > 1:
        sources, targets = graph.edges().T
        if (sources < targets).all() or (sources > targets).all():
            notice = (
                "only one triangle of the matrix is filled, and it was read as directed; "
                "if it stands for both, pass directed=False (--undirected)"
            )
            return annotated(graph, notices=[notice])
    return graph


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) == 3:
        raise InputError(
            f"an array of shape {shape} is a stack of matrices: pass one slice, "
            "or read them all with read_graphs (fastbta compare)"
        )
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an adjacency matrix must be square, not of shape {shape}. For a list of links use "
            "Graph.from_edges, or for a file pass format='edgelist' (--format edgelist)."
        )
    if shape[0] == 0:
        raise InputError("the matrix has no nodes; it needs at least one")


def _sparse_rows(matrix: Any) -> Rows:
    """CSR arrays, repeats and all. SciPy's conversions trust the indices, so check them first."""
    n_nodes = matrix.shape[0]
    if matrix.format == "coo":
        _check_indices(matrix.row, n_nodes, len(matrix.data))
        _check_indices(matrix.col, n_nodes, len(matrix.data))
        places = np.arange(len(matrix.data))
        entries = np.ones(len(places), dtype=bool), (matrix.row, places)
        by_row = sparse.csr_array(entries, shape=(n_nodes, len(places) + 1))
        return by_row.indptr, matrix.col[by_row.indices], matrix.data[by_row.indices]
    if matrix.format in ("csc", "bsr"):
        height, width = getattr(matrix, "blocksize", (1, 1))
        _check_offsets(matrix, n_nodes // height)
        if (np.diff(matrix.indptr) < 0).any():
            raise InputError("the sparse matrix is malformed: its indptr must never fall")
        _check_indices(matrix.indices, n_nodes // width, len(matrix.data))
    rows = matrix.tocsr()
    _check_offsets(rows, n_nodes)
    n_entries = rows.indptr[-1]
    return rows.indptr, rows.indices[:n_entries], rows.data[:n_entries]


def _check_offsets(matrix: Any, n_rows: int) -> None:
    offsets, n_stored = matrix.indptr, min(len(matrix.indices), len(matrix.data))
    if offsets.shape != (n_rows + 1,) or offsets[0] != 0 or not 0 <= offsets[-1] <= n_stored:
        raise InputError(
            f"the sparse matrix is malformed: its indptr must be {n_rows + 1} offsets that run "
            f"from 0 to at most {n_stored}"
        )


def _check_indices(indices: NDArray[Any], limit: int, n_values: int) -> None:
    if indices.shape != (n_values,) or (n_values and (indices.min() < 0 or indices.max() >= limit)):
        raise InputError(
            f"the sparse matrix is malformed: each of its {n_values} values needs an index "
            f"from 0 to {limit - 1}"
        )


def _dense_rows(matrix: NDArray[Any], options: ReadOptions) -> Rows:
    """CSR arrays, made in blocks so that a memory map is never copied whole."""
    matrix = checks.finite_array("the matrix", matrix)
    floor = options.threshold if options.density is None else _floor(matrix, options.density)
    counts, indices, values = [np.zeros(1, dtype=np.int64)], [], []
    for rows in _blocks(len(matrix)):
        block = matrix[rows]
        is_entry = block != 0
        if floor is not None:  # an entry and its mirror may yet be averaged
            is_entry &= np.maximum(block, matrix[:, rows].T) >= np.float64(floor)
        counts.append(np.count_nonzero(is_entry, axis=1))
        indices.append(np.nonzero(is_entry)[1].astype(np.int32))
        values.append(block[is_entry])
    return np.concatenate(counts).cumsum(), np.concatenate(indices), np.concatenate(values)


def _floor(matrix: NDArray[Any], density: float) -> float:
    """A weight that the weakest link kept at this density is sure to reach."""
    n_needed = int(density * matrix.size) + len(matrix) + 2
    best = np.empty(0)
    for rows in _blocks(len(matrix)):
        best = np.concatenate((best, np.minimum(matrix[rows], matrix[:, rows].T).ravel()))
        if len(best) > 2 * n_needed or (rows.stop >= len(matrix) and len(best) > n_needed):
            best = np.partition(best, -n_needed)[-n_needed:]
    return float(best.min())


def _blocks(n_rows: int) -> Iterator[slice]:
    height = max(1, _BLOCK_CELLS // n_rows)
    return (slice(start, start + height) for start in range(0, n_rows, height))


def _without_noise(graph: Graph) -> Graph:
    """The undirected graph, if nothing but rounding noise points one way."""
    assert graph.weights is not None
    sizes = np.abs(graph.weights)
    limit = min(NOISE * sizes.max(), 1)  # a count of 1 is not noise, whatever stands beside it
    if sizes.min() >= limit:
        return graph
    matrix = graph.to_scipy()
    mutual = matrix.multiply(matrix.T != 0).tocsr()
    if abs(matrix - mutual).max() >= limit:
        return graph
    notice = f"left out one-way entries below {limit:.0e} as rounding noise"
    return annotated(relinked(graph, mutual, directed=False), notices=[notice])


def _weights_are_asymmetric(arcs: Graph) -> bool:
    matrix = arcs.to_scipy()
    return bool(abs(matrix - matrix.T).max() > ASYMMETRY * abs(matrix).max())
