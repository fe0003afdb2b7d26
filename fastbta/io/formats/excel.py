"""Excel workbooks (.xlsx, .xls). A sheet is read like the CSV file that it would be saved as."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, count
from typing import Any

from fastbta.display import counted
from fastbta.errors import import_extra
from fastbta.graph import Graph, annotated
from fastbta.io import limits
from fastbta.io.building.links import Links, graph_of
from fastbta.io.files.archives import zip_members
from fastbta.io.files.source import Source, source_of
from fastbta.io.formats import Parts, table
from fastbta.io.messages import note, parsed_by_library, within
from fastbta.io.options import ReadOptions, choose, listed
from fastbta.io.parsing.xlsx_sheets import WORKBOOK, xlsx_sheets
from fastbta.io.tables import headings

SUFFIXES = (".xlsx", ".xlsm", ".xls")
READS_BINARY = True
Sheet = list[list[str]]  # of one length, and at least one of them filled

_NOTES_TITLE = re.compile(
    r"readme|notes?|about|info(rmation)?|legend|meta(data)?|description|contents|codebook"
    r"|(data)?dictionary|instructions|licen[cs]e|citation|references"
)
_NODES_TITLE = re.compile(r"(nodes?|vertex|vertices)(list|table|data|info|attributes)?|attributes")
_NODE_HEADER = re.compile(r"(node|vertex)?(id|name|label)|node|vertex")
_N_TOP_ROWS = 10

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # the container of .xls, and of .doc too
_XLS_STREAMS = ("Workbook", "Book")

Sheets = dict[str, Sheet]


def recognises(source: Source) -> bool:
    if source.data.startswith(_COMPOUND_FILE):
        return any(f"{name}\0".encode("utf-16-le") in source.data for name in _XLS_STREAMS)
    return WORKBOOK in zip_members(source)


def read(source: Source, options: ReadOptions) -> Graph | Links:
    if source.is_text:  # many programs give tab-separated text the suffix .xls
        return table.read(source, options)
    sheets = _sheets(source)
    title = _chosen(sheets, options)
    others = {} if options.variable else {name: sheets[name] for name in sheets if name != title}
    return _graph(_as_csv(title, sheets[title]), others, options)


def parts(source: Source, options: ReadOptions) -> Parts:
    if source.is_text or options.variable is not None:
        return {}
    sheets = _sheets(source)
    titles = _network_titles(sheets)
    others = {title: rows for title, rows in sheets.items() if title not in titles}
    return {name: partial(_graph, _as_csv(name, sheets[name]), others, options) for name in titles}


def as_table(source: Source, options: ReadOptions) -> Source:
    if source.is_text:
        return source
    sheets = _sheets(source)
    title = _chosen(sheets, options)
    return _as_csv(title, sheets[title])


def tables(source: Source) -> dict[str, Source]:
    """Every sheet as CSV, whatever it holds."""
    return {title: _as_csv(title, rows) for title, rows in _sheets(source).items()}


def _chosen(sheets: Sheets, options: ReadOptions) -> str:
    titles = _network_titles(sheets) if options.variable is None else list(sheets)
    return choose(titles, options.variable, "sheet with data")


def _network_titles(sheets: Sheets) -> list[str]:
    networks = (
        title
        for title, rows in sheets.items()
        if len(sheets) == 1 or not (holds_notes(title, rows) or listed_nodes(title, rows))
    )
    return list(networks) or list(sheets)


def _graph(sheet: Source, others: Sheets, options: ReadOptions) -> Graph:
    """`others` are the sheets of notes and of nodes; the latter may list isolated nodes."""
    with within(f"sheet {sheet.name!r}"):
        content = table.read(sheet, options)
        if isinstance(content, Links):
            for title, rows in others.items():
                if n_added := content.add_isolated(listed_nodes(title, rows)):
                    said = f"added {counted(n_added, 'isolated node')} from {title!r}"
                    content.notices.append(note("isolated nodes", said))
        notice = note(
            "sheet",
            f"read sheet {sheet.name!r}, and took {listed(others)} for notes or nodes; "
            "name another sheet with ",
            {"variable": ...},
        )
        return annotated(graph_of(content, options), notices=[notice] if others else [])


def _sheets(source: Source) -> Sheets:
    """Those that are not empty."""
    sheets, size = {}, 0
    read_sheets = xlsx_sheets if source.data.startswith(b"PK") else _xls_sheets
    with parsed_by_library("an Excel workbook"):
        for title, rows in read_sheets(source):
            n_characters = sum(map(len, chain.from_iterable(rows)))  # cells may share one text
            size += max(8 * len(rows) * max([8, *map(len, rows[:1])]), n_characters)
            limits.check_expansion(size, source.size)
            if n_characters:
                sheets[title] = _without_margin(rows)
    return sheets


def _without_margin(rows: Sheet) -> Sheet:
    """Without empty columns on the left. Empty rows stay, so that a line is a row's number."""
    margin = next(place for place in count() if any(row[place] for row in rows))
    return [row[margin:] for row in rows] if margin else rows


