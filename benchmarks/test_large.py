"""Time and memory where no peer can follow: ten million nodes, huge hubs, and sampled cc2."""

import subprocess
import sys
import time

import numpy as np
import pytest

from benchmarks.memory import COMMAND, needs_linux, run_for_peak
from fastbta import Graph, node_features

WRITE_LINKS = """
import sys, pandas
from fastbta import models
n_nodes = int(sys.argv[1])
links = models.erdos_renyi(n_nodes, 5 * n_nodes).edges()
pandas.DataFrame(links).to_csv(sys.argv[2], sep=" ", header=False, index=False)
"""


@needs_linux
def test_from_a_file_to_the_fingerprint(smoke, tmp_path, capsys):
    path = tmp_path / "links.txt"
    for n_nodes in [1000] if smoke else [10**6, 10**6, 10**7]:  # the first run may compile
        subprocess.run([sys.executable, "-c", WRITE_LINKS, str(n_nodes), path], check=True)
        start = time.perf_counter()
        result, peak = run_for_peak(COMMAND, "analyze", path, "--json")
        seconds = time.perf_counter() - start
        path.unlink()
        with capsys.disabled():
            print(f"\nER, {n_nodes:,} nodes: {seconds:.1f} s, {peak / 1e9:.2f} GB at the peak")
        assert result["n_edges"] == 5 * n_nodes
        assert peak < 6e9


@pytest.mark.benchmark(group="six measures around huge hubs")
@pytest.mark.parametrize("n_leaves", [10**5, 10**6])
@pytest.mark.parametrize(("n_hubs", "rim"), [(1, False), (1, True), (3, True)])
def test_hubs(benchmark, smoke, n_leaves, n_hubs, rim):
    leaves = np.arange(n_leaves // 100 if smoke else n_leaves)
    spokes = [np.column_stack([leaves, 0 * leaves + len(leaves) + hub]) for hub in range(n_hubs)]
    graph = Graph.from_edges(
        np.vstack([*spokes, *[np.column_stack([leaves, np.roll(leaves, 1)])] * rim])
    )
    features = benchmark.pedantic(node_features, (graph,), rounds=3, warmup_rounds=1)
    in_ring = len(leaves) - 3  # on a rim, they form a path
    np.testing.assert_allclose(features["cc2"][leaves], rim * 2 / in_ring, rtol=1e-14)


def test_sampled_cc2(race, smoke):
    n_nodes, least = (3000, 100) if smoke else (300_000, 1000)
    popularity = np.arange(1, n_nodes + 1) ** -0.85
    ends = np.random.default_rng(0).choice(
        n_nodes, (10 * n_nodes, 2), p=popularity / popularity.sum()
    )
    graph = Graph.from_edges(ends, n_nodes=n_nodes)
    sampled, answers = race(
        f"cc2_sample={least}",
        f"{graph.n_nodes:,} nodes, {graph.n_edges:,} links, Zipf degrees",
        lambda: node_features(graph, measures="cc2", cc2_sample=least)["cc2"],
        {"exact cc2": lambda: node_features(graph, measures="cc2")["cc2"]},
    )
    exact = answers["exact cc2"]
    assert np.square(sampled - exact).mean() < (2 * exact * (1 - exact) / least).mean()
