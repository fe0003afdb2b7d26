"""Tables written by column, against pandas and the standard library writing them row by row."""

import csv
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastbta import Graph
from fastbta.io.converting import write_as_text
from fastbta.io.writers import lines
from fastbta.io.writers.tables import write_table

LABELS = st.text(st.sampled_from("ab1.,\"'=+-@#% \t\r\n\\<&é\u3000\u0301\0"), max_size=4)


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(lines, "ROWS_AT_ONCE", 7)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


def defused(cell):
    if not isinstance(cell, str) or re.fullmatch(r"[+-][0-9]+(\.[0-9]+)?", cell):
        return cell
    is_formula = cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(tuple("\t\r"))
    return f"'{cell}" if is_formula else cell


def assert_as_row_by_row(frame, folder):
    for suffix in ("csv", "json"):
        write_table(frame, folder / f"a.{suffix}", metadata={})
    texts = [name for name in frame if frame[name].dtype.kind == "O"]
    safe = frame.assign(**{name: [defused(it) for it in frame[name]] for name in texts})
    expected = safe.to_csv(index=False, lineterminator="\r\n")
    encoding = "ascii" if expected.isascii() else "utf-8-sig"
    assert (folder / "a.csv").read_bytes() == expected.encode(encoding)

    is_given = frame.notna() & ~frame.isin([np.inf, -np.inf])
    rows = frame.astype(object).where(is_given, None).to_dict("records")
    expected = json.dumps(rows, default=str, ensure_ascii=False)
    assert (folder / "a.json").read_bytes().decode().endswith(f'"rows": {expected}}}\n')


def test_floats_of_every_size_are_spelt_as_by_python(folder, monkeypatch):
    monkeypatch.setattr(lines, "ROWS_AT_ONCE", 1000)
    rng = np.random.default_rng(0)
    powers = 10.0 ** np.arange(-12, 23)
    edges = [np.nextafter(powers, 0), powers, np.nextafter(powers, np.inf), 1.5 * powers]
    anything = rng.integers(2**63 - 2**52, size=2000).view(np.float64)
    spread = 10 ** rng.uniform(-12, 18, 4000)
    sizes = np.concatenate([*edges, anything, spread, spread.round(), [0, np.inf, np.nan, 5e-324]])
    assert_as_row_by_row(pd.DataFrame({"x": sizes, "y": -sizes}), folder)


def test_every_type_of_column(folder):
    dates = ["2024-01-31T00:00", "2024-02-01T09:30", "NaT"]
    frame = pd.DataFrame(
        {
            "whole": [1, -2, 2**63 - 1],
            "unsigned": np.array([0, 1, 2**64 - 1], np.uint64),
            "ones": [1.0, 2.0, 0.0],
            "truth": [True, False, True],
            "gaps": pd.array([1, None, 3], "Int64"),
            "text": ["", None, "007"],
            "mixed": [1, "=1", (True, "a")],
            "category": pd.Categorical(["NO", None, "=A"]),
            "nothing": [None] * 3,
            "days": np.array(dates, "datetime64[m]").astype("datetime64[D]"),
            "times": np.array(dates, "datetime64[us]"),
        }
    )
    assert_as_row_by_row(pd.concat([frame] * 5, ignore_index=True), folder)
    assert_as_row_by_row(frame[:0], folder)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(LABELS, min_size=1, max_size=16), st.sampled_from([object, "string", "category"]))
def test_any_text(folder, labels, dtype):
    assert_as_row_by_row(pd.DataFrame({"node": pd.Series(labels, dtype=dtype), "k": 1}), folder)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(LABELS, min_size=2, max_size=12), st.sampled_from(["csv,", "tsv\t", "txt "]))
def test_edge_lists_hold_any_labels(folder, labels, kind):
    nodes, path = np.arange(len(labels)), folder / f"links.{kind[:3]}"
    write_as_text(Graph.from_edges(nodes[1:], nodes[:-1], weights=nodes[1:], labels=labels), path)
    _, *rows = csv.reader(io.StringIO(path.read_bytes().decode(), newline=""), delimiter=kind[3])
    names = labels if kind == "txt " else list(map(defused, labels))
    assert rows == [[names[at - 1], names[at], f"{at}.0"] for at in nodes[1:]]
    assert not re.search(rb"\n(#|%|//)", re.sub(rb'"[^"]*"', b"x", path.read_bytes()))


def test_a_label_that_is_no_valid_text_is_escaped(folder):
    frame = pd.DataFrame({"node": pd.Series(["a\udc80", "b"], dtype=object), "k": 1})
    write_table(frame, folder / "a.json", metadata={})
    assert json.loads((folder / "a.json").read_bytes())["rows"][0]["node"] == "a\udc80"
