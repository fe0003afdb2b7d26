"""A Graph and a table of its nodes, written as GraphML."""

import html
import os
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from fastbta.graph import Graph
from fastbta.io.building.attributes import attribute_column
from fastbta.io.writers.edge_list import link_columns
from fastbta.io.writers.lines import TEXT, Field, Style, cells_of, coded, lines, texts_of
from fastbta.io.writers.tables import stamped, to_json
from fastbta.storage.atomic import atomic

_TYPES = {"b": "boolean", "i": "long", "u": "long", "f": "double"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WHITESPACE = {ord(character): f"&#{ord(character)};" for character in "\t\n\r"}
_AS_JAVA_READS = {"True": "true", "False": "false", "inf": "Infinity", "-inf": "-Infinity"}


def _escaped(value: object) -> str:
    text = html.escape(_NOT_XML.sub("\ufffd", str(value))).translate(_WHITESPACE)
    # Reading composes accents, even with the tag before them, and drops byte-order marks.
    if text.isascii() or ("\ufeff" not in text and unicodedata.is_normalized("NFC", f">{text}")):
        return text
    return text.encode("ascii", "xmlcharrefreplace").decode()


_TEXT = Style(_escaped, special=bytes([*range(32), *range(0xCC, 256)]) + b"&<>\"'")  # from U+0300
_NUMBER = Style(lambda value: _AS_JAVA_READS.get(str(value), str(value)), special=b"")


class _Attribute(NamedTuple):
    """`cells` has one for each node, which is null where the node has no value."""

    key: str
    name: str
    kind: str
    cells: pa.Array


def write_graphml(
    graph: Graph,
    attributes: pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    metadata: Mapping[str, Any],
) -> None:
    """`attributes` is indexed by node position. `metadata` goes into the graph's `fastbta`."""
    labels = texts_of(graph.labels, _TEXT)
    columns = [_Attribute("label", "label", "string", labels)]  # Gephi looks for this key
    columns += _results(graph, attributes)
    columns += _input_attributes(graph, [column.name for column in columns])
    ids = _ids(labels)
    nodes = [
        Field(ids, '<node id="', '">'),
        *(Field(it.cells, f'<data key="{it.key}">', "</data>") for it in columns),
    ]
    with atomic(path) as file:
        file.write("".join(_head(graph, columns, to_json(stamped(metadata)))).encode())
        file.writelines(lines(nodes, _NUMBER, end="</node>\n"))
        file.writelines(lines(_link_fields(graph, ids), _NUMBER, end="</edge>\n"))
        file.write(b"</graph>\n</graphml>\n")


def _head(graph: Graph, columns: list[_Attribute], record: str) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield _key("fastbta", "graph", "fastbta", "string")
    if graph.weights is not None:
        yield _key("weight", "edge", "weight", "double")
    yield from (_key(it.key, "node", it.name, it.kind) for it in columns)
    yield f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    yield f'<data key="fastbta">{_escaped(record)}</data>\n'


def _key(id: str, owner: str, name: object, kind: str) -> str:
    return f'<key id="{id}" for="{owner}" attr.name="{_escaped(name)}" attr.type="{kind}"/>\n'


def _ids(labels: pa.Array) -> pa.Array:
    """The labels if they all differ, else serial numbers. XML allows no empty id."""
    if len(labels.unique()) < len(labels):
        return pa.array([f"n{at}" for at in range(len(labels))], TEXT)
    if (empty := labels.index("").as_py()) < 0:
        return labels
    stand_in = _unused(f"n{empty}", "n", set(labels.to_pylist()))
    return pc.if_else(pc.equal(labels, ""), pa.scalar(stand_in, TEXT), labels)


def _unused(name: str, prefix: str, taken: Collection[str]) -> str:
    while name in taken or name.casefold() in taken:
        name = prefix + name
    return name


def _axes(graph: Graph) -> dict[str, NDArray[Any]]:
    return {} if graph.coordinates is None else dict(zip("xyz", graph.coordinates.T, strict=False))


def _results(graph: Graph, attributes: pd.DataFrame) -> Iterator[_Attribute]:
    """The coordinates and the `attributes`, in which empty text is no value."""
    axes = {name: pd.Series(values) for name, values in _axes(graph).items()}
    columns = axes | dict(attributes[~attributes.index.duplicated()].items())
    for place, (name, column) in enumerate(columns.items(), start=1):
        given = column if column.dtype.kind in _TYPES else column[column != ""]
        yield _attribute(f"d{place}", str(name), given, given.index.to_numpy(), graph.n_nodes)


def _input_attributes(graph: Graph, names: list[str]) -> Iterator[_Attribute]:
    """The input's own attributes. One that has the name of a column is renamed, or is the column.

    Their keys are not d1, d2, ..., which is how the reader tells them from the results. Names
    clash in any case, as Cytoscape's do.
    """
    taken, own = {name.casefold() for name in names}, {"label": graph.labels} | _axes(graph)
    reserved = taken | {name.casefold() for name in graph.attributes}
    keys = (f"a{place}" for place in range(len(graph.attributes)))
    for name, values in graph.attributes.items():
        nodes = np.flatnonzero(pd.notna(values))
        given = values[nodes]
        if name.casefold() in own and _repeats(given, own[name.casefold()][nodes]):
            continue
        if name.casefold() in taken:
            name = _unused(name, "input_", reserved)
            reserved.add(name.casefold())
        if given.dtype == object or not len(given):
            given = attribute_column(given.tolist() or [""])
        yield _attribute(next(keys), name, given, nodes, graph.n_nodes)


def _repeats(values: NDArray[Any], column: NDArray[Any]) -> bool:
    pairs = zip(values.tolist(), column.tolist(), strict=True)
    return all(str(value) == str(other) or np.array_equal(value, other) for value, other in pairs)


def _attribute(key: str, name: str, values: Any, nodes: NDArray[Any], n_nodes: int) -> _Attribute:
    """`values` are those of the `nodes` at these positions."""
    kind = _TYPES.get(values.dtype.kind, "string")
    cells = texts_of(values, _TEXT) if kind == "string" else cells_of(values, _NUMBER)
    places = np.full(n_nodes, -1)
    places[nodes] = np.arange(len(nodes))
    return _Attribute(key, name, kind, cells.take(pa.array(places, mask=places < 0)))


def _link_fields(graph: Graph, ids: pa.Array) -> list[Field]:
    sources, targets, *weights = link_columns(graph)
    return [
        Field(coded(sources, ids), '<edge source="'),
        Field(coded(targets, ids), '" target="', '">'),
        *(Field(cells_of(it, _NUMBER), '<data key="weight">', "</data>") for it in weights),
    ]
