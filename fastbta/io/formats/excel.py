"""Excel workbooks (.xlsx). A sheet is read like the CSV file that it would be saved as."""

import csv
import io
from functools import partial
from typing import Any

from fastbta.errors import import_extra
from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.archives import zip_members
from fastbta.io.formats import Parts, table
from fastbta.io.links import Links
from fastbta.io.messages import parsed_by_library, within
from fastbta.io.options import ReadOptions, choose
from fastbta.io.source import Source, source_of

SUFFIXES = (".xlsx", ".xlsm")
IS_BINARY = True


def recognises(source: Source) -> bool:
    return "xl/workbook.xml" in zip_members(source)


def read(source: Source, options: ReadOptions) -> Graph | Links:
    return _graph(as_table(source, options), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    if options.variable is not None:
        return {}
    return {name: partial(_graph, sheet, options) for name, sheet in _sheets(source).items()}


def as_table(source: Source, options: ReadOptions) -> Source:
    sheets = _sheets(source)
    return sheets[choose(sheets, options.variable, "sheet with data")]


def _graph(sheet: Source, options: ReadOptions) -> Graph | Links:
    with within(f"sheet {sheet.name!r}"):
        return table.read(sheet, options)


def _sheets(source: Source) -> dict[str, Source]:
    openpyxl = import_extra("openpyxl", "formats", "Reading an Excel workbook")
    zip_members(source)  # refuses a decompression bomb
    with parsed_by_library("an Excel workbook"):
        book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        texts = {sheet.title: _csv(sheet, len(source.data)) for sheet in book.worksheets}
    return {name: source_of(name, text, "utf-8") for name, text in texts.items() if text}


def _csv(sheet: Any, file_size: int) -> bytes:
    """Without empty columns on the left. Empty rows stay, so that a line is a row's number."""
    sheet.reset_dimensions()  # some writers declare them wrongly
    rows, width = [], 0
    for values in sheet.iter_rows(values_only=True):
        rows.append(["" if value is None else str(value) for value in values])
        width = max(width, len(values))
        limits.check_expansion(8 * len(rows) * max(width, 8), file_size)
    margins = [next(at for at, cell in enumerate(row) if cell) for row in rows if any(row)]
    if not margins:
        return b""
    margin, text = min(margins), io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows((row + [""] * (width - len(row)))[margin:] for row in rows)
    return text.getvalue().encode(errors="replace")
