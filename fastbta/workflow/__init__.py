"""Steps 2-8 for one network: one module for each, and `analyze`, which runs them in turn."""

from fastbta.workflow.analysis import Analysis
from fastbta.workflow.options import Options
from fastbta.workflow.run import analyze

__all__ = ["Analysis", "Options", "analyze"]
