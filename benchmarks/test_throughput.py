"""Thousands of networks of 200 nodes and 600 links: against the baseline, on threads, and more."""

import numpy as np
import pytest

from benchmarks.memory import needs_linux, run_for_peak
from fastbta.comparison.network import Pipeline
from fastbta.comparison.pool import pool_of
from fastbta.comparison.tasks import analyze_networks

NETWORKS = """
from fastbta import models

def networks(n_networks):
    kinds = models.erdos_renyi, models.watts_strogatz, models.barabasi_albert
    return (kinds[seed % 3](200, 600, seed=seed) for seed in range(n_networks))
"""

FROM_A_GENERATOR = """
import json, sys, time
from fastbta import compare

count, n_networks = sys.argv[1], int(sys.argv[2])
compare(networks(min(n_networks, 2000)), count=count)
start, cpu = time.perf_counter(), time.process_time()
comparison = compare(networks(n_networks), count=count)
print(json.dumps([time.perf_counter() - start, time.process_time() - cpu, len(comparison)]))
"""


@pytest.mark.parametrize("count", ["voronoi", "all"])
def test_compare_against_the_baseline(race_baseline, smoke, count):
    n_networks = 50 if smoke else 10_000
    ours, theirs = race_baseline(
        f"compare, {n_networks:,} networks, against the baseline",
        f"count={count}",
        f"fastbta.compare(graphs, count={count!r})",
        setup=f"{NETWORKS}graphs = list(networks({n_networks}))",
        answer="result.fingerprints, result.w, result.k",
    )
    np.testing.assert_allclose(ours[0], theirs[0], atol=1e-9)
    assert ours[1:] == theirs[1:]


def test_two_threads(race, smoke):
    names = {}
    exec(NETWORKS, names)
    graphs = list(names["networks"](50 if smoke else 10_000))
    ours, theirs = race(
        "steps 1-5 on two threads",
        f"{len(graphs):,} networks",
        lambda: analyze_networks(graphs, Pipeline(), 2, None),
        {"one thread": lambda: analyze_networks(graphs, Pipeline(), 1, None)},
        least_rounds=3,
    )
    assert np.array_equal(pool_of(ours).groups, pool_of(theirs["one thread"]).groups)


@needs_linux
@pytest.mark.parametrize("count", ["voronoi", "all"])
def test_growth_from_a_generator(smoke, capsys, count):
    """The times include making the networks."""
    for n_networks in (10, 50) if smoke else (10_000, 100_000):
        (seconds, cpu, n_done), peak = run_for_peak(NETWORKS + FROM_A_GENERATOR, count, n_networks)
        with capsys.disabled():
            print(
                f"\n{n_done:,} networks, count={count}: {seconds:.1f} s "
                f"({cpu:.1f} s of processor time), {peak / 1e6:.0f} MB at the peak"
            )
        assert n_done == n_networks
        assert peak < 1e9 * max(1, n_networks / 10_000)