def _as_csv(title: str, rows: Sheet) -> Source:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return source_of(title, text.getvalue().encode(errors="replace"), "utf-8")


class _VisitedOnce(dict[int, int]):
    """A table of each sector's successor. xlrd would follow a damaged, circular one for ever."""

    def __getitem__(self, sector: int) -> int:
        if sector not in self:
            raise ValueError("its sectors run in a circle, or off the end")
        return self.pop(sector)


def _xls_sheets(source: Source) -> Iterator[tuple[str, Sheet]]:
    xlrd = import_extra("xlrd", "formats", "Reading an Excel 97 workbook")
    stream, log = source.data, io.StringIO()  # xlrd's own log is standard output
    if stream.startswith(_COMPOUND_FILE):
        container = xlrd.compdoc.CompDoc(stream, logfile=log)
        container.SSAT = _VisitedOnce(enumerate(container.SSAT))
        stream = next(filter(None, map(container.get_named_stream, _XLS_STREAMS)), stream)
    book = xlrd.open_workbook(file_contents=stream, logfile=log, ragged_rows=True, on_demand=True)
    for sheet in book:
        limits.check_expansion(8 * sheet.nrows * sheet.ncols, source.size)
        values = ([_xls_value(it, book.datemode, xlrd) for it in row] for row in sheet.get_rows())
        yield sheet.name, [[*map(str, row), *[""] * (sheet.ncols - len(row))] for row in values]
        book.unload_sheet(sheet.number)


def _xls_value(cell: Any, datemode: int, xlrd: Any) -> Any:
    """As .xlsx has it. In .xls, whole numbers, dates, truths and errors are all numbers."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = xlrd.xldate_as_datetime(cell.value, datemode)
            return moment.time() if 0 <= cell.value < 1 else moment
    return str(cell.value).removesuffix(".0") if isinstance(cell.value, float) else cell.value


def holds_notes(title: str, rows: Sheet) -> bool:
    filled = [cells for row in rows if (cells := list(filter(None, row)))]
    n_prose = sum(len(cells) == 1 or any(map(_is_sentence, cells)) for cells in filled)
    seems_so = bool(_NOTES_TITLE.fullmatch(headings.key(title))) or 2 * n_prose > len(filled)
    return seems_so and not _shows_links(rows)


def listed_nodes(title: str, rows: Sheet) -> list[str]:
    """The first column of a table with a row for each node; empty for any other sheet."""
    header, *body = [row for row in rows if any(row)]
    ids = [row[0] for row in body if row[0]]
    distinct = set(ids)
    if len(distinct) < len(ids) or _shows_links(rows):
        return []
    has_header = bool(_NODE_HEADER.fullmatch(headings.key(header[0])))
    if _NODES_TITLE.fullmatch(headings.key(title)):
        return ids
    # `name, boss` has a row for each node too, but its second column names nodes.
    names_nodes = any(
        2 * sum(cell in distinct and cell != row[0] for row in body if (cell := row[at])) > len(ids)
        for at in range(1, len(header))
    )
    return ids if has_header and not names_nodes else []


def _is_sentence(cell: str) -> bool:
    return cell.endswith((".", ":", "!", "?")) and len(cell.split()) > 4


def _shows_links(rows: Sheet) -> bool:
    """Whether a row near the top names the two ends of a link, or the columns of a matrix."""
    first_column = {row[0] for row in rows} - {""}
    top = [row for row in rows if any(row)][:_N_TOP_ROWS]
    return any(
        headings.named_ends(row[:3])
        or headings.plain_ends(row)
        or (len(row) > 2 and set(row[1:]) == first_column - {row[0]})
        for row in top
    )
