"""Edge lists in which every link has a time."""

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.adapters.libraries import as_frame
from fastbta.io.collection.times import Times, times_of
from fastbta.io.formats.table import columns_of
from fastbta.io.messages import within
from fastbta.io.options import Column, ReadOptions
from fastbta.io.reading import open_links, place_of
from fastbta.io.tables.columns import Columns
from fastbta.io.tables.edge_list import timed_links


@dataclass(frozen=True, eq=False)
class TimedEdges:
    """One record for each row, in the file's order. `sources` and `targets` index `labels`."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    times: Times
    labels: NDArray[Any]
    directed: bool
    name: str
    notices: tuple[str, ...]
    columns_used: dict[str, Column]


def read_timed_edges(
    table: Any, *, time: Column | None = None, time_format: str | None = None, **reading: Any
) -> TimedEdges:
    """Read a file or a table of links and times. `reading` holds options of `read_graph`."""
    options = replace(ReadOptions(**reading), weight=False)
    if (frame := as_frame(table)) is not None:
        from fastbta.io.tables.frames import FrameColumns

        return _edges(FrameColumns(frame, options, is_timed=True), options, time, time_format)
    if not isinstance(table, str | os.PathLike):
        raise InputError(
            "expected the path of a file, or a pandas, polars or Arrow table, "
            f"not a {type(table).__name__}"
        )
    with within(place_of(table)):
        source, options, name = open_links(table, options)
        edges = _edges(*columns_of(source, options), time, time_format)
    return replace(edges, name=name, notices=(*source.notices, *edges.notices))


def _edges(
    columns: Columns, options: ReadOptions, time: Column | None, time_format: str | None
) -> TimedEdges:
    links, raw_times, row_name = timed_links(columns, options, time)
    times = times_of(raw_times, row_name, time_format, columns.decimal_comma)
    directed = links.directed if options.directed is None else options.directed
    notices = (*links.notices, *(links.direction_notice() if directed is None else ()))
    sources, targets = (
        np.ascontiguousarray(ends, dtype=np.int32) for ends in (links.sources, links.targets)
    )
    return TimedEdges(
        sources, targets, times, links.labels, bool(directed), "", notices, links.columns_used
    )
