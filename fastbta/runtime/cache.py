"""Compiled kernels on disk, keyed by the content of all kernel sources.

Numba's own cache looks at a kernel's file alone, so after an upgrade it would run the old machine
code of a callee. It also numbers its files through an index, which processes can race for. Here a
file's name is a digest of all that its code depends on, and the file holds its own checksum.

This relies on private parts of Numba. Whatever fails, there or on the disk, costs a compile.
"""

import hashlib
import os
import pickle
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

_PACKAGE = Path(__file__).parents[1]
_KERNELS = _PACKAGE / "kernels"
_COMPILER = (_PACKAGE / "runtime" / "jit.py", _PACKAGE / "runtime" / "compiler.py")
_OWN_FOLDER = _KERNELS / "__pycache__"
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE")


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def _sources_digest() -> str | None:
    """Digest the kernel sources, or return None if they are unreadable, as in a frozen program."""
    try:
        paths = [*_COMPILER, *sorted(_KERNELS.rglob("[!.]*.py"))]
        sources = [path.read_bytes() for path in paths]
    except OSError:
        return None
    return hashlib.sha256(b"\0".join(sources)).hexdigest()[:20]


# Taken on import: a later upgrade changes the files, but not the code that this process compiles.
_SOURCES = _sources_digest()


def _folders() -> list[Path]:
    """Where the kernels of these sources may lie, the preferred place first."""
    if _SOURCES is None:
        return []
    chosen = getattr(numba.config, "CACHE_DIR", "")
    places = [Path(chosen) if chosen else _OWN_FOLDER]
    with suppress(RuntimeError):  # there is no home
        given = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
        places += [] if chosen else [Path(given or Path.home() / ".cache")]
    return [place / f"fastbta-{_SOURCES}" for place in places]


def can_keep_kernels() -> bool:
    """Whether a kernel that is compiled now will be there for later runs."""
    return _write("probe", b"")


def _write(name: str, content: bytes) -> bool:
    """Write to the first writable folder. `tempfile` can hang on Windows in a protected one."""
    for folder in _folders():
        draft = folder / f"{os.urandom(8).hex()}.tmp"
        try:
            if not folder.is_dir():
                _remove_outdated(folder)
                folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(folder / name)
            return True
        except OSError:
            with suppress(OSError):
                draft.unlink()
    return False


def _remove_outdated(folder: Path) -> None:
    """Remove older kernels, but only inside the package: other folders may be shared."""
    if folder.parent == _OWN_FOLDER:
        for other in set(_OWN_FOLDER.glob("fastbta-*")) - {folder}:
            shutil.rmtree(other, ignore_errors=True)


def _layout(argument: Any) -> Any:
    """A Numba type as text, with the field names that a named tuple's own text leaves out."""
    members = getattr(argument, "types", ())
    return str(argument), getattr(argument, "fields", None), list(map(_layout, members))


class KernelCache:
    """What a Numba dispatcher asks of its cache."""

    cache_path = None

    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        for folder in _folders():
            with suppress(Exception):
                context.refresh()
                content = (folder / self._file_name(signature, context)).read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    compiled = numba.core.compiler.CompileResult
                    return compiled._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # those are addresses in this process
                payload = numba.core.serialize.dumps(compiled._reduce())
                name = self._file_name(signature, compiled.target_context)
                _write(name, hashlib.sha256(payload).digest() + payload)

    def flush(self) -> None:
        """Do nothing: a file's name covers all that it depends on, so none is ever stale."""

    def _file_name(self, signature: Any, context: Any) -> str:
        key = _digest(
            (self._function.__module__, self._function.__qualname__),
            list(map(_layout, getattr(signature, "args", signature))),
            context.codegen().magic_tuple(),  # the system, the processor and its features
            (sys.version, numba.__version__, llvmlite.__version__, np.__version__),
            [getattr(numba.config, setting, None) for setting in _SETTINGS],
        )
        return f"{self._function.__name__}-{key}.nbc"
