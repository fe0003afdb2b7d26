"""The readers' ways of refusing a file, or of warning that their reading may be wrong."""

from collections.abc import Iterator
from contextlib import contextmanager

from fastbta.errors import InputError, MissingExtraError, warn

IF_EDGE_LIST = "If this is an edge list, pass format='edgelist' (--format edgelist)."


def at_line(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


def line_at(text: bytes, offset: int) -> int:
    return text.count(b"\n", 0, offset) + 1


def wrong_count(line: int, noun: str, declared: int, found: int) -> InputError:
    return at_line(
        line,
        f"the header declares {declared:,} {noun}, but the file holds {found:,}. "
        "Fetch it again if it is truncated, or correct the header.",
    )


def warned(notice: str) -> str:
    """Issue `notice` as a warning, and hand it back for `Graph.notices`."""
    warn(notice)
    return notice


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
