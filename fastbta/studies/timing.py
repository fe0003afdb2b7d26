"""Timing one call so that neither compiling nor a busy moment counts."""

from collections.abc import Callable

from numba.core import event

Clock = Callable[[], float]

FEWEST_RUNS, MOST_RUNS = 3, 200
SHORTEST_SECONDS, LONGEST_SECONDS = 0.02, 1.0


def best_seconds(call: Callable[[], object], clock: Clock) -> float:
    """The fastest of several runs: many if the call is short, and just one if it is long."""
    # Numba takes this lock both to compile a kernel and to load one from its cache.
    with event.install_recorder("numba:compiler_lock") as loading:
        first = _seconds(call, clock)
    runs = [] if loading.buffer else [first]
    while not _is_enough(runs):
        runs.append(_seconds(call, clock))
    return min(runs)


def _seconds(call: Callable[[], object], clock: Clock) -> float:
    start = clock()
    call()
    return clock() - start


def _is_enough(runs: list[float]) -> bool:
    if len(runs) < FEWEST_RUNS:
        return sum(runs) >= LONGEST_SECONDS
    return sum(runs) >= SHORTEST_SECONDS or len(runs) >= MOST_RUNS
