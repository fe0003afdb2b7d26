"""`compare` on many small networks: against a plain script, and on ten thousand of them."""

import networkx as nx
import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage

from benchmarks.memory import needs_linux, run_for_peak
from benchmarks.test_analyze import measures_by_networkx
from fastbta import compare, models
from fastbta.grouping.linkage import average_linkage
from tests import plain_workflow
from tests.comparison import plain

MODELS = models.erdos_renyi, models.watts_strogatz, models.barabasi_albert

MANY_NETWORKS = """
import json, sys, time
from fastbta import compare, models

count, n_networks = sys.argv[1], int(sys.argv[2])
kinds = models.erdos_renyi, models.watts_strogatz, models.barabasi_albert
graphs = [kinds[seed % 3](200, 600, seed=seed) for seed in range(n_networks)]
compare(graphs[: n_networks // 5], count=count)
start = time.perf_counter()
comparison = compare(graphs, count=count)
seconds = time.perf_counter() - start
print(json.dumps([seconds, int(comparison.k.sum()), len(comparison)]))
"""


def plain_compare(networks):
    tables = [measures_by_networkx(network) for network in networks]
    return plain.regions(tables, [plain_workflow.analyze(table).groups for table in tables])[1]


def test_against_a_plain_script(race, smoke):
    graphs = [MODELS[seed % 3](200, 600, seed=seed) for seed in range(3 if smoke else 60)]
    networks = [nx.from_scipy_sparse_array(graph.to_scipy()) for graph in graphs]
    peer = "NetworkX + scikit-learn + SciPy"
    ours, theirs = race(
        "compare, networks of 200 nodes and 600 links",
        f"{len(graphs)} networks",
        lambda: compare(graphs),
        {peer: lambda: plain_compare(networks)},
    )
    np.testing.assert_array_equal(ours.fingerprints, theirs[peer])


def test_linkage(race, smoke):
    seeds = np.random.default_rng(0).standard_t(3, (200 if smoke else 15_000, 6))
    ours, theirs = race(
        "average linkage",
        f"{len(seeds):,} seeds",
        lambda: average_linkage(seeds, threads=2),
        {"SciPy, with a full matrix": lambda: linkage(seeds, "average")},
    )
    (merges,) = theirs.values()
    np.testing.assert_allclose(np.sort(ours.heights)[:-1], merges[:, 2], rtol=1e-12)


@needs_linux
@pytest.mark.parametrize("count", ["voronoi", "all"])
def test_ten_thousand_networks(smoke, capsys, count):
    n_networks = 50 if smoke else 10_000
    (seconds, n_seeds, n_done), peak = run_for_peak(MANY_NETWORKS, count, n_networks)
    with capsys.disabled():
        print(
            f"\n{n_done:,} networks, {n_seeds:,} motif seeds, count={count}: "
            f"{seconds:.1f} s, {peak / 1e6:.0f} MB at the peak"
        )
    assert n_done == n_networks
    assert peak < 1e9
