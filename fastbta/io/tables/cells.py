"""What a table's cell holds, in the ways that people and spreadsheets write it."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import filterfalse

from fastbta.io.parsing.blocks import NUMBER

MISSING = {"", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"}
TRUTHS = {"true": 1.0, "false": 0.0}

_PLAIN = re.compile(NUMBER)
_DECIMAL_POINT = re.compile(r"[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?([1-9]\d{0,2}([. ']\d{3})+|\d+),\d+([eE][-+]?\d+)?")
_GROUPED_BY_POINTS = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+")
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])(\d\d?|[a-z]{3})\3\d{4}|\d\d?/\d\d?/\d\d"
    r"|[0-3]\d(\.(0[1-9]|1[0-2])\.|-(0[1-9]|1[0-2]|[a-z]{3})-)\d\d"
    r"|([a-z]{3,9},? )?(\d\d? [a-z]{3,9}|[a-z]{3,9}\.? \d\d?,?) \d{4})([T ,].*|Z|[-+].*)?",
    re.IGNORECASE,
)
_UNIX_TIME = re.compile(r"([3-9]\d{8}|[1-3]\d{9}|1\d{12})(\.\d+)?")


def to_number(cell: str, decimal_comma: bool = False) -> float | None:
    """`decimal_comma` settles only what could be read both ways: "1,234" and "1.234"."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\N{MINUS SIGN}", "-")
    elif not decimal_comma and cell.replace(".", "", 1).isdigit():  # the usual, without a pattern
        return float(cell)
    if decimal_comma and _GROUPED_BY_POINTS.fullmatch(cell):
        return float(cell.replace(".", ""))
    if _PLAIN.fullmatch(cell):
        return float(cell)
    if _DECIMAL_COMMA.fullmatch(cell) and (decimal_comma or not _DECIMAL_POINT.fullmatch(cell)):
        return float(re.sub(r"[. ']", "", cell).replace(",", "."))
    if _DECIMAL_POINT.fullmatch(cell):
        return float(re.sub(r"[, ']", "", cell))
    return TRUTHS.get(cell.lower())


def uses_decimal_comma(cells: Iterable[str], separator: str | None) -> bool:
    """Yes if a cell like "1,5" says so, or if all are like "1,234" between semicolons."""
    with_comma = [cell for cell in cells if "," in cell and _DECIMAL_COMMA.fullmatch(cell)]
    is_certain = not all(map(_DECIMAL_POINT.fullmatch, with_comma))
    return is_certain or (bool(with_comma) and separator == ";")


def is_number(cell: str) -> bool:
    return to_number(cell) is not None


def is_word(cell: str) -> bool:
    """Neither a number nor a mark for a missing one."""
    return cell.lower() not in MISSING and not is_number(cell)


def words_among(cells: Iterable[str]) -> set[str]:
    return set(filter(is_word, filterfalse(_PLAIN.fullmatch, set(cells))))


def is_whole(cell: str) -> bool:
    return _WHOLE.fullmatch(cell) is not None


def without_zero_decimals(cell: str) -> str:
    """One missing value makes a column floats, so that 7 is saved as 7.0."""
    return re.sub(r"\A(-?[0-9]+)\.0\Z", r"\1", cell)


def is_fraction(cell: str) -> bool:
    return (to_number(cell) or 0) % 1 > 0


def is_date(cell: str) -> bool:
    """As people write one, with or without a time of day."""
    return _DATE.fullmatch(cell) is not None


def is_time(cell: str) -> bool:
    """A date, or the seconds or milliseconds since 1970 of a date in our era."""
    return bool(_UNIX_TIME.fullmatch(cell)) or is_date(cell)


def is_running(cells: list[str]) -> bool:
    """Whether they count 0, 1, 2, ... or 1, 2, 3, ..., as a saved index does."""
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))
