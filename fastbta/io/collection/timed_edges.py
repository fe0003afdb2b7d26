"""Edge lists in which every link has a time."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io import formats
from fastbta.io.adapters.libraries import as_frame
from fastbta.io.building.links import Links
from fastbta.io.collection.times import Times, times_of
from fastbta.io.files.source import PathLike, open_source
from fastbta.io.formats.table import open_table
from fastbta.io.messages import warned, within
from fastbta.io.options import Column, ReadOptions
from fastbta.io.reading import place_of, single_member
from fastbta.io.tables import columns
from fastbta.io.tables.cells import is_time, time_doubts, to_number
from fastbta.io.tables.conventions import is_change_log, is_konect
from fastbta.io.tables.edge_list import parsed_links
from fastbta.io.tables.header import find_heading
from fastbta.io.tables.list_readings import Layout, find_layout
from fastbta.io.tables.table import Table

# A space in "2024-01-31 09:30" would split it, where spaces separate the columns.
_DATE_AND_TIME = re.compile(rb"(-\d\d-\d\d) (?=\d\d:\d\d)")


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
        from fastbta.io.adapters.frames import timed_links

        (links, column), name = timed_links(frame, time, options), ""
        times = times_of(
            pa.array(column.to_numpy(), from_pandas=True),
            lambda at: f"row {column.index[at]}",
            time_format,
        )
    elif isinstance(table, str | os.PathLike):
        links, times, name = _file_links(table, time, time_format, options)
    else:
        raise InputError(
            "expected the path of a file, or a pandas, polars or Arrow table, "
            f"not a {type(table).__name__}"
        )
    assert links.weights is not None
    directed = links.directed if options.directed is None else options.directed
    notices = (*links.notices, *(links.direction_notice() if directed is None else ()))
    sources, targets = (
        np.ascontiguousarray(ends, dtype=np.int32) for ends in (links.sources, links.targets)
    )
    return TimedEdges(
        sources,
        targets,
        times,
        links.labels,
        bool(directed),
        name,
        notices,
        dict(links.columns_used),
    )


def _file_links(
    path: PathLike, time: Column | None, time_format: str | None, options: ReadOptions
) -> tuple[Links, Times, str]:
    """The links, their times, and the file's name."""
    with within(place_of(path)):
        file = open_source(path, options.encoding)
        source, options = single_member(file, options)
        reader = formats.reader_for(source, options)
        if hasattr(reader, "as_table"):
            source = reader.as_table(source, options)
        elif reader is not formats.modules()["table"]:
            raise InputError("times are read from an edge list: a text, Excel or Parquet table")
        joined = _DATE_AND_TIME.sub(rb"\1T", source.data) if b":" in source.data else source.data
        table, options = open_table(replace(source, data=joined), options)
        layout = find_layout(table, find_heading(table, options), options)
        place = _time_column(table, layout, time)
        layout = replace(layout, value=place, min_width=max(layout.min_width, place + 1))
        if all(cell.isdigit() and len(cell) < 16 for cell in layout.sampled(place)):
            links = parsed_links(table, layout, options, to_number, "the time {} is not a number")
            cells = pa.array(links.weights)
        else:
            code_of = defaultdict[str, int](count().__next__)
            links = parsed_links(table, layout, options, code_of.__getitem__, "")
            cells = pa.array(list(code_of)).take(np.asarray(links.weights, np.int64))
        times = times_of(cells, lambda at: f"link {at + 1}", time_format, table.decimal_comma)
    links.columns_used["time"] = layout.heading.names[place] if layout.heading.names else place + 1
    links.notices[:0] = source.notices
    sampled = list(map(layout.sampled, range(max(table.width, place + 1))))
    links.notices += map(warned, time_doubts(sampled, place, time is None))
    if is_change_log(table):
        notice = "a row that removes a link counts as a link in its window, like one that adds it"
        links.notices.append(warned(notice))
    return links, times, formats.stem(file.name)


def _time_column(table: Table, layout: Layout, time: Column | None) -> int:
    names = layout.heading.names

    def likely(others: list[int]) -> list[int]:
        if is_konect(table):
            return others[1:2]  # after the weight
        dated = [place for place in others if all(map(is_time, layout.sampled(place)))]
        return dated or ([] if names else others)

    width = len(names) if names else table.width
    return columns.time_column(names, width, (layout.source, layout.target), time, likely)
