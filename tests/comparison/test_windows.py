import pickle
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from fastbta import InputError, InputWarning, analyze, compare, read_windows


@pytest.fixture
def table(tmp_path):
    def write(*rows):
        lines = ["source,target,time", *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "links.csv").write_text("\n".join(lines))
        return tmp_path / "links.csv"

    return write


def links(graph):
    pairs = graph.labels[graph.edges()].tolist()
    return {tuple(pair) if graph.directed else tuple(sorted(pair)) for pair in pairs}


@pytest.mark.parametrize("growing", [False, True])
@pytest.mark.parametrize(("window", "step"), [(10, None), (25, 7), (4, 30), (99, 1), (500, None)])
def test_windows_hold_the_links_of_their_span(table, window, step, growing):
    random = np.random.default_rng(0)
    rows = [(f"n{a}", f"m{b}", t) for a, b, t in random.integers(3, 103, (400, 3)).tolist()]
    windows = read_windows(table(*rows), window=window, step=step, growing=growing, directed=True)
    ends = [3 + window]
    while ends[-1] <= 102:
        ends.append(ends[-1] + (step or window))
    spans = {end: range(3 if growing else end - window, end) for end in ends}
    expected = {end: {(a, b) for a, b, t in rows if t in span} for end, span in spans.items()}
    found = dict(zip(windows.times.tolist(), map(links, windows), strict=True))
    assert found == {end: pairs for end, pairs in expected.items() if pairs}


def test_empty_windows_and_idle_nodes_stay_only_if_asked_for(table):
    path = table(("a", "b", 0), ("c", "d", 20))
    active, every = (read_windows(path, window=10, nodes=nodes) for nodes in ("active", "all"))
    assert [graph.labels.tolist() for graph in active] == [["a", "b"], ["c", "d"]]
    assert active.times.tolist() == [10, 30]
    assert [(graph.n_nodes, graph.n_edges) for graph in every] == [(4, 1), (4, 0), (4, 1)]
    assert every[1:].starts.tolist() == [10, 20]
    assert repr(pickle.loads(pickle.dumps(every))) == "Windows(3 networks from 0 to 30)"


@pytest.mark.parametrize("day", ["1d", "24h", 86400, timedelta(1), np.timedelta64(1, "D")])
def test_iso_times_are_cut_in_utc(table, day):
    path = table(
        ("a", "b", "2024-01-31T09:30"),
        ("b", "c", "2024-02-01T00:30+01:00"),
        ("c", "d", "2024-02-01T00:00"),
    )
    windows = read_windows(path, window=day, start=date(2024, 1, 31))
    assert windows.names == ("2024-01-31 to 2024-02-01", "2024-02-01 to 2024-02-02")
    assert list(map(links, windows)) == [{("a", "b"), ("b", "c")}, {("c", "d")}]


@pytest.mark.parametrize("ticks", [1, 1000])
def test_unix_times_take_a_date_as_the_start(table, ticks):
    midnight, day = 1083369600 * ticks, 86400 * ticks
    path = table(("a", "b", midnight - 1), ("b", "c", midnight + 5))
    for start in "2004-05-01", date(2004, 5, 1), "2004-05-01T02:00+02:00", midnight:
        assert read_windows(path, window=day, start=start).starts.tolist() == [midnight]


