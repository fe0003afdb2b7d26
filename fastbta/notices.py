"""What a result has to say about itself, and how that reaches the user.

Inner code returns notices. A public function keeps them with its result and passes them to `warn`.
"""

import inspect
import os
import shlex
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any

from fastbta.errors import InputWarning

_PACKAGE_FOLDER = f"{Path(__file__).parent}{os.sep}"

Remedy = Mapping[str, Any]
"""Options to pass, by keyword. The value `...` is one that only the user can know."""

Spelling = Callable[[Remedy], str]


class Severity(StrEnum):
    """How much a notice should worry its reader."""

    NOTE = "note"  # what was done, as a matter of course
    ADVICE = "advice"  # the result stands, but another option may serve better
    GUESS = "guess"  # the input allowed several readings, and one was taken
    DOUBT = "doubt"  # the result may not mean what it seems to


class DoubleQuoted(str):
    """A remedy's value, spelt as in the warnings that users have stored and may search for."""

    def __repr__(self) -> str:
        return f'"{self}"'


def as_keywords(remedy: Remedy) -> str:
    """Spell a remedy for Python.

    >>> as_keywords({"source": "from", "target": 3, "time_format": ...})
    "source='from', target=3, time_format="
    """
    return ", ".join(f"{name}={'' if it is ... else repr(it)}" for name, it in remedy.items())


def as_flags(remedy: Remedy) -> str:
    """Spell a remedy for the command line.

    >>> as_flags({"source": "from id", "header": False, "time_format": ...})
    "--source 'from id' --no-header --time-format"
    """
    return " ".join(_flag(name.replace("_", "-"), value) for name, value in remedy.items())


def _flag(name: str, value: Any) -> str:
    if value is True or value is ...:
        return f"--{name}"
    if value is False:
        return {"directed": "--undirected", "weight": "--weight none"}.get(name, f"--no-{name}")
    if isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    return f"--{name} {shlex.quote(str(value))}"


class Notice(str):
    """A sentence about a result, which spells its remedies as Python's keywords.

    Attributes
    ----------
    kind : str
        What it is about. Notices that differ only in their details share a kind.
    severity : {"note", "advice", "guess", "doubt"}
        How much it should worry its reader.
    remedies : tuple of dict
        The sets of options that it advises, each by keyword.
    networks : tuple of str
        Those of a comparison that it concerns; none if it is about them as a whole.

    Examples
    --------
    >>> notice = Notice("narrow margin", "A close call; ", {"rule": "ratio"}, " is steadier.")
    >>> notice
    "A close call; rule='ratio' is steadier."
    >>> notice.at("a.csv").spelled(as_flags)
    'a.csv: A close call; --rule ratio is steadier.'
    """

    kind: str
    severity: Severity
    parts: tuple[str | Remedy, ...]
    networks: tuple[str, ...] = ()

    def __new__(
        cls, kind: str, *parts: str | Remedy, severity: Severity = Severity.DOUBT
    ) -> "Notice":
        notice = super().__new__(cls, _joined(parts, as_keywords))
        notice.kind, notice.severity, notice.parts = kind, severity, parts
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Notice, severity=self.severity), (self.kind, *self.parts), vars(self)

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return tuple(part for part in self.parts if not isinstance(part, str))

    def spelled(self, spelling: Spelling) -> str:
        """Word the notice for an output that has its own way to name options."""
        return _joined(self.parts, spelling)

    def about(self, networks: Iterable[str]) -> "Notice":
        """Record all the networks that the notice concerns, of which its words may name a few."""
        notice = Notice(self.kind, *self.parts, severity=self.severity)
        notice.networks = tuple(networks)
        return notice

    def at(self, place: object) -> "Notice":
        """Say which file or network the notice is about."""
        return Notice(self.kind, f"{place}: ", *self.parts, severity=self.severity)


def _joined(parts: tuple[str | Remedy, ...], spelling: Spelling) -> str:
    return "".join(part if isinstance(part, str) else spelling(part) for part in parts)


_listener: ContextVar[Callable[[Notice], object] | None] = ContextVar("listener", default=None)


def warn(*notices: Notice) -> None:
    """Issue all but the mere notes as `InputWarning`s, which point at the caller's line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    listener = _listener.get()
    for notice in notices:
        if notice.severity is Severity.NOTE:
            continue
        if listener:
            listener(notice)
        else:
            warnings.warn(InputWarning(notice), stacklevel=level)


@contextmanager
def redirected(listener: Callable[[Notice], object]) -> Iterator[None]:
    """Hand this thread's warnings to `listener`, for a command or page that shows them itself."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
