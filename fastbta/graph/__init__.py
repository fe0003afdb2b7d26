"""The Graph, and the cleaning that makes one of raw links."""

from fastbta.graph.graph import Graph, annotated, relinked

__all__ = ["Graph", "annotated", "relinked"]
