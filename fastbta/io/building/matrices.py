"""From a dense or sparse adjacency matrix to a Graph."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated, relinked
from fastbta.graph.cleaning import CANCELLED
from fastbta.io.building.weights import apply_weights
from fastbta.io.messages import guess, note
from fastbta.io.options import ReadOptions, listed
from fastbta.notices import Notice

NOISE = 1e-7  # of the largest weight: below this, an entry with no mirror image is rounding noise
ASYMMETRY = 1e-3  # of the largest weight: up to this, a cut treats an entry and its mirror as one
HALF_NOTICE = note(
    "half matrix", "only one triangle of the matrix is given, and it was taken to stand for both"
)
_FEWEST_TELLING = 5  # fewer nodes or arcs than this fall into one triangle by chance
_BLOCK_ENTRIES = 2**21

Csr = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def matrix_graph(
    matrix: Any, options: ReadOptions, *, may_be_half: bool = False, **about_nodes: Any
) -> Graph:
    """The Graph of an adjacency matrix. `about_nodes` may hold the `labels` and `coordinates`."""
    _check_square(matrix.shape)
    if options.labels is not None:  # the user's names replace the matrix's own, row for row
        about_nodes.pop("labels", None)
    is_sparse = sparse.issparse(matrix)
    indptr, indices, values = _sparse_csr(matrix) if is_sparse else _dense_csr(matrix, options)
    if options.ignores_weights:
        values = checks.finite_array("the matrix", values) != 0
    graph = Graph.from_csr(
        indptr, indices, weights=values, directed=options.directed, **about_nodes
    )
    if options.directed is None:
        if graph.directed and values.dtype.kind == "f":
            graph = _without_noise(graph)
        if options.cuts and _weights_are_asymmetric(graph):
            graph = Graph.from_csr(indptr, indices, weights=values, directed=True, **about_nodes)
        if graph.directed and graph.n_edges > 1 and _points_one_way(graph):
            say = guess if may_be_half and graph.n_edges >= _FEWEST_TELLING else note
            notice = say(
                "one-way matrix",
                "only one triangle of the matrix is filled, and it was read as directed; "
                "if it stands for both, pass ",
                {"directed": False},
                ", and if not, ",
                {"directed": True},
            )
            graph = annotated(graph, notices=[notice])
    return apply_weights(graph, values, options)


def stored_matrix_graph(matrix: Any, options: ReadOptions, **about_nodes: Any) -> Graph:
    """As `matrix_graph`, for files: they often mark cells as unset, or store one triangle."""
    _check_square(matrix.shape)
    notices = []
    if isinstance(matrix, np.ndarray) and matrix.dtype.kind == "f":
        matrix, is_half, lost = _without_gaps(matrix)
        if len(lost):
            labels = about_nodes.get("labels")
            names = list(map(str, lost if labels is None else labels[lost]))
            said = f"the nodes {listed(names)} have no values, and so no links"
            notices.append(Notice("nodes without values", said))
        if is_half and options.directed is None:
            options = replace(options, directed=False)
            notices.append(HALF_NOTICE)
    if options.directed is None and isinstance(matrix, np.ndarray) and _is_like_a_half(matrix):
        raise InputError(
            "only one triangle of the matrix is filled. For an undirected network, pass "
            "directed=False (--undirected). For arcs from each row to its columns, pass "
            "directed=True (--directed)."
        )
    graph = matrix_graph(matrix, options, may_be_half=True, **about_nodes)
    return annotated(graph, notices=notices) if notices else graph


def meaningful_gaps(is_gap: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the cells without a number: the diagonal, and nodes and a triangle that have none."""
    is_known = ~is_gap
    np.fill_diagonal(is_known, False)
    is_lost = ~(is_known.any(axis=0) | is_known.any(axis=1))
    meaningful = np.eye(len(is_gap), dtype=bool)
    if not is_lost.all():
        meaningful |= np.logical_or.outer(is_lost, is_lost)
    lower = np.tri(len(is_gap), dtype=bool)
    for half in lower, lower.T:
        if len(is_gap) > 2 and np.array_equal(is_gap | meaningful, half | meaningful):
            return is_gap
    return is_gap & meaningful


