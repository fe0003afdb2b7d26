"""The sheets of an .xlsx workbook as text, with each distinct value converted once.

openpyxl makes several objects for every cell. It is asked only what a number format means.
"""

import posixpath
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import import_extra
from fastbta.io import limits
from fastbta.io.files.archives import zip_members
from fastbta.io.files.encoding import plain_text
from fastbta.io.files.source import Source
from fastbta.io.parsing.xml_elements import Document, Elements

WORKBOOK = "xl/workbook.xml"
_DIGITS = "0123456789"


def xlsx_sheets(source: Source) -> Iterator[tuple[str, list[list[str]]]]:
    """Each sheet's title and rows. A cell is spelt as Python would print its value."""
    members = zip_members(source)
    book = ElementTree.fromstring(members[WORKBOOK]())
    parts = {
        part.get("Id"): (part.get("Type", "").rpartition("/")[2], _member(part.get("Target", "")))
        for part in ElementTree.fromstring(members["xl/_rels/workbook.xml.rels"]())
    }
    by_kind = {kind: members[name] for kind, name in parts.values() if name in members}
    shared = _shared_texts(by_kind["sharedStrings"]()) if "sharedStrings" in by_kind else []
    is_1904 = any(it.get("date1904") in ("1", "true") for it in book.iterfind("{*}workbookPr"))
    spelled = _speller(by_kind["styles"]() if "styles" in by_kind else b"<none/>", shared, is_1904)
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        kind, name = parts[next(id for key, id in sheet.items() if key.endswith("}id"))]
        if kind == "worksheet":
            yield sheet.get("name", ""), _rows(members[name](), spelled, source.size)


def _member(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _shared_texts(data: bytes) -> list[str]:
    document = Document(plain_text(data, None)[0], ("si", "t", "rPh"))
    return _joined_runs(document, document.named("si")).tolist()


def _joined_runs(document: Document, owners: Elements) -> NDArray[Any]:
    """A text whose font changes is in several runs. Its phonetic reading is left out."""
    texts = np.full(len(owners), "", dtype=object)
    places, runs = document.inside(owners, "t", "rPh")
    np.add.at(texts, places, document.text(runs, is_padded=True))
    return texts


def _speller(styles: bytes, shared: list[str], is_1904: bool) -> Callable[[Any, Any, str], str]:
    """A function from a cell's type, style and stored value to its text."""
    numbers = import_extra("openpyxl.styles.numbers", "formats", "Reading an Excel workbook")
    from openpyxl.utils import datetime as dates

    root = ElementTree.fromstring(styles)
    own = {it.get("numFmtId"): it.get("formatCode") for it in root.iterfind("{*}numFmts/{*}numFmt")}
    ids = (it.get("numFmtId", "0") for it in root.iterfind("{*}cellXfs/{*}xf"))
    codes = enumerate(own.get(id) or numbers.builtin_format_code(int(id)) for id in ids)
    is_duration = {
        str(style): numbers.is_timedelta_format(code)
        for style, code in codes
        if numbers.is_date_format(code)
    }
    epoch = dates.MAC_EPOCH if is_1904 else dates.WINDOWS_EPOCH

    def spelled(kind: str | None, style: str | None, value: str) -> str:
        if not value or kind not in ("s", "b", "n", None):
            return value
        if kind == "s":
            return shared[int(value)]
        if kind == "b":
            return str(value != "0")
        number = int(value) if value.lstrip("-").isdigit() else float(value)
        if (style or "0") not in is_duration:
            return str(number)
        try:
            return str(dates.from_excel(number, epoch, timedelta=is_duration[style or "0"]))
        except (OverflowError, ValueError):
            return "#VALUE!"

    return cache(spelled)


def _rows(data: bytes, spelled: Callable[[Any, Any, str], str], file_size: int) -> list[list[str]]:
    document = Document(plain_text(data, None)[0], ("row", "c", "v", "t", "rPh"))
    rows = document.named("row")
    owners, cells = document.inside(rows, "c")
    values = _joined_runs(document, cells)
    places, stored = document.inside(cells, "v")
    values[places] = document.text(stored)
    kinds, styles = document.attribute(cells, "t"), document.attribute(cells, "s")
    texts = np.fromiter(map(spelled, kinds, styles, values), object, len(cells))

    numbers = [int(float(it or 0)) for it in document.attribute(rows, "r")]
    lines = _counted_on(numbers, np.zeros(len(rows)))[owners]
    letters = ((it or "").rstrip(_DIGITS) for it in document.attribute(cells, "r"))
    columns = _counted_on(list(map(_column_number, letters)), owners)
    is_filled = texts != ""
    shape = int(lines[is_filled].max(initial=0)), int(columns[is_filled].max(initial=0))
    limits.check_expansion(8 * shape[0] * max(shape[1], 8), file_size)
    grid = np.full(shape, "", dtype=object)
    grid[lines[is_filled] - 1, columns[is_filled] - 1] = texts[is_filled]
    return grid.tolist()


def _counted_on(numbers: list[int], groups: NDArray[Any]) -> NDArray[np.int64]:
    """A row or a cell without a number, here 0, follows the one before it in its group."""
    if 0 in numbers:
        for place in (place for place, number in enumerate(numbers) if not number):
            is_first = place == 0 or groups[place] != groups[place - 1]
            numbers[place] = 1 if is_first else numbers[place - 1] + 1
    return np.array(numbers, dtype=np.int64)


@cache
def _column_number(letters: str) -> int:
    """From 1 for A; or 0 for no letters."""
    return 26 * _column_number(letters[:-1]) + int(letters[-1], 36) - 9 if letters else 0
