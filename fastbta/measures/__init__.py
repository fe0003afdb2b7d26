"""Step 1: the measures of each node. `plan.py` decides how to count, and `counting.py` does it."""

from fastbta.measures.features import Features, load_features
from fastbta.measures.run import node_features
from fastbta.measures.selection import DEFAULT_MEASURES, Measures

__all__ = ["DEFAULT_MEASURES", "Features", "Measures", "load_features", "node_features"]
