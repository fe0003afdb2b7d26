"""The warnings and notices of many networks: held back, then issued in one line for each kind."""

import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

from fastbta.display import as_text, counted, kind_of
from fastbta.errors import InputWarning

MOST_NAMED = 3
MOST_SHOWN = 8


class Remark(str):
    """A message, with all the `networks` that it concerns; none if it is about them as a whole."""

    networks: tuple[str, ...] = ()


def remarks_of(
    said: Iterable[tuple[str, Iterable[str]]], titles: Mapping[str, str] | None = None
) -> list[Remark]:
    """From each network's name and messages. A kind is worded as for the first that has it.

    The wording calls a network by its entry in `titles`, if it has one.

    >>> remarks_of([("a", ["dropped 1 link"]), ("b", []), ("c", ["dropped 20 links"])])
    ['a: dropped 1 link (likewise c)']
    """
    kinds: dict[str, tuple[str, list[str]]] = {}
    remembered_kind = lru_cache(kind_of)  # thousands of networks may say the same
    for name, texts in said:
        for kind, text in {remembered_kind(text): text for text in texts}.items() if texts else ():
            kinds.setdefault(kind, (text, []))[1].append(as_text(name))
    return [_remark(as_text(text), names, titles or {}) for text, names in kinds.values()]


def _remark(text: str, names: list[str], titles: Mapping[str, str]) -> Remark:
    first, *others = (titles.get(name, name) for name in names[:MOST_NAMED])
    unnamed = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    likewise = f" (likewise {', '.join(others)}{unnamed})" if others else ""
    remark = Remark(f"{first}: {text}{likewise}")
    remark.networks = tuple(names)
    return remark


def abridged(remarks: Sequence[str], noun: str, most: int = MOST_SHOWN) -> list[str]:
    """As many as a reader will take in, and the number of the others."""
    rest = len(remarks) - most
    return [*remarks[:most], *[f"and {counted(rest, f'more {noun}')}"] * (rest > 0)]


# Python's filters belong to the whole process, so the threads share one diversion of them.
_lock, _diversion = threading.Lock(), ExitStack()
_held: dict[int, list[str]] = {}


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Yield a list that takes this thread's warnings in place of the user. Does not nest."""
    with _lock:
        if not _held:
            _divert()
        held = _held[threading.get_ident()] = []
    try:
        yield held
    finally:
        with _lock:
            del _held[threading.get_ident()]
            if not _held:
                _diversion.close()


def _divert() -> None:
    show = warnings.showwarning

    def hold(message: Warning | str, category: type[Warning], *origin: Any, **more: Any) -> None:
        if category is InputWarning and threading.get_ident() in _held:
            _held[threading.get_ident()].append(str(message))
        else:
            show(message, category, *origin, **more)

    _diversion.enter_context(warnings.catch_warnings(action="always", category=InputWarning))
    warnings.showwarning = hold
