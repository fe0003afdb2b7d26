"""Files and other libraries' objects in, tables out."""

from fastbta.io.atomic import atomic
from fastbta.io.objects import as_graph

__all__ = ["as_graph", "atomic"]