def _without_gaps(matrix: NDArray[Any]) -> tuple[NDArray[Any], bool, NDArray[np.intp]]:
    """With 0 in the meaningful gaps; whether one is a triangle; and the nodes that are all gap."""
    is_gap = np.isnan(matrix)
    np.fill_diagonal(is_gap, ~np.isfinite(matrix.diagonal()))
    if not is_gap.any():
        return matrix, False, np.empty(0, dtype=np.intp)
    is_gap = meaningful_gaps(is_gap)
    filled = np.where(is_gap, 0, matrix)
    np.fill_diagonal(is_gap, True)
    is_lost = (is_gap & is_gap.T).all(axis=0) & (len(matrix) > 1)
    return filled, bool((is_gap != is_gap.T).any()), np.flatnonzero(is_lost)


def _is_like_a_half(matrix: NDArray[Any]) -> bool:
    """Whether it is a weighted triangle, and too full or too loopy for an acyclic network."""
    size = len(matrix)
    if size < _FEWEST_TELLING or matrix.dtype.kind not in "iuf":
        return False
    is_below, is_above = (
        any(half[row, :row].any() for row in range(size)) for half in (matrix, matrix.T)
    )
    if is_below == is_above or np.isin(matrix, (0, 1)).all():
        return False
    return bool(matrix.diagonal().any() or 4 * np.count_nonzero(matrix) > size * (size - 1))


def _points_one_way(graph: Graph) -> bool:
    """Whether the arcs all run to later nodes, or all to earlier ones."""
    sources = np.flatnonzero(np.diff(graph.indptr))
    lowest = graph.indices[graph.indptr[sources]]
    highest = graph.indices[graph.indptr[sources + 1] - 1]
    return bool((sources < lowest).all() or (sources > highest).all())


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


def _sparse_csr(matrix: Any) -> Csr:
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
        _check_indptr(matrix, n_nodes // height)
        if (np.diff(matrix.indptr) < 0).any():
            raise InputError("the sparse matrix is malformed: its indptr must never fall")
        _check_indices(matrix.indices, n_nodes // width, len(matrix.data))
    rows = matrix.tocsr()
    _check_indptr(rows, n_nodes)
    n_entries = rows.indptr[-1]
    return rows.indptr, rows.indices[:n_entries], rows.data[:n_entries]


def _check_indptr(matrix: Any, n_rows: int) -> None:
    indptr, n_stored = matrix.indptr, min(len(matrix.indices), len(matrix.data))
    if indptr.shape != (n_rows + 1,) or indptr[0] != 0 or not 0 <= indptr[-1] <= n_stored:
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


def _dense_csr(matrix: NDArray[Any], options: ReadOptions) -> Csr:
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
        places = np.flatnonzero(is_entry)  # several times quicker than by row and column
        indices.append((places % len(matrix)).astype(np.int32))
        values.append(block.ravel()[places])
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
    height = max(1, _BLOCK_ENTRIES // n_rows)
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
    one_way = abs(matrix - mutual)
    if one_way.max() >= limit or CANCELLED in one_way.data:  # weights that cancel are no noise
        return graph
    notice = note("noise", f"left out one-way entries below {limit:.0e} as rounding noise")
    return annotated(relinked(graph, mutual, directed=False), notices=[notice])


def _weights_are_asymmetric(graph: Graph) -> bool:
    """Whether the entries of an undirected graph stray from the means that it takes of them."""
    if graph.directed or graph.weights is None or graph.n_edges == 0:
        return False
    entries = np.asarray(graph._weights, dtype=np.float64)
    return bool(2 * np.abs(entries - graph.weights).max() > ASYMMETRY * np.abs(entries).max())
