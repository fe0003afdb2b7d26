"""Lines of words, split in bulk and still traceable to their line."""

import re
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from fastbta.io.messages import at_line
from fastbta.io.parsing.number_lines import Lines

_BLOCK_LETTERS = 2**18
_QUOTED_OR_BARE = r'\n|"[^"\n]*"|[^\s{0}"][^\s{0}]*|"'


def word_lines(
    text: str, first_line: int, split: Callable[[str], list[str]], tidy: Callable[[str], str]
) -> Lines:
    """The lines that have any words. `split` finds the words and the line ends in whole lines.

    Each spelling is tidied once and stored once, so a long list of links takes little memory.
    """
    word_for = cache(lambda found: None if found == "\n" else tidy(found))
    words = np.concatenate([np.fromiter(map(word_for, split(it)), object) for it in _blocks(text)])
    is_end = np.equal(words, None)  # type: ignore[call-overload]
    counts = np.diff(np.flatnonzero(is_end), prepend=-1) - 1
    line_numbers = first_line + np.arange(len(counts))
    return Lines(words[~is_end], np.cumsum(counts) - counts, counts, line_numbers).filled()


def spaced_words(text: str, first_line: int, separators: str = ",") -> Lines:
    """Words with blanks or `separators` between them. Double quotes protect a word."""
    split = re.compile(_QUOTED_OR_BARE.format(separators)).findall
    lines = word_lines(text, first_line, split, _unquoted)
    if '"' in text and (is_stray := lines.values == '"').any():
        line = lines.line_at(int(is_stray.argmax()))
        raise at_line(line, "a quotation mark is not closed. The file may be truncated.")
    return lines


def _unquoted(word: str) -> str:
    return word[1:-1].strip() if word[0] == '"' and len(word) > 1 else word


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, each with its end."""
    start = 0
    while stop := text.find("\n", start + _BLOCK_LETTERS) + 1:
        yield text[start:stop]
        start = stop
    yield text[start:] + "\n"
