"""A Graph and a table of its nodes, written as GraphML."""

import html
import io
import os
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fastbta.graph import Graph
from fastbta.io.atomic import atomic
from fastbta.io.tables import stamped, to_json
from fastbta.simplify import rows_of

if TYPE_CHECKING:
    import pandas as pd

_TYPES = {"b": "boolean", "i": "long", "u": "long", "f": "double"}
_NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
_WHITESPACE = {ord(character): f"&#{ord(character)};" for character in "\t\n\r"}
_BLOCK_LINKS = 2**16


def write_graphml(
    graph: Graph,
    attributes: "pd.DataFrame",
    path: str | os.PathLike[str],
    *,
    metadata: Mapping[str, Any],
) -> None:
    """`attributes` is indexed by node position. `metadata` goes into the graph's `fastbta`."""
    with atomic(path) as file, io.TextIOWrapper(file, encoding="utf-8", newline="\n") as text:
        text.writelines(_document(graph, attributes, to_json(stamped(metadata))))


def _document(graph: Graph, attributes: "pd.DataFrame", record: str) -> Iterator[str]:
    import pandas as pd

    labels = [_escaped(label) for label in graph.labels.tolist()]
    ids = labels if len(set(labels)) == len(labels) else [f"n{at}" for at in range(len(labels))]
    own = {"label": graph.labels.astype(object)}
    if graph.coordinates is not None:
        own.update(zip("xyz", graph.coordinates.T, strict=False))
    attributes = attributes[~attributes.index.duplicated()]
    columns = {name: pd.Series(values) for name, values in own.items()} | dict(attributes.items())

    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield _key("fastbta", "graph", "fastbta", "string")
    if graph.weights is not None:
        yield _key("weight", "edge", "weight", "double")
    keys = ["label", *(f"d{place}" for place in range(1, len(columns)))]  # Gephi looks for "label"
    for key, (name, column) in zip(keys, columns.items(), strict=True):
        yield _key(key, "node", name, _TYPES.get(column.dtype.kind, "string"))
    yield f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    yield f'<data key="fastbta">{_escaped(record)}</data>\n'
    cells = [_cells(*pair, len(ids)) for pair in zip(keys, columns.values(), strict=True)]
    for id, *data in zip(ids, *cells, strict=True):
        yield f'<node id="{id}">{"".join(data)}</node>\n'
    yield from _links(graph, ids)
    yield "</graph>\n</graphml>\n"


def _key(id: str, owner: str, name: object, kind: str) -> str:
    return f'<key id="{id}" for="{owner}" attr.name="{_escaped(name)}" attr.type="{kind}"/>\n'


def _cells(key: str, column: "pd.Series", n_nodes: int) -> Iterator[str]:
    """Each node's <data> element, or nothing where it has no value."""
    spell = {"b": lambda value: str(value).lower(), "O": _escaped}.get(column.dtype.kind, str)
    values = column.astype(object).reindex(range(n_nodes), fill_value="")
    return ("" if value == "" else f'<data key="{key}">{spell(value)}</data>' for value in values)


def _links(graph: Graph, ids: list[str]) -> Iterator[str]:
    rows = rows_of(graph.indptr)
    for start in range(0, len(rows), _BLOCK_LINKS):
        block = slice(start, start + _BLOCK_LINKS)
        sources, targets = rows[block].tolist(), graph.indices[block].tolist()
        weights = [None] * len(sources) if graph.weights is None else graph.weights[block].tolist()
        for source, target, weight in zip(sources, targets, weights, strict=True):
            if graph.directed or source < target:
                data = "" if weight is None else f'<data key="weight">{weight}</data>'
                yield f'<edge source="{ids[source]}" target="{ids[target]}">{data}</edge>\n'


def _escaped(value: object) -> str:
    return html.escape(re.sub(_NOT_XML, "\ufffd", str(value))).translate(_WHITESPACE)
