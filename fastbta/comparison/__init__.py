"""Many networks: their common motif regions and their fingerprints."""

from fastbta.comparison.regions import Regions, load_regions
from fastbta.comparison.result import Comparison
from fastbta.comparison.run import compare

__all__ = ["Comparison", "Regions", "compare", "load_regions"]
