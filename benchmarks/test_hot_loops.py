"""The two hot loops of cc2 beside what bounds them: vector logic, and random reads from memory."""

import numpy as np
from numba import njit

from fastbta import models, node_features
from fastbta.kernels.graph import bit_parallel
from fastbta.kernels.simd.machine import WORD_BITS, prefetch

LINE_BYTES = 64


@njit
def count_again_and_again(scratch, repeats):
    for _ in range(repeats):
        bit_parallel._count_waiting(
            scratch.ring, scratch.ring_counter, scratch, bit_parallel.FLAT_LENGTH
        )


@njit
def read_lines(memory, places):
    total = 0
    for index in range(len(places) - 32):
        prefetch(memory, places[index + 32])
        total += memory[places[index]]
    return total


def report(capsys, benchmark, n_steps, step):
    if benchmark.stats:
        with capsys.disabled():
            print(f"\n{benchmark.stats['min'] / n_steps * 1e9:.2f} ns for each {step}")


def test_bundle_loop(benchmark, capsys):
    n_nodes, repeats, random = 2000, 1000, np.random.default_rng(0)
    scratch = bit_parallel.new_scratch(n_nodes, 0)
    scratch.slots[:] = np.arange(1, n_nodes + 1)
    scratch.ring[:] = 2**64 - 1
    scratch.tails[:] = np.sort(random.integers(1, 20, len(scratch.tails)))
    scratch.heads[:] = random.integers(0, n_nodes, len(scratch.heads))

    def clear():
        scratch.ring_counter[:] = 0

    arguments = scratch, repeats
    benchmark.pedantic(
        lambda: count_again_and_again(*arguments), setup=clear, rounds=50, warmup_rounds=1
    )
    counted = sum(int(limbs[0] & 1) << bit for bit, limbs in enumerate(scratch.ring_counter))
    assert counted == repeats * bit_parallel.FLAT_LENGTH
    report(capsys, benchmark, counted, f"link, for {WORD_BITS} sources")


def test_scan_loop(benchmark, smoke, capsys):
    n_nodes = 5000 if smoke else 1_000_000
    graph = models.erdos_renyi(n_nodes, 5 * n_nodes)
    features = benchmark.pedantic(
        node_features, (graph,), {"measures": "cc2", "threads": 1}, rounds=2
    )
    assert features["cc2"].any()
    degrees = np.diff(graph.indptr)
    report(capsys, benchmark, degrees @ (degrees - 1), "node of a ring")


def test_random_reads(benchmark, smoke, capsys):
    """Over as much memory as that graph and its oriented links take."""
    memory, n_reads = np.ones(80_000_000, np.uint8), 10_000 if smoke else 5_000_000
    places = np.random.default_rng(0).integers(len(memory) // LINE_BYTES, size=n_reads) * LINE_BYTES
    total = benchmark.pedantic(read_lines, (memory, places), rounds=5, warmup_rounds=1)
    assert total == n_reads - 32
    report(capsys, benchmark, total, "cache line read at random")
