"""Singular nodes, motifs and fingerprints of networks: "Beyond the Average", fast and exact."""

# Each name loads on first use, so that the command can answer Ctrl-C while Numba is imported.

import importlib
from typing import TYPE_CHECKING, Any

from fastbta import display
from fastbta._version import __version__

if TYPE_CHECKING:
    from fastbta import examples
    from fastbta.analysis import Analysis, analyze
    from fastbta.comparison import Comparison, Regions, compare, load_regions
    from fastbta.density.parzen import parzen_density
    from fastbta.errors import InputError, InputWarning
    from fastbta.graph import Graph
    from fastbta.inference.anomalies import anomaly_scores
    from fastbta.inference.results import GroupTest, TrendTest
    from fastbta.inference.significance import Significance, significance
    from fastbta.inference.stability import Stability, stability
    from fastbta.io import as_graph, read_graph, read_graphs, read_windows, write_results
    from fastbta.io.collection.batch import GraphBatch
    from fastbta.measures import Features, load_features, node_features
    from fastbta.measures.dynamic import DynamicGraph
    from fastbta.studies.record import ScalingStudy
    from fastbta.studies.scaling_study import scaling_study

__all__ = [
    "Analysis",
    "Comparison",
    "DynamicGraph",
    "Features",
    "Graph",
    "GraphBatch",
    "GroupTest",
    "InputError",
    "InputWarning",
    "Regions",
    "ScalingStudy",
    "Significance",
    "Stability",
    "TrendTest",
    "__version__",
    "analyze",
    "anomaly_scores",
    "as_graph",
    "compare",
    "examples",
    "load_features",
    "load_regions",
    "models",
    "node_features",
    "parzen_density",
    "read_graph",
    "read_graphs",
    "read_windows",
    "scaling_study",
    "significance",
    "stability",
    "write_results",
]

_HOMES = {
    "comparison": ("Comparison", "Regions", "compare", "load_regions"),
    "errors": ("InputError", "InputWarning"),
    "graph": ("Graph",),
    "io": ("as_graph", "read_graph", "read_graphs", "read_windows", "write_results"),
    "io.collection.batch": ("GraphBatch",),
    "measures": ("Features", "load_features", "node_features"),
    "measures.dynamic": ("DynamicGraph",),
    "analysis": ("Analysis", "analyze"),
    "density.parzen": ("parzen_density",),
    "inference.anomalies": ("anomaly_scores",),
    "inference.results": ("GroupTest", "TrendTest"),
    "inference.significance": ("Significance", "significance"),
    "inference.stability": ("Stability", "stability"),
    "studies.record": ("ScalingStudy",),
    "studies.scaling_study": ("scaling_study",),
}


def _load(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'fastbta' has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names), None)
    module = importlib.import_module(f"fastbta.{home or name}")
    globals()[name] = getattr(module, name) if home else module
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def _render_for_notebook(result: Any) -> str:
    from fastbta.summaries.notebook import notebook_html

    return notebook_html(result)


display.render_for_notebook = _render_for_notebook

if not TYPE_CHECKING:  # a type checker would accept any misspelt name
    __getattr__ = _load
