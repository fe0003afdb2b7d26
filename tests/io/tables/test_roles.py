"""The roles of a table's columns are certain, or come with a warning whose advice works."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest

from fastbta import InputError, InputWarning, as_graph, read_graph, read_windows
from tests.io.layouts import random_network
from tests.io.views import links, name, weights

EXTRAS = {
    "row number": lambda rng, size: np.arange(1, size + 1),
    "record id": lambda rng, size: 500 + np.cumsum(rng.integers(1, 4, size)),
    "hash": lambda rng, size: [f"0x{it:x}" for it in rng.integers(2**60, size=size)],
    "Unix time": lambda rng, size: 1_600_000_000 + 97 * np.arange(size),
    "date": lambda rng, size: [f"{1 + row % 28}/06/2019" for row in range(size)],
    "step": lambda rng, size: 1 + np.arange(size) // 3,
    "layer": lambda rng, size: 1 + 3 * np.arange(size) // size,
    "rating": lambda rng, size: rng.integers(1, 6, size),
    "amount": lambda rng, size: rng.integers(1, 900, size),
    "fraction": lambda rng, size: rng.uniform(0.1, 9, size).round(3),
    "category": lambda rng, size: rng.choice(["red", "green", "blue"], size),
}
NAMES = ["ada", "ben", "cy", "dov", "eli", "fay", "gus", "hal", "ivy", "jo", "kit", "lou"]
PAIRS = [(NAMES[row % 12], NAMES[(row + 1 + 3 * (row // 12)) % 12]) for row in range(24)]
LINKS = {name(*pair, directed=False) for pair in PAIRS}


@pytest.fixture(params=["text", "Parquet", "JSON Lines", "pandas", "polars"])
def read_table(request, tmp_path):
    """Read a DataFrame by way of one kind of table."""
    writers = {
        "text": partial(pd.DataFrame.to_csv, index=False),
        "Parquet": pd.DataFrame.to_parquet,
        "JSON Lines": partial(pd.DataFrame.to_json, orient="records", lines=True),
    }

    def read(frame, **options):
        if request.param in writers:
            writers[request.param](frame, tmp_path / "table")
            return read_graph(tmp_path / "table", **options)
        return as_graph(frame if request.param == "pandas" else pl.from_pandas(frame), **options)

    return read


def among_extras(seed):
    """A random network's table, its links, and the places of their ends."""
    rng = np.random.default_rng(seed)
    rows = random_network(rng, sizes=(8, 10, 14, 25, 60)).links()
    ends = [rng.permutation(rows[row][:2]) for row in rng.permutation(len(rows))]
    columns = [EXTRAS[it](rng, len(rows)) for it in rng.choice(list(EXTRAS), rng.integers(1, 5))]
    places = sorted(rng.choice(len(columns) + 2, 2, replace=False))
    for place, column in zip(places, zip(*ends, strict=True), strict=True):
        columns.insert(place, list(map(str, column)))
    frame = pd.DataFrame(
        dict(zip(["one", "two", "three", "four", "five", "six"], columns, strict=False))
    )
    return frame, {name(*pair, directed=False) for pair in ends}, places


def with_guesses(read, **options):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        graph = read(directed=False, **options)
    return graph, [it for it in graph.notices if getattr(it, "kind", "") == "guessed ends"]


def assert_comes_back(read, expected):
    """At once, or by one of the remedies that a warning offers."""
    try:
        graph, guesses = with_guesses(read, weight=False)
    except InputError as error:
        assert "format='edgelist'" in str(error)
        graph, guesses = with_guesses(read, weight=False, format="edgelist")
    if links(graph) != expected:
        [guess] = guesses
        offered = [
            with_guesses(read, weight=False, **it) for it in guess.remedies if "source" in it
        ]
        assert not any(again for _, again in offered)
        assert expected in [links(graph) for graph, _ in offered]


@pytest.mark.parametrize("seeds", np.arange(200).reshape(4, -1), ids=lambda seeds: seeds[0])
def test_a_network_among_bare_columns_is_never_lost_silently(read, seeds):
    for seed in seeds:
        frame, expected, _ = among_extras(seed)
        text = frame.to_csv(index=False, header=False)
        assert_comes_back(partial(read, text), expected)


def test_a_network_among_columns_of_unknown_names_is_never_lost_silently(read_table):
    for seed in range(200, 215):
        frame, expected, _ = among_extras(seed)
        assert_comes_back(partial(read_table, frame), expected)


