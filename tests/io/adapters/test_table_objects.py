from datetime import date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from fastbta import InputError, InputWarning, as_graph, read_graph, read_windows
from tests.io.views import links, weights

MAKERS = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "Arrow": pa.table,
    "batch": pa.record_batch,
    "stream": lambda columns: pa.table(columns).to_reader(),
}
ENDS = {"from": ["a", "b", "c"], "to": ["b", "c", "d"]}
BIG = 2**60


@pytest.fixture(params=MAKERS)
def table(request):
    return MAKERS[request.param]


def test_three_rows_are_an_edge_list(table):
    graph = as_graph(table({"src": [BIG, 5, 7], "dst": [BIG + 1, 7, BIG], "weight": [0.5, 2, 3]}))
    assert graph.labels.tolist() == [BIG, BIG + 1, 5, 7]
    assert weights(graph) == {f"{BIG}-{BIG + 1}": 0.5, "5-7": 2, f"{BIG}-7": 3}


def test_a_square_with_named_ends_is_an_edge_list(table):
    columns = {"src": [1, 2, 3, 4, 5], "dst": [2, 3, 4, 5, 6]} | dict.fromkeys("xyz", [9] * 5)
    assert as_graph(table(columns)).n_nodes == 6


@pytest.mark.parametrize("name", ["column_{}", "f{}"])
def test_columns_without_names(table, name):
    def unnamed(rows):
        return table({name.format(place): column for place, column in enumerate(rows.T)})

    rows = np.array([[10, 20, 2], [20, 30, 3], [30, 40, 4], [40, 50, 5]])
    assert weights(as_graph(unnamed(rows))) == {"10-20": 2, "20-30": 3, "30-40": 4, "40-50": 5}
    assert links(as_graph(unnamed(np.eye(3, k=1)))) == {"0>1", "1>2"}


def test_float_ids(table):
    graph = as_graph(table({"from": [1, 2], "to": [2.0, 3.0]}))
    assert list(map(str, graph.labels)) == ["1", "2", "3"]
    for rounded in np.array([2.0**53]), np.array([2.0**24], np.float32):
        with pytest.warns(InputWarning, match="look rounded"):
            as_graph(table({"from": [1], "to": rounded}))


def test_missing_ends(table):
    with pytest.warns(InputWarning, match="1 row with a blank or missing end"):
        assert as_graph(table({"from": [1, 2], "to": [2, None]})).labels.tolist() == [1, 2]
    with pytest.warns(InputWarning, match="2 links with a placeholder"):
        assert links(as_graph(table(ENDS | {"to": ["b", "-", "?"]}))) == {"a-b"}


def test_a_number_beside_its_text_is_pointed_out(table):
    with pytest.warns(InputWarning, match="2 and '2' were read as two nodes"):
        as_graph(table({"from": [1, 2], "to": ["2", "x"]}))


@pytest.mark.parametrize("sources", [[1, 2], ["1", "2"], [1.0, 2.0]])
def test_float_ids_in_parquet(tmp_path, sources):
    pd.DataFrame({"from": sources, "to": [2.0, 3.0]}).to_parquet(tmp_path / "a.parquet")
    assert list(read_graph(tmp_path / "a.parquet").labels) == ["1", "2", "3"]


DAYS = (1, 2, 12)
EAST = timezone(timedelta(hours=2))


@pytest.mark.parametrize(
    ("column", "window", "start"),
    [
        ({"time": [BIG + day for day in DAYS]}, 10, BIG + 1),
        ({"t": [0.5, 1.5, 11.0]}, 10, 0.5),
        ({"sent": [date(2024, 1, day) for day in DAYS]}, "10d", np.datetime64("2024-01-01")),
        ({"date": [f"2024-01-{day:02}" for day in DAYS]}, "10d", np.datetime64("2024-01-01")),
        (
            {"sent": [datetime(2024, 1, day, 2, tzinfo=EAST) for day in DAYS]},
            "10d",
            np.datetime64("2024-01-01"),
        ),
    ],
)
def test_windows(table, column, window, start):
    windows = read_windows(table(ENDS | column), window=window)
    assert [links(graph) for graph in windows] == [{"a-b", "b-c"}, {"c-d"}]
    assert windows.starts[0] == start


def test_windows_of_a_frame_indexed_by_time():
    frame = pd.DataFrame(ENDS, pd.to_datetime([f"2024-01-{day:02}" for day in DAYS]))
    assert [graph.n_edges for graph in read_windows(frame, window="10d")] == [2, 1]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ({"weight": [1, 2, 3]}, "time="),
        ({"time": [1, None, 3]}, "row 1"),
        ({"date": ["2024-01-31", "01/02/2024", "2024-02-03"]}, "row 1.*ISO"),
    ],
)
def test_windows_refuse_unclear_times(table, column, message):
    with pytest.raises(InputError, match=message):
        read_windows(table(ENDS | column), window=1)


COLUMN_TYPES = [
    "category",
    "string[pyarrow]",
    "string[python]",
    object,
    *map(pd.ArrowDtype, (pa.string(), pa.large_string(), pa.dictionary(pa.int8(), pa.string()))),
]


@pytest.mark.parametrize("long_from", [0, 100])
@pytest.mark.parametrize("kind", COLUMN_TYPES, ids=str)
def test_every_type_of_text_column(monkeypatch, kind, long_from):
    monkeypatch.setattr("fastbta.io.tables.frames.BULK_READING_ROWS", long_from)
    columns = {
        "from": ["cut off", "é", "a long label", None, "b"],
        "to": ["cut off", "a long label", "b", "x", "c"],
        "weight": ["0", "1.5", "2", None, "3"],
        "time": [f"2024-01-{day}" for day in (10, 11, 12, 13, 25)],
    }
    frame = pd.DataFrame({name: pd.Series(it, dtype=kind) for name, it in columns.items()})[1:]
    with pytest.warns(InputWarning, match="blank or missing"):
        graph = as_graph(frame)
    assert list(graph.labels) == ["é", "a long label", "b", "c"]
    assert weights(graph) == {"a long label-é": 1.5, "a long label-b": 2, "b-c": 3}
    with pytest.warns(InputWarning, match="blank or missing"):
        assert [it.n_edges for it in read_windows(frame, window="7d")] == [2, 1]


@pytest.mark.parametrize("kind", ["category", "int64[pyarrow]", "double[pyarrow]", "Float64"])
def test_every_type_of_number_column(kind):
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "weight": [4, 5], "time": [1, 11]}).astype(
        kind
    )
    assert weights(as_graph(frame)) == {"1-2": 4, "2-3": 5}
    assert len(read_windows(frame, window=10)) == 2
    matrix = pd.DataFrame(1 - np.eye(3, dtype=int), list("abc"), list("abc")).astype(kind)
    assert as_graph(matrix).n_edges == 3


def test_a_label_with_a_nul_stays_whole(monkeypatch):
    monkeypatch.setattr("fastbta.io.tables.frames.BULK_READING_ROWS", 0)
    assert list(as_graph(pa.table({"from": ["a\0b"], "to": ["c"]})).labels) == ["a\0b", "c"]


@pytest.mark.parametrize("value", [timedelta(seconds=5), datetime(2024, 1, 31)])
def test_a_missing_duration_or_date_is_no_weight(table, value):
    with pytest.raises(InputError, match=r"row 1: the weight .* is not a finite number"):
        as_graph(table(ENDS | {"weight": [value, None, value]}), weight="weight")
