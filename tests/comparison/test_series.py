"""The dates of time windows, and the warnings that only a series draws."""

import warnings

import numpy as np
import pandas as pd
import pytest

from fastbta import InputWarning, compare, models, read_windows

START, WEEK = 1_082_040_961, 604_800


def log(sizes, start=0, step=1):
    """A network of each size, one step after the other."""
    parts = [
        pd.DataFrame(models.barabasi_albert(size, 2 * size, seed=index).edges())
        .set_axis(["source", "target"], axis=1)
        .assign(time=start + index * step)
        for index, size in enumerate(sizes)
    ]
    return pd.concat(parts)


@pytest.mark.parametrize(
    ("start", "step", "title"),
    [
        (START, WEEK, "2004-04-15 to 2004-04-22"),
        (START, 3600, "2004-04-15 14:56 to 2004-04-15 15:56"),
        (START + 0.5, 20, "2004-04-15 14:56:01 to 2004-04-15 14:56:21"),
        (1000 * START, 1000 * WEEK, "2004-04-15 to 2004-04-22"),
        (0, WEEK, "0 to 604800"),
        (1998, 1, "1998 to 1999"),
        (20240101, 7, "20240101 to 20240108"),
    ],
)
@pytest.mark.filterwarnings("ignore:times such as 20240101")
def test_only_unix_times_become_dates(start, step, title):
    windows = read_windows(log([30, 30], start, step), window=step)
    comparison = compare(windows)
    frame = comparison.to_frame()
    assert comparison.titles[0] == title and comparison.names == windows.names
    assert list(frame.columns[-3:]) == ["NO", "start", "end"]
    assert frame["time"].tolist() == windows.times.tolist()
    first = pd.Timestamp("2004-04-15 14:56:01") if "-" in title else start
    assert (frame["start"][0].floor("s") if "-" in title else frame["start"][0]) == first


def test_the_advice_on_uneven_windows_works():
    windows = read_windows(log([200, 25, 200, 25]), window=1)
    with pytest.warns(InputWarning, match='from 50 to 400 links.*scaling="network"'):
        pooled = compare(windows)
    assert "K divides" in pooled.warnings[0]
    with warnings.catch_warnings(action="error"):
        apart = pooled.refit(scaling="network")
        compare(windows, measures=["r", "cv", "cc"])
    assert apart.warnings == pooled.warnings[1:]
    with pytest.warns(InputWarning, match="K divides"):
        assert apart.refit(scaling="pooled").warnings == pooled.warnings


@pytest.mark.filterwarnings("ignore::fastbta.InputWarning")
def test_the_two_traps_of_a_real_message_log(data):
    path = data / "temporal" / "CollegeMsg.txt"
    idle, active = (compare(read_windows(path, window="7d", nodes=it)) for it in ("all", "active"))
    assert len(idle.labels) == len(active.labels) == 1899
    assert "most nodes have no link" in idle.warnings[0]
    assert set(np.array(idle.names)[idle.w == active.n_nodes]) <= set(idle.warnings[0].networks)
    assert not any("no link" in text for text in active.warnings)

    def bias(comparison):
        is_busy = [text.startswith("many links") for text in comparison.regions.descriptions]
        shares = comparison.fingerprints[:, :-1][:, is_busy].sum(axis=1)
        return np.corrcoef(shares, np.log(comparison.n_edges))[0, 1]

    assert bias(active) < -0.5 and abs(bias(active.refit(scaling="network"))) < 0.2


def test_idle_nodes_draw_a_warning():
    windows = read_windows(log([400, 12]), window=1, nodes="all")
    with pytest.warns(InputWarning, match="in 1 of 2 windows most nodes have no link"):
        comparison = compare(windows, scaling="network")
    assert comparison.warnings[0].networks == ("1 to 2",)


def test_a_test_of_windows_says_that_they_depend_on_each_other():
    comparison = compare(read_windows(log([30] * 8), window=1))
    with pytest.warns(InputWarning, match="resemble their neighbours"):
        test = comparison.test_groups(["before"] * 4 + ["after"] * 4, permutations=99)
    assert len(test.warnings) == 1