@pytest.mark.parametrize(
    "ends",
    [
        *(("from_address", "to_address"), ("Sender", "Receiver"), ("origin", "destination")),
        *(("nameOrig", "nameDest"), ("payer", "payee"), ("start_station_id", "end_station_id")),
    ],
)
def test_ends_that_the_header_names_are_certain_in_any_columns(read_table, ends):
    for seed in range(3):
        frame, expected, places = among_extras(seed)
        frame = frame.rename(columns=dict(zip(frame.columns[places], ends, strict=True)))
        graph = read_table(frame, strict=True, directed=False)
        assert links(graph) == expected
        assert graph.columns_used == {"source": ends[0], "target": ends[1]}


@pytest.mark.parametrize("third", ["rating", "amount", "fraction", "category", "Unix time", "date"])
def test_a_plain_list_is_no_guess(read, third):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        frame = pd.DataFrame(random_network(rng, sizes=(14, 25, 60)).links())
        frame[2] = EXTRAS[third](rng, len(frame))
        assert read(
            frame.to_csv(index=False, header=False), strict=True, weight=False
        ).n_edges == len(frame)


def test_a_sample_too_thin_to_overlap_still_tells_ids_by_their_size(read):
    rng = np.random.default_rng(0)
    ends, small = rng.integers(10**7, size=(20_000, 2)), rng.integers(1, 900, 20_000)

    def text(*columns):
        return pd.DataFrame(np.column_stack(columns)).to_csv(index=False, header=False)

    assert read(text(ends, small), strict=True).columns_used == {
        "source": 1,
        "target": 2,
        "weight": 3,
    }
    with pytest.warns(InputWarning, match="Otherwise pass source=2, target=3"):
        read(text(small, ends))


def test_dates_called_from_and_to_are_no_ends(read):
    rows = "".join(f"{a},{b},2020-01-01,2021-01-0{1 + len(a)}\n" for a, b in PAIRS)
    assert links(read("who,whom,from,to\n" + rows)) == LINKS


def test_a_finer_pair_of_named_columns_is_offered(read):
    rows = "".join(f"B{len(a)},{a},B{len(b)},{b}\n" for a, b in PAIRS)
    with pytest.warns(InputWarning, match="source='from_account', target='to_account'"):
        read("from_bank,from_account,to_bank,to_account\n" + rows, directed=True)


@pytest.mark.parametrize(
    ("header", "taken", "other"), [("", 3, 4), ("source,target,value,count\n", "value", "count")]
)
def test_one_of_two_columns_of_weights_is_a_guess(read, header, taken, other):
    text = header + "a,b,0.5,7.5\nb,c,1.5,8.5\n"
    with pytest.warns(
        InputWarning, match=f"pass weight={taken!r}. Otherwise pass weight={other!r}"
    ):
        assert weights(read(text)) == {"a-b": 0.5, "b-c": 1.5}
    assert weights(read(text, weight=other, strict=True)) == {"a-b": 7.5, "b-c": 8.5}


def test_one_of_two_columns_of_dates_is_a_guess(save):
    path = save("from,to,sent,seen\na,b,2024-01-01,2024-01-09\nb,c,2024-01-02,2024-01-20\n")
    with pytest.warns(InputWarning, match="Otherwise pass time='seen'"):
        assert len(read_windows(path, window="7d")) == 1
    with pytest.raises(InputError, match="no guess"):
        read_windows(path, window="7d", strict=True)
    assert len(read_windows(path, window="7d", time="seen", strict=True)) == 2


def test_a_blank_end_takes_its_weight_with_it(read_table):
    frame = pd.DataFrame({"from": ["a", "z", "b"], "to": ["b", None, "c"], "weight": [2, None, 3]})
    with pytest.warns(InputWarning, match="left out 1 row with a blank"):
        graph = read_table(frame)
    assert (list(graph.labels), weights(graph)) == (["a", "b", "c"], {"a-b": 2, "b-c": 3})


@pytest.mark.parametrize(("mark", "cell"), [(";", "b; c"), (",", "b,c"), (",", "['b', 'c']")])
def test_several_nodes_in_a_cell(read_table, mark, cell):
    frame = pd.DataFrame({"from": ["a", "b", cell], "to": [cell, "c", "d"], "weight": [2, 3, 4]})
    with pytest.warns(InputWarning, match=f"split={mark!r}"):
        assert read_table(frame).n_nodes == 5
    assert read_table(frame, split="none", strict=True).n_nodes == 5
    expected = {"a-b": 2, "a-c": 2, "b-c": 3, "b-d": 4, "c-d": 4}
    assert weights(read_table(frame, split=mark)) == expected


