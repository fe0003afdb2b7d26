"""Holding back the `InputWarning`s of one thread, to issue them later under a network's name."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from fastbta.errors import InputWarning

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
