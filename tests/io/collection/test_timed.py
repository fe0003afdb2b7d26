import numpy as np
import pandas as pd
import pytest

from fastbta import InputError
from fastbta.io.collection.timed_edges import read_timed_edges


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("a b 5\nb c 0\n", {}, [5, 0]),
        ("a b 1 1082040961\nb c 2 1082040900\n", {}, [1082040961, 1082040900]),
        ("% sym positive\na b 1 5\nb c 1 6\n", {}, [5, 6]),
        ("Time;from;to\n0,5;a;b\n1,5;b;c\n", {}, [0.5, 1.5]),
        ("from,to,book,weight\na,b,2,0\nb,c,1,7\n", {"time": "book"}, [2, 1]),
        ("20 a b\n40 b c\n", {"time": 1, "source": 2, "target": 3}, [20, 40]),
    ],
)
def test_numeric_times(save, text, options, times):
    edges = read_timed_edges(save(text), **options)
    assert edges.times.ticks.tolist() == times
    assert (list(edges.labels[edges.sources]), list(edges.labels[edges.targets])) == (
        ["a", "b"],
        ["b", "c"],
    )


@pytest.mark.parametrize("separator", [",", " "])
def test_iso_times_are_in_utc(save, separator):
    text = "a,b,2024-03-10\nb,c,2024-03-10 02:30:00.25\nc,d,2024-03-10T12:00+02:00\n"
    times = read_timed_edges(save(text.replace(",", separator))).times.ticks
    expected = ["2024-03-10", "2024-03-10T02:30:00.25", "2024-03-10T10:00"]
    np.testing.assert_array_equal(times, np.array(expected, "datetime64[us]"))


@pytest.mark.parametrize(("name", "write"), [("a.parquet", "to_parquet"), ("a.xlsx", "to_excel")])
def test_binary_tables(tmp_path, name, write):
    dates = pd.to_datetime(["2024-01-31", "2024-02-01"])
    getattr(pd.DataFrame({"from": [1, 2], "to": [2, 3], "date": dates}), write)(tmp_path / name)
    np.testing.assert_array_equal(read_timed_edges(tmp_path / name).times.ticks, dates)


def test_direction(save):
    assert read_timed_edges(save("% asym positive\n1 2 1 5\n")).directed
    assert read_timed_edges(save("1 2 5\n"), directed=True).directed
    assert not read_timed_edges(save("1 2 5\n")).directed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\nb c\n", "--time"),
        ("a b 1 2\nb c 3 4\n", "--time"),
        ("from,to,weight\na,b,1\n", "--time"),
        ("from,to,date\na,b,2024-01-31\nb,c,01/02/2024\n", "line 3.*ISO"),
        ("*Vertices 2\n*Edges\n1 2\n", "edge list"),
    ],
)
def test_refusals(save, text, message):
    with pytest.raises(InputError, match=message):
        read_timed_edges(save(text))
