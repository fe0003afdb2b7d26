"""Step 1: which kernels each measure needs, and how their work is cut up."""

from fastbta.measures.features import Features, load_features
from fastbta.measures.run import node_features
from fastbta.measures.selection import DEFAULT_MEASURES, Measures

__all__ = ["DEFAULT_MEASURES", "Features", "Measures", "load_features", "node_features"]
