"""Reading options applied to a Graph, which has lost part of what its source listed."""

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated, relinked
from fastbta.io.building.links import LOOKS_DIRECTED, ZERO_WEIGHTS
from fastbta.io.building.weights import NEEDS_CUTTING, strongest
from fastbta.io.options import ReadOptions
from fastbta.notices import Notice

_AT_SOURCE = "when you read the original file"


def with_link_options(graph: Graph, options: ReadOptions) -> Graph:
    """A notice's advice is about the source. Where it comes too late for the Graph, this warns."""
    if options.ignores_weights:
        graph = graph._with(_weights=None)
        graph = _too_late(graph, ZERO_WEIGHTS, "the links of weight 0", weight=False)
    if options.directed not in (None, graph.directed):
        graph = relinked(graph, graph.to_scipy(), not graph.directed)
        if graph.directed:
            graph = _too_late(graph, LOOKS_DIRECTED, "each link's direction", directed=True)
    if not options.cuts:
        return graph
    if graph.weights is None:
        raise InputError(
            "threshold and density need link weights, and this graph has none. Leave the option "
            f"out, or name the weights with weight= (--weight) {_AT_SOURCE}."
        )
    current = tuple(notice for notice in graph._notices if _kind(notice) != NEEDS_CUTTING)
    return strongest(graph._with(_notices=current), options)


def _too_late(graph: Graph, kind: str, lost: str, **option: bool) -> Graph:
    if kind not in map(_kind, graph.notices):
        return graph
    notice = Notice("too late", option, f" cannot bring back {lost}; pass it {_AT_SOURCE}")
    return annotated(graph, notices=[notice])


def _kind(notice: str) -> str | None:
    """A graph that an earlier release saved has only the words of its notices."""
    return notice.kind if isinstance(notice, Notice) else None
