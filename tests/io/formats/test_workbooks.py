import csv
import datetime
import io
import re
import struct
from contextlib import suppress
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from fastbta import InputError, read_graph, read_graphs
from fastbta.io.files.source import open_source, source_of
from fastbta.io.formats import excel
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.xlsx_sheets import xlsx_sheets
from tests.io.views import links, says

CELLS = [
    ["from", "to", "weight", "date"],
    [1, "007", 2, datetime.datetime(2021, 3, 1, 12)],
    [1, 2.5, 1.5, datetime.datetime(2021, 3, 2, 12)],
    [True, 10**15, 1, datetime.datetime(2021, 3, 3, 12)],
    [datetime.datetime(2020, 1, 2), "Zoë", 3, datetime.datetime(2021, 3, 4, 12)],
    ["#N/A", "#DIV/0!", 1, datetime.time(6, 30)],
]
EDGES = [["Source", "Target"], ["a", "b"], ["b", "c"]]
NOT_NETWORKS = {
    "Sheet1": [["Our survey"], [], ["Each row of the next sheet is a tie."]],
    "Sheet2": [
        ["Source", "The ties were seen in the field."],
        ["Year", "It was all done in 2020."],
    ],
    "Read me": [["Author", "Ann"], ["Year", 2020]],
    "people": [["Id", "Label", "age"], ["a", "a", 30], ["b", "b", 31], ["c", "c", 30]],
    "Nodes": [["person", "town"], ["a", "Rome"], ["b", "Oslo"], ["c", "Rome"]],
}
NETWORKS = {
    "notes": [["from", "to"], ["x", "y"]],
    "plain": [["x", "y"], ["y", "z"]],
    "staff": [["name", "boss"], ["x", "y"], ["y", "z"], ["w", "x"]],
    "matrix": [["id", "x", "y", "z"], ["x", 0, 1, 1], ["y", 1, 0, 0], ["z", 1, 0, 0]],
    "pair": [["id", "x", "y"], ["x", 0, 1], ["y", 1, 0]],
}


@pytest.fixture
def workbook(tmp_path):
    def workbook(sheets):
        book = openpyxl.Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    return workbook


@pytest.fixture
def xls(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("About").write(0, 0, "Who wrote to whom, and when.")
    sheet, dated = book.add_sheet("mail"), xlwt.easyxf(num_format_str="yyyy-mm-dd h:mm")
    for row, values in enumerate(CELLS):
        for column, value in enumerate(values):
            if isinstance(value, datetime.datetime | datetime.time):
                sheet.write(row, column, value, dated)
            elif str(value).startswith("#"):
                sheet.row(row).set_cell_error(column, value.replace("#N/A", "#N/A!"))
            else:
                sheet.write(row, column, value)
    book.save(tmp_path / "cells.xls")
    return tmp_path / "cells.xls"


@pytest.mark.parametrize("title", NOT_NETWORKS)
def test_the_one_network_is_found(workbook, title):
    path = workbook({title: NOT_NETWORKS[title], "ties": EDGES})
    for graph in (read_graph(path), *read_graphs(path)):
        assert links(graph) == {"a-b", "b-c"}
        assert says(graph, repr(title))


@pytest.mark.parametrize("title", NETWORKS)
def test_a_second_network_is_asked_about(workbook, title):
    path = workbook({**NOT_NETWORKS, "ties": EDGES, title: NETWORKS[title]})
    with pytest.raises(InputError, match=f"data: 'ties', '{title}'. "):
        read_graph(path)
    assert read_graphs(path).names == ("a/ties", f"a/{title}")


def test_a_sheet_of_nodes_gives_the_isolated_ones(workbook):
    path = workbook({"nodes": [["id"], ["d"], ["c"], ["b"], ["a"]], "ties": EDGES})
    assert list(read_graph(path).labels) == ["a", "b", "c", "d"]
    assert list(read_graph(path, variable="ties").labels) == ["a", "b", "c"]


def test_a_sheet_that_was_set_aside_can_be_named(workbook):
    path = workbook({"info": [["x", "y"], ["y", "z"]], "ties": EDGES})
    assert links(read_graph(path, variable="info")) == {"x-y", "y-z"}


def test_xls_cells_are_those_of_xlsx(xls, workbook):
    for path in (xls, workbook({"mail": CELLS})):
        text = excel.as_table(open_source(path, None), ReadOptions()).data.decode()
        assert list(csv.reader(text.splitlines())) == [list(map(str, row)) for row in CELLS]


def test_xlsx_cells_are_what_openpyxl_reads(tmp_path):
    book = openpyxl.Workbook()
    values = [2**60 + 1, -1.5, 1e-7, True, "a & <b>", "#N/A", "007", None, "é\nè"]
    times = [datetime.datetime(2024, 1, 31, 9, 30), datetime.time(9), datetime.timedelta(hours=30)]
    for place, value in enumerate(values + times):
        book.active.cell(1 + 2 * place, 1 + 3 * place, value)
    book.active["B2"] = CellRichText("Ann ", TextBlock(InlineFont(b=True), "Lee"))
    book.save(path := tmp_path / "a.xlsx")
    expected = openpyxl.load_workbook(path).active.values
    [(_, rows)] = xlsx_sheets(open_source(path, None))
    assert rows == [["" if value is None else str(value) for value in row] for row in expected]


def test_xlsx_cells_need_no_addresses(workbook, read):
    packed = io.BytesIO()
    with ZipFile(workbook({"ties": EDGES})) as whole, ZipFile(packed, "w") as bare:
        for name in whole.namelist():
            bare.writestr(name, re.sub(rb' r="[A-Z]*\d+"', b"", whole.read(name)))
    assert links(read(packed.getvalue(), "b.xlsx")) == {"a-b", "b-c"}


def test_text_that_is_called_xls(read):
    assert links(read("from\tto\na\tb\n", "a.xls")) == {"a-b"}


def test_xls_is_held_to_the_size_limit(xls, monkeypatch):
    monkeypatch.setattr("fastbta.io.limits.FREE_BYTES", 100)
    monkeypatch.setattr("fastbta.io.limits.MAX_EXPANSION", 0)
    with pytest.raises(InputError, match="unpacks to over"):
        read_graph(xls)


def test_damaged_xls_prints_nothing(xls, read, capfd):
    whole, random = xls.read_bytes(), np.random.default_rng(0)
    with pytest.raises(InputError, match="truncated"):
        read(whole[:1500], "a.xls")
    filled = np.flatnonzero(np.frombuffer(whole, dtype=np.uint8))
    for _ in range(100):
        data = bytearray(whole)
        for place in random.choice(filled, 3):
            data[place] = random.integers(256)
        with suppress(InputError):
            excel.as_table(source_of("a.xls", bytes(data), None), ReadOptions())
    assert capfd.readouterr() == ("", "")


def test_xls_whose_short_sectors_run_in_a_circle(xls, read):
    data = bytearray(xls.read_bytes())
    root, book = (data.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    data[root + 116 : root + 124] = data[book + 116 : book + 124]  # the stream holds short sectors
    struct.pack_into("<ii", data, book + 116, 0, 100)  # the workbook begins at short sector 0
    struct.pack_into("<ii", data, 60, len(data) // 512 - 1, 1)  # their table is the next sector
    (allocation,) = struct.unpack_from("<i", data, 76)
    struct.pack_into("<i", data, 512 * (allocation + 1) + 4 * (len(data) // 512 - 1), -2)
    data += bytes(512)  # and in it 0 follows 0
    with pytest.raises(InputError, match="circle"):
        read(bytes(data), "a.xls")
