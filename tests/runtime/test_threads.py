import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta.runtime.threads import Workload, run_chunks, split


@given(st.lists(st.integers(0, 1000), max_size=40), st.integers(1, 60), st.booleans())
def test_chunks_cover_every_item_once(costs, n_chunks, is_uneven):
    cumulative = np.cumsum([0, *costs]) if is_uneven else None
    chunks = split(Workload("", len(costs), 1e9, cumulative), n_chunks)
    assert [item for start, stop, _ in chunks for item in range(start, stop)] == [
        *range(len(costs))
    ]
    assert sum(share for *_, share in chunks) == pytest.approx(1 if costs else 0)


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
