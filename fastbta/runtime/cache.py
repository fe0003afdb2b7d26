"""Compiled kernels on disk, keyed by the content of all kernel sources.

Numba's own cache looks at a kernel's file alone, so after an upgrade it would run the old machine
code of a callee. It also numbers its files through an index, which processes can race for. Here a
file's name is a digest of all that its code depends on, and the file holds its own checksum. No
path is part of either, so the folder can be moved. The processor is, with each of its features, so
a kernel is loaded only where it was built for, or else if it is portable.

This relies on private parts of Numba. Whatever fails, there or on the disk, costs a compile.
"""

import hashlib
import os
import pickle
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parents[1]
_KERNELS = _PACKAGE / "kernels"
_COMPILER = (_PACKAGE / "runtime" / "jit.py", _PACKAGE / "runtime" / "compiler.py")
_OWN_FOLDER = _KERNELS / "__pycache__"
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE")

Processor = tuple[str, str]  # LLVM's name for it, and its features
BASELINE: Processor = ("generic", "")  # only the instructions that all of an architecture have
OnMiss = Callable[[Any, tuple[Any, ...]], None]

fallbacks = [BASELINE]  # whose kernels serve where this processor has none of its own
_on_miss: list[OnMiss] = []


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


def writable_folder() -> Path | None:
    """Where a kernel that is compiled now will be kept for later runs, if anywhere."""
    return _write("probe", b"")


def _write(name: str, content: bytes) -> Path | None:
    """Write to the first writable folder. `tempfile` can hang on Windows in a protected one."""
    for folder in _folders():
        draft = folder / f"{os.urandom(8).hex()}.tmp"
        try:
            if not folder.is_dir():
                _remove_outdated(folder)
                folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(folder / name)
            return folder
        except OSError:
            with suppress(OSError):
                draft.unlink()
    return None


def _remove_outdated(folder: Path) -> None:
    """Remove older kernels, but only inside the package: other folders may be shared."""
    if folder.parent == _OWN_FOLDER:
        for other in set(_OWN_FOLDER.glob("fastbta-*")) - {folder}:
            shutil.rmtree(other, ignore_errors=True)


def _layout(argument: Any) -> Any:
    """A Numba type as text, with the field names that a named tuple's own text leaves out."""
    members = getattr(argument, "types", ())
    return str(argument), getattr(argument, "fields", None), list(map(_layout, members))


def this_processor() -> Processor:
    """The processor that this process compiles for."""
    return _target()[1:]


def _target() -> tuple[str, str, str]:
    """The system, the processor and its features."""
    return numba.core.registry.cpu_target.target_context.codegen().magic_tuple()


def _file_name(function: Any, arguments: tuple[Any, ...], processor: Processor) -> str:
    key = _digest(
        (function.__module__, function.__qualname__),
        list(map(_layout, getattr(arguments, "args", arguments))),
        (_target()[0], processor),
        (sys.version, numba.__version__, llvmlite.__version__, np.__version__),
        [getattr(numba.config, setting, None) for setting in _SETTINGS],
    )
    return f"{function.__name__}-{key}.nbc"


def find(
    function: Any, arguments: tuple[Any, ...], processors: list[Processor]
) -> tuple[Path, bytes] | None:
    """The folder and the content of an undamaged kernel, for the first processor that has one."""
    for processor in processors:
        for folder in _folders():
            with suppress(OSError):
                content = (folder / _file_name(function, arguments, processor)).read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    return folder, payload
    return None


def loadable_processors() -> list[Processor]:
    """Those whose kernels can run here, the fastest first."""
    return [this_processor(), *fallbacks]


@contextmanager
def on_miss(listener: OnMiss) -> Iterator[None]:
    """Before any thread compiles a kernel, give `listener` the chance to put it in the cache."""
    _on_miss.append(listener)
    try:
        yield
    finally:
        _on_miss.remove(listener)


class KernelCache:
    """What a Numba dispatcher asks of its cache."""

    cache_path = None

    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, arguments: tuple[Any, ...], context: Any) -> Any:
        compiled = self._load(arguments, context)
        if compiled is None and _on_miss:
            with suppress(Exception):
                _on_miss[-1](self._function, arguments)
            return self._load(arguments, context)
        return compiled

    def _load(self, arguments: tuple[Any, ...], context: Any) -> Any:
        with suppress(Exception):
            if found := find(self._function, arguments, loadable_processors()):
                # Numba's own cache would import its whole compiler here, which takes 0.3 s. Loaded
                # code needs only the allocator, unless it hashes text, as no kernel does.
                rtsys.initialize(context)
                return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(found[1]))
        return None

    def save_overload(self, arguments: tuple[Any, ...], compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # those are addresses in this process
                payload = numba.core.serialize.dumps(compiled._reduce())
                name = _file_name(self._function, arguments, this_processor())
                _write(name, hashlib.sha256(payload).digest() + payload)

    def flush(self) -> None:
        """Do nothing: a file's name covers all that it depends on, so none is ever stale."""
