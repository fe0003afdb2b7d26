"""`compare` on many small networks against a plain script, and its linkage against SciPy's."""

import networkx as nx
import numpy as np
from scipy.cluster.hierarchy import linkage

from benchmarks.test_analyze import measures_by_networkx
from fastbta import compare, models
from fastbta.grouping.linkage import average_linkage
from tests import plain_workflow
from tests.comparison import plain

MODELS = models.erdos_renyi, models.watts_strogatz, models.barabasi_albert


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
        lambda: average_linkage(seeds, threads=2).heights(),
        {"SciPy, with a full matrix": lambda: linkage(seeds, "average")},
    )
    (merges,) = theirs.values()
    np.testing.assert_allclose(np.sort(ours)[:-1], merges[:, 2], rtol=1e-12)
