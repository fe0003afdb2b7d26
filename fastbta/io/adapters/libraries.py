"""The graphs and tables of other libraries. None of them is imported to recognise its objects."""

import math
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph.sides import side_attribute
from fastbta.io.building.attributes import attribute_columns, coordinates_of
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import note
from fastbta.io.options import ReadOptions

if TYPE_CHECKING:
    import pandas as pd


def is_instance(obj: Any, library: str, *class_names: str) -> bool:
    """An object of a library that was never imported cannot exist."""
    module = sys.modules.get(library)
    return any(isinstance(obj, getattr(module, name, ())) for name in class_names)


def as_frame(obj: Any) -> "pd.DataFrame | None":
    """None unless `obj` is a table."""
    if is_instance(obj, "pandas", "DataFrame"):
        return obj
    if is_instance(obj, "polars", "DataFrame", "LazyFrame"):
        return _from_polars(obj.lazy().collect())
    if is_instance(obj, "pyarrow", "Table", "RecordBatch", "RecordBatchReader"):
        from fastbta.io.tables.frames import arrow_frame

        return arrow_frame(obj.read_all() if hasattr(obj, "read_all") else obj)
    return None


def _from_polars(table: Any) -> "pd.DataFrame":
    """Arrow has no type for Python's objects, nor for whole numbers of 128 bits."""
    import pandas as pd
    import pyarrow as pa

    from fastbta.io.tables.frames import arrow_frame

    def series(column: Any) -> Any:
        if str(column.dtype) in ("Object", "Int128", "UInt128"):
            return pd.Series(column.to_list(), dtype=object)
        return arrow_frame(pa.table({"values": column.to_arrow()}))["values"]

    return pd.DataFrame({column.name: series(column) for column in table})


def networkx_links(graph: Any, options: ReadOptions) -> Links:
    position = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data=options.weight_name or "weight"))
    ends = [position[end] for source, target, _ in edges for end in (source, target)]
    links = _links(ends, label_array(graph), graph.is_directed())
    links.weights = _weights([weight for _, _, weight in edges], options)
    _describe(links, list(graph.nodes.values()))
    return links


def igraph_links(graph: Any, options: ReadOptions) -> Links:
    attributes = graph.vs.attributes()
    name = next((name for name in ("name", "label") if name in attributes), None)
    labels = np.arange(graph.vcount()) if name is None else label_array(graph.vs[name])
    links = _links(graph.get_edgelist(), labels, graph.is_directed())
    weight = options.weight_name or "weight"
    has_weights = weight in graph.es.attributes()
    weights = list(map(_none_for_nan, graph.es[weight])) if has_weights else [None] * graph.ecount()
    links.weights = _weights(weights, options)
    if links.weights is not None and (n_unset := weights.count(None)):
        said = f"gave the weight 1 to {counted(n_unset, 'link')} without one"
        links.notices.append(note("unset weights", said))
    if others := [other for other in attributes if other != name]:
        rows = zip(*(map(_none_for_nan, graph.vs[other]) for other in others), strict=True)
        _describe(links, [dict(zip(others, row, strict=True)) for row in rows])
    if "type" in attributes and (sides := np.array(graph.vs["type"], object)).size:
        is_marked = all(isinstance(side, bool | np.bool_) for side in sides)
        if is_marked and (sides[links.sources] != sides[links.targets]).all():
            links.attributes = side_attribute(sides) | links.attributes
    return links


def networkit_links(graph: Any, options: ReadOptions) -> Links:
    labels = np.fromiter(graph.iterNodes(), dtype=np.int64)  # removed nodes leave gaps
    edges = np.fromiter(graph.iterEdgesWeights(), dtype=(np.float64, 3))
    links = _links(np.searchsorted(labels, edges[:, :2]), labels, graph.isDirected())
    links.weights = edges[:, 2] if graph.isWeighted() else None
    return links


ADAPTERS = {"networkx": networkx_links, "igraph": igraph_links, "networkit": networkit_links}


def _links(ends: Any, labels: NDArray[Any], directed: bool) -> Links:
    sources, targets = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    return Links(sources, targets, labels, directed=directed, both_ways=not directed)


def _describe(links: Links, nodes: Sequence[Mapping[Any, Any]]) -> None:
    links.coordinates, links.attributes = coordinates_of(nodes), attribute_columns(nodes)


def _none_for_nan(value: Any) -> Any:
    """igraph's readers put NaN where a file gives a link or a node no number."""
    return None if isinstance(value, float) and math.isnan(value) else value


def _weights(values: Sequence[Any], options: ReadOptions) -> NDArray[Any] | None:
    """A link without the attribute weighs 1, as it does in those libraries."""
    if options.ignores_weights or not values:
        return None
    if all(value is None for value in values):
        if options.weight_name is not None:
            raise InputError(f"no link has an attribute called {options.weight_name!r}")
        return None
    filled = label_array(1 if value is None else value for value in values)
    try:
        return checks.finite_array("the link weights", filled)
    except InputError as error:
        raise InputError(f"{error} (To ignore weights, pass weight=False.)") from None
