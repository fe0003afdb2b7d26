"""All that commands print: results on standard output, everything else on standard error.

Every command runs inside `session`, so it just raises `InputError` and opens `progress.task`s.
"""

import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

from fastbta.cli.bars import Bars
from fastbta.errors import InputError, MissingExtraError
from fastbta.io.writers.tables import to_json
from fastbta.notices import Notice, as_flags, redirected
from fastbta.runtime import progress
from fastbta.summaries.labels import printable
from fastbta.summaries.text import columns as columns

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141

_noticed: set[str] = set()
_warned: set[str] = set()


def say(*lines: str) -> None:
    """Print lines of the result."""
    _print_result("\n".join(map(printable, lines)))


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


def notice(text: object, kind: str = "note") -> None:
    """Print a "note", a "warning" or an "error" on standard error: at once, and only once."""
    text = text.spelled(as_flags) if isinstance(text, Notice) else str(text)
    if text in _noticed:
        return
    _noticed.add(text)
    lines = "\n  ".join(map(printable, text.split("\n")))
    print(f"{kind}: {lines}", file=sys.stderr, flush=True)


def warn_once(warning: Notice, place: str = "") -> None:
    """Print the first warning of each kind, or a thousand files could each give their own."""
    if warning.kind not in _warned:
        _warned.add(warning.kind)
        notice(warning.at(place) if place else warning, "warning")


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
