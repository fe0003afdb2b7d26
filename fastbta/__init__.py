"""Singular nodes, motifs and fingerprints of networks: "Beyond the Average", fast and exact."""

from fastbta import examples, models
from fastbta._version import __version__
from fastbta.comparison import Comparison, Regions, compare, load_regions, read_windows
from fastbta.errors import InputError, InputWarning
from fastbta.graph import Graph
from fastbta.io import as_graph, read_graph, read_graphs, write_results
from fastbta.measures import Features, node_features
from fastbta.workflow import Analysis, analyze
from fastbta.workflow.density import parzen_density
from fastbta.workflow.stability import Stability, stability

__all__ = [
    "Analysis",
    "Comparison",
    "Features",
    "Graph",
    "InputError",
    "InputWarning",
    "Regions",
    "Stability",
    "__version__",
    "analyze",
    "as_graph",
    "compare",
    "examples",
    "load_regions",
    "models",
    "node_features",
    "parzen_density",
    "read_graph",
    "read_graphs",
    "read_windows",
    "stability",
    "write_results",
]
