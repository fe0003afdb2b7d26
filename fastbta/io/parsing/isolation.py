"""Compiled parsers that a damaged file can crash or hang, run in a second Python process.

That process starts at the first call, serves all later ones, and ends with this one.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from fastbta.io.files.source import Source

Result = TypeVar("Result")

_FREE_SECONDS = 120
_BYTES_PER_SECOND = 100_000  # far slower than any sound file is read
_lock = threading.Lock()
_workers: dict[int, "subprocess.Popen[bytes]"] = {}  # by our own process id, which a fork changes


def isolated(parse: Callable[[Source], Result], source: Source) -> Result:
    """What `parse(source)` returns or raises; a RuntimeError if it crashes or never ends."""
    with _lock:
        worker = _workers.pop(os.getpid(), None)
        if worker is None or worker.poll() is not None:
            worker = _start()
        assert worker.stdin
        assert worker.stdout
        deadline = threading.Timer(_FREE_SECONDS + source.size / _BYTES_PER_SECOND, worker.kill)
        deadline.start()
        try:
            pickle.dump((parse, source), worker.stdin)
            worker.stdin.flush()
            answer = pickle.load(worker.stdout)  # written by `_serve`, never taken from the file
            _workers[os.getpid()] = worker
        except (OSError, EOFError, pickle.UnpicklingError):
            raise RuntimeError("the library that reads it crashed or hung") from None
        finally:
            deadline.cancel()
            if os.getpid() not in _workers:
                _stop(worker)
    if isinstance(answer, Exception):
        raise answer
    return cast(Result, answer)


def _start() -> "subprocess.Popen[bytes]":
    program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as it; it._serve()"
    command = [sys.executable, "-c", program, *sys.path]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)


def _stop(worker: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), worker:  # leaving the block closes the pipes and waits
        worker.kill()


@atexit.register
def _stop_at_exit() -> None:
    if worker := _workers.pop(os.getpid(), None):
        _stop(worker)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not mix with the answers
    with suppress(EOFError):
        while True:
            parse, source = pickle.load(sys.stdin.buffer)
            try:
                answer = parse(source)
            except Exception as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
