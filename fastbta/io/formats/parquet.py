"""Parquet, holding an edge list or a matrix."""

import io
from typing import TYPE_CHECKING

from fastbta.errors import import_extra
from fastbta.graph import Graph, annotated
from fastbta.io.building.links import Links, label_array
from fastbta.io.files.source import Source, source_of
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".parquet", ".pq")
READS_BINARY = True


def recognises(source: Source) -> bool:
    return not source.is_text and source.data.startswith(b"PAR1")


def read(source: Source, options: ReadOptions) -> Graph | Links:
    from fastbta.io.adapters.frames import frame_graph

    graph = frame_graph(_frame(source), options, as_text=True)
    return annotated(graph, labels=label_array(map(str, graph.labels.tolist())))


def as_table(source: Source, options: ReadOptions, *, named_index: bool = False) -> Source:
    frame = _frame(source)
    is_column = any(name and name not in frame for name in frame.index.names)
    text = frame.to_csv(index=named_index and is_column, lineterminator="\n")
    return source_of(source.name, text.encode(), "utf-8")


def _frame(source: Source) -> "pd.DataFrame":
    parquet = import_extra("pyarrow.parquet", "formats", "Reading Parquet")
    with parsed_by_library("Parquet"):
        table = parquet.ParquetFile(io.BytesIO(source.data)).read(use_threads=False)
        table.validate(full=True)  # or text that is not UTF-8 fails only when it is used
        return table.to_pandas()
