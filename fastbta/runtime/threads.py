"""The one thread pool: it runs a serial kernel over cost-balanced ranges of items.

Threads live for one call only, so a forked child inherits none, and concurrent callers share
nothing. The calling thread works too, and sees Ctrl-C between its chunks.
"""

import _thread
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.runtime import progress
from fastbta.runtime.costs import LONGEST_CHUNK_NS, WORTH_A_THREAD_NS
from fastbta.runtime.machine import affordable_threads, usable_cores

CHUNKS_PER_THREAD = 12

Scratch = tuple[Any, ...]
Result = TypeVar("Result")

_default: ContextVar[int | None] = ContextVar("default_threads", default=None)


class Workload(NamedTuple):
    """`n_items` items that take about `nanoseconds` in all on one thread.

    `cumulative[i]`, in any unit, is the cost of the items before `i`; None means equal costs. With
    another length than `n_items + 1`, it is that of so many equal stretches of the items.
    """

    description: str
    n_items: int
    nanoseconds: float
    cumulative: NDArray[Any] | None = None


def thread_count(threads: int | None) -> int:
    """The threads to use: as asked, or one for each core that this process may keep busy."""
    if threads is None:
        return _default.get() or usable_cores()
    return checks.whole_number("threads", threads, least=1)


@contextmanager
def using_threads(threads: int | None) -> Iterator[None]:
    """Pass a caller's `threads` on to work that has no such option, as reading a file has not."""
    token = _default.set(thread_count(threads))
    try:
        yield
    finally:
        _default.reset(token)


def split(workload: Workload, n_chunks: int, tapers: bool = False) -> list[tuple[int, int, float]]:
    """Cut the items into at most `n_chunks` runs: (start, stop, share of the cost) for each.

    Their costs are equal, unless it `tapers` them, so that threads finish at the same time.
    """
    n_items, cumulative = workload.n_items, workload.cumulative
    fractions = np.arange(1, n_chunks + 1) / max(1, n_chunks)
    fractions = fractions * (2 - fractions) if tapers else fractions
    if cumulative is None or cumulative[-1] == 0:
        stops = (fractions * n_items + 0.5).astype(np.int64)
        done = stops / max(1, n_items)
    else:
        cuts = cumulative.searchsorted((fractions * cumulative[-1]).astype(cumulative.dtype))
        cuts[-1] = len(cumulative) - 1
        stops, done = cuts * n_items // cuts[-1], cumulative[cuts] / cumulative[-1]
    done_by = dict(zip(stops.tolist(), done.tolist(), strict=True)) | {0: 0.0}
    return [
        (start, stop, done_by[stop] - done_by[start]) for start, stop in pairwise(sorted(done_by))
    ]


def run_chunks(
    kernel: Callable[..., object],
    arguments: Sequence[Any],
    workload: Workload,
    threads: int,
    make_scratch: Callable[[], Scratch] = tuple,
) -> list[Scratch]:
    """Call `kernel(*arguments, *scratch, start, stop)` until every item is covered.

    Each thread makes one scratch and keeps it between chunks; all of them are returned. Fewer
    threads start if their scratches would not fit into memory. Where the chunks end depends on
    their number, so the result must not.
    """
    if workload.nanoseconds < WORTH_A_THREAD_NS:
        scratch = make_scratch()
        kernel(*arguments, *scratch, 0, workload.n_items)
        return [scratch]

    scratches = [make_scratch()]
    n_helpers = min(threads - 1, int(workload.nanoseconds // WORTH_A_THREAD_NS))
    n_helpers = n_helpers and affordable_threads(n_helpers, _bytes_in(scratches[0]))
    most_chunks = workload.nanoseconds * 4 // WORTH_A_THREAD_NS
    for_balance = min((1 + n_helpers) * CHUNKS_PER_THREAD, most_chunks) if n_helpers else 1
    for_ctrl_c = workload.nanoseconds * 2 // LONGEST_CHUNK_NS  # the first is twice the mean
    pending = deque(split(workload, int(max(for_balance, for_ctrl_c)), tapers=True))
    failures: list[BaseException] = []

    def work(scratch: Scratch, advance: progress.Advance) -> None:
        while chunk := _take(pending):
            start, stop, share = chunk
            kernel(*arguments, *scratch, start, stop)
            advance(share)

    def help_out(advance: progress.Advance, running: _thread.LockType) -> None:
        try:
            try:
                scratches.append(scratch := make_scratch())
            except MemoryError:  # the others do without this thread
                return
            work(scratch, advance)
        except BaseException as failure:
            failures.append(failure)
            pending.clear()
        finally:
            running.release()

    helpers = []
    with progress.task(workload.description, 1.0) as advance:
        try:
            with suppress(RuntimeError):  # the system allows no more threads
                for _ in range(min(n_helpers, len(pending) - 1)):
                    (running := _thread.allocate_lock()).acquire()
                    # A `Thread` would keep the caller waiting until it has begun to run.
                    _thread.start_new_thread(help_out, (advance, running))
                    helpers.append(running)
            work(scratches[0], advance)
        finally:
            pending.clear()
            for running in helpers:
                running.acquire()
    if failures:
        raise failures[0]
    return scratches


def _bytes_in(scratch: Any) -> int:
    if isinstance(scratch, tuple | list):
        return sum(map(_bytes_in, scratch))
    return int(getattr(scratch, "nbytes", 0))


def _take(pending: deque[tuple[int, int, float]]) -> tuple[int, int, float] | None:
    try:
        return pending.popleft()
    except IndexError:
        return None


def map_ahead(
    function: Callable[[Any], Result], items: Sequence[Any], threads: int
) -> Iterator[Result]:
    """Like `map`, while `threads` threads work out the next few results.

    This suits work whose second half must be done in order, by the caller.
    """
    threads = affordable_threads(threads) if threads > 1 and len(items) > 1 else 1
    if threads <= 1:
        yield from map(function, items)
        return
    pending: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads, thread_name_prefix="fastbta") as pool:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