@pytest.mark.parametrize(
    ("time", "options", "message"),
    [
        (1083369600, {"window": "30d", "start": "20040401"}, "for the Unix time 20040401"),
        (20040501093000, {"window": 7}, "look like dates"),
    ],
)
def test_numbers_that_seem_to_mean_something_else_draw_a_warning(table, time, options, message):
    with pytest.warns(InputWarning, match=message) as caught:
        windows = read_windows(table(("a", "b", time), ("b", "c", time + 1)), **options)
    assert len(caught) == 1 and str(caught[0].message) in windows[0].notices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b 2024-01-31 23:30:00 -0500\nb c 2024-02-01 23:30:00 -0500", "holds '-0500'"),
        ("a b 2024-01-31 11:30:00 PM\nb c 2024-02-01 11:30:00 AM", "holds 'PM'"),
        ("from,to,date,hour\na,b,2024-01-31,9:30\nb,c,2024-02-01,23:30", "holds '9:30'"),
        ("from,to,time,date\na,b,35,2024-01-31\nb,c,7,2024-02-01", "Otherwise pass time='date'"),
    ],
)
def test_times_that_lie_partly_in_another_column_draw_a_warning(tmp_path, text, message):
    path = tmp_path / "log.txt"
    path.write_text(text)
    for log in [path, pd.read_csv(path)] if "," in text else [path]:
        with pytest.warns(InputWarning, match=message) as caught:
            windows = read_windows(log, window=3600)
        assert str(caught[0].message) in windows[0].notices


def test_decimal_steps_do_not_drift(table):
    rows = [("a", f"n{tenth}", tenth / 10) for tenth in range(30)]
    assert read_windows(table(*rows), window=0.1)._n_records.tolist() == [1] * 30


def test_a_comparison_follows_the_windows_over_time(table):
    random = np.random.default_rng(1)
    path = table(*((a, b, t) for t, (a, b) in enumerate(random.integers(0, 50, (600, 2)))))
    windows = read_windows(path, window=200, step=100, directed=False)
    frame = compare(windows).refit(n_regions=2).to_frame()
    assert frame["time"].tolist() == [200, 300, 400, 500, 600]
    assert frame["w"].tolist() == [analyze(graph).w for graph in windows]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 0}, "window must be above 0"),
        ({"window": "3m"}, "one of the units s, min"),
        ({"window": np.timedelta64(1, "M")}, "one of the units"),
        ({"window": 1, "step": -1}, "step must be above 0"),
        ({"window": 1e-9}, "give a longer window"),
        ({"window": 1e30}, "give shorter ones"),
        ({"window": 1, "start": 21}, "after the latest link"),
        ({"window": 1, "start": "2024-01-01"}, "start must be a number"),
        ({"window": 1, "nodes": "some"}, "nodes must be one of"),
        ({"window": 1, "threshold": 2}, "windows take no threshold"),
    ],
)
def test_bad_options_are_refused(table, options, message):
    with pytest.raises(InputError, match=message):
        read_windows(table(("a", "b", 0), ("c", "d", 20)), **options)


@pytest.mark.parametrize(
    ("file", "window", "directed", "n_records", "n_edges"),
    [
        ("CollegeMsg.txt", "7d", True, 59_835, 20_296),
        ("out.sociopatterns-infectious", "1h", None, 17_298, 2765),
    ],
)
def test_real_series_lose_no_link(data, file, window, directed, n_records, n_edges):
    options = {"path": data / "temporal" / file, "window": window, "directed": directed}
    assert read_windows(**options)._n_records.sum() == n_records
    assert compare(read_windows(**options, growing=True), scaling="network").n_edges[-1] == n_edges


@pytest.mark.parametrize("nodes", ["active", "all"])
def test_nodes_are_matched_as_in_networks_that_share_no_names(table, nodes):
    rows = np.random.default_rng(2).integers(0, 300, (400, 3)).tolist()
    path = table(*((f"n{a}", f"n{b}", t) for a, b, t in rows))
    windows = read_windows(path, window=20, start=50, nodes=nodes, directed=False)
    apart = pickle.loads(pickle.dumps(list(windows)))
    assert [it.labels.tolist() for it in apart] == [it.labels.tolist() for it in windows]
    mixed = [*apart[:3], *windows[3:]]
    expected = [label for graph in apart for label in graph.labels]
    for comparison in compare(list(windows)), compare(apart), compare(mixed):
        assert comparison.node_frame()["node"].tolist() == expected
        assert comparison.labels.tolist() == list(dict.fromkeys(expected))


def test_a_pickled_window_holds_only_its_own_names(table):
    window = read_windows(table(("a", "b", 0), ("elsewhere", "b", 20)), window=10)[0]
    assert b"elsewhere" not in pickle.dumps(window)
