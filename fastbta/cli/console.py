"""All that commands print: results on standard output, everything else on standard error.

Every command runs inside `session`, so it just raises `InputError` and opens `progress.task`s.
"""

import io
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from fastbta.cli.bars import Bars
from fastbta.display import kind_of
from fastbta.errors import InputError, MissingExtraError
from fastbta.io.writers.tables import to_json
from fastbta.notices import Notice, as_flags, redirected
from fastbta.runtime import progress

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
NARROWEST_COLUMN = 24

# Control characters, line separators, marks that reorder text, and undecodable bytes.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_noticed: set[str] = set()
_warned: set[str] = set()


def plain(value: object) -> str:
    r"""Text that a terminal shows on one line and never obeys.

    >>> print(plain("red\x1b[31m\n"))
    red\x1b[31m\n
    """
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], str(value))


def say(*lines: str) -> None:
    """Print lines of the result."""
    _print_result("\n".join(map(plain, lines)))


def say_json(value: Any) -> None:
    """Print the result as JSON, in ASCII so that no encoding can spoil it."""
    _print_result(json.dumps(json.loads(to_json(value)), allow_nan=False))


def _print_result(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError:
        # Python flushes once more as it exits, and would fail again, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def columns(rows: Sequence[Sequence[object]], alignments: str) -> list[str]:
    """Indented lines of a table; `alignments` holds < or > for each column.

    On a terminal that is too narrow, the last column wraps under itself.

    >>> columns([("node", "w"), ("a", 10)], "<>")
    ['  node   w', '  a     10']
    """
    cells = [[plain(cell) for cell in row] for row in rows]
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


def notice(text: object, kind: str = "note") -> None:
    """Print a "note", a "warning" or an "error" on standard error: at once, and only once."""
    if str(text) in _noticed:
        return
    _noticed.add(str(text))
    lines = "\n  ".join(map(plain, str(text).split("\n")))
    print(f"{kind}: {lines}", file=sys.stderr, flush=True)


def warn_once(text: object, place: str = "") -> None:
    """Print the first warning of each kind, or a thousand files could each give their own."""
    kind = text.kind if isinstance(text, Notice) else kind_of(text)
    if kind not in _warned:
        _warned.add(kind)
        text = text.spelled(as_flags) if isinstance(text, Notice) else text
        notice(f"{place}: {text}" if place else text, "warning")


@contextmanager
def session() -> Iterator[None]:
    """Show progress and warnings, and turn what the user can mend into a message and a status."""
    _noticed.clear()
    _warned.clear()
    # A stream that the caller closed, as with 2>&-, is None.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with (
            redirected(warn_once),
            progress.reporting_to(Bars().task if sys.stderr.isatty() else None),
        ):
            yield
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        raise typer.Exit(PIPE_CLOSED) from None
    except (InputError, MissingExtraError, OSError, MemoryError) as error:
        notice(_cause(error), "error")
        raise typer.Exit(BAD_INPUT) from None


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return f"there is not enough memory for this input. {error}".strip()
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


MOST_ROWS = 10
LONGEST_LABEL = 32


def section(
    title: str, table: Sequence[Sequence[object]], alignments: str, n_rows: int
) -> Iterator[str]:
    """A titled table, whose first row is its header, out of `n_rows` that there are."""
    n_shown = len(table) - 1
    yield ""
    yield title if n_shown == n_rows else f"{title} ({n_shown} of {n_rows:,}; --out writes all)"
    yield from columns(table, alignments)


def region_section(
    title: str, heading: str, regions: Sequence[tuple[str, float, str]]
) -> Iterator[str]:
    """The name, share and description of the first regions, and of NO, which is the last."""
    shown = [*regions[:-1][:MOST_ROWS], regions[-1]]
    rows = [(name, percent(share), words) for name, share, words in shown]
    return section(title, [("region", heading, "description"), *rows], "<><", len(regions))


def shortened(label: object) -> str:
    text = plain(label)
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 3]}..."


def percent(share: float) -> str:
    return "<0.01%" if 0 < share < 1e-4 else f"{share:.2%}"
