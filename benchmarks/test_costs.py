"""What each built-in measure costs alone, in time and in memory beyond the graph's own."""

import copy
import tracemalloc

import numpy as np
import pytest

from fastbta import Graph, models, node_features
from fastbta.measures.selection import BUILT_IN_MEASURES


@pytest.fixture(scope="module")
def graph(smoke):
    n_nodes, random = 1000 if smoke else 1_000_000, np.random.default_rng(0)
    links = models.erdos_renyi(n_nodes, 5 * n_nodes).edges()
    weights, coordinates = 1 + random.random(len(links)), random.random((n_nodes, 2))
    return Graph.from_edges(links, n_nodes=n_nodes, weights=weights, coordinates=coordinates)


@pytest.mark.benchmark(group="one measure of ER, 1M nodes")
@pytest.mark.parametrize("name", BUILT_IN_MEASURES)
def test_one_measure(benchmark, capsys, graph, name):
    def measure():
        return node_features(copy.copy(graph), measures=name)[name]

    timed = benchmark.pedantic(measure, rounds=3, warmup_rounds=1)
    tracemalloc.start()
    traced = measure()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    with capsys.disabled():
        print(f"\n{name}: {peak / graph.n_nodes:.0f} bytes a node at the peak")
    assert timed.any()
    assert np.array_equal(timed, traced)
