"""The one thread pool: it runs a serial kernel over cost-balanced ranges of items.

Threads live for one call only, so a forked child inherits none, and concurrent callers share
nothing. The calling thread works too, and sees Ctrl-C between its chunks.
"""

import math
import os
import re
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.runtime import progress
from fastbta.runtime.costs import LONGEST_CHUNK_NS, WORTH_A_THREAD_NS

CHUNKS_PER_THREAD = 12

Scratch = tuple[Any, ...]
Result = TypeVar("Result")

_default: ContextVar[int | None] = ContextVar("default_threads", default=None)


class Workload(NamedTuple):
    """`n_items` items that take about `nanoseconds` in all on one thread.

    `cumulative[i]`, in any unit, is the cost of the items before `i`; None means equal costs.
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


def split(workload: Workload, n_chunks: int) -> list[tuple[int, int, float]]:
    """Cut the items into at most `n_chunks` runs: (start, stop, share of the cost) for each."""
    n_items, cumulative = workload.n_items, workload.cumulative
    fractions = np.arange(min(n_chunks, n_items) + 1) / max(1, min(n_chunks, n_items))
    if cumulative is None or cumulative[-1] == 0:
        bounds = (fractions * n_items).astype(np.int64)
        done = fractions
    else:
        bounds = np.searchsorted(cumulative, (fractions * cumulative[-1]).astype(cumulative.dtype))
        bounds[-1] = n_items
        done = cumulative[bounds] / cumulative[-1]
    chunks = zip(bounds[:-1].tolist(), bounds[1:].tolist(), np.diff(done).tolist(), strict=True)
    return [(start, stop, share) for start, stop, share in chunks if start < stop]


def run_chunks(
    kernel: Callable[..., object],
    arguments: Sequence[Any],
    workload: Workload,
    threads: int,
    make_scratch: Callable[[], Scratch] = tuple,
) -> list[Scratch]:
    """Call `kernel(*arguments, *scratch, start, stop)` until every item is covered.

    Each thread makes one scratch and keeps it between chunks; all of them are returned. Where the
    chunks end depends on `threads`, so the result must not.
    """
    if workload.nanoseconds < WORTH_A_THREAD_NS:
        scratch = make_scratch()
        kernel(*arguments, *scratch, 0, workload.n_items)
        return [scratch]

    threads = min(threads, 1 + int(workload.nanoseconds // WORTH_A_THREAD_NS))
    for_balance = min(threads * CHUNKS_PER_THREAD, workload.nanoseconds * 4 // WORTH_A_THREAD_NS)
    for_ctrl_c = workload.nanoseconds // LONGEST_CHUNK_NS
    pending = deque(split(workload, int(max(for_balance, for_ctrl_c))))
    scratches: list[Scratch] = []
    failures: list[BaseException] = []

    def work(advance: progress.Advance) -> None:
        try:
            scratches.append(scratch := make_scratch())
            while not failures and (chunk := _take(pending)):
                start, stop, share = chunk
                kernel(*arguments, *scratch, start, stop)
                advance(share)
        except BaseException as failure:
            failures.append(failure)

    with progress.task(workload.description, 1.0) as advance:
        helpers = [
            threading.Thread(target=work, args=(advance,), name="fastbta")
            for _ in range(min(threads, len(pending)) - 1)
        ]
        try:
            for helper in helpers:
                helper.start()
            work(advance)
            for helper in helpers:
                helper.join()
        finally:
            pending.clear()
    if failures:
        raise failures[0]
    return scratches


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
    if threads == 1 or len(items) < 2:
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


_VARIABLES = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS")


def usable_cores() -> int:
    """The least of the cores allowed, a container's CPU quota, and the environment's limit."""
    has_affinity = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(allowed, _environment_limit() or allowed, cpu_quota() or allowed)


def _environment_limit() -> int | None:
    """Numba's variable overrules OpenMP's, which may list a count for each level of nesting."""
    for name in _VARIABLES:
        setting = re.match(r"\s*([1-9][0-9]*)", os.environ.get(name, ""))
        if setting and not _is_left_by_dask(name):
            return int(setting[1])
    return None


def _is_left_by_dask(name: str) -> bool:
    """Whether a variable is meant for a local cluster's workers, and not for this process.

    Dask sets theirs in the parent and never takes them back, though it keeps any that the user has
    set. The environment remembers its order, so those of the user come before Dask's first.
    """
    if "distributed" not in sys.modules or sys.modules["multiprocessing"].parent_process():
        return False
    presets = sys.modules["dask"].config.get("distributed.nanny.pre-spawn-environ", {})
    if str(presets.get(name)) != os.environ[name]:
        return False
    with suppress(OSError):
        if f"\0{name}=".encode() in b"\0" + Path("/proc/self/environ").read_bytes():
            return False
    names = list(os.environ)
    return next(iter(presets)) in names[: names.index(name)]


@cache
def cpu_quota(root: str = "/") -> int | None:
    """The tightest quota of this process's Linux control group and those above it, in cores."""
    try:
        memberships = Path(root, "proc/self/cgroup").read_text()
    except (OSError, ValueError):
        return None
    quotas = []
    for controller, group in re.findall(r"(?m)^\d+:(|(?:.*,)?cpu(?:,.*)?):/(.*)$", memberships):
        mount = Path(root, "sys/fs/cgroup", "cpu" if controller else "")
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controller else ("cpu.max",)
        for folder in (Path(group), *Path(group).parents):
            with suppress(OSError, ValueError):  # no quota is spelt "max", or -1
                text = " ".join((mount / folder / file).read_text() for file in files)
                quota, period = map(int, text.split())
                quotas += [math.ceil(quota / period)] if quota > 0 else []
    return min(quotas, default=None)
