"""Steps 2-8 for one network: one module for each, and `analyze`, which runs them in turn."""

from fastbta.analysis.options import Options
from fastbta.analysis.result import Analysis
from fastbta.analysis.run import analyze

__all__ = ["Analysis", "Options", "analyze"]
