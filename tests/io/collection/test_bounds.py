"""Every link lies in exactly the windows that contain its time."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastbta import InputWarning, read_windows

NANOSECONDS = 1_700_000_000_123_456_789
QUICK = settings(max_examples=60, deadline=None, derandomize=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("logs")


def log_of(times, folder=None):
    """Link i is the only one at the node "n{i}". With a folder, the log is a file."""
    names = [f"n{row}" for row in range(len(times))]
    if folder is None:
        return pd.DataFrame({"source": "hub", "target": names, "time": times})
    rows = (f"hub,{name},{time}\n" for name, time in zip(names, times, strict=True))
    (folder / "log.csv").write_text("".join(["source,target,time\n", *rows]))
    return folder / "log.csv"


def rows_in(windows):
    return [
        {int(name[1:]) for name in it.labels[it.edges()].flat if name != "hub"} for it in windows
    ]


def rows_between(times, starts, stops):
    spans = zip(starts, stops, strict=True)
    return [
        {row for row, time in enumerate(times) if start <= time < stop} for start, stop in spans
    ]


def test_a_bound_that_rounds_onto_the_latest_time_does_not_drop_it():
    windows = read_windows(log_of([3 * 0.1, 0.4]), window=0.1)
    assert rows_in(windows) == [{0}, {1}]


@QUICK
@given(
    multiples=st.lists(st.integers(-9, 30), min_size=1, max_size=8),
    tick=st.sampled_from([0.1, 0.01, 0.3, 1 / 3, 0.7, 1e-7, 2.5]),
    offset=st.sampled_from([0, 0.1, 1e6]),
    lengths=st.tuples(st.integers(1, 4), st.integers(1, 4)),
    growing=st.booleans(),
    is_file=st.booleans(),
)
def test_floats(folder, multiples, tick, offset, lengths, growing, is_file):
    times = [offset + multiple * tick for multiple in multiples]
    window, step = (length * tick for length in lengths)
    log = log_of(times, folder if is_file else None)
    windows = read_windows(log, window=window, step=step, growing=growing, nodes="all")
    found = rows_in(windows)
    assert found == rows_between(times, windows.starts, windows.times)
    assert windows.starts[0] == min(times)
    assert np.all(windows.times[:-1] <= max(times)) and max(times) < windows.times[-1]
    if step == window and not growing:
        assert sorted(row for rows in found for row in rows) == list(range(len(times)))


def as_decimal(ticks):
    return f"{ticks // 10**9}.{ticks % 10**9:09}"


@pytest.mark.parametrize("is_file", [False, True])
@pytest.mark.parametrize(
    ("spell", "unit"),
    [
        (int, ""),
        (as_decimal, "e-9"),
        (lambda ticks: np.datetime64(ticks, "ns"), "ns"),
        (lambda ticks: f"{np.datetime64(ticks, 'ns')} UTC", "ns"),
    ],
    ids=["whole", "decimal", "date", "zoned"],
)
@settings(QUICK, max_examples=15)
@given(
    offsets=st.lists(st.integers(0, 60), min_size=1, max_size=8),
    lengths=st.tuples(*[st.sampled_from(["1", "2.5", "7", "20"])] * 2),
)
def test_nanoseconds(folder, is_file, spell, unit, offsets, lengths):
    times = [NANOSECONDS + offset for offset in offsets]
    log = log_of(list(map(spell, times)), folder if is_file else None)
    windows = read_windows(log, window=lengths[0] + unit, step=lengths[1] + unit, nodes="all")
    window, step = map(Fraction, lengths)
    starts = [Fraction(min(times))]
    while starts[-1] + window <= max(times):
        starts.append(starts[-1] + step)
    assert rows_in(windows) == rows_between(times, starts, [start + window for start in starts])


@pytest.mark.parametrize("window", [2**53 + 1, str(2**53 + 1), pd.Timedelta(2**53 + 1)])
def test_a_long_window_keeps_its_last_nanosecond(window):
    log = log_of([NANOSECONDS, NANOSECONDS + 2**53, NANOSECONDS + 2**53 + 1])
    assert rows_in(read_windows(log, window=window, time_unit="ns")) == [{0, 1}, {2}]


def test_a_start_is_read_to_the_nanosecond():
    log = log_of([NANOSECONDS, NANOSECONDS + 1])
    windows = read_windows(log, window=5, start=np.datetime64(NANOSECONDS + 1, "ns"))
    assert (windows.starts.tolist(), rows_in(windows)) == ([NANOSECONDS + 1], [{1}])


@pytest.mark.parametrize("stray", ["1900-01-01", "1970-01-01", "9999-12-31"])
def test_a_placeholder_for_an_unknown_time(folder, stray):
    days = pd.date_range("2024-01-01", periods=40).strftime("%Y-%m-%d")
    with pytest.warns(InputWarning, match=f"the time {stray}.* lies far from"):
        read_windows(log_of([*days, stray], folder), window="7d")


def test_times_before_the_start_are_no_strays():
    assert not read_windows(log_of([0, *range(1000, 1040)]), window=10, start=1000)[0].notices
