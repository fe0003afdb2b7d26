"""A timestamped edge list as a series of networks."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.immutable import read_only
from fastbta.io.collection.graphs import Entry, Graphs
from fastbta.io.collection.timed_edges import (
    TICKS_PER_SECOND,
    TimedEdges,
    read_timed_edges,
    unix_unit,
)
from fastbta.io.files.source import STANDARD_INPUT
from fastbta.io.messages import warned
from fastbta.io.options import Column, ReadOptions
from fastbta.options import takes

MOST_WINDOWS = 1_000_000
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}
MICROSECONDS = 1_000_000
_NOT_FOR_WINDOWS = ("weight", "threshold", "density", "coordinates", "labels")
_DATE_AS_NUMBER = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?")

Duration = float | str | timedelta | np.timedelta64


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Windows(Graphs):
    """Network `i` has the `_n_records[i]` links from `starts[i]` until just before `times[i]`."""

    starts: NDArray[Any]
    times: NDArray[Any]
    _n_records: NDArray[np.int64]

    def __getitem__(self, index: Any) -> Any:
        chosen = super().__getitem__(index)
        if isinstance(chosen, Graph):
            return chosen
        starts, times, n_records = self.starts[index], self.times[index], self._n_records[index]
        return Windows(chosen._entries, starts=starts, times=times, _n_records=n_records)

    def __repr__(self) -> str:
        span = f" from {self.starts[0]} to {self.times[-1]}" if len(self) else ""
        return f"Windows({counted(len(self), 'network')}{span})"


@takes(ReadOptions, without=_NOT_FOR_WINDOWS, others=True)
def read_windows(
    path: Any,
    *,
    window: Duration,
    step: Duration | None = None,
    growing: bool = False,
    start: float | str | date | None = None,
    nodes: str = "active",
    time: Column | None = None,
    **reading: Any,
) -> Windows:
    """Cut a table of links and times into a network for each window of time.

    Parameters
    ----------
    path : str, path-like or table
        A file, or a pandas, polars or Arrow table.
    window : float, str or timedelta
        How long a window is. A number is in the table's own unit, or in seconds if the times are
        dates. "90s", "15min", "6h", "7d", "2w" and timedeltas take numeric times for seconds.
    step : float, str or timedelta, optional
        How much later the next window begins. By default the windows adjoin.
    growing : bool, default False
        Let every window begin where the first does.
    start : float, str or date, optional
        Where the first window begins. By default it is the time of the earliest link. Unix times
        take a date too.
    nodes : {"active", "all"}, default "active"
        "active" keeps the nodes of a window's own links, and drops empty windows. "all" keeps
        every node and every window.
    time : str or int, optional
        The column of times, by name or by number from 1.
    **reading
        The options of `read_graph` about weights, coordinates and labels are refused.

    Returns
    -------
    sequence of Graph
        The networks in order of time, which `compare` takes. The sequence's `starts` and `times`
        tell where each window begins and ends.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "calls.csv")
    ...     _ = path.write_text("source,target,time\\na,b,0\\nb,c,4\\nc,d,12\\n")
    ...     windows = read_windows(path, window=10)
    >>> windows.times.tolist(), windows[0]
    ([10, 20], Graph('0 to 10': 3 nodes, 2 links, undirected))
    """
    length = _duration("window", window)
    stride = length if step is None else _duration("step", step)
    checks.flag("growing", growing)
    keeps_all = checks.one_of("nodes", nodes, ("active", "all")) == "all"
    for option in _NOT_FOR_WINDOWS:
        if reading.get(option) is not None:
            raise InputError(f"windows take no {option}: they hold links and times only")
    edges = read_timed_edges(path, time=time, **reading)

    order = edges.times.argsort(kind="stable")
    sources, targets, times = edges.sources[order], edges.targets[order], edges.times[order]
    starts, stops = _bounds(times, start, length, stride)
    notices = (*edges.notices, *map(warned, _doubts(times, starts[0], window, step)))
    if growing:
        starts[:] = starts[0]
    firsts, lasts = times.searchsorted(starts), times.searchsorted(stops)
    kept = (firsts < lasts) | keeps_all
    starts, stops, firsts, lasts = starts[kept], stops[kept], firsts[kept], lasts[kept]

    is_file = isinstance(path, str | os.PathLike) and path != STANDARD_INPUT
    file = Path(path).expanduser() if is_file else None
    entries = []
    for name, first, last in zip(_names(starts, stops), firsts, lasts, strict=True):
        links = sources[first:last], targets[first:last], times[:0]
        part = TimedEdges(*links, edges.labels, edges.directed, name, notices)
        entries.append(Entry(name, file, partial(_graph, part, keeps_all)))
    return Windows(
        tuple(entries), starts=read_only(starts), times=read_only(stops), _n_records=lasts - firsts
    )


def _duration(name: str, value: Any) -> Fraction:
    """Exact, so that three steps of 0.1 end at 0.3."""
    number, unit = value, 1
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] not in ("Y", "M"):
        number = value / np.timedelta64(1, "s")
    elif isinstance(value, timedelta):
        number = value.total_seconds()
    elif isinstance(value, str | np.timedelta64):
        match = re.fullmatch(r"([0-9]*\.?[0-9]+(?:e[+-]?[0-9]+)?) ?(s|min|[hHdDwW])?", str(value))
        if match is None:
            raise InputError(
                f"{name} must be a number, alone or with one of the units "
                f"{', '.join(SECONDS)} (such as 7d), not {value!r}"
            )
        number, unit = float(match[1]), SECONDS[(match[2] or "s").lower()]
    return Fraction(str(checks.positive_number(name, number))) * unit


def _bounds(
    times: NDArray[Any], start: Any, length: Fraction, stride: Fraction
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where the windows begin and end. The last is the first to end after the latest link."""
    are_dates = times.dtype.kind == "M"
    numbers, unit = (times.view(np.int64), MICROSECONDS) if are_dates else (times, 1)
    earliest, latest = (Fraction(str(number)) for number in numbers[[0, -1]])
    origin = earliest if start is None else _moment(start, times)
    if origin > latest:
        raise InputError(f"start={start} is after the latest link, at {times[-1]}")
    length, stride = length * unit, stride * unit
    n_windows = max(0, math.floor((latest - origin - length) / stride) + 1) + 1
    if n_windows > MOST_WINDOWS:
        raise InputError(
            f"the links run from {times[0]} to {times[-1]}, which makes over {MOST_WINDOWS:,} "
            "windows; give a longer window or step, as a number in the unit of those times"
        )
    if origin + n_windows * stride + length >= 2**63 and times.dtype.kind != "f":
        raise InputError("window and step reach beyond any time; give shorter ones")
    starts = [origin + index * stride for index in range(n_windows)]
    bounds = [*starts, *(begin + length for begin in starts)]
    are_whole = times.dtype.kind == "i" and all(bound.denominator == 1 for bound in bounds)
    if are_dates or are_whole:
        array = np.array([math.ceil(bound) for bound in bounds]).view(times.dtype)
    else:
        array = np.array(bounds, dtype=np.float64)
    return array[:n_windows], array[n_windows:]


