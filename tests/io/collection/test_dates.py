import re
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest

from fastbta import InputError
from fastbta.io.collection.dates import parsed_dates

# From May, whose name is both long and short, and over noon, midnight and the 12th.
TIMES = [datetime(2023, 5, 3, 21, 5) + timedelta(hours=51 * row) for row in range(24)]


def parsed(texts, time_format=None):
    return parsed_dates(pa.array(texts), time_format, lambda row: f"line {row + 2}")


def written(spelling, hours_ahead=0):
    local = [time + timedelta(hours=hours_ahead) for time in TIMES]
    return [spelling.format(t=t, h=t.hour % 12 or 12) for t in local]


@pytest.mark.parametrize(
    ("spelling", "hours_ahead"),
    [
        ("{t:%Y-%m-%dT%H:%M:%S}", 0),
        ("{t:%Y-%m-%d %H:%M:%S.%f} UTC", 0),
        ("{t:%Y-%m-%d} {t.hour}:{t:%M}", 0),
        ("{t:%Y/%m/%d %H:%M}", 0),
        ("{t:%Y-%m-%d %H:%M:%S},000", 0),
        ("{t:%Y%m%dT%H%M%S}+0200", 2),
        ("{t:%G-W%V-%uT%H:%M}", 0),
        ("{t:%Y-%m-%d %I:%M:%S %p}", 0),
        ("{t:%d/%m/%Y %H:%M}", 0),
        (" {t:%d.%m.%Y, %H:%M:%S} ", 0),
        ("{t:%H:%M %d-%m-%Y}", 0),
        ("{t.month}/{t.day}/{t.year} {h}:{t:%M %p}", 0),
        ("{t.month}/{t.day}/{t:%y}, {h}:{t:%M}\N{NARROW NO-BREAK SPACE}{t:%p}", 0),
        ("{t:%d-%b-%y %H:%M}", 0),
        ("{t:%A, %B} {t.day}th, {t.year} at {h}:{t:%M%p}", 0),
        ("{t:%a, %d %b %Y %H:%M:%S} -0700 (PDT)", -7),
        ("{t:%a %b %d %H:%M:%S} +0000 {t.year}", 0),
        ("{t:%a %b} {t.day:2} {t:%H:%M:%S} CEST {t.year}", 2),
        ("{t:%a %b %d %Y %H:%M:%S} GMT+0530 (India Standard Time)", 5.5),
        ("{t:%d/%b/%Y:%H:%M:%S} -0330", -3.5),
        ("{t:%m/%d/%Y %I:%M %p} EDT", -4),
        ("{t:%Y-%m-%d %H:%M} UTC+2", 2),
        ("{t:%Y-%m-%dT%H:%M:%S}+02:00[Europe/Oslo]", 2),
        ("{t:%Y-%m-%dT%H:%M}Z[UTC]", 0),
        ("{t:%Y-%m-%dT%H:%M}[Europe/Oslo]", 2),
        ("{t:%Y-%m-%d %H:%M} America/New_York", -4),
    ],
)
def test_dates_as_people_write_them(spelling, hours_ahead):
    dates, notices = parsed(written(spelling, hours_ahead))
    assert (dates.tolist(), dates.dtype, notices) == (TIMES, "datetime64[us]", ())


def test_each_row_has_its_own_zone():
    texts = ["2024-01-31T12:00+02:00", "2024-01-31 10:00", "2024-01-31 05:00 EST", "2024-01-31T10Z"]
    assert parsed(texts).values.tolist() == [datetime(2024, 1, 31, 10)] * 4


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["Jun 2019", "May 2020"], ["2019-06", "2020-05"]),
        (["6/2019", "5/2020"], ["2019-06", "2020-05"]),
        (["2019Q2", "2019-Q4"], ["2019-04", "2019-10"]),
        (["2019-01-07/2019-01-13"], ["2019-01-07"]),
        (["2019年6月3日"], ["2019-06-03"]),
        (["2019-W01"], ["2018-12-31"]),
        (["1/1/2020", "2/2/2020"], ["2020-01-01", "2020-02-02"]),
        (["13 Sept 2019 9 p.m."], ["2019-09-13T21"]),
        (["1500-01-01", "2500-01-01"], ["1500", "2500"]),
    ],
)
def test_coarse_dates(texts, expected):
    np.testing.assert_array_equal(parsed(texts).values, np.array(expected, "datetime64[us]"))


