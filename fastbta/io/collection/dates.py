"""A column of dates as people write them. One format must fit the whole column."""

import calendar
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from operator import add
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from fastbta.errors import InputError
from fastbta.io.collection import zones
from fastbta.io.messages import guess
from fastbta.io.options import spelled
from fastbta.notices import Notice

ISO = "ISO8601"  # as pandas names the whole family
SAMPLE_SIZE = 200

# What no format can say, and a spelling that one can.
_RESPELLINGS = {
    r"[\x{a0}\x{202f}]": " ",
    r"(:\d\d),(\d)": r"\1.\2",
    r"(\d)(?:st|nd|rd|th)\b": r"\1",
    r"(?i)\b(sep)t\b": r"\1",
    r"(?i)([ap])\.m\.": r"\1m",
    r"^(\d{4})-?W(\d\d)$": r"\1-W\2-1",  # weeks and quarters, as their first days
    r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$": r"\1",
    **{rf"^(\d{{4}})-?Q{at + 1}$": rf"\1-{3 * at + 1:02}" for at in range(4)},
}
_CLOCK = re.compile(r"(?i)(?<!\d)\d\d?(?::\d\d(:\d\d(\.\d+)?)?( ?[ap]m\b)?|( ?[ap]m\b))")
# Any other word may be a month or a zone in another language, and so must not be passed over.
_TEMPLATE = re.compile(r"(%.|T|at|of|UTC|GMT|[年月日년월일]|[^\w%]|[\d_])*")
_WEEK_DATE = re.compile(r"\d{4}(-?)W\d\d\1\d")
_WORDS: dict[str, Any] = {
    "%B": calendar.month_name,
    "%b": calendar.month_abbr,
    "%A": calendar.day_name,
    "%a": calendar.day_abbr,
}


class Dates(NamedTuple):
    """In UTC, to the microsecond, or to the nanosecond where some need that."""

    values: NDArray[np.datetime64]
    notices: tuple[Notice, ...] = ()


def parsed_dates(texts: pa.Array, time_format: str | None, row_name: Callable[[int], str]) -> Dates:
    """Read text without nulls. A time without a zone counts as UTC: no clock change moves it."""
    if time_format is None and (dates := _strictly_iso(texts)) is not None:
        return Dates(dates)
    written, codes = (coded := texts.dictionary_encode()).dictionary, coded.indices.to_numpy()
    local, zone_names = zones.split_off(_respelt(written))

    def cell(place: int) -> str:
        return f"{row_name(int(np.argmax(codes == place)))}: the time {written[place].as_py()!r}"

    if time_format is None:
        dates, notices = _in_any_format(local, cell)
    else:
        dates, notices = _in_format(local, re.sub(" ?%[zZ]", "", time_format)), ()
        if np.isnat(dates).any():  # the format may spell out what was taken off
            as_written = _in_format(written, time_format)
            if not np.isnat(as_written).any():
                return Dates(compacted(as_written)[codes])
            raise InputError(
                f"{cell(int(np.isnat(dates).argmax()))} does not fit the format {time_format!r}. "
                "Correct the one or the other."
            )
    dates, doubts = zones.in_utc(dates, zone_names, cell)
    return Dates(compacted(dates)[codes], (*notices, *doubts))


