"""Times that a table holds in two columns: a date, and a time of day."""

import re
from typing import TYPE_CHECKING

from fastbta.io.messages import guess
from fastbta.io.tables.cells import is_date
from fastbta.io.tables.columns import Columns, Roles
from fastbta.notices import Notice

if TYPE_CHECKING:
    import pyarrow as pa

_CLOCK = re.compile(r"\d\d?:\d\d(:[\d.]+)?( ?[AP]M)?", re.IGNORECASE)
_HALF_OR_ZONE = re.compile(  # but not UTC
    r"[AP]M|[+-](?!00:?00)[01]\d:?[034][05]|[ECMP][SD]T|[CEW]ES?T|[BIJ]ST", re.IGNORECASE
)
_MIDNIGHT = r"[ T]00:00:00(\.0+)?$"  # as spreadsheets and frames hold a day


def day_column(columns: Columns, roles: Roles) -> int | None:
    """The one column of days, if the times are only times of day."""
    assert roles.time is not None
    if not _holds_clocks(columns, roles.time):
        return None
    days = [it for it in range(columns.width) if it not in roles and _holds_days(columns, it)]
    return days[0] if len(days) == 1 else None


def on_days(clocks: "pa.Array", days: "pa.Array") -> "pa.Array":
    """Join the two columns into text such as "2024-01-31 09:30"."""
    import pyarrow as pa
    from pyarrow import compute as pc

    text = pa.large_string()
    dates = pc.replace_substring_regex(days.cast(text), _MIDNIGHT, "")
    return pc.binary_join_element_wise(dates, clocks.cast(text), pa.scalar(" ", text))


def unread_parts(columns: Columns, roles: Roles) -> list[Notice]:
    """A warning, if another column seems to hold the rest of each time."""
    place = roles.time
    assert place is not None
    others = [it for it in range(columns.width) if it not in roles]
    clocks = [it for it in others if _holds_clocks(columns, it)]
    if clocks and _holds_days(columns, place):
        other, example = columns.option_for(clocks[0]), columns.sampled(clocks[0])[0]
        said = f"column {other!r} holds {example!r}, and was not read; if that is the hour, "
        return [guess("split times", said, {"time": other}, " reads it with the dates")]
    first = columns.sampled(place)[0]
    if place + 1 not in others or not (is_date(first) or _CLOCK.fullmatch(first)):
        return []
    rest = next(filter(_HALF_OR_ZONE.fullmatch, columns.sampled(place + 1)), None)
    said = (
        f"the column after the times holds {rest!r}, which was not read as part of them; "
        "if it is, write each time in one piece, as in 2024-01-31T21:30-05:00"
    )
    return [guess("split times", said)] if rest else []


def _holds_clocks(columns: Columns, place: int) -> bool:
    cells = list(filter(None, columns.sampled(place)))
    return bool(cells) and all(map(_CLOCK.fullmatch, cells))


def _holds_days(columns: Columns, place: int) -> bool:
    cells = [re.sub(_MIDNIGHT, "", cell) for cell in columns.sampled(place) if cell]
    return bool(cells) and all(is_date(cell) and ":" not in cell for cell in cells)
