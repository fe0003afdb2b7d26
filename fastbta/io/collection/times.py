"""A table's column of times as numbers that compare exactly, and the unit that they are in."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from fastbta.errors import InputError
from fastbta.io.collection.dates import compacted, parsed_dates
from fastbta.io.collection.units import SECONDS, unit_named_by, unix_unit
from fastbta.io.messages import guess
from fastbta.io.tables.cells import is_number, to_number
from fastbta.notices import Notice

LONGEST_FLOAT = 18  # characters: 17 digits and a point
_DATE_AS_NUMBER = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")

RowName = Callable[[int], str]


class Times(NamedTuple):
    """`ticks` are int64, float64 or datetime64 in UTC, and `scale` of them make one `unit`.

    The unit is the table's own, or a second for dates. It is None while it is unknown.
    """

    ticks: NDArray[Any]
    scale: int = 1
    unit: str | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def are_dates(self) -> bool:
        return self.ticks.dtype.kind == "M"

    def as_written(self, ticks: NDArray[Any]) -> NDArray[Any]:
        """Some ticks in the table's own terms."""
        return ticks if self.are_dates or self.scale == 1 else ticks / self.scale


def times_of(
    column: pa.Array, row_name: RowName, time_format: str | None = None, decimal_comma: bool = False
) -> Times:
    """Read text, numbers, dates or durations. With a `time_format`, numbers are dates too."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if column.null_count:
        raise _no_time(row_name(column.is_null().index(True).as_py()), "is missing")
    if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
        return _of_dates(compacted(column.to_numpy(zero_copy_only=False)))
    if pa.types.is_duration(column.type):
        return _of_ticks(
            column.cast(pa.int64()).to_numpy(), int(1 / SECONDS[column.type.unit]), "s"
        )
    is_numeric = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    if is_numeric and time_format is None:
        return _of_numbers(column.to_numpy(), row_name)
    try:
        texts = column if pa.types.is_string(column.type) else column.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(f"the times are neither numbers nor dates, but {column.type}") from None
    if (row := pc.index(pc.binary_length(texts), 0).as_py()) >= 0:
        raise _no_time(row_name(row), "is missing")
    if time_format is None and is_number(texts[0].as_py().strip()):
        return _of_numerals(texts, row_name, decimal_comma)
    return _of_dates(*parsed_dates(texts, time_format, row_name))


def with_unit(times: Times, given: str | None, heading: object, is_needed: bool) -> Times:
    """Settle the unit of numbers: as `given`, or by the column's `heading`, or by their size.

    It `is_needed` if a length has a unit. Otherwise numbers are cut as they are.
    """
    if times.unit and given:
        raise InputError(
            "the times are dates or durations, which have their own unit; "
            "drop time_unit (--time-unit)"
        )
    if times.unit or given:
        return times._replace(unit=times.unit or given)
    earliest, latest = span = times.as_written(np.array([times.ticks.min(), times.ticks.max()]))
    if dated := _as_dates(times, is_needed):
        return dated
    unit, named = unix_unit(span), unit_named_by(str(heading))
    if unit == "s" or (named and unit in (None, named)):  # a column `day` may hold Unix times
        return times._replace(unit=unit or named)
    if not is_needed:
        return times
    taken = f"took the times, which run from {earliest} to {latest}, for "
    if unit:
        remedy = f"Unix times in {unit}; say so with ", {"time_unit": unit}
        return times._replace(unit=unit, notices=(guess("time unit", taken, *remedy),))
    remedies = (
        *("seconds; say so with ", {"time_unit": "s"}, ", or pass another unit, such as "),
        *({"time_unit": "d"}, " for day numbers and a spreadsheet's serial dates"),
    )
    return times._replace(unit="s", notices=(guess("time unit", taken, *remedies),))


def _as_dates(times: Times, has_unit: bool) -> Times | None:
    """Numbers such as 20240131 are taken for dates if they are to be cut into days or hours."""
    ticks = times.ticks
    sample = list(map(str, ticks[:: len(ticks) // 100 + 1]))
    if times.scale > 1 or not all(map(_DATE_AS_NUMBER.fullmatch, sample)):
        return None
    remedy = {"time_format": "%Y%m%d%H%M%S"[: len(sample[0]) - 2]}
    try:
        dates = times_of(pa.array(ticks), str, remedy["time_format"])
    except InputError:
        return None
    if has_unit:
        text = f"took numbers such as {sample[0]} for dates; say so with "
        return dates._replace(notices=(guess("dates as numbers", text, remedy),))
    text = f"times such as {sample[0]} look like dates, but were cut as plain numbers; for dates, "
    advice = "give the window a unit, as in 7d, and pass "
    return times._replace(notices=(guess("dates as numbers", text, advice, remedy),))


def _of_dates(dates: NDArray[np.datetime64], notices: tuple[Notice, ...] = ()) -> Times:
    return Times(dates, int(1 / SECONDS[np.datetime_data(dates.dtype)[0]]), "s", notices)


def _of_ticks(ticks: NDArray[np.int64], scale: int, unit: str | None = None) -> Times:
    return Times(ticks, scale, unit) if (ticks % scale).any() else Times(ticks // scale, 1, unit)


def _of_numbers(numbers: NDArray[Any], row_name: RowName) -> Times:
    if not (is_finite := np.isfinite(numbers)).all():
        row = int(is_finite.argmin())
        raise _no_time(row_name(row), f"is {numbers[row]}")
    are_whole = numbers.dtype.kind != "f" or not (numbers % 1).any()
    can_be_whole = are_whole and max(-int(numbers.min()), int(numbers.max())) < 2**63
    return Times(numbers.astype(np.int64 if can_be_whole else np.float64, copy=False))


def _of_numerals(texts: pa.Array, row_name: RowName, decimal_comma: bool) -> Times:
    """Whole numbers and nanoseconds after a point have more digits than a float holds."""
    if not decimal_comma:  # with which 1.234 is a whole number
        with suppress(pa.ArrowInvalid):
            texts[:1].cast(pa.int64())  # failing in every row is slow
            return Times(texts.cast(pa.int64()).to_numpy())
        if pc.max(pc.binary_length(texts)).as_py() > LONGEST_FLOAT and (exact := _decimals(texts)):
            return exact
        with suppress(pa.ArrowInvalid):
            return _of_numbers(texts.cast(pa.float64()).to_numpy(), row_name)
    coded = texts.dictionary_encode()
    cells, codes = [it.strip() for it in coded.dictionary.to_pylist()], coded.indices.to_numpy()
    if all(re.fullmatch(r"[-+]?[0-9]{1,19}", cell) for cell in cells):
        return _of_numbers(np.array(list(map(int, cells)))[codes], row_name)
    numbers = [to_number(cell, decimal_comma) for cell in cells]
    if None in numbers:
        place = numbers.index(None)
        fault = f"{cells[place]!r} is not a number, as the first time is"
        raise _no_time(row_name(int(np.argmax(codes == place))), fault)
    return _of_numbers(np.array(numbers)[codes], row_name)


def _decimals(texts: pa.Array) -> Times | None:
    """None unless all fit into 64 bits, as whole numbers or with nine decimals."""
    for places in (0, 9):
        with suppress(pa.ArrowInvalid):
            decimals = texts.cast(pa.decimal128(28, places))
            ticks = decimals.view(pa.decimal128(28, 0)).cast(pa.int64())
            return _of_ticks(ticks.to_numpy(), 10**places)
    return None


def _no_time(row: str, fault: str) -> InputError:
    return InputError(f"{row}: the time {fault}. Correct it, or remove the row.")
