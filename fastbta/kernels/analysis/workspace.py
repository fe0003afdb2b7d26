"""Steps 1-5 of one network in a caller's own compiled loop. `fastbta.embed` makes them public."""

from typing import NamedTuple

from fastbta.kernels.analysis.batch import Scratch, Settings, analyze_rows
from fastbta.kernels.graph import small
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.layouts import Csr
from fastbta.kernels.simd.machine import wide
from fastbta.runtime.jit import Array, helper, kernel


class Workspace(NamedTuple):
    """The options, the results and the scratch of `analyze_csr`. Its fields are private."""

    settings: Settings
    values: Array
    probability: Array
    groups: Array
    columns: Array
    words: Array
    counts: Array
    scratch: Scratch


Results = tuple[Array, Array, Array]


@helper
def _analyze_in(workspace: Workspace, graph: Adjacency) -> Results:
    settings, values, probability, groups, columns, words, counts, scratch = workspace
    n_nodes = len(graph.degree_sums) - 1
    if not 0 < n_nodes <= len(groups):
        raise ValueError(
            "the network needs at least one node, and no more than the workspace holds"
        )
    values, probability, groups = values[:n_nodes], probability[:n_nodes], groups[:n_nodes]
    small.measure_small(graph, wide(0), n_nodes, columns, values, words, counts)
    analyze_rows(values, settings, probability, groups, scratch)
    return values, probability, groups


@kernel
def analyze_csr(indptr: Array, indices: Array, workspace: Workspace) -> Results:
    """Find the singular nodes of a network by the gap rule, and their overlap groups.

    The time is quadratic in the number of nodes.

    Parameters
    ----------
    indptr, indices : ndarray
        A symmetric CSR pattern of any integer type, with no self-loops or repeats.
    workspace : Workspace
        From `new_workspace`. Its next use overwrites the results, which lie in it.

    Returns
    -------
    measures : ndarray of shape (nodes, 6)
        The columns are r, cv, cc, loc, cc2 and K.
    probability : ndarray of shape (nodes,)
        How common each node is.
    groups : ndarray of shape (nodes,)
        Each node's motif group, or -1 if it is not singular.

    Examples
    --------
    >>> from fastbta import embed, examples
    >>> graph = examples.karate()
    >>> _, _, groups = analyze_csr(graph.indptr, graph.indices, embed.new_workspace(34))
    >>> graph.labels[groups >= 0].tolist()
    ['1', '17', '25', '26', '33', '34']
    """
    csr = Csr(indptr, indices)
    return _analyze_in(workspace, Adjacency(csr, csr, indices[:0], indptr, 2))


@kernel
def directed_analyze_csr(
    indptr: Array,
    indices: Array,
    arc_indptr: Array,
    arc_indices: Array,
    degree_sums: Array,
    workspace: Workspace,
) -> Results:
    """Do what `analyze_csr` does, for a directed graph.

    Parameters
    ----------
    indptr, indices : ndarray
        The CSR pattern of `A + A.T`, where `A` is the adjacency matrix and has no self-loops.
    arc_indptr, arc_indices : ndarray
        The CSR pattern of `A`.
    degree_sums : ndarray
        `arc_indptr` plus the CSR `indptr` of `A.T`.
    workspace : Workspace
        From `new_workspace`. Its next use overwrites the results, which lie in it.

    Returns
    -------
    measures : ndarray of shape (nodes, 6)
        The columns are r, cv, cc, loc, cc2 and K.
    probability : ndarray of shape (nodes,)
        How common each node is.
    groups : ndarray of shape (nodes,)
        Each node's motif group, or -1 if it is not singular.

    Examples
    --------
    >>> import numpy as np
    >>> either_way = np.array([0, 1, 3, 4]), np.array([1, 0, 2, 1])  # the path 0 -> 1 -> 2
    >>> arcs, degree_sums = (np.array([0, 1, 2, 2]), np.array([1, 2])), np.array([0, 1, 3, 4])
    >>> from fastbta.embed import new_workspace
    >>> directed_analyze_csr(*either_way, *arcs, degree_sums, new_workspace(3))[2].tolist()
    [-1, 0, -1]
    """
    graph = Adjacency(
        Csr(indptr, indices), Csr(arc_indptr, arc_indices), indices[:0], degree_sums, 1
    )
    return _analyze_in(workspace, graph)
