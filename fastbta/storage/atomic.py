"""Files that are written whole or not at all.

A file is written as a draft beside its place, and then renamed. Its writer holds a lock on the
draft, which ends with the process. A later run can thus remove the draft of a killed one.
"""

import os
import platform
import shutil
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from fastbta.errors import InputError
from fastbta.runtime.locks import lock_file

_PREFIX, _SUFFIX = ".fastbta-", ".tmp"
# A shared folder may not show another machine's locks, so its drafts are judged by their age too.
_OWN_PREFIX = f"{_PREFIX}{zlib.crc32(os.fsencode(platform.node())):08x}-"
LONGEST_PAUSE_SECONDS = 24 * 3600


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` once the block ends without an error.

    Missing folders are made. A file that is replaced keeps its permissions.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the place to write must be a path, not {path!r}")
    target = Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (it fails on ~draft)
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device. Name a file.")
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned_drafts(target.parent)
        with _draft_in(target.parent) as file:
            with file:
                yield file
            with suppress(FileNotFoundError):
                shutil.copymode(target, file.name)
            Path(file.name).replace(target)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot write {path}: {cause}. Choose another place.") from error


@contextmanager
def _draft_in(folder: Path) -> Iterator[BinaryIO]:
    """Yield a new file, which stays locked after it is closed, and is removed at the end."""
    with ExitStack() as tidying:
        while True:
            draft = folder / f"{_OWN_PREFIX}{os.urandom(8).hex()}{_SUFFIX}"
            tidying.callback(_remove, draft)
            file = tidying.enter_context(draft.open("xb"))
            if sys.platform != "win32":  # where an open file can be neither moved nor removed
                tidying.callback(os.close, os.dup(file.fileno()))
            with suppress(OSError):  # this file system has no locks
                lock_file(file, waits=True)
            if draft.exists():  # or else another run took it for abandoned, just before the lock
                yield file
                return


@lru_cache(maxsize=64)  # or a loop that fills a folder would list it for each file
def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(f"{_PREFIX}*{_SUFFIX}"):
        with suppress(OSError):
            is_old = time.time() - draft.stat().st_mtime > LONGEST_PAUSE_SECONDS
            if draft.is_file() and (is_old or draft.name.startswith(_OWN_PREFIX)):
                with draft.open("r+b") as file:
                    lock_file(file, waits=False)
                    _remove(draft)
                _remove(draft)  # on Windows, only now


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()
