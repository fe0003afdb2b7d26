"""The compiled reader of edge lists, against the links that the text was made from."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta.io.options import ReadOptions
from fastbta.io.tables import bulk
from fastbta.io.tables.header import find_heading
from fastbta.io.tables.list_readings import find_layout
from fastbta.io.tables.table import Table

LABELS = st.one_of(
    st.text("07", min_size=1, max_size=3),
    st.text("aé_", min_size=1, max_size=12),
    st.sampled_from(["12345678", "123456789", "ENSP00000000233", "ENSP00000000412"]),
)
ROWS = st.lists(st.tuples(LABELS, LABELS, st.floats(-1e6, 1e6) | st.integers(0, 9)), min_size=1)


def parse(text):
    table, options = Table(text.encode()), ReadOptions()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bulk, "BLOCK_ROWS", 3)
        layout = find_layout(table, find_heading(table, options), options)
        return bulk.parse_bulk(table, layout, carefully=lambda _rows: None)


@given(
    ROWS,
    st.sampled_from([" ", "\t", "   ", ",", " ; "]),
    st.sampled_from(["{}", '"{}"']),
    st.sampled_from(["\n", "\n\n", "\n  \n "]),
    st.booleans(),
)
def test_regular_rows(rows, separator, quoting, line_end, is_ended):
    lines = [("weight", "source", "note", "target"), *((w, a, "x", b) for a, b, w in rows)]
    text = line_end.join(
        (separator.lstrip() or separator).join(map(quoting.format, line)) for line in lines
    )
    parsed = parse(text + line_end * is_ended)
    ends = [label for source, target, _ in rows for label in (source, target)]
    assert parsed.labels == list(dict.fromkeys(ends))
    assert [parsed.labels[node] for node in parsed.ends.ravel()] == ends
    np.testing.assert_array_equal(parsed.values, [weight for _, _, weight in rows])


def test_padding_is_trimmed_and_quoted_separators_are_kept():
    assert parse('source,target\n a b ,"c,d"\n').labels == ["a b", "c,d"]


@pytest.mark.parametrize(
    "row",
    [
        "a",
        "a,b",
        "a,b,",
        "a,b,1,2",
        ",b,1",
        "a,b,x",
        "a,b,1 2",
        "a,b,nan",
        '"a""b",c,1',
        '"a\nb",c,1',
        'a,b,"1',
        "a\N{NO-BREAK SPACE},b,1",
        "source,target,1",
    ],
)
def test_other_rows_are_left_to_the_careful_reader(row):
    assert parse("source,target,weight\n" + "p,q,1\n" * 100 + row) is None
