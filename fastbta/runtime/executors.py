"""Handing tasks to a `concurrent.futures` executor or a Dask client. The scheduling is theirs."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from fastbta.errors import InputError, import_extra
from fastbta.runtime.machine import usable_cores

TASKS_PER_WORKER = 2
CONNECT_SECONDS = 10

Item = TypeVar("Item")
Result = TypeVar("Result")


def check_executor(executor: Any) -> None:
    """Refuse what is neither None nor able to take tasks."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    if _is_closed(executor):
        raise InputError(
            "the executor is closed, or has lost its scheduler, and takes no more tasks. "
            "Call fastbta inside its with block, or start another."
        )


def _is_closed(executor: Any) -> bool:
    if is_dask(executor):
        return bool(executor.status != "running")
    return any(getattr(executor, flag, None) is True for flag in ("_shutdown", "_shutdown_thread"))


def is_dask(executor: Any) -> bool:
    """Whether this is a Dask client. If Dask was never imported it cannot be."""
    return isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ()))


def worker_count(executor: Any) -> int:
    """How many tasks the executor runs at once, as far as it tells."""
    check_executor(executor)
    if is_dask(executor):
        return max(1, sum(executor.nthreads().values()))
    return getattr(executor, "_max_workers", None) or usable_cores()


def map_tasks(
    executor: Any, function: Callable[..., Result], items: Iterable[Item], *shared: Any
) -> Generator[Result, None, None]:
    """Yield `function(*shared, item)` for each item in order, drawing only a few items ahead.

    Dask sends each shared value to a worker once; other executors send it with every task.
    Closing the generator cancels the tasks that have not started.
    """
    most_pending = TASKS_PER_WORKER * worker_count(executor)
    submit = partial(_submit_to_dask, executor) if is_dask(executor) else executor.submit
    if is_dask(executor):
        # The scheduler keeps a task, so it can restore the value after losing every worker that
        # had it. Scattered data would be gone for good.
        shared = tuple(submit(_itself, value) for value in shared)
    pending: deque[Any] = deque()
    try:
        for item in items:
            pending.append(submit(function, *shared, item))
            while pending and (len(pending) >= most_pending or pending[0].done()):
                yield _first_result(pending)
        while pending:
            yield _first_result(pending)
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client of the scheduler at `address`, such as "tcp://127.0.0.1:8786"."""
    distributed = import_extra("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address!r}: {error}. "
            "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        yield client


def _first_result(pending: deque[Any]) -> Any:
    result = pending[0].result()
    pending.popleft()
    return result


def _submit_to_dask(client: Any, function: Callable[..., Any], *arguments: Any) -> Any:
    """Submit a task with its item wrapped in a partial, which Dask will not take apart."""
    import dask

    *futures, item = arguments
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
        return client.submit(_run, partial(_itself, (function, item)), *futures, pure=False)


def _run(sealed: Callable[[], tuple[Callable[..., Any], Any]], *shared: Any) -> Any:
    function, item = sealed()
    return function(*shared, item)


def _itself(value: Any) -> Any:
    return value
