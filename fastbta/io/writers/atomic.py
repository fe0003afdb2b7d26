"""Files that are written whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fastbta.errors import InputError


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` once the block ends without an error.

    Missing folders are made. A file that is replaced keeps its permissions.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the place to write must be a path, not {path!r}")
    target = Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (it fails on ~draft)
    draft = target.parent / f".fastbta-{os.urandom(8).hex()}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device. Name a file.")
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            yield file
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot write {path}: {cause}. Choose another place.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
