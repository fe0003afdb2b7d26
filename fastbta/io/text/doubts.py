"""What in an edge list may not mean what it seems to. The links stay as they are typed."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from fastbta.io.messages import doubtful
from fastbta.io.options import ReadOptions, listed
from fastbta.io.text.cells import is_number, is_whole, is_word
from fastbta.io.text.layout import Layout
from fastbta.io.text.rows import Parsed
from fastbta.io.text.table import Table

_MOST_TYPED_LABELS = 100_000  # more than this were not typed by hand, and are not proofread


def notices_about(parsed: Parsed, table: Table, layout: Layout, options: ReadOptions) -> list[str]:
    doubts = [*_skipped_tags(parsed, table, layout), *_odd_rows(parsed, table)]
    if layout.heading.names is None and options.header is None and _may_be_header(parsed):
        first, second = (parsed.labels[node] for node in parsed.ends[0])
        doubts.append(
            f"line {layout.first_line} ({first}, {second}) was read as a link; if it is a header, "
            "pass header=True (--header), and if not, header=False (--no-header)"
        )
    return [*map(doubtful, doubts), *_slips(parsed.labels)]


def _may_be_header(parsed: Parsed) -> bool:
    """Whether the first link could be two column names, or the numbers of nodes and links."""
    first, second = (parsed.labels[node] for node in parsed.ends[0])
    rest, n_others = parsed.ends[1:], len(parsed.labels) - 2
    if is_word(first) and is_word(second):
        return len(rest) > 1 and first != second and rest.min() > 1 and n_others < rest.size
    return second == str(len(rest)) and is_whole(first) and int(first) >= max(6, n_others)


def _skipped_tags(parsed: Parsed, table: Table, layout: Layout) -> Iterator[str]:
    are_numbers = is_number(parsed.labels[0])
    above = [] if layout.heading.names or are_numbers else table.preamble
    comments = [(line, table.split(text)) for line, text in enumerate(above, 1)]
    comments += [row for row in table.comments if row[0] > layout.first_line]
    for line, cells in comments:
        is_tag = len(cells) == table.width > 1 and re.match(r"[#%][^\W\d]", cells[0])
        if is_tag and (not are_numbers or is_number(cells[1])):
            yield (
                f"line {line} and any like it were skipped as comments; if {cells[0]!r} is a node, "
                "put it in double quotes"
            )
            return


def _odd_rows(parsed: Parsed, table: Table) -> Iterator[str]:
    may_span_lines = table.separator and b'"' in table.text
    if may_span_lines and (broken := next((it for it in parsed.labels if "\n" in it), None)):
        yield f"the label {broken[:40]!r} spans lines; check that its quotes are meant"
    node = parsed.ends[-1, 0]
    if parsed.labels[node].casefold() in ("total", "sum") and np.sum(parsed.ends == node) == 1:
        yield f"the last row, {parsed.labels[node]!r}, was read as a link; remove a total"


def _slips(labels: list[str]) -> Iterator[str]:
    """A few words among node numbers, and names that differ by a slip of the finger."""
    if len(labels) > _MOST_TYPED_LABELS:
        return
    words = [label for label in labels if not (label.isdigit() and label.isascii())]
    if 0 < len(words) <= min(3, len(labels) // 5):
        yield f"the labels are whole numbers but for {listed(words)}, read as nodes too"
    spellings: dict[str, str] = {}
    for word in words:
        other = spellings.setdefault(
            unicodedata.normalize("NFKC", word).casefold().rstrip("."), word
        )
        if other != word:
            yield f"labels that look alike, such as {other!r} and {word!r}, are different nodes"
            return
