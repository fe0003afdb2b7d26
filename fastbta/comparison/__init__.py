"""Many networks: their common motif regions, their fingerprints, and windows of a time series."""

from fastbta.comparison.regions import Regions, load_regions
from fastbta.comparison.result import Comparison
from fastbta.comparison.run import compare
from fastbta.comparison.windows import read_windows

__all__ = ["Comparison", "Regions", "compare", "load_regions", "read_windows"]
