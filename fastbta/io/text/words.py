"""The words of UCINET's and NetDraw's files: blanks or commas part them, and quotes join them."""

import re
from collections.abc import Iterator

from fastbta.io.messages import at_line

_WORD = re.compile(r'"([^"]*)"|([^\s,"][^\s,]*)|(")')


def words_of(content: str, line: int) -> list[str]:
    found = _WORD.findall(content)
    if any(stray for _, _, stray in found):
        raise at_line(line, "a quotation mark is not closed. The file may be truncated.")
    return [bare or quoted.strip() for quoted, bare, _ in found]


def word_lines(text: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has any."""
    for line, content in enumerate(text.split("\n"), first_line):
        if words := words_of(content, line):
            yield line, words
