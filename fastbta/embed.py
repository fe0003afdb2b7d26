"""Kernels for your own `@njit` code: raw CSR arrays and your buffers in, numbers out.

`analyze_csr` analyses a whole network in a workspace, and the others measure one node. They
allocate nothing, hold no lock and trust their input. The pattern must be symmetric and free of
self-loops and repeats, as the `indptr` and `indices` of an undirected `Graph` are; any integer type
will do. `marks` is a uint8 array with a zero for each node, and is all zero again on return. `ring`
is an integer array with room for every node. Give each thread its own pair.

>>> import numpy as np
>>> indptr, indices = np.array([0, 2, 4, 7, 8]), np.array([1, 2, 0, 2, 0, 1, 3, 2])
>>> marks, ring = np.zeros(4, np.uint8), np.empty(4, np.int32)
>>> neighbour_links(indptr, indices, 2, marks)
1
>>> ring_links(indptr, indices, 3, marks, ring)
(2, 1)
>>> six_measures(indptr, indices, 3, marks, ring)
(3.0, 0.0, 0.0, 0.3333333333333333, 1.0, 0.25)
"""

from typing import Literal

import numpy as np

from fastbta import checks
from fastbta.analysis import Options
from fastbta.analysis.together import kernel_settings
from fastbta.kernels.analysis.batch import Workspace, analyze_csr, directed_analyze_csr, new_scratch
from fastbta.kernels.graph import small
from fastbta.kernels.graph.direct import (
    directed_six_measures,
    neighbour_links,
    ring_links,
    six_measures,
)
from fastbta.measures import DEFAULT_MEASURES
from fastbta.measures.six import columns_of_six

__all__ = [
    "analyze_csr",
    "directed_analyze_csr",
    "directed_six_measures",
    "neighbour_links",
    "new_workspace",
    "ring_links",
    "six_measures",
]


def new_workspace(
    n_nodes: int,
    *,
    components: int | Literal["auto"] = 2,
    bandwidth: float = 1.0,
    symmetric: bool = False,
) -> Workspace:
    """Make the memory in which `analyze_csr` works, to be reused for any number of networks.

    Call this from Python, once for each thread, and pass the result into your compiled code.

    Parameters
    ----------
    n_nodes : int
        The most nodes that a network will have.
    components, bandwidth, symmetric
        The options of the same names in `fastbta.analyze`.

    Returns
    -------
    Workspace
        A tuple of arrays, of about 600 bytes for each node.

    Examples
    --------
    >>> import fastbta
    >>> graph = fastbta.examples.karate()
    >>> measures, probability, groups = analyze_csr(graph.indptr, graph.indices, new_workspace(34))
    >>> graph.labels[groups >= 0].tolist()
    ['1', '17', '25', '26', '33', '34']
    """
    n_nodes, n_measures = checks.whole_number("n_nodes", n_nodes, least=1), len(DEFAULT_MEASURES)
    options = Options(components=components, bandwidth=bandwidth, symmetric=symmetric)
    return Workspace(
        kernel_settings(options, n_measures),
        np.empty((n_nodes, n_measures)),
        np.empty(n_nodes),
        np.empty(n_nodes, np.int64),
        columns_of_six(DEFAULT_MEASURES),
        *small.new_scratch(n_nodes),
        new_scratch(n_nodes, n_measures),
    )
