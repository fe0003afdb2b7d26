"""Where the networks of a series stand on an axis, and what its ticks say."""

from typing import Any

import numpy as np
from matplotlib import dates
from numpy.typing import NDArray

from fastbta.comparison import Comparison
from fastbta.comparison.series import as_dates
from fastbta.viz.layers import Axis, axis_around, round_ticks

WINDOW_END = "window's end"


def time_axis(comparison: Comparison) -> tuple[NDArray[np.float64], Axis]:
    """A window stands at its end, since growing windows all have the same start."""
    if comparison.times is None:
        steps = np.arange(1.0, len(comparison) + 1)
        axis = axis_around("network, in the order given", steps)
        return steps, axis._replace(ticks=round_ticks(1, len(steps), whole=True))
    times = np.asarray(comparison.times)
    ends = as_dates(times, times)[1] if comparison.ends is None else comparison.ends
    if ends.dtype.kind == "M":
        return _date_axis(WINDOW_END, ends)
    return ends.astype(float), axis_around(WINDOW_END, ends)


def _date_axis(label: str, times: NDArray[Any]) -> tuple[NDArray[np.float64], Axis]:
    """Dates become Matplotlib's day numbers."""
    days = np.asarray(dates.date2num(times))
    axis = axis_around(label, days)
    locator = dates.AutoDateLocator(minticks=3, maxticks=7)
    ticks = locator.tick_values(dates.num2date(axis.low), dates.num2date(axis.high))
    ticks = [tick for tick in ticks if axis.low <= tick <= axis.high]
    texts = dict(zip(ticks, dates.ConciseDateFormatter(locator).format_ticks(ticks), strict=True))
    n_days = np.ptp(days)  # the label gives what ticks at that scale leave out
    unit: Any = "Y" if n_days > 90 else "M" if n_days > 3 else "D"
    period = " to ".join(dict.fromkeys(np.datetime_as_string(times[[0, -1]], unit).tolist()))
    return days, axis._replace(label=f"{label} ({period})", ticks=texts)