def _moment(start: Any, times: NDArray[Any]) -> Fraction:
    """In the unit of the times. Unix times take a date too, since they are shown as dates."""
    are_dates = times.dtype.kind == "M"
    unit = "us" if are_dates else unix_unit(times)
    with suppress(ValueError, ZeroDivisionError):
        if not are_dates:
            return Fraction(str(start))
    with suppress(ValueError):
        if unit:
            moment = datetime.fromisoformat(str(start))
            moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
            seconds = Fraction(round(moment.timestamp() * MICROSECONDS), MICROSECONDS)
            return seconds * TICKS_PER_SECOND[unit]
    kind = "an ISO date such as 2024-01-31" if unit else "a number, like the file's times"
    raise InputError(f"start must be {kind}, not {start!r}")


def _doubts(times: NDArray[Any], origin: Any, *lengths: Duration | None) -> Iterator[str]:
    """Where numbers are taken in another way than they seem to be meant."""
    unit = unix_unit(times)
    for length in lengths:
        has_unit = isinstance(length, timedelta) or str(length)[-1].isalpha()
        if length and has_unit and unit not in (None, "s"):
            meant = _duration("window", length) * TICKS_PER_SECOND[unit]
            yield (
                f"the times look like Unix times in {unit}, but the length {length} takes them "
                f"for seconds; give it as the number {math.ceil(meant)}"
            )
    if unit and origin and unix_unit(np.array([origin])) != unit:
        yield (
            f"start was taken for the Unix time {origin}, long before the first link at "
            f"{times[0]}; write a date with dashes, as in 2024-01-31"
        )
    if all(_DATE_AS_NUMBER.fullmatch(str(time)) for time in times[:: len(times) // 100 + 1]):
        yield (
            f"times such as {times[0]} look like dates, but were cut as plain numbers; "
            "write dates with dashes, as in 2024-01-31"
        )


def _names(starts: NDArray[Any], stops: NDArray[Any]) -> list[str]:
    if starts.dtype.kind == "M":
        starts, stops = (np.datetime_as_string(bounds, "auto") for bounds in (starts, stops))
    return [f"{start} to {end}" for start, end in zip(starts, stops, strict=True)]


def _graph(edges: TimedEdges, keeps_all: bool) -> Graph:
    ends, labels = np.stack([edges.sources, edges.targets]), edges.labels
    if not keeps_all:
        active, positions = np.unique(ends, return_inverse=True)
        ends, labels = positions.reshape(ends.shape).astype(np.int32), labels[active]
    graph = Graph.from_edges(*ends, labels=labels, directed=edges.directed)
    return annotated(graph, name=edges.name, notices=edges.notices)
