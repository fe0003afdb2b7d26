"""Singular nodes, motifs and fingerprints of networks: "Beyond the Average", fast and exact."""

import importlib
from typing import Any

from fastbta import examples
from fastbta._version import __version__
from fastbta.errors import InputError, InputWarning
from fastbta.graph import Graph

_HOMES = {
    "as_graph": "io",
    "read_graph": "io",
    "read_graphs": "io",
    "read_windows": "comparison",
    "write_results": "io",
    "Features": "measures",
    "node_features": "measures",
    "parzen_density": "workflow.density",
    "Analysis": "workflow",
    "analyze": "workflow",
    "Stability": "workflow.stability",
    "stability": "workflow.stability",
    "Comparison": "comparison",
    "Regions": "comparison",
    "compare": "comparison",
    "load_regions": "comparison",
}

__all__ = ["Graph", "InputError", "InputWarning", "__version__", "examples"]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"fastbta.{_HOMES[name]}"), name)
    raise AttributeError(name)