def test_each_recipient_keeps_the_time_of_its_message(save):
    path = save("from,to,time\na,b;c,1\nd,,2\nb,c;d;,11\n")
    with pytest.warns(InputWarning, match="blank"):
        windows = read_windows(path, window=10, split=";")
    assert list(map(links, windows)) == [{"a-b", "a-c"}, {"b-c", "b-d"}]


def test_names_with_a_comma_are_no_lists(read):
    assert read("Lee, K.\tLee, J.\nLee, J.\tWu, K.\n").notices == ()


def test_the_columns_used_are_saved(read, tmp_path):
    read("w,to,from\n2,a,b\n").save(tmp_path / "a.npz")
    used = {"source": "from", "target": "to", "weight": "w"}
    assert read_graph(tmp_path / "a.npz").columns_used == used


def test_a_wide_table_of_numbers_with_one_pair_of_ends_is_no_matrix(read):
    rng = np.random.default_rng(0)
    rows = rng.integers(10**3, 10**7, size=(40, 11))
    rows[:, 5] = rng.integers(12, size=40)
    rows[:, 6] = (rows[:, 5] + rng.integers(1, 12, size=40)) % 12
    text = pd.DataFrame(rows, columns=list("pqrslmnefgh")).to_csv(index=False)
    with pytest.warns(InputWarning, match="took the columns 'm' and 'n'"):
        assert read(text, directed=True).n_nodes == 12


def test_contacts_between_their_times_and_their_classes(read):
    ids = {name: 1500 + place for place, name in enumerate(NAMES)}
    rows = (
        f"{20 * (1 + row // 2)}\t{ids[a]}\t{ids[b]}\t{len(a)}A\t{len(b)}A\n"
        for row, (a, b) in enumerate(PAIRS)
    )
    with pytest.warns(InputWarning, match="took the columns 2 and 3"):
        graph = read("".join(rows))
    assert (graph.n_nodes, graph.n_edges, graph.weights) == (12, 24, None)


@pytest.mark.parametrize(
    ("as_source", "as_target"),
    [
        ("0xab{}", "0xAB{}"),
        ("Person {0} <p{0}@example.org>", "p{}@example.org"),
        ("+44 7700 9{}", "004477009{}"),
        ("{:06}", "{}"),
    ],
)
def test_ends_that_spell_their_nodes_differently(read, as_source, as_target):
    ids = [[10 + NAMES.index(end) for end in pair] for pair in PAIRS]
    text = "".join(f"{as_source.format(a)},{as_target.format(b)}\n" for a, b in ids)
    with pytest.warns(InputWarning, match="spell the same nodes differently"):
        assert read("from,to\n" + text, directed=True).n_nodes == 24


@pytest.mark.parametrize("accounts", [("sender_account", "beneficiary_account"), ("acc", "acc.1")])
def test_accounts_of_any_name_are_offered_beside_their_banks(read_table, accounts):
    banks = [[f"bank {len(end)}" for end in pair] for pair in PAIRS]
    frame = pd.DataFrame(np.hstack([banks, PAIRS]), columns=["from_bank", "to_bank", *accounts])
    with pytest.warns(InputWarning, match=f"source='{accounts[0]}', target='{accounts[1]}'"):
        read_table(frame, directed=True)


@pytest.mark.parametrize("record", ["Nr", "trans_id", "TrxRef"])
@pytest.mark.parametrize("day", ["{}.06.19", "{}-06-19", "{}-JUN-19"])
def test_neither_a_record_nor_a_date_with_a_short_year_is_an_end(tmp_path, record, day):
    rows = (f"{row + 1},{day.format(13 + row // 2)},{a},{b}\n" for row, (a, b) in enumerate(PAIRS))
    (tmp_path / "log.csv").write_text(f"{record},booked,client,partner\n" + "".join(rows))
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # of the short year
        (window,) = windows = read_windows(tmp_path / "log.csv", window="2w")
    assert (links(window), windows.names[0]) == (LINKS, "2019-06-13 to 2019-06-27")


@pytest.mark.parametrize("row", [0, 1])
@pytest.mark.parametrize("time", ["13/06/2019", "2019-06-13", "17"])
def test_a_blank_time_is_called_missing(tmp_path, time, row):
    rows = [f"a,{'' if place == row else time},b\n" for place in range(3)]
    (tmp_path / "log.csv").write_text("from,time,to\n" + "".join(rows))
    with pytest.raises(InputError, match=f"line {row + 2}: the time is missing"):
        read_windows(tmp_path / "log.csv", window=1)
