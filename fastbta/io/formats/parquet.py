"""Parquet, holding an edge list or a matrix."""

from typing import TYPE_CHECKING

from fastbta.graph import Graph
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source, source_of
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".parquet", ".pq")
READS_BINARY = True


def recognises(source: Source) -> bool:
    return not source.is_text and source.data.startswith(b"PAR1")


def read(source: Source, options: ReadOptions) -> Graph | Links:
    from fastbta.io.tables.frame_readings import read_frame

    return read_frame(as_frame(source), options, as_text=True)


def as_table(source: Source, options: ReadOptions, *, named_index: bool = False) -> Source:
    frame = as_frame(source)
    is_column = any(name and name not in frame for name in frame.index.names)
    text = frame.to_csv(index=named_index and is_column, lineterminator="\n")
    return source_of(source.name, text.encode(), "utf-8")


def as_frame(source: Source) -> "pd.DataFrame":
    import pyarrow as pa
    from pyarrow import parquet

    from fastbta.io.tables.frames import arrow_frame

    with parsed_by_library("Parquet"):
        file = parquet.ParquetFile(pa.BufferReader(source.data))
        table = file.read(use_threads=thread_count(None) > 1)
        table.validate(full=True)  # or text that is not UTF-8 fails only when it is used
        return arrow_frame(table)
