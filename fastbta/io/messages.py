"""The readers' ways of refusing a file, or of warning that their reading may be wrong."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from fastbta import notices
from fastbta.errors import InputError, MissingExtraError
from fastbta.io.options import ReadOptions, spelled
from fastbta.notices import Notice, Remedy, Severity

IF_EDGE_LIST = "If this is an edge list, pass format='edgelist' (--format edgelist)."
_COUNTED_BYTES = 2**18


def at_line(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


def line_at(text: bytes, offset: int) -> int:
    return count_lines(text, 0, offset) + 1


def count_lines(text: bytes, start: int = 0, stop: int | None = None) -> int:
    """The line ends in `text[start:stop]`. On long text, this is far quicker than `bytes.count`."""
    characters = np.frombuffer(text, dtype=np.uint8)[start:stop]
    parts = (
        characters[at : at + _COUNTED_BYTES] for at in range(0, len(characters), _COUNTED_BYTES)
    )
    return sum(int(np.count_nonzero(part == ord("\n"))) for part in parts)


def wrong_count(line: int, noun: str, declared: int, found: int) -> InputError:
    return at_line(
        line,
        f"the header declares {declared:,} {noun}, but the file holds {found:,}. "
        "Fetch it again if it is truncated, or correct the header.",
    )


def note(kind: str, *parts: str | Remedy) -> Notice:
    """A notice of what was done, which is kept with the graph but is no warning."""
    return Notice(kind, *parts, severity=Severity.NOTE)


def guess(kind: str, *parts: str | Remedy) -> Notice:
    """A warning that the input allowed several readings. Its remedies choose among them."""
    return Notice(kind, *parts, severity=Severity.GUESS)


def announce(found: Iterable[str], options: ReadOptions) -> None:
    """Warn of what a reader found. Under `strict`, refuse its first guess instead."""
    fresh = [notice for notice in found if isinstance(notice, Notice)]
    for notice in fresh:
        if options.strict and notice.severity is Severity.GUESS:
            advice = notice.spelled(lambda remedy: spelled(**remedy))
            raise InputError(f"a strict reading allows no guess, and this is one: {advice}")
    notices.warn(*fresh)


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put `place`, such as the file's name, in front of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error.__cause__


@contextmanager
def parsed_by_library(kind: str) -> Iterator[None]:
    """Other libraries' readers fail on a damaged file with every kind of exception."""
    try:
        yield
    except (InputError, MissingExtraError):
        raise
    except Exception as error:
        raise InputError(
            f"it cannot be read as {kind} ({str(error) or type(error).__name__}). "
            "If it is truncated or damaged, fetch or save it again."
        ) from error
