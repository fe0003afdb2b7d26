"""Delimited text, in which a label stays text even when a spreadsheet opens it."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from fastbta.io.writers.lines import Field, Style, cells_of, lines

_FORMULA = re.compile(r"(?![+-][0-9]+(\.[0-9]+)?\Z)(\s*[=+@-]|[\t\r])")
# The first bytes of the signs, and of all that counts as white space.
_FORMULA_STARTS = b"=+@-" + bytes([*range(33), 0xC2, 0xE1, 0xE2, 0xE3])


def delimited_style(separator: str, *, quotes_all: bool = False) -> Style:
    """Formulas are defused unless spaces separate the cells, as they do for other programs."""
    is_for_spreadsheets = separator != " "
    special = f'{separator}"\r\n'
    is_special = re.compile(f"[{special}]").search

    def spell(value: Any) -> str:
        text = str(value)
        if is_for_spreadsheets and isinstance(value, str) and _FORMULA.match(text):
            text = f"'{text}"
        return '"' + text.replace('"', '""') + '"' if quotes_all or is_special(text) else text

    starts = _FORMULA_STARTS if is_for_spreadsheets else b""
    return Style(spell, special.encode(), starts, '"' * quotes_all)


def spreadsheet_lines(frame: pd.DataFrame) -> Iterator[bytes | memoryview]:
    """A table as CSV, in blocks. A missing value is an empty cell."""
    style = delimited_style(",")
    style = style._replace(spell=partial(_empty_if_missing, style))
    fields = [Field(cells_of(_with_dates_as_text(column), style)) for _, column in frame.items()]
    header = ",".join(map(style.spell, frame.columns))
    # Excel takes a file without a byte-order mark for its local code page.
    if not (header.isascii() and all(_is_ascii(field.cells) for field in fields)):
        yield codecs.BOM_UTF8
    yield f"{header}\r\n".encode(errors="backslashreplace")
    yield from lines(fields, style, separator=",", end="\r\n")


def _empty_if_missing(style: Style, value: Any) -> str:
    return "" if pd.api.types.is_scalar(value) and pd.isna(value) else style.spell(value)


def _with_dates_as_text(column: pd.Series) -> pd.Series:
    """All as precise as the finest of them needs, so that they are read back with one format."""
    if column.dtype.kind != "M":
        return column
    codes, distinct = column.factorize()
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(distinct).astype(str)))


def _is_ascii(cells: pa.Array) -> bool:
    texts = cells.dictionary if pa.types.is_dictionary(cells.type) else cells
    is_text = pa.types.is_large_string(texts.type)
    return not is_text or pc.all(pc.string_is_ascii(texts), min_count=0).as_py()
