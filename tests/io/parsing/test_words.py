"""Lines of words against a plain split, in Python and through the kernels."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta.io.parsing import words
from fastbta.io.parsing.word_lines import columns, row, spaced_words
from fastbta.io.tables.cells import to_number
from fastbta.io.tables.records import numbers_in

WORDS = [
    "a",
    "é",
    '"a"',
    '"b, c"',
    '""',
    'x"y',
    "a-label-of-many-bytes",
    "7",
    "-2.5e3",
    '"1,5"',
    "1e",
]
LINES = st.lists(st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from([" ", ",", "\t, "]))))


@pytest.mark.parametrize("n_rows_in_python", [0, 10**6])
@given(LINES)
def test_spaced_words(n_rows_in_python, drawn):
    text = "\n".join("".join(map("".join, line)) for line in drawn)
    rows = {
        at: [re.sub('^"(.*)"$', r"\1", it) for it, _ in line] for at, line in enumerate(drawn, 3)
    }
    rows = {line: cells for line, cells in rows.items() if cells}
    seconds = [[*cells, ""][1] for cells in rows.values()]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(words, "BULK_READING_ROWS", n_rows_in_python)
        lines = spaced_words(text.encode(), 3)
        assert {line: row(lines, at) for at, line in enumerate(lines.line_numbers)} == rows
        assert columns(lines, 1).tolist() == seconds
        numbers, is_given = numbers_in(columns(lines, 1))
    np.testing.assert_array_equal(numbers, np.array(list(map(to_number, seconds)), dtype=float))
    assert is_given.tolist() == list(map(bool, seconds))
