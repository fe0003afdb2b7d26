"""Races between fastbta and its peers. A race fails on a wrong answer, never on a time."""

import statistics
import time
from collections import defaultdict
from typing import NamedTuple

import pytest

from benchmarks.baseline import CHECKOUT, baseline  # noqa: F401
from tests.conftest import data  # noqa: F401

SECONDS_PER_RUNNER = 2.0
MOST_ROUNDS = 300


class Outcome(NamedTuple):
    name: str
    ours: float
    peer: str
    theirs: float

    @property
    def ratio(self):
        return self.theirs / self.ours


OUTCOMES = defaultdict(list)
AVERAGED_GROUPS = set()


def pytest_addoption(parser):
    parser.addoption("--smoke", action="store_true", help="small inputs, one round each")


@pytest.fixture(scope="session")
def smoke(request):
    """Whether to shrink the inputs, so as to check only that the benchmarks work."""
    return request.config.getoption("--smoke")


@pytest.fixture
def race(benchmark, smoke):
    """Time `ours` and each of `peers` warm, and report our best time against the fastest peer's.

    Returns our answer and a dict of the peers', for the caller to compare. `setup` makes the
    argument of each call to `ours`, outside the timing. An `averaged` group also reports the
    geometric mean of its ratios.
    """

    def run(group, name, ours, peers, *, averaged=False, setup=None, least_rounds=1):
        def rounds_for(seconds):
            fitting = int(SECONDS_PER_RUNNER / seconds)
            return 1 if smoke else max(least_rounds, min(MOST_ROUNDS, fitting))

        def arguments():
            return ((setup(),) if setup else ()), {}

        answers, best = {}, {}
        for peer, function in peers.items():
            best[peer], answers[peer] = _timed(function)
        for peer, first in best.items():
            is_in_the_running = first < SECONDS_PER_RUNNER or first == min(best.values())
            if is_in_the_running:
                best[peer] = min(first, *(_timed(peers[peer])[0] for _ in range(rounds_for(first))))
        time.sleep(0 if smoke else 0.3)  # the peers' idle threads spin for a while

        ours(*arguments()[0])
        warm, answer = _timed(ours, *arguments()[0])
        benchmark.group = group
        benchmark.pedantic(ours, setup=arguments, rounds=rounds_for(warm))
        benchmark.extra_info.update(best)
        our_best = min(warm, benchmark.stats["min"]) if benchmark.stats else warm
        fastest = min(best, key=best.get)
        OUTCOMES[group].append(Outcome(name, our_best, fastest, best[fastest]))
        if averaged:
            AVERAGED_GROUPS.add(group)
        return answer, answers

    return run


@pytest.fixture
def race_baseline(baseline, smoke):  # noqa: F811
    """Time one snippet here and in the baseline release, as `Release.time` does.

    Returns our answer and the baseline's, for the caller to compare.
    """

    def run(group, name, timed, *, averaged=False, **snippets):
        seconds = 0.0 if smoke else SECONDS_PER_RUNNER
        ours, theirs = (it.time(timed, seconds=seconds, **snippets) for it in (CHECKOUT, baseline))
        OUTCOMES[group].append(Outcome(name, ours.seconds, "baseline release", theirs.seconds))
        if averaged:
            AVERAGED_GROUPS.add(group)
        return ours.answer, theirs.answer

    return run


def _timed(function, *arguments):
    start = time.perf_counter()
    answer = function(*arguments)
    return time.perf_counter() - start, answer


def _duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def pytest_terminal_summary(terminalreporter):
    write = terminalreporter.write_line
    for group, outcomes in OUTCOMES.items():
        terminalreporter.section(group)
        write("| input | fastbta | fastest peer | its time | ratio |")
        write("|---|---|---|---|---|")
        for outcome in outcomes:
            times = f"{_duration(outcome.ours)} | {outcome.peer} | {_duration(outcome.theirs)}"
            write(f"| {outcome.name} | {times} | {outcome.ratio:.3g}x |")
        if group in AVERAGED_GROUPS:
            mean = statistics.geometric_mean(outcome.ratio for outcome in outcomes)
            write(f"| geometric mean | | | | {mean:.3g}x |")