def compacted(dates: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    """In microseconds, unless that would round some."""
    has_nanoseconds = dates.dtype == "datetime64[ns]" and (dates.view(np.int64) % 1000).any()
    return dates if has_nanoseconds else dates.astype("datetime64[us]")


def _strictly_iso(texts: pa.Array) -> NDArray[np.datetime64] | None:
    """Arrow reads these at a small part of pandas' cost, if all have an offset or none has."""
    # Microseconds come first: in nanoseconds, older pyarrows wrap the year 9999 round to 1816.
    for kind in (pa.timestamp(unit, zone) for unit in ("us", "ns") for zone in (None, "UTC")):
        with suppress(pa.ArrowInvalid):
            texts[:1].cast(kind)  # failing in every row is slow
            return compacted(texts.cast(kind).to_numpy())
    return None


def _respelt(texts: pa.Array) -> pa.Array:
    texts = pc.utf8_trim_whitespace(texts)
    if pc.any(pc.match_substring_regex(texts, "|".join(_RESPELLINGS))).as_py():
        for pattern, replacement in _RESPELLINGS.items():
            texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts


def _in_format(texts: pa.Array, time_format: str) -> NDArray[np.datetime64]:
    """NaT where the format does not fit."""
    if time_format == ISO and (dates := _strictly_iso(texts)) is not None:
        return dates
    column = texts.to_pandas()
    column = column.mask(column.isin(["now", "today"]))  # which pandas takes in any format
    try:
        found = pd.to_datetime(column, format=time_format, utc=True, errors="coerce")
    except (ValueError, re.error) as error:
        raise InputError(f"the time format {time_format!r} cannot be used: {error}") from None
    return np.asarray(found.dt.tz_localize(None))


def _in_any_format(texts: pa.Array, cell: Callable[[int], str]) -> Dates:
    """In the format that fits them all, among those that the first one could have."""
    first, sample = texts[0].as_py(), texts[:: len(texts) // SAMPLE_SIZE + 1]
    if clock := _CLOCK.fullmatch(first):
        raise InputError(
            f"{cell(0)} is a time of day without a date. Add a column of dates, or, if all are "
            f"on one day, pass {spelled(time_format=_clock_format(clock))}."
        )
    fits = {it: ~np.isnat(_in_format(sample, it)) for it in (ISO, *_formats_of(first))}
    possible = [it for it in fits if fits[it].all()]
    readings = {it: _in_format(texts, it) for it in ([ISO] if ISO in possible else possible)}
    whole = {it: dates for it, dates in readings.items() if not np.isnat(dates).any()}
    if not whole:
        best = max(fits, key=lambda it: (fits[it][0], fits[it].sum()))
        raise _misfit(best, int(np.isnat(_in_format(texts, best)).argmax()), cell)

    (chosen, dates), *others = whole.items()
    for other in (it for it, theirs in others if (theirs != dates).any()):
        if not other.startswith("%y"):
            raise InputError(
                f"{cell(0)} could have its day or its month first, and no other row settles that. "
                f"Pass {spelled(time_format=chosen)} or {spelled(time_format=other)}."
            )
        taken = f"took the last two digits of dates such as {first!r} for the year; say so with "
        remedies = {"time_format": chosen}, ", or pass ", {"time_format": other}
        return Dates(dates, (guess("short years", taken, *remedies),))
    return Dates(dates)


def _misfit(time_format: str, place: int, cell: Callable[[int], str]) -> InputError:
    if place == 0:
        return InputError(
            f"{cell(0)} is neither a number nor a date in a known format. If it is a date, give "
            f"its format in the codes of strftime, as in {spelled(time_format='%d/%m/%Y %H:%M')}."
        )
    kind = "an ISO date" if time_format == ISO else f"a date in the format {time_format!r}"
    return InputError(
        f"{cell(place)} is not {kind}, as the first time is. Write all alike, or remove the row."
    )


def _formats_of(text: str) -> Iterator[str]:
    """All that could have written it: day first, month first, and then year first.

    pandas' own guess gives only one, and none for a time after noon or a year of two digits.
    """
    text = text.replace("%", "%%")
    clock = _CLOCK.search(text)
    before, after = (text[: clock.start()], text[clock.end() :]) if clock else (text, "")
    clock_format = _clock_format(clock) if clock else ""
    if week := _WEEK_DATE.match(before):
        yield f"%G{week[1]}W%V{week[1]}%u{before[week.end() :]}{clock_format}"
        return
    templates = map("".join, product(*_pieces(before), [clock_format], *_pieces(after)))
    for template in filter(_TEMPLATE.fullmatch, templates):
        widths = list(map(len, re.findall(r"\d+", template)))
        for order in _orders(widths, has_month="%b" in template.lower()):
            between = re.split(r"\d+", template)
            yield "".join(map(add, between, [*order, ""]))


def _pieces(text: str) -> list[list[str]]:
    """For each word or other run of characters, what it may stand for: May is long and short."""
    return [
        [code for code, words in _WORDS.items() if piece.capitalize() in list(words)] or [piece]
        for piece in re.split(r"([^\W\d_]{3,})", text)
        if piece
    ]


def _orders(widths: list[int], has_month: bool) -> list[list[str]]:
    """What the numbers of a date may be, given how many digits each has."""
    orders = ["dy", "yd", "y"] if has_month else ["dmy", "mdy", "ymd", "my", "ym"]
    if has_month and widths[:1] != [4]:
        orders.remove("yd")  # nobody means 2013 by 13-Jun-19
    if len(widths) + has_month < 3 and 4 not in widths:
        return []  # 06/12 and Jun 13 may well have no year
    return [
        ["%Y" if part == "y" and width == 4 else f"%{part}" for part, width in pairs]
        for order in orders
        if len(order) == len(widths)
        for pairs in [list(zip(order, widths, strict=True))]
        if all(width in ((2, 4) if part == "y" else (1, 2)) for part, width in pairs)
    ]


def _clock_format(clock: re.Match[Any]) -> str:
    seconds, fraction, half = clock[1], clock[2], clock[3] or clock[4]
    minutes = (
        f"{':%M' if ':' in clock[0] else ''}{':%S' if seconds else ''}{'.%f' if fraction else ''}"
    )
    return f"%I{minutes}{half[:-2]}%p" if half else f"%H{minutes}"
