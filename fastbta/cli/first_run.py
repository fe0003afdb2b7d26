"""A command that finds a kernel missing says so, and has other cores compile those that follow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from numba.core.targetconfig import ConfigStack

from fastbta.cli import console
from fastbta.runtime import cache, signatures
from fastbta.runtime.compiling import Compilers, most_processes


class _FirstRun:
    def __init__(self, threads: int | None) -> None:
        self.threads = threads
        self.compilers: Compilers | None = None
        self.groups: list[list[str]] = []

    def on_miss(self, kernel: Any, arguments: tuple[Any, ...]) -> None:
        if ConfigStack.top_or_none():  # the kernel is part of another, which is being compiled
            return
        self.compilers = self.compilers or self._begin()
        line, processors = signatures.spell(kernel, arguments), cache.loadable_processors()
        for group in [group for group in self.groups if line in group]:
            self.groups.remove(group)
            others = [other for other in group if other != line]
            self.compilers.add(it for it in others if not signatures.folder_of(it, processors))
        self.compilers.claim(line)

    def _begin(self) -> Compilers:
        n_others = most_processes(self.threads) - 1
        if not cache.writable_folder():  # and so no other process could hand a kernel over
            console.notice(
                "compiling kernels. To keep them, set NUMBA_CACHE_DIR to a writable folder."
            )
        else:
            console.notice("compiling kernels. This happens once for each; later runs reuse them.")
            groups = signatures.groups() if n_others else {}
            self.groups = [lines for name, lines in groups.items() if name != signatures.UNGROUPED]
        return Compilers(n_others, cache.this_processor())


@contextmanager
def compiling_ahead(threads: int | None) -> Iterator[None]:
    """Compile missing kernels in up to `threads` processes, this one included. None outlives it."""
    run = _FirstRun(threads)
    try:
        with cache.on_miss(run.on_miss):
            yield
    finally:
        run.groups = []
        if run.compilers:
            run.compilers.close()


def with_compiling_ahead(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command in `compiling_ahead`, within the limit of its `--threads`."""

    @wraps(command)
    def wrapped(**flags: Any) -> None:
        with compiling_ahead(flags.get("threads")):
            command(**flags)

    return wrapped
