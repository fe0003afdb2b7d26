"""Files and other libraries' objects in, tables out."""

from fastbta.io.atomic import atomic
from fastbta.io.collection import read_graphs
from fastbta.io.objects import as_graph
from fastbta.io.reading import read_graph
from fastbta.io.results import write_results
from fastbta.io.windows import read_windows

__all__ = ["as_graph", "atomic", "read_graph", "read_graphs", "read_windows", "write_results"]
