"""Edge lists in which every link has a time."""

import os
import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io import formats
from fastbta.io.adapters.libraries import as_frame
from fastbta.io.building.links import Links
from fastbta.io.files.source import PathLike, open_source
from fastbta.io.formats.table import open_table
from fastbta.io.messages import announce, warned, within
from fastbta.io.options import Column, ReadOptions
from fastbta.io.reading import place_of, single_member
from fastbta.io.tables import columns
from fastbta.io.tables.cells import is_number, is_time, time_doubts, to_number
from fastbta.io.tables.conventions import is_change_log, is_konect
from fastbta.io.tables.edge_list import parsed_links
from fastbta.io.tables.header import find_heading
from fastbta.io.tables.list_readings import Layout, find_layout
from fastbta.io.tables.table import Table

# Unix times from 1989 to 2096. Step numbers, years and dates such as 20240131 lie outside.
UNIX_SECONDS = (6e8, 4e9)
TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
# A space in "2024-01-31 09:30" would split it, where spaces separate the columns.
_DATE_AND_TIME = re.compile(rb"(-\d\d-\d\d) (?=\d\d:\d\d)")


@dataclass(frozen=True, eq=False)
class TimedEdges:
    """One record for each row, in the file's order. `sources` and `targets` index `labels`.

    `times` are int64 or float64 as written, or datetime64[us] in UTC for ISO dates.
    """

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    times: NDArray[Any]
    labels: NDArray[Any]
    directed: bool
    name: str
    notices: tuple[str, ...]


def read_timed_edges(table: Any, *, time: Column | None = None, **reading: Any) -> TimedEdges:
    """Read a file or a table of links and times. `reading` holds options of `read_graph`."""
    options = replace(ReadOptions(**reading), weight=False)
    if (frame := as_frame(table)) is not None:
        from fastbta.io.adapters.frames import timed_links

        links, name = timed_links(frame, time, options), ""
    elif isinstance(table, str | os.PathLike):
        links, name = _file_links(table, time, options)
    else:
        raise InputError(
            "expected the path of a file, or a pandas, polars or Arrow table, "
            f"not a {type(table).__name__}"
        )
    assert links.weights is not None
    directed = links.directed if options.directed is None else options.directed
    notices = (*links.notices, *(links.direction_notice() if directed is None else ()))
    announce(notices, options)
    sources, targets = (
        np.ascontiguousarray(ends, dtype=np.int32) for ends in (links.sources, links.targets)
    )
    times = _as_written(links.weights)
    return TimedEdges(sources, targets, times, links.labels, bool(directed), name, notices)


def unix_unit(times: NDArray[Any]) -> str | None:
    """The unit in which all these are numbers that give a date in our era, if there is one."""
    if times.dtype.kind != "M":
        for unit, ticks in TICKS_PER_SECOND.items():
            if UNIX_SECONDS[0] <= times.min() / ticks and times.max() / ticks <= UNIX_SECONDS[1]:
                return unit
    return None


def _file_links(path: PathLike, time: Column | None, options: ReadOptions) -> tuple[Links, str]:
    """The links, with their times as `weights`; and the file's name."""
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
        are_dates = not is_number("".join(layout.sampled(place)[:1]))
        parse = _seconds if are_dates else partial(to_number, decimal_comma=table.decimal_comma)
        kind = "an ISO date such as 2024-01-31 or 2024-01-31T09:30" if are_dates else "a number"
        links = parsed_links(
            table, layout, options, parse, f"the time {{}} is not {kind}. {columns.NAME_THE_TIMES}"
        )
    assert links.weights is not None
    if are_dates:
        links.weights = _as_dates(links.weights)
    links.notices[:0] = source.notices
    sampled = list(map(layout.sampled, range(max(table.width, place + 1))))
    links.notices += map(warned, time_doubts(sampled, place, time is None))
    if is_change_log(table):
        notice = "a row that removes a link counts as a link in its window, like one that adds it"
        links.notices.append(warned(notice))
    return links, formats.stem(file.name)


def _time_column(table: Table, layout: Layout, time: Column | None) -> int:
    names = layout.heading.names

    def likely(others: list[int]) -> list[int]:
        if is_konect(table):
            return others[1:2]  # after the weight
        dated = [place for place in others if all(map(is_time, layout.sampled(place)))]
        return dated or ([] if names else others)

    width = len(names) if names else table.width
    return columns.time_column(names, width, (layout.source, layout.target), time, likely)


def _seconds(cell: str) -> float | None:
    """Since 1970. A time without a zone counts as UTC, so that no clock change moves it."""
    try:
        moment = datetime.fromisoformat(cell.removesuffix(" UTC").replace("/", "-"))
    except ValueError:
        return None
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _as_dates(seconds: NDArray[np.float64]) -> NDArray[np.datetime64]:
    return np.round(seconds * 1e6).astype(np.int64).view("datetime64[us]")


def _as_written(times: NDArray[Any]) -> NDArray[Any]:
    if times.dtype.kind == "M":
        return times
    are_whole = not (times % 1).any() and np.abs(times).max() < 2**63
    return times.astype(np.int64 if are_whole else np.float64)
