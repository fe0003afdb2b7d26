"""Lines of words, split in bulk and still traceable to their line."""

import re
from itertools import chain
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import at_line
from fastbta.io.parsing.number_lines import Lines
from fastbta.io.parsing.words import Tidy, Words, padded

BLANKS = b" \t\v\f\x1c\x1d\x1e\x1f"

_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()


def word_lines(
    text: bytes, first_line: int, separators: bytes, tidy: Tidy, quoted: re.Pattern[bytes] | None
) -> Lines[Words]:
    """The lines that have a word. No separator counts within the first group of `quoted`.

    If a tab is one, separators may come in runs, and no word is empty.
    """
    letters, spans = padded(text), _spans(text, separators, quoted)
    lasts = np.append(np.flatnonzero(letters[spans[:-2, 1]] == ord("\n")), len(spans) - 2)
    counts, empty = np.diff(lasts, prepend=-1), np.flatnonzero(spans[:-1, 0] == spans[:-1, 1])
    n_empty = np.bincount(np.searchsorted(lasts, empty), minlength=len(counts))
    line_numbers = first_line + np.arange(len(counts))
    if quoted:  # a row may span lines
        firsts = spans[lasts - counts + 1, 0]
        line_numbers = first_line + np.searchsorted(np.flatnonzero(letters == ord("\n")), firsts)
    if b"\t" in separators:
        is_kept = np.append(spans[:-1, 0] < spans[:-1, 1], True)
        spans, counts, n_empty = spans.compress(is_kept, axis=0), counts - n_empty, 0 * n_empty
    lines = Lines(Words(letters, spans, tidy), counts.cumsum() - counts, counts, line_numbers)
    return lines.select(counts > n_empty)


def _spans(text: bytes, separators: bytes, quoted: re.Pattern[bytes] | None) -> NDArray[Any]:
    """What lies between the separators, and at the end an empty word for any that a row lacks."""
    marks = text.replace(_NO_BREAK_SPACE, b"  ") if b" " in separators and b"\xa0" in text else text
    table = bytes(byte in separators + b"\n" for byte in range(256))
    breaks = np.flatnonzero(np.frombuffer(marks.translate(table), bool))
    if quoted:
        bounds = chain.from_iterable(map(methodcaller("span", 1), quoted.finditer(text)))
        breaks = breaks[np.searchsorted(np.fromiter(bounds, np.int64), breaks, "right") % 2 == 0]
    spans = np.zeros((len(breaks) + 2, 2), np.int32 if len(text) < 2**31 else np.int64)
    spans[1:-1, 0], spans[:-2, 1], spans[-2, 1] = breaks, breaks, len(text)
    spans[1:-1, 0] += 1
    return spans


def spaced_words(text: bytes, first_line: int, separators: bytes = b",") -> Lines[Words]:
    """Words with blanks or `separators` between them. Double quotes protect a word."""
    if b'"' not in text:
        return word_lines(text, first_line, BLANKS + separators, unquoted, None)
    quoted = re.compile(rb'("(?<![^\s\xa0%s]")[^"\n]*+"?)' % separators)
    for found in quoted.finditer(text):
        if len(found[0]) < 2 or not found[0].endswith(b'"'):
            line = first_line + text.count(b"\n", 0, found.start())
            raise at_line(line, "a quotation mark is not closed. The file may be truncated.")
    return word_lines(text, first_line, BLANKS + separators, unquoted, quoted)


def columns(lines: Lines[Words], *places: int) -> Words:
    """Row by row, the words at these places. Those that a row lacks are empty."""
    wanted: NDArray[np.int64] = np.array(places)
    return lines.values[
        np.where(lines.counts[:, None] > wanted, lines.starts[:, None] + wanted, -1)
    ]


def row(lines: Lines[Words], number: int) -> list[str]:
    start = lines.starts[number]
    return lines.values[start : start + lines.counts[number]].tolist()


def unquoted(text: str) -> list[str]:
    """Words with a NUL between them, each without its double quotes."""
    words = text.split("\0")
    if '"' not in text:
        return words
    return [
        word[1:-1].strip() if word[1:] and word[0] == '"' == word[-1] else word for word in words
    ]
