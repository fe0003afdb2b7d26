"""A Graph and a table of its nodes, written as GraphML."""

import html
import io
import math
import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.graph.cleaning import rows_of
from fastbta.io.building.attributes import attribute_column
from fastbta.io.writers.atomic import atomic
from fastbta.io.writers.tables import stamped, to_json

if TYPE_CHECKING:
    import pandas as pd

_TYPES = {"b": "boolean", "i": "long", "u": "long", "f": "double"}
_NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
_WHITESPACE = {ord(character): f"&#{ord(character)};" for character in "\t\n\r"}
_SPELLINGS: dict[str, Callable[[Any], str]] = {
    "boolean": lambda value: str(value).lower(),
    "long": lambda value: str(int(value)),
    "double": lambda value: str(float(value)).replace("inf", "Infinity"),  # as Java reads it
}
_BLOCK_LINKS = 2**16


class _InputAttribute(NamedTuple):
    key: str
    name: str
    kind: str
    values: list[Any]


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

    ids = _ids(graph)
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
    inputs = _input_attributes(graph, columns)
    for key, name, kind, _ in inputs:
        yield _key(key, "node", name, kind)
    yield f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    yield f'<data key="fastbta">{_escaped(record)}</data>\n'
    elements = [
        _data_elements(*pair, len(ids)) for pair in zip(keys, columns.values(), strict=True)
    ]
    elements[0] = (
        element or '<data key="label"></data>' for element in elements[0]
    )  # empty, but not missing
    elements += [_input_elements(key, kind, values) for key, _, kind, values in inputs]
    for id, *data in zip(ids, *elements, strict=True):
        yield f'<node id="{id}">{"".join(data)}</node>\n'
    yield from _links(graph, ids)
    yield "</graph>\n</graphml>\n"


def _ids(graph: Graph) -> list[str]:
    """The labels if they all differ, else serial numbers. XML allows no empty id."""
    ids = [_escaped(label) for label in graph.labels.tolist()]
    taken = set(ids)
    if len(taken) < len(ids):
        return [f"n{at}" for at in range(len(ids))]
    return [id or _unused(f"n{at}", "n", taken) for at, id in enumerate(ids)]


def _unused(name: str, prefix: str, taken: Collection[str]) -> str:
    while name in taken or name.casefold() in taken:
        name = prefix + name
    return name


def _input_attributes(graph: Graph, columns: Mapping[Any, "pd.Series"]) -> list[_InputAttribute]:
    """The input's own attributes. One that has the name of a column is renamed, or is the column.

    Their keys are not d1, d2, ..., which is how the reader tells them from the results. Names
    clash in any case, as Cytoscape's do.
    """
    taken = {str(name).casefold() for name in columns}
    own = {name: columns[name].tolist() for name in ("label", *"xyz") if name in columns}
    reserved = taken | {name.casefold() for name in graph.attributes}
    inputs: list[_InputAttribute] = []
    for name, array in graph.attributes.items():
        values = [None if is_missing(value) else value for value in array.tolist()]
        if _repeats(values, own.get(name.casefold())):
            continue
        if name.casefold() in taken:
            name = _unused(name, "input_", reserved)
            reserved.add(name.casefold())
        inputs.append(_InputAttribute(f"a{len(inputs)}", name, _type_of(values), values))
    return inputs


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float | np.floating) and math.isnan(value))


def _repeats(values: list[Any], column: list[Any] | None) -> bool:
    return column is not None and all(
        value is None or str(value) == str(other) or np.array_equal(value, other)
        for value, other in zip(values, column, strict=False)
    )


def _type_of(values: list[Any]) -> str:
    present = attribute_column([value for value in values if value is not None] or [""])
    return _TYPES.get(present.dtype.kind, "string")


def _input_elements(key: str, kind: str, values: list[Any]) -> Iterator[str]:
    spell = _SPELLINGS.get(kind, _escaped)
    return ("" if value is None else f'<data key="{key}">{spell(value)}</data>' for value in values)


def _key(id: str, owner: str, name: object, kind: str) -> str:
    return f'<key id="{id}" for="{owner}" attr.name="{_escaped(name)}" attr.type="{kind}"/>\n'


def _data_elements(key: str, column: "pd.Series", n_nodes: int) -> Iterator[str]:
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
    text = html.escape(re.sub(_NOT_XML, "\ufffd", str(value))).translate(_WHITESPACE)
    # Reading composes accents, even with the tag before them, and drops byte-order marks.
    if text.isascii() or ("\ufeff" not in text and unicodedata.is_normalized("NFC", f">{text}")):
        return text
    return text.encode("ascii", "xmlcharrefreplace").decode()
