"""Kernels for your own `@njit` code: raw CSR arrays and your buffers in, numbers out.

`analyze_csr` analyses a whole network in a workspace, and the others measure one node. They
allocate nothing, hold no lock and trust their input: an index that is out of range corrupts memory.
Give each thread its own workspace and buffers.
"""

from typing import Literal

import numpy as np

from fastbta import checks
from fastbta.analysis import Options
from fastbta.analysis.together import kernel_settings
from fastbta.kernels.analysis.batch import new_scratch
from fastbta.kernels.analysis.workspace import Workspace, analyze_csr, directed_analyze_csr
from fastbta.kernels.graph import small
from fastbta.kernels.graph.direct import (
    directed_six_measures,
    neighbour_links,
    ring_links,
    six_measures,
)
from fastbta.measures import DEFAULT_MEASURES
from fastbta.measures.selection import columns_of_six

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
    >>> workspace = new_workspace(100, components="auto")
    >>> for graph in fastbta.examples.karate(), fastbta.models.ring(100, 4):
    ...     print(analyze_csr(graph.indptr, graph.indices, workspace)[0].shape)
    (34, 6)
    (100, 6)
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
