import subprocess
import sys
import threading
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta.runtime import machine
from fastbta.runtime.threads import Workload, run_chunks, split


@given(
    st.lists(st.integers(0, 1000), max_size=40),
    st.integers(1, 60),
    st.booleans(),
    st.booleans(),
    st.integers(0, 90),
)
def test_chunks_cover_every_item_once(costs, n_chunks, is_uneven, tapers, n_items):
    cumulative = np.cumsum([0, *costs]) if is_uneven else None
    for n in len(costs), n_items:
        chunks = split(Workload("", n, 1e9, cumulative), n_chunks, tapers)
        assert [item for start, stop, _ in chunks for item in range(start, stop)] == [*range(n)]
        assert sum(share for *_, share in chunks) == pytest.approx(1 if n else 0)


def test_chunks_are_balanced_by_cost():
    cumulative = np.cumsum([0, 50, 50, *[1] * 100])
    assert split(Workload("", 102, 1e9, cumulative), 2) == [(0, 2, 0.5), (2, 102, 0.5)]


def test_threads_work_side_by_side_each_with_its_own_scratch():
    together = threading.Barrier(3, timeout=30)

    def kernel(seen, start, stop):
        if not seen:
            together.wait()
        seen.extend(range(start, stop))

    scratches = run_chunks(kernel, (), Workload("", 100, 1e9), 3, lambda: ([],))
    assert len(scratches) == 3
    assert sorted(item for (seen,) in scratches for item in seen) == list(range(100))


@pytest.mark.parametrize(("threads", "nanoseconds"), [(1, 1e9), (8, 1e3)])
def test_one_thread_or_little_work_stays_on_the_caller(threads, nanoseconds):
    used = set()
    run_chunks(
        lambda *_: used.add(threading.get_ident()), (), Workload("", 99, nanoseconds), threads
    )
    assert used == {threading.get_ident()}


def test_a_failure_on_another_thread_reaches_the_caller():
    caller, failed = threading.get_ident(), threading.Event()

    def kernel(_start, _stop):
        if threading.get_ident() == caller:
            assert failed.wait(30)
        else:
            failed.set()
            raise MemoryError

    with pytest.raises(MemoryError):
        run_chunks(kernel, (), Workload("", 100, 1e9), 2)


@pytest.mark.parametrize(("free", "expected"), [(0, 1), (7 * 2**24, 4), (2**40, 8)])
def test_scratches_stay_within_the_free_memory(monkeypatch, free, expected):
    monkeypatch.setattr(machine, "free_memory", lambda: free)
    done, work = np.zeros(100), Workload("", 100, 1e9)

    def kernel(_scratch, start, stop):
        done[start:stop] += 1

    scratches = run_chunks(kernel, (), work, 8, lambda: ((np.empty(2**20), np.empty(2**20)),))
    assert (len(scratches), set(done)) == (expected, {1})


@pytest.mark.parametrize("lacking", ["memory", "threads"])
def test_the_caller_does_without_helpers_that_cannot_start(monkeypatch, lacking):
    caller = threading.get_ident()

    def make_scratch():
        if threading.get_ident() != caller:
            raise MemoryError
        return ([],)

    if lacking == "threads":
        monkeypatch.setattr("_thread.start_new_thread", Mock(side_effect=RuntimeError))
    ((seen,),) = run_chunks(
        lambda seen, *run: seen.extend(range(*run)), (), Workload("", 50, 1e9), 4, make_scratch
    )
    assert seen == list(range(50))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_many_threads_give_the_same_bits_in_little_address_space():
    code = """
import resource, fastbta
graph = fastbta.models.rmat(15)
expected = fastbta.analyze(graph, threads=1).probability
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 400 * 2**20,) * 2)
print((fastbta.analyze(graph, threads=64).probability == expected).all())
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "True\n", done.stderr
