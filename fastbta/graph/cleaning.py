"""From raw links or raw CSR arrays to the adjacency of a simple graph."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph.merging import merged_rows
from fastbta.immutable import read_only
from fastbta.kernels.graph.csr import is_simple, is_symmetric
from fastbta.runtime.costs import MERGING_MOST_LINKS_UNCOMPILED

MAX_NODES = 2**31 - 1
# The weight of a link whose weights add up to 0. A true 0 is no link, in SciPy and in every file,
# while the smallest normal float survives both and changes no sum.
CANCELLED = float(np.finfo(np.float64).smallest_normal)


class Simplified(NamedTuple):
    """Sorted CSR rows free of self-loops, repeats and zeros, and what was removed to get them."""

    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    weights: NDArray[Any] | None
    directed: bool
    dropped_self_loops: int = 0
    merged_repeats: int = 0
    two_way_links: int = 0  # the undirected links that a list of links gave in both directions


def simplify_edges(
    sources: Any, targets: Any, weights: Any, n_nodes: int | None, directed: bool, threads: int = 1
) -> Simplified:
    """Check links given as node indices, and merge them."""
    sources, targets = _integers("sources", sources), _integers("targets", targets)
    if len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources but {len(targets)} targets")
    if n_nodes is None:
        n_nodes = 1 + max(0, int(sources.max()), int(targets.max())) if len(sources) else 0
    n_nodes = _node_count(n_nodes)
    _check_range("sources", sources, n_nodes)
    _check_range("targets", targets, n_nodes)
    return _merge(sources, targets, _weights(weights, len(sources)), n_nodes, directed, threads)


def simplify_csr(indptr: Any, indices: Any, weights: Any, directed: bool | None) -> Simplified:
    """Check CSR arrays. Clean 32-bit `indices` and their `weights` are shared, not copied."""
    indptr = np.array(_integers("indptr", indptr), dtype=np.int64)
    indices = _integers("indices", indices)
    n_nodes = _node_count(max(0, len(indptr) - 1))
    if indptr[0] != 0 or indptr[-1] != len(indices) or (indptr[1:] < indptr[:-1]).any():
        raise InputError(
            f"indptr must start at 0, never fall, and end at len(indices) = {len(indices)}"
        )
    _check_range("indices", indices, n_nodes)
    weights = _weights(weights, len(indices))
    indices = np.ascontiguousarray(indices, dtype=np.int32)

    arcs = Simplified(indptr, indices, weights, directed=True)
    if not (is_simple(*kernel_arrays(arcs)) and (weights is None or weights.all())):
        arcs = _merge(rows_of(indptr), indices, weights, n_nodes, directed=True)
    if directed:
        return arcs
    if is_symmetric(*kernel_arrays(arcs), arcs.indptr.copy()):
        return arcs._replace(directed=False, merged_repeats=(arcs.merged_repeats + 1) // 2)
    if directed is None:
        return arcs
    links = _merge(rows_of(arcs.indptr), arcs.indices, arcs.weights, n_nodes, directed=False)
    return links._replace(
        dropped_self_loops=arcs.dropped_self_loops, merged_repeats=arcs.merged_repeats
    )


def kernel_arrays(adjacency: Any) -> tuple[NDArray[np.int64], NDArray[np.uint32]]:
    """`indptr` and `indices` of a Graph or the like, in the one type that kernels take."""
    return read_only(adjacency.indptr), read_only(adjacency.indices.view(np.uint32))


def as_matrix(adjacency: Any, values: NDArray[Any]) -> sparse.csr_array:
    """A SciPy matrix that shares `indices` and `values`: 64-bit offsets would widen the indices."""
    indptr = adjacency.indptr.astype(np.int32) if len(values) < 2**31 else adjacency.indptr
    return sparse.csr_array((values, adjacency.indices, indptr), shape=(len(indptr) - 1,) * 2)


def pattern_of(adjacency: Any) -> sparse.csr_array:
    """A matrix of ones that can be added to another, or subtracted from it."""
    return as_matrix(adjacency, np.ones(len(adjacency.indices), np.int8))


def rows_of(indptr: NDArray[np.int64]) -> NDArray[np.int32]:
    """The row of every CSR entry."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))


def never_zero(sums: NDArray[np.float64]) -> NDArray[np.float64]:
    """Sums or means of the weights of links, changed in place so that each stays a link."""
    sums[sums == 0] = CANCELLED
    return sums


