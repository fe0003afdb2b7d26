"""Singular nodes, motifs and fingerprints of networks: "Beyond the Average", fast and exact."""

from fastbta._version import __version__
from fastbta.errors import InputError, InputWarning
from fastbta.graph import Graph
from fastbta.io.objects import as_graph

__all__ = [
    "Graph",
    "InputError",
    "InputWarning",
    "__version__",
    "as_graph",
]
