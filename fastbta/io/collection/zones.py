"""The time zones at the end of dates: offsets, abbreviations and the names of places."""

import re
from collections.abc import Callable
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from fastbta.errors import InputError
from fastbta.io.messages import guess
from fastbta.notices import Notice

_ABBREVIATIONS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT",
    -4: "EDT AST",
    -3: "ADT BRT",
    0: "Z UT UTC GMT WET",
    1: "CET BST WEST WAT",
    2: "CEST EET SAST CAT",
    3: "EEST MSK EAT",
    5.5: "IST",
    8: "AWST HKT SGT",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
HOURS_AHEAD = {name: hours for hours, names in _ABBREVIATIONS.items() for name in names.split()}
# Each has other meanings too, unless its partner for the other half of the year is there.
_AMBIGUOUS = {"CST": "CDT", "AST": "ADT", "IST": None}

_OFFSET = r"[+-][01]?\d(?::?[0-5]\d)?"
_CLOCK = r"(?:\d:\d\d|\dT\d+)(?:\.\d+)?(?: ?[AaPp][Mm])?"
_NAME = r"Z|UT|[A-Z]{3,5}|[A-Z][a-z]+/[\w/+-]+"
_ZONE = (
    rf"(?: ?(?:GMT|UTC)?(?P<offset>{_OFFSET})(?: ?[(\[][^)\]]*[)\]]| [A-Z]{{3,5}})?"
    rf"| ?[(\[]?(?P<name>{_NAME})[)\]]?|Z\[[^\]]*\])"
)
_YEAR = r"(?P<year> \d{4})?$"  # as `date` prints it, after the zone


def split_off(texts: pa.Array) -> tuple[pa.Array, pa.Array | None]:
    """The dates without their zones, and the zones, which are empty where there is none.

    Where a date has both an offset and a name, the offset counts.
    """
    if not pc.any(pc.match_substring_regex(texts, _CLOCK + _ZONE + _YEAR)).as_py():
        return texts, None
    found = pc.extract_regex(texts, f"^(?P<local>.*?{_CLOCK}){_ZONE}{_YEAR}")
    local, offset, name, year = found.flatten()
    nothing = pa.scalar("", texts.type)
    without = pc.coalesce(pc.binary_join_element_wise(local, year, nothing), texts)
    return without, pc.binary_join_element_wise(offset, name, nothing).fill_null("")


def in_utc(
    local: NDArray[np.datetime64], zones: pa.Array | None, cell: Callable[[int], str]
) -> tuple[NDArray[np.datetime64], list[Notice]]:
    """Move each time out of its zone. `cell` words the start of a message about one of them."""
    if zones is None:
        return local, []
    coded = zones.dictionary_encode()
    names, codes = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    moved, notices = local.copy(), []
    for code, name in enumerate(names):
        places = np.flatnonzero(codes == code)
        if (minutes := _minutes_ahead(name)) is not None:
            moved[places] -= np.timedelta64(minutes, "m")
        else:
            moved[places], is_unclear = _at_place(local[places], name, cell(int(places[0])))
            if is_unclear.any():
                text = "lies in an hour that a clock change repeats or skips; took summer time"
                where = cell(int(places[is_unclear.argmax()]))
                notices.append(guess("clock change", f"{where} {text}. Write offsets to settle it"))
        if name in _AMBIGUOUS and _AMBIGUOUS[name] not in names:
            text = (
                f"took {name} for UTC{HOURS_AHEAD[name]:+}, although several zones have that name"
            )
            notices.append(guess("time zone", f"{text}; write an offset such as +08:00 for it"))
    return moved, notices


def _minutes_ahead(zone: str) -> int | None:
    if offset := re.fullmatch(r"([+-])(\d\d??):?(\d\d)?", zone):
        return int(f"{offset[1]}{int(offset[2]) * 60 + int(offset[3] or 0)}")
    hours = HOURS_AHEAD.get(zone or "UTC")
    return None if hours is None else round(60 * hours)


def _at_place(
    local: NDArray[np.datetime64], name: str, cell: str
) -> tuple[NDArray[np.datetime64], NDArray[np.bool_]]:
    """The times in UTC, and which of them a clock change leaves open."""
    try:
        zone = ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"{cell} has the unknown zone {name!r}. Write an offset such as +08:00 in its place."
        ) from None
    times = pd.DatetimeIndex(local)
    is_unclear = times.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna()
    zoned = times.tz_localize(zone, np.ones(len(times), bool), nonexistent=-pd.Timedelta(hours=1))
    return zoned.tz_convert(None).to_numpy(), np.asarray(is_unclear)
