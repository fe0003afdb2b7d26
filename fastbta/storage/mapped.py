"""A sealed archive that is mapped into memory, and whether another program wrote into it since."""

import mmap
import os
import sys
from contextlib import suppress
from pathlib import Path

from fastbta.errors import InputError
from fastbta.storage.archive import SEAL_BYTES, PathLike, is_intact, is_sealed

SHORTEST_MAPPED = 2**20  # a map keeps a file open, which thousands of small graphs cannot afford


class MappedFile:
    """Replacing a file leaves its map intact, but writing into it, as `cp` does, does not."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).expanduser().resolve()
        with self.path.open("rb") as stream:
            self._status = os.fstat(stream.fileno())
            self.content = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        self._seal = self.content[-SEAL_BYTES:]

    def check_unchanged(self) -> None:
        """Raise an InputError unless the map holds what it did. Takes microseconds, as a rule."""
        # The size comes first, as touching a page beyond the file's end kills the process.
        is_as_long = self.content.size() == len(self.content)
        if not (is_as_long and self.content[-SEAL_BYTES:] == self._seal and self._is_intact()):
            raise InputError(f"{self.path} was overwritten while it was open. Read it again.")

    def _is_intact(self) -> bool:
        """Read every byte again only if the file's time of change is new."""
        with suppress(OSError):  # it was moved or deleted
            now = self.path.stat()
            if os.path.samestat(now, self._status) and now.st_mtime_ns != self._status.st_mtime_ns:
                if not is_intact(self.content):
                    return False
                self._status = now
        return True


def mapped_file(path: PathLike) -> MappedFile | None:
    """Map a file if that pays. Windows lets nobody replace a mapped file, so there none is."""
    with suppress(OSError, ValueError, RuntimeError):
        if sys.platform != "win32" and Path(path).expanduser().stat().st_size >= SHORTEST_MAPPED:
            file = MappedFile(path)
            return file if is_sealed(file.content) else None
    return None
