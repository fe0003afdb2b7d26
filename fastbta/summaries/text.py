"""The renderer for a terminal. Remedies are spelled as flags."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence

from fastbta.comparison.gathering import abridged
from fastbta.notices import Notice, as_flags
from fastbta.summaries.labels import printable, shortened
from fastbta.summaries.sections import Column, Section, Summary, option_advised
from fastbta.summaries.wording import first_few

NARROWEST_COLUMN = 24
LONGEST_LABEL = 32
MOST_LISTED = 3
GAP = "..."  # not every terminal has an ellipsis


def summary_lines(summary: Summary) -> Iterator[str]:
    """Say how the result came about and how far to trust it, then its tables, and the answer."""
    yield summary.headline
    for option, (first, *rest) in summary.steps.items():
        advice = [it for it in summary.warnings if option_advised(it) == option]
        yield first
        yield from _indented([*rest, *advice])
    others = [it for it in summary.warnings if option_advised(it) not in summary.steps]
    yield from _indented(abridged(others, "warning"))
    for section in summary.sections:
        yield from _section_lines(section)
    yield from ("", *map(_spelled, summary.answer[1:]))


def _section_lines(section: Section) -> Iterator[str]:
    cut = f" ({section.n_shown} of {section.n_rows:,}; --out writes all)"
    yield ""
    yield section.title + (cut if section.n_shown < section.n_rows else "")
    if section.n_shown:
        shown = [column for column in section.columns if not column.is_detail]
        headings = shortened([_spelled(column.heading) for column in shown], LONGEST_LABEL, GAP)
        rows = [headings, *zip(*map(_cells, shown), strict=True)]
        yield from columns(rows, "".join("<>"[column.is_numeric] for column in shown))
    yield from _indented(section.sentences)


def _cells(column: Column) -> list[str]:
    if column.kind != "labels":
        return column.texts(LONGEST_LABEL, GAP)
    return [
        first_few(shortened(labels[:MOST_LISTED], LONGEST_LABEL, GAP), MOST_LISTED, len(labels))
        for labels in column.values
    ]


def _indented(sentences: Sequence[str]) -> list[str]:
    return [f"  {_spelled(sentence)}" for sentence in sentences]


def _spelled(text: str) -> str:
    return (text.spelled(as_flags) if isinstance(text, Notice) else text).replace("R²", "R2")


def columns(rows: Sequence[Sequence[object]], alignments: str) -> list[str]:
    """Lay out a table as indented lines; `alignments` holds < or > for each column.

    On a terminal that is too narrow, the last column wraps under itself.

    >>> columns([("node", "w"), ("a", 10)], "<>")
    ['  node   w', '  a     10']
    """
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    margin = sum(widths[:-1]) + 2 * len(widths)
    room = shutil.get_terminal_size().columns - margin if sys.stdout.isatty() else 0
    lines = []
    for *leading, last in cells:
        wraps = NARROWEST_COLUMN <= room < len(last)
        first, *rest = (textwrap.wrap(last, room) if wraps else []) or [last]
        padded = map(_padded, [*leading, first], alignments, widths)
        lines += [f"  {'  '.join(padded)}".rstrip(), *(" " * margin + part for part in rest)]
    return lines


def _padded(text: str, alignment: str, width: int) -> str:
    padding = " " * (width - _width(text))
    return text + padding if alignment == "<" else padding + text


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
