"""Units of time, and lengths of time with or without one."""

import re
from datetime import timedelta
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.errors import InputError

SECONDS = {
    **{"s": Fraction(1), "min": Fraction(60), "h": Fraction(3600)},
    **{"d": Fraction(86_400), "w": Fraction(604_800)},
    **{"ms": Fraction(1, 10**3), "us": Fraction(1, 10**6), "ns": Fraction(1, 10**9)},
}
UNIX_UNITS = ("s", "ms", "us", "ns")
# Unix times from 1989 to 2096. Step numbers, years and dates such as 20240131 lie outside.
UNIX_SECONDS = (6e8, 4e9)
_HEADINGS = {
    "s": "s|secs?|seconds?",
    "min": "mins|minutes?",
    "h": "hours?",
    "d": "days?",
    "w": "weeks?",
    "ms": "ms|millis|milliseconds?",
    "us": "micros|microseconds?",
    "ns": "ns|nanos|nanoseconds?",
}
_LENGTH = re.compile(r"([0-9]*\.?[0-9]+(?:e[+-]?[0-9]{1,3})?) ?([mun]?s|min|[hHdDwW])?")

Duration = float | str | timedelta | np.timedelta64


class Length(NamedTuple):
    """Exact, so that three steps of 0.1 end at 0.3. Without a `unit`, it has that of the times."""

    amount: Fraction
    unit: str | None

    def measured_in(self, unit: str | None) -> Fraction:
        if self.unit is None or unit is None:
            return self.amount
        return self.amount * SECONDS[self.unit] / SECONDS[unit]


def length_of(name: str, value: Any) -> Length:
    """Check the option `name`, which is a `Duration`."""
    if isinstance(value, timedelta):
        value = np.timedelta64(getattr(value, "asm8", value))  # pandas' has nanoseconds
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] not in ("Y", "M"):
        checks.positive_number(name, value / np.timedelta64(1, "s"))
        seconds, rest = divmod(value, np.timedelta64(1, "s"))
        return Length(int(seconds) + Fraction(str(rest / np.timedelta64(1, "s"))), "s")
    if not isinstance(value, str | np.timedelta64):
        number = checks.positive_number(name, value)
        return Length(Fraction(str(value if isinstance(value, Integral) else number)), None)
    if not (match := _LENGTH.fullmatch(str(value))):
        raise InputError(
            f"{name} must be a number, alone or with one of the units "
            f"{', '.join(SECONDS)} (such as 7d), not {value!r}"
        )
    checks.positive_number(name, float(match[1]))
    return Length(Fraction(match[1]), match[2] and match[2].lower())


def unix_unit(times: NDArray[Any]) -> str | None:
    """The unit in which all these are numbers that give a date in our era, if there is one."""
    if times.dtype.kind != "M":
        for unit in UNIX_UNITS:
            earliest, latest = (float(it) * SECONDS[unit] for it in (times.min(), times.max()))
            if UNIX_SECONDS[0] <= earliest and latest <= UNIX_SECONDS[1]:
                return unit
    return None


def unit_named_by(heading: str) -> str | None:
    """The unit with which a column's name ends.

    >>> list(map(unit_named_by, ["Day", "time (s)", "timestampMs", "times", "second_of_day"]))
    ['d', 's', 'ms', None, None]
    """
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", heading)]
    named = (unit for unit, names in _HEADINGS.items() if words and re.fullmatch(names, words[-1]))
    return None if "of" in words else next(named, None)
