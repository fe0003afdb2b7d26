"""JSON Lines: an object for each link, as Spark and BigQuery write them, or Neo4j's export."""

import json
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from fastbta.io import limits
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables.edge_list import table_links
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

SUFFIXES = (".jsonl", ".ndjson")
IS_UNMISTAKABLE = True

_TWO_OBJECTS = re.compile(rb"\s*+(\{.*\})[ \t]*\n\s*\{")
_NOT_BRACKETS = bytes(set(range(256)).difference(b"[]{}"))
_NEO4J_NAMES = {"id": "_id", "start.id": "_start", "end.id": "_end"}


def recognises(source: Source) -> bool:
    """By a first line that is a whole object, with another below it or a suffix that says so."""
    if not source.is_text:
        return False
    if source.suffix in SUFFIXES and re.match(rb"\s*\{.*\}\s*\Z", source.data):
        return True
    if found := _TWO_OBJECTS.match(source.data):
        with suppress(ValueError, RecursionError):
            return isinstance(json.loads(found[1]), dict)
    return False


def read(source: Source, options: ReadOptions) -> Links:
    from fastbta.io.tables.frames import FrameColumns

    return table_links(FrameColumns(as_frame(source), options, as_text=True), options)


def as_frame(source: Source) -> "pd.DataFrame":
    """A column for each key, where `a.b` is the key b within a. Rows are numbered from 1."""
    frame = _by_arrow(source.data)
    frame = _by_python(source) if frame is None else frame
    frame.index += 1
    if not {"type", "start.id", "end.id"} <= set(frame.columns):
        return frame
    # As Neo4j's export to CSV has them.
    own = {
        name: name.removeprefix("properties.")
        for name in frame.columns
        if name.startswith("properties.")
    }
    names = {name: new for name, new in (_NEO4J_NAMES | own).items() if name in frame}
    return frame[list(names)].rename(columns=names)


def _by_arrow(text: bytes) -> "pd.DataFrame | None":
    """None if a line is faulty, a key's values differ in type, or an id would be rounded."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.json

    from fastbta.io.tables.frames import arrow_frame

    brackets = np.frombuffer(text.translate(None, _NOT_BRACKETS), dtype=np.uint8)
    depths = np.cumsum(np.where(brackets & 2, np.int8(1), np.int8(-1)))  # the bit of [ and {
    if depths.max(initial=0) > limits.MAX_DEPTH:
        return None
    settings = pyarrow.json.ReadOptions(use_threads=thread_count(None) > 1)
    try:
        table = pyarrow.json.read_json(pa.BufferReader(text), settings)
        schema = pa.schema(map(_as_written, table.schema))
        if schema != table.schema:
            parsing = pyarrow.json.ParseOptions(explicit_schema=schema)
            table = pyarrow.json.read_json(pa.BufferReader(text), settings, parsing)
    except pa.ArrowException:
        return None
    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    floats = (column for column in table.columns if pa.types.is_floating(column.type))
    is_rounded = any((pc.max(pc.abs(column)).as_py() or 0) >= 2**53 for column in floats)
    return None if is_rounded else arrow_frame(table)


def _as_written(field: "pa.Field") -> "pa.Field":
    """Arrow makes a date of any text that looks like one, even if it names a node."""
    import pyarrow as pa

    if pa.types.is_struct(field.type):
        return field.with_type(pa.struct(map(_as_written, field.type)))
    return field.with_type(pa.string()) if pa.types.is_timestamp(field.type) else field


def _by_python(source: Source) -> "pd.DataFrame":
    import pandas as pd

    records = []
    for line, text in enumerate(source.data.split(b"\n"), 1):
        if not text.strip():
            continue
        try:
            record = json.loads(text)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", error)
            raise at_line(
                line, f"this is not valid JSON ({cause}). The file may be truncated."
            ) from None
        records.append(_flattened(record, line))
    n_keys = len({key for record in records for key in record})
    limits.check_expansion(8 * n_keys * len(records), source.size)
    return pd.DataFrame(records, dtype=object)


def _flattened(record: Any, line: int, depth: int = 1) -> dict[str, Any]:
    if not isinstance(record, dict):
        raise at_line(line, 'expected an object such as {"source": "a", "target": "b"}')
    if depth > limits.MAX_DEPTH:
        raise at_line(line, limits.TOO_DEEP)
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{name}": it for name, it in _flattened(value, line, depth + 1).items()}
        else:
            flat[key] = value
    return flat
