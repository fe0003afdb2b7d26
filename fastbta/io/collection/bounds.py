"""Where windows begin and end, reckoned exactly and compared in the type of the times."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.collection.dates import parsed_dates
from fastbta.io.collection.times import Times
from fastbta.io.collection.units import SECONDS, Length, unix_unit
from fastbta.io.messages import guess
from fastbta.notices import Notice

MOST_WINDOWS = 1_000_000
STRAY_GAP = 5  # between consecutive times, over the span of the middle 90%


class Bounds(NamedTuple):
    """Window `i` holds the rows from `firsts[i]` until just before `lasts[i]`."""

    starts: NDArray[Any]
    stops: NDArray[Any]
    firsts: NDArray[np.int64]
    lasts: NDArray[np.int64]


def window_bounds(times: Times, origin: Fraction, window: Length, step: Length) -> Bounds:
    """For rising `times`. The last window is the first to end after the latest link."""
    ticks = times.ticks.view(np.int64) if times.are_dates else times.ticks
    are_floats = ticks.dtype.kind == "f"
    length, stride = (it.measured_in(times.unit) * times.scale for it in (window, step))
    # A bound just above the latest float may be rounded onto it, so aim for the next float.
    latest = Fraction(math.nextafter(ticks[-1], math.inf) if are_floats else int(ticks[-1]))
    n_windows = max(0, math.floor((latest - origin - length) / stride) + 1) + 1
    if n_windows > MOST_WINDOWS:
        first, last = times.as_written(times.ticks[[0, -1]])
        raise InputError(
            f"the links run from {first} to {last}, which makes over {MOST_WINDOWS:,} "
            "windows; give a longer window or step, as a number in the unit of those times"
        )
    reach = max(-origin, origin + (n_windows - 1) * stride + length)
    if reach > (np.finfo(float).max if are_floats else np.iinfo(np.int64).max):
        raise InputError("the windows reach beyond any time; give shorter ones, or a later start")

    # Python's integers, over one denominator, are exact and far quicker than fractions.
    denominator = math.lcm(origin.denominator, length.denominator, stride.denominator)
    begins = int(origin * denominator) + np.arange(n_windows, dtype=object) * int(
        stride * denominator
    )
    exact = np.stack([begins, begins + int(length * denominator)])
    cuts = (exact / denominator if are_floats else -(-exact // denominator)).astype(ticks.dtype)
    if times.are_dates or (times.scale == denominator == 1):
        shown = cuts.view(times.ticks.dtype)
    elif are_floats or (exact % (denominator * times.scale)).any():
        shown = (exact / (denominator * times.scale)).astype(np.float64)
    else:
        shown = cuts // times.scale
    needed = slice(cuts[1].searchsorted(ticks[-1], "right") + 1)
    return Bounds(*shown[:, needed], *ticks.searchsorted(cuts[:, needed]))


def origin_of(times: Times, start: Any, time_format: str | None) -> tuple[Fraction, list[Notice]]:
    """Where the first window begins, in the ticks of rising `times`."""
    ticks = times.ticks.view(np.int64) if times.are_dates else times.ticks
    if start is None:
        return Fraction(str(ticks[0])), []
    first, last = span = times.as_written(times.ticks[[0, -1]])
    unit = "s" if times.are_dates else unix_unit(span)
    moment = _moment(start, unit, times.are_dates, time_format)
    origin = moment * times.scale
    if origin > Fraction(str(ticks[-1])):
        raise InputError(f"start={start} is after the latest link, at {last}")
    if times.are_dates or not unit or not moment or unix_unit(np.array([moment])) == unit:
        return origin, []
    text = (
        f"start was taken for the Unix time {moment}, long before the first link at {first}; "
        "write a date with dashes, as in 2024-01-31"
    )
    return origin, [guess("start as a number", text)]


def stray_times(times: Times, origin: Fraction) -> list[Notice]:
    """Exports write 1900-01-01, 0 or 9999-12-31 for a time that they lack. `times` must rise."""
    ticks = times.ticks.view(np.int64) if times.are_dates else times.ticks
    n_outer = len(ticks) // 20
    span = float(ticks[-1 - n_outer]) - float(ticks[n_outer])
    if not (n_outer and span):
        return []
    outer = {0: ticks[: n_outer + 1], -1: ticks[-1 - n_outer :]}
    return [
        Notice(
            "stray times",
            f"the time {times.as_written(times.ticks[[end]])[0]} lies far from nearly all others; "
            "if it stands for an unknown time, remove its rows",
        )
        for end, run in outer.items()
        if Fraction(str(ticks[end])) >= origin
        and np.diff(run.astype(float)).max() > STRAY_GAP * span
    ]


def _moment(start: Any, unit: str | None, is_date: bool, time_format: str | None) -> Fraction:
    """Unix times, whose `unit` is known, take a date too, since they are shown as dates."""
    with suppress(ValueError, ZeroDivisionError):
        if not is_date:
            return Fraction(str(start))
    for spelling in (time_format, None) if unit else ():
        with suppress(InputError):
            (date,) = parsed_dates(pa.array([str(start)]), spelling, str).values
            tick = SECONDS[np.datetime_data(date.dtype)[0]]
            return int(date.astype(np.int64)) * tick / SECONDS[str(unit)]
    kind = "an ISO date such as 2024-01-31" if unit else "a number, like the file's times"
    raise InputError(f"start must be {kind}, not {start!r}")
