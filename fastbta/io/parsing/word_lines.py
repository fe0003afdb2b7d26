"""Lines of words, split in bulk and still traceable to their line."""

import re
from itertools import chain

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
    """The lines that are not empty. No separator counts within the first group of `quoted`.

    If a blank is a separator, they may come in runs, and no word is empty.
    """
    is_spaced = b" " in separators or b"\t" in separators
    marks = text.replace(_NO_BREAK_SPACE, b"  ") if b" " in separators and b"\xa0" in text else text
    table = bytes(byte in separators + b"\n" for byte in range(256))
    breaks = np.append(np.flatnonzero(np.frombuffer(marks.translate(table), bool)), len(text))
    if quoted:
        spans = chain.from_iterable(found.span(1) for found in quoted.finditer(text))
        breaks = breaks[np.searchsorted(np.fromiter(spans, np.int64), breaks, "right") % 2 == 0]
    letters = padded(text)
    starts = np.append(0, breaks[:-1] + 1)
    lasts = np.append(np.flatnonzero(letters[breaks] == ord("\n")), len(breaks) - 1)
    counts = np.diff(lasts, prepend=-1)
    is_word = breaks > starts
    if not is_spaced:  # an empty cell counts, unless it is all of its line
        is_word |= np.repeat(counts > 1, counts)
    if not is_word.all():
        counts = np.add.reduceat(is_word, lasts - counts + 1, dtype=np.int64)
        starts, breaks = starts[is_word], breaks[is_word]
    # An empty word at the end stands for each one that a row lacks.
    words = np.zeros((len(starts) + 1, 2), np.int32 if len(text) < 2**31 else np.int64)
    words[:-1, 0], words[:-1, 1] = starts, breaks
    line_numbers = first_line + np.arange(len(counts))
    return Lines(
        Words(letters, words, tidy), counts.cumsum() - counts, counts, line_numbers
    ).filled()


def spaced_words(text: bytes, first_line: int, separators: bytes = b",") -> Lines[Words]:
    """Words with blanks or `separators` between them. Double quotes protect a word."""
    if b'"' not in text:
        return word_lines(text, first_line, BLANKS + separators, _unquoted, None)
    quoted = re.compile(rb'("(?<![^\s\xa0%s]")[^"\n]*+"?)' % separators)
    for found in quoted.finditer(text):
        if len(found[0]) < 2 or not found[0].endswith(b'"'):
            line = first_line + text.count(b"\n", 0, found.start())
            raise at_line(line, "a quotation mark is not closed. The file may be truncated.")
    return word_lines(text, first_line, BLANKS + separators, _unquoted, quoted)


def columns(lines: Lines[Words], *places: int) -> Words:
    """Row by row, the words at these places. Those that a row lacks are empty."""
    wanted: NDArray[np.int64] = np.array(places)
    return lines.values[
        np.where(lines.counts[:, None] > wanted, lines.starts[:, None] + wanted, -1)
    ]


def row(lines: Lines[Words], number: int) -> list[str]:
    start = lines.starts[number]
    return lines.values[start : start + lines.counts[number]].tolist()


def _unquoted(text: str) -> list[str]:
    words = text.split("\0")
    if '"' not in text:
        return words
    return [word[1:-1].strip() if word[:1] == '"' == word[-1] else word for word in words]