def _merge(
    sources: NDArray[Any],
    targets: NDArray[Any],
    weights: NDArray[Any] | None,
    n_nodes: int,
    directed: bool,
    threads: int = 1,
) -> Simplified:
    """Repeats in one direction add up; the two directions of an undirected link are averaged."""
    is_link = sources != targets
    n_records = len(sources)
    if weights is not None:
        is_link &= weights != 0
        n_records = int(np.count_nonzero(weights))
    n_kept = int(np.count_nonzero(is_link))
    if n_kept > MERGING_MOST_LINKS_UNCOMPILED:
        rows, n_two_way = merged_rows(sources, targets, weights, n_nodes, directed, threads)
        _check_sums(rows.weights)
        arrays = rows.indptr, rows.entries.view(np.int32), None if weights is None else rows.weights
        merged = Simplified(*arrays, directed, two_way_links=n_two_way)
    else:
        kept = None if weights is None else weights[is_link]
        merged = _merge_by_scipy(sources[is_link], targets[is_link], kept, n_nodes, directed)
    n_edges = len(merged.indices) // (1 if directed else 2)
    return merged._replace(
        weights=None if merged.weights is None else never_zero(merged.weights),
        dropped_self_loops=n_records - n_kept,
        merged_repeats=n_kept - n_edges,
    )


def _merge_by_scipy(
    sources: NDArray[Any],
    targets: NDArray[Any],
    weights: NDArray[Any] | None,
    n_nodes: int,
    directed: bool,
) -> Simplified:
    """For a short list, free of self-loops and zeros, which should not wait for a compiler."""
    values = np.ones(len(sources), dtype=bool) if weights is None else weights.astype(np.float64)
    ends = sources.astype(np.int32, copy=False), targets.astype(np.int32, copy=False)
    matrix = sparse.csr_array((values, ends), shape=(n_nodes, n_nodes))
    n_arcs = matrix.nnz
    if weights is not None:
        _check_sums(matrix.data)
    if not directed:
        if weights is not None:
            # The imaginary part counts the directions present. Halves cannot overflow.
            matrix.data = matrix.data / 2 + 0.5j
        matrix = matrix + matrix.T
        if weights is not None:
            matrix.data = matrix.data.real / matrix.data.imag
    return Simplified(
        matrix.indptr.astype(np.int64),
        matrix.indices.astype(np.int32, copy=False),
        None if weights is None else matrix.data,
        directed,
        two_way_links=0 if directed else n_arcs - matrix.nnz // 2,
    )


def _check_sums(sums: NDArray[np.float64]) -> None:
    if not np.isfinite(sums).all():
        raise InputError(
            "the weights of a repeated link add up to more than a float can hold (1.8e308). "
            "Scale them down, or read the network with weight=False (--weight none)."
        )


def _integers(name: str, values: Any) -> NDArray[Any]:
    array = checks.finite_array(name, values)
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, not of shape {array.shape}")
    if array.dtype.kind not in "iu":
        if (array != np.trunc(array.astype(np.float64))).any():
            raise InputError(f"{name} must hold whole numbers, but holds fractions")
        array = np.clip(array, -(2.0**62), 2.0**62).astype(np.int64)
    return array


def _node_count(n_nodes: Any) -> int:
    if checks.whole_number("n_nodes", n_nodes) == 0:
        raise InputError("the graph has no nodes; it needs at least one")
    if n_nodes > MAX_NODES:
        raise InputError(
            f"{n_nodes:,} nodes are more than the limit of {MAX_NODES:,}. If the numbers are ids "
            "rather than positions, pass them as text, or in a DataFrame to as_graph."
        )
    return int(n_nodes)


def _check_range(name: str, nodes: NDArray[Any], n_nodes: int) -> None:
    if len(nodes) and (nodes.min() < 0 or int(nodes.max()) >= n_nodes):
        place = np.flatnonzero((nodes < 0) | (nodes >= n_nodes))[0]
        raise InputError(
            f"{name}[{place}] is {nodes[place]}, but the nodes run from 0 to {n_nodes - 1}"
        )


def _weights(weights: Any, n_entries: int) -> NDArray[Any] | None:
    if weights is None:
        return None
    weights = checks.finite_array("the link weights", weights)
    if weights.shape != (n_entries,):
        raise InputError(f"{n_entries} links need {n_entries} weights, not shape {weights.shape}")
    return weights
