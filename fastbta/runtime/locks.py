"""Taking turns at a file that several processes read, add to and replace."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def locked(path: str | os.PathLike[str]) -> Iterator[None]:
    """Wait until no other process or thread is in this block for the same file.

    The lock is on an empty file beside it, and ends with its process, even a killed one. Windows
    and some network file systems have no such locks, and there nobody waits.
    """
    target = Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (it fails on ~draft)
    with ExitStack() as releases:
        with suppress(OSError):
            _acquire(target.parent / f".{target.name}.lock", releases)
        yield


def lock_file(file: BinaryIO, waits: bool) -> None:
    """Lock an open file until it is closed, or raise OSError. On Windows this does nothing."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | (0 if waits else fcntl.LOCK_NB))


def _acquire(lock: Path, releases: ExitStack) -> None:
    if sys.platform == "win32":
        return
    lock.parent.mkdir(parents=True, exist_ok=True)
    while True:
        with lock.open("ab") as file:
            lock_file(file, waits=True)
            with suppress(FileNotFoundError):  # its last holder removed it while we waited
                if os.path.samestat(os.fstat(file.fileno()), lock.stat()):
                    releases.callback(os.close, os.dup(file.fileno()))
                    releases.callback(lock.unlink, missing_ok=True)
                    return
