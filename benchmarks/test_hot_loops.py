"""The two hot loops of cc2 beside what bounds them: vector logic, and random reads from memory."""

import numpy as np
from numba import njit

from fastbta import models, node_features
from fastbta.kernels.graph.bit_parallel import LIST_LENGTH
from fastbta.kernels.simd.counters import add_pairs, new_counter
from fastbta.kernels.simd.machine import BLOCK, WORD_BITS, new_words, prefetch

LINE_BYTES = 64


@njit
def count_again_and_again(counter, words, tails, heads, carries, repeats):
    for _ in range(repeats):
        add_pairs(counter, words, tails, heads, LIST_LENGTH, carries)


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
    counter, words = new_counter(), new_words(n_nodes, np.empty)
    words[0], words[1:] = 0, 2**64 - 1
    tails = np.sort(random.integers(1, 20, LIST_LENGTH + BLOCK, np.uint32))
    heads = random.integers(1, n_nodes, len(tails), np.uint32)
    arguments = counter, words, tails, heads, new_words(len(tails), np.empty), repeats
    benchmark.pedantic(
        lambda: count_again_and_again(*arguments),
        setup=lambda: counter.fill(0),
        rounds=50,
        warmup_rounds=1,
    )
    counted = sum(int(limbs[0] & 1) << bit for bit, limbs in enumerate(counter))
    assert counted == repeats * LIST_LENGTH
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
