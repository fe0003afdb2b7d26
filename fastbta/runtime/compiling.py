"""Compiling kernels into the cache in several processes, as Numba compiles one at a time in each.

A kernel goes by its line in the list of `signatures`. Run as a program, this is one such process.
"""

import gc
import os
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress

import numba

from fastbta.runtime import cache, signatures
from fastbta.runtime.machine import MEMORY_SHARE, free_memory
from fastbta.runtime.threads import thread_count

_DONE = "compiled\n"
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
_WATCH_SECONDS = 0.1
_BYTES_PER_PROCESS = 400_000_000


def most_processes(threads: int | None = None) -> int:
    """How many processes may compile at once: one for each core, if they fit into memory."""
    affordable = max(1, MEMORY_SHARE * free_memory() / _BYTES_PER_PROCESS)
    return int(min(thread_count(threads), thread_count(None), affordable))


class Compilers:
    """Up to `n_processes` processes that work through a queue of kernels, and end when it is empty.

    `failures` has the last words of each process that died. Its kernel is then simply not cached.
    """

    def __init__(
        self,
        n_processes: int,
        processor: cache.Processor,
        on_compiled: Callable[[str], object] = lambda _line: None,
    ) -> None:
        self.failures: list[str] = []
        self._n_processes, self._processor, self._on_compiled = n_processes, processor, on_compiled
        self._changed = threading.Condition()
        self._queue: deque[str] = deque()
        self._busy: dict[subprocess.Popen[str], str] = {}
        self._threads: list[threading.Thread] = []

    def add(self, lines: Iterable[str]) -> None:
        """Queue these kernels. The big ones go first, and are known by their many arguments."""
        with self._changed:
            self._queue = deque(sorted([*self._queue, *lines], key=len, reverse=True))
            while self._queue and len(self._busy) < self._n_processes:
                try:
                    process = _start(self._processor)
                except OSError as error:
                    self.failures.append(f"no process could be started: {error}")
                    return
                self._busy[process] = self._queue.popleft()
                thread = threading.Thread(target=self._feed, args=(process,), daemon=True)
                thread.start()
                self._threads.append(thread)

    def claim(self, line: str) -> None:
        """Take a kernel off the queue. If it is under way, do small ones here until it is done."""
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or line not in self._busy.values())
                if line not in self._busy.values():
                    with suppress(ValueError):
                        self._queue.remove(line)
                    return
                other = self._queue.pop()
            _compile(other)

    def wait(self) -> None:
        """Return when no process is left."""
        with self._changed:
            while self._busy:
                self._changed.wait(_WATCH_SECONDS)  # on Windows an endless wait ignores Ctrl-C

    def close(self) -> None:
        """End the processes now, and start no more."""
        with self._changed:
            self._n_processes = 0
            self._queue.clear()
            for process in self._busy:
                process.kill()
        for thread in self._threads:
            thread.join()

    def _feed(self, process: subprocess.Popen[str]) -> None:
        with suppress(OSError), process:  # closing the pipe of a dead process can fail
            line = self._busy[process]
            while line:
                failure = _ask(process, line)
                if not failure:
                    self._on_compiled(line)
                with self._changed:
                    self.failures += [failure] if failure else []
                    line = self._queue.popleft() if self._queue and not failure else ""
                    self._busy[process] = line
                    if not line:
                        del self._busy[process]
                        process.kill()  # it has nothing to save, and Numba is slow to exit
                    self._changed.notify_all()


def _start(processor: cache.Processor) -> subprocess.Popen[str]:
    settings = {
        "PYTHONPATH": os.pathsep.join(sys.path),  # so that it finds this very fastbta
        "NUMBA_CACHE_DIR": getattr(numba.config, "CACHE_DIR", ""),
        "NUMBA_CPU_NAME": processor[0],
        "NUMBA_CPU_FEATURES": processor[1],
        "OPENBLAS_NUM_THREADS": "1",
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        env=os.environ | settings,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


def _ask(process: subprocess.Popen[str], line: str) -> str:
    """Have a process compile one kernel. If it dies instead, give its last words."""
    with suppress(OSError):
        print(line, file=process.stdin, flush=True)
    printed = []
    for answer in process.stdout or ():
        if answer.endswith(_DONE):
            return ""
        printed.append(answer)
    name = line.partition("(")[0]
    return f"compiling {name} ended with status {process.wait()}\n{''.join(printed)}".strip()


def _compile(line: str) -> None:
    kernel, arguments = signatures.parse(line)
    kernel.compile(arguments)


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot end its processes."""
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _serve() -> None:
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    cache.fallbacks.clear()  # a portable kernel must not pass for this processor's own
    for line in sys.stdin:
        _compile(line)
        print(_DONE, end="", flush=True)


if __name__ == "__main__":
    _serve()
