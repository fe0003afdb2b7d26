"""A timestamped edge list as a series of networks."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.graph.labels import CodedLabels
from fastbta.graph.sides import Sides, side_attribute, sides_of
from fastbta.immutable import read_only
from fastbta.io.collection.graphs import Entry, Graphs
from fastbta.io.collection.units import SECONDS, Duration, length_of
from fastbta.io.files.source import STANDARD_INPUT
from fastbta.io.messages import announce
from fastbta.io.options import Column, ReadOptions
from fastbta.options import takes

_NOT_FOR_WINDOWS = ("weight", "threshold", "density", "coordinates", "labels", "triangle")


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
    time_format: str | None = None,
    time_unit: str | None = None,
    **reading: Any,
) -> Windows:
    """Cut a table of links and times into a network for each window of time.

    Parameters
    ----------
    path : str, path-like or table
        A file, or a pandas, polars or Arrow table.
    window : float, str or timedelta
        How long a window is. A number is in the table's own unit, or in seconds if the times are
        dates. "90s", "15min", "6h", "7d", "2w" and timedeltas need to know that unit.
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
    time_format : str, optional
        How the dates are written, in the codes of `strftime`, such as "%d/%m/%Y". By default it is
        the one format that fits the whole column.
    time_unit : {"s", "min", "h", "d", "w", "ms", "us", "ns"}, optional
        What numeric times count. By default the column's name or the size of Unix times tells,
        and otherwise they are taken for seconds, with a warning.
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
    # These load pyarrow and pandas.
    from fastbta.io.collection.bounds import origin_of, stray_times, window_bounds
    from fastbta.io.collection.timed_edges import read_timed_edges
    from fastbta.io.collection.times import with_unit

    length = length_of("window", window)
    stride = length if step is None else length_of("step", step)
    checks.flag("growing", growing)
    keeps_all = checks.one_of("nodes", nodes, ("active", "all")) == "all"
    _check_reading(time_format, time_unit, reading)
    edges = read_timed_edges(path, time=time, time_format=time_format, **reading)

    heading, has_unit = edges.columns_used.get("time"), bool(length.unit or stride.unit)
    times = with_unit(edges.times, time_unit, heading, is_needed=has_unit)
    order = times.ticks.argsort(kind="stable")
    times = times._replace(ticks=times.ticks[order])
    origin, doubts = origin_of(times, start, time_format)
    starts, stops, firsts, lasts = window_bounds(times, origin, length, stride)
    notices = (*edges.notices, *times.notices, *doubts, *stray_times(times, origin))
    announce(notices, ReadOptions(**reading))
    if growing:
        starts[:], firsts[:] = starts[0], firsts[0]
    kept = (firsts < lasts) | keeps_all
    starts, stops, firsts, lasts = starts[kept], stops[kept], firsts[kept], lasts[kept]

    is_file = isinstance(path, str | os.PathLike) and path != STANDARD_INPUT
    file = Path(path).expanduser() if is_file else None
    ends, labels = np.stack([edges.sources[order], edges.targets[order]]), read_only(edges.labels)
    sides = _sides(ends, len(labels))
    graph = partial(_graph, labels, sides, keeps_all, edges.directed, notices, edges.columns_used)
    entries = tuple(
        Entry(name, file, partial(graph, name, ends[:, first:last]))
        for name, first, last in zip(_names(starts, stops), firsts, lasts, strict=True)
    )
    return Windows(
        entries, starts=read_only(starts), times=read_only(stops), _n_records=lasts - firsts
    )


def _check_reading(time_format: Any, time_unit: Any, reading: dict[str, Any]) -> None:
    if time_unit is not None:
        checks.one_of("time_unit", time_unit, SECONDS)
    if not (time_format is None or (isinstance(time_format, str) and "%" in time_format)):
        raise InputError(f"time_format must be a format such as '%d/%m/%Y', not {time_format!r}")
    if time_format and time_unit:
        raise InputError(
            "time_format (--time-format) is for dates, and time_unit (--time-unit) for numbers; "
            "drop one of them"
        )
    for option in _NOT_FOR_WINDOWS:
        if reading.get(option) is not None:
            raise InputError(f"windows take no {option}: they hold links and times only")


def _names(starts: NDArray[Any], stops: NDArray[Any]) -> list[str]:
    if starts.dtype.kind == "M":
        starts, stops = (np.datetime_as_string(bounds, "auto") for bounds in (starts, stops))
    return [f"{start} to {end}" for start, end in zip(starts, stops, strict=True)]


def _sides(ends: NDArray[np.int32], n_nodes: int) -> Sides | None:
    """Find the sides of a log with a column for each, which each window alone might swap."""
    is_target = np.zeros(n_nodes, np.int8)
    is_target[ends[1]] = 1
    if is_target[ends[0]].any() or sides_of(Graph.from_edges(*ends, n_nodes=n_nodes)) is None:
        return None
    return is_target


def _graph(
    names: NDArray[Any],
    sides: Sides | None,
    keeps_all: bool,
    directed: bool,
    notices: tuple[str, ...],
    columns_used: Mapping[str, Column],
    name: str,
    ends: NDArray[np.int32],
) -> Graph:
    """The network of one window, whose `ends` index the `names` of the whole log."""
    if keeps_all:
        nodes = np.arange(len(names))
    else:
        nodes, positions = np.unique(ends, return_inverse=True)
        ends = positions.reshape(ends.shape).astype(np.int32)
    graph = Graph.from_edges(*ends, n_nodes=len(nodes), directed=directed)
    graph = graph._with(_labels=CodedLabels(names, nodes.astype(np.int32)))
    attributes = None if sides is None else side_attribute(sides[nodes])
    return annotated(
        graph, name=name, notices=notices, attributes=attributes, columns_used=columns_used
    )