@pytest.mark.parametrize("rest", ["", " 9:01 PM", " 10:00 +0000", " 10:00 GMT"])
def test_a_day_and_month_that_could_be_swapped_are_refused_with_formats_that_work(rest):
    texts = [f"01/02/2024{rest}", f"03/04/2024{rest}"]
    with pytest.raises(InputError, match="day or its month first") as caught:
        parsed(texts)
    offered = re.findall("time_format='([^']*)'", str(caught.value))
    assert [parsed(texts, it).values.tolist()[0].month for it in offered] == [2, 1]


def test_one_row_far_down_settles_the_order():
    texts = [f"01/02/2024 10:{row // 60:02}:{row % 60:02}" for row in range(1000)]
    texts[777] = "01/13/2024 10:00:00"
    assert parsed(texts).values[0] == np.datetime64("2024-01-02T10")


@pytest.mark.parametrize(
    ("texts", "kind", "first"),
    [
        (["13/06/19"], "short years", "2019-06-13"),
        (["2019-06-13 10:00 IST"], "time zone", "2019-06-13T04:30"),
        (["2023-10-29 02:30 Europe/Oslo"], "clock change", "2023-10-29T00:30"),
    ],
)
def test_guesses_are_told(texts, kind, first):
    dates, (notice,) = parsed(texts)
    assert (dates[0], notice.kind, notice.severity) == (np.datetime64(first), kind, "guess")


@pytest.mark.parametrize(
    ("text", "time_format"),
    [
        ("02/01/2024 12:00 +0200", "%d/%m/%Y %H:%M %z"),
        ("02/01/2024 11:00 CET", "%d/%m/%Y %H:%M %Z"),
        ("02/01/2024 10:00 UTC", "%d/%m/%Y %H:%M UTC"),
        ("2nd of 01 2024, 10h", "%dnd of %m %Y, %Hh"),
        ("02012024 1200 +0200", "%d%m%Y %H%M %z"),
    ],
)
def test_a_given_format(text, time_format):
    assert parsed([text], time_format).values.tolist() == [datetime(2024, 1, 2, 10)]


@pytest.mark.parametrize(
    ("texts", "time_format", "message"),
    [
        (["13/01/2024", "13/01/2024", "01/13/2024"], None, "line 4: .* format '%d/%m/%Y'"),
        (["2024-01-31", "2024-02-30"], None, "line 3: .*ISO"),
        (["2024-01-31", "now"], None, "line 3: the time 'now'"),
        (["2024-01-31", ""], None, "line 3: the time ''"),
        (["soon"], None, "line 2: .*time_format="),
        (["Jun 13 10:00:01"], None, "line 2: .*time_format="),
        (["3 mai 2019"], None, "line 2: .*time_format="),
        (["2019-06-13 10:00 Pacific"], None, "line 2: .*time_format="),
        (["06/12"], None, "line 2: .*time_format="),
        (["10:01:01.5"], None, "without a date.*time_format='%H:%M:%S.%f'"),
        (["2024-01-31 10:00 XYZ"], None, "unknown zone 'XYZ'"),
        (["01/02/2024", "01/13/2024"], "%d/%m/%Y", "line 3: .*does not fit"),
        (["01/02/2024"], "%d/%Q", "cannot be used"),
    ],
)
def test_refusals_name_the_row_and_no_option_that_was_given(texts, time_format, message):
    with pytest.raises(InputError, match=message) as caught:
        parsed(texts, time_format)
    assert "time=" not in str(caught.value)
    assert time_format is None or "time_format=" not in str(caught.value)
