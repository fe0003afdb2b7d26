"""A DataFrame as an edge list in which every link has a time."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io import columns
from fastbta.io.frames import edge_columns, links_between
from fastbta.io.links import Links
from fastbta.io.options import Column, ReadOptions
from fastbta.io.text.cells import is_number

_NAME_IT = "Name the column of times with time=."


def timed_links(frame: pd.DataFrame, time: Column | None, options: ReadOptions) -> Links:
    """The links, with their times as `weights`: numbers, or datetime64[us] in UTC."""
    frame, chosen = edge_columns(frame, options)
    if frame.index.name is not None or isinstance(frame.index, pd.DatetimeIndex):
        frame = pd.concat([frame, frame.index.to_series()], axis=1)
    place = _time_column(frame, (chosen.source, chosen.target), time)
    return links_between(frame, chosen, _times(frame.iloc[:, place]))


def _time_column(frame: pd.DataFrame, ends: tuple[int, int], time: Column | None) -> int:
    names = list(map(str, frame.columns))
    others = [place for place in range(len(names)) if place not in ends]
    if time is not None:
        place = columns.locate("time", time, names, len(names))
        if place not in others:
            raise InputError("source, target and time must be different columns")
        return place
    if (named := columns.first_named(names, columns.TIME_NAMES)) in others:
        return named
    likely = [place for place in others if _holds_dates(frame.iloc[:, place])]
    likely = likely or (others if all(map(str.isdigit, names)) else [])
    if len(likely) != 1:
        raise InputError(f"it is not clear which column holds the times, if any. {_NAME_IT}")
    return likely[0]


def _holds_dates(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column) in ("datetime64", "datetime", "date")


def _begins_with_a_date(column: pd.Series) -> bool:
    return isinstance(first := column.iloc[0], str) and not is_number(first)


def _times(column: pd.Series) -> NDArray[Any]:
    times: pd.Series
    if pd.api.types.is_timedelta64_dtype(column):
        times = column.dt.total_seconds()
    elif _holds_dates(column) or _begins_with_a_date(column):
        dates = pd.to_datetime(column, errors="coerce", utc=True, format="ISO8601")
        times = dates.dt.tz_localize(None).dt.as_unit("us")
    else:
        times = pd.to_numeric(column, errors="coerce")
    is_known = times.notna().to_numpy() & ~times.isin([np.inf, -np.inf]).to_numpy()
    if not is_known.all():
        place = int(is_known.argmin())
        raise InputError(
            f"row {column.index[place]}: the time {column.iloc[place]} in column {column.name!r} "
            "is no number or ISO date, or is not of the first row's kind. "
            "Correct it, or remove the row."
        )
    return times.to_numpy()
