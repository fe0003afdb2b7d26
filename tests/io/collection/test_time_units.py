from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from fastbta import InputError, InputWarning, read_windows
from tests.cli.running import run

pytestmark = pytest.mark.filterwarnings("error")
DAYS = np.array([0, 1, 6, 7, 15])
WEEKS = [3, 1, 1]


@pytest.fixture(params=["frame", "csv", "parquet"])
def log(request, tmp_path):
    def make(times, name="time"):
        frame = pd.DataFrame({"source": list("abcde"), "target": list("bcdef"), name: times})
        if request.param == "frame":
            return frame
        path = tmp_path / f"log.{request.param}"
        getattr(frame, f"to_{request.param}")(path, index=False)
        return path

    return make


def sizes(windows):
    return [graph.n_edges for graph in windows]


@pytest.mark.parametrize(
    ("times", "kind"),
    [
        (DAYS, "time unit"),
        (45_000.25 + DAYS, "time unit"),
        ((1_700_000_000 + DAYS * 86_400) * 1000, "time unit"),
        (20240101 + DAYS, "dates as numbers"),
    ],
)
def test_a_guessed_unit_is_told_with_a_remedy_that_works(log, times, kind):
    with pytest.warns(InputWarning) as caught:
        (notice,) = (it for it in read_windows(log(times), window="7d")[0].notices if it.remedies)
    assert (len(caught), notice.kind, notice.severity) == (1, kind, "guess")
    assert sizes(read_windows(log(times), window="7d", **notice.remedies[-1])) == WEEKS
    with pytest.raises(InputError, match="--time-"):
        read_windows(log(times), window="7d", strict=True)


def test_unix_times_in_milliseconds_are_not_cut_as_seconds(log):
    with pytest.warns(InputWarning, match="Unix times in ms"):
        windows = read_windows(log((1_700_000_000 + DAYS * 86_400) * 1000), window=timedelta(7))
    assert sizes(windows) == WEEKS


@pytest.mark.parametrize(
    ("times", "window", "options"),
    [
        (DAYS, 7, {}),
        (DAYS * 24, "1w", {"time_unit": "h"}),
        (DAYS * 24, 168, {"time_unit": "h"}),
        (1_700_000_000 + DAYS * 86_400, "7d", {}),
        ([Decimal(f"{day}.5") for day in DAYS], 7, {}),
        (pd.period_range("2024-01-01", periods=16, freq="D")[DAYS], "7d", {}),
        ([f"{day + 1}/1/2024" for day in DAYS], "7d", {}),
        (pd.Categorical([f"Jan {day + 1}, 2024" for day in DAYS]), "7d", {}),
    ],
)
def test_certain_units_draw_no_warning(log, times, window, options):
    assert sizes(read_windows(log(times), window=window, **options)) == WEEKS


def test_the_heading_names_the_unit(log):
    assert sizes(read_windows(log(DAYS, "day"), window="1w", time="day")) == WEEKS


def test_durations_know_their_unit():
    log = pd.DataFrame({"source": list("abcde"), "target": "z", "time": pd.to_timedelta(DAYS, "D")})
    assert read_windows(log, window="7d").times.tolist() == [604_800, 1_209_600, 1_814_400]


def test_a_start_may_be_written_like_the_dates(log):
    dates = log([f"{day + 1}/1/2024" for day in DAYS])
    for start in "2/1/2024", "2024-01-02":
        assert sizes(read_windows(dates, window="7d", start=start, time_format="%d/%m/%Y")) == [
            3,
            1,
        ]


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (DAYS, {"time_unit": "days"}, "time_unit must be one of"),
        (DAYS, {"time_format": "dd/mm"}, "time_format must be a format"),
        (DAYS, {"time_format": "%j", "time_unit": "d"}, "drop one"),
        (["2024-01-31"] * 5, {"time_unit": "d"}, "drop time_unit"),
        (["1", "2", "x", "4", "5"], {}, "'x' is not a number"),
        ([1, 2, np.inf, 4, 5], {}, "the time is inf"),
    ],
)
def test_refusals(log, times, options, message):
    with pytest.raises(InputError, match=message):
        read_windows(log(times), window=7, **options)


@pytest.mark.parametrize(
    ("cell", "flags"), [("{}", ["--time-unit", "d"]), ("{}/1/2024", ["--time-format", "%d/%m/%Y"])]
)
def test_the_flags(save, cell, flags):
    rows = [f"a,b{day},{cell.format(day)}\n" for day in (1, 2, 9)]
    result = run("compare", save("".join(["from,to,time\n", *rows])), "--window", "7d", *flags)
    assert result.stdout.startswith("2 networks"), result.stderr


@pytest.mark.parametrize("kind", ["frame", "csv", "parquet", "xlsx"])
@pytest.mark.parametrize("is_typed", [False, True])
def test_a_date_and_a_time_of_day_are_read_together(tmp_path, kind, is_typed):
    moments = pd.to_datetime(["2024-01-31 21:05", "2024-01-31 21:30", "2024-02-01 09:00"])
    days, clocks = moments.strftime("%d/%m/%Y"), moments.strftime("%I:%M %p")
    if is_typed:
        days, clocks = moments.normalize(), moments.time
    log = pd.DataFrame({"from": list("abc"), "to": list("bcd"), "date": days, "time": clocks})
    if kind != "frame":
        getattr(log, f"to_{kind.replace('xlsx', 'excel')}")(tmp_path / f"log.{kind}", index=False)
        log = tmp_path / f"log.{kind}"
    windows = read_windows(log, window="1h")
    assert (windows.starts[0], sizes(windows)) == (moments[0], [2, 1])
    with pytest.warns(InputWarning, match="time='time' reads it with the dates"):
        assert read_windows(log, window="1h", time="date").starts[0] == moments.normalize()[0]


def test_a_resumed_series_names_the_same_nodes(save, tmp_path):
    rows = np.random.default_rng(0).integers(40, size=(120, 3)).tolist()
    path = save("".join(["from,to,time\n", *(f"n{a},n{b},{time}\n" for a, b, time in rows)]))
    tables = []
    for _ in range(2):
        result = run("compare", path, "--window", 10, "--out", tmp_path / "out")
        tables.append((tmp_path / "out" / "network_nodes.csv").read_text())
    assert "resuming: 4 of 4" in result.stderr and tables[0] == tables[1]
