"""Files and other libraries' objects in, tables out.

A file passes through `files` (its bytes), one module of `formats` (helped by `parsing`, `tables`
and `arrays`) and `building` (the Graph); `reading` drives these steps. `datasets` finds the files
that belong together, `adapters` takes objects, `collection` takes many networks, and `writers`
saves results.
"""

from fastbta.io.adapters.objects import as_graph
from fastbta.io.collection.graphs import read_graphs
from fastbta.io.collection.windows import read_windows
from fastbta.io.reading import read_graph
from fastbta.io.writers.results import write_results

__all__ = ["as_graph", "read_graph", "read_graphs", "read_windows", "write_results"]
