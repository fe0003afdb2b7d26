"""Seeded networks with hubs as heavy as those of social and web networks, in shuffled numbers."""

import networkit
import numpy as np

from fastbta import Graph, models

CHUNG_LU_EXPONENT, HYPERBOLIC_EXPONENT = 2.2, 2.3


def _shuffled(pairs, n_nodes, random):
    return Graph.from_edges(random.permutation(n_nodes)[pairs], n_nodes=n_nodes)


def chung_lu(n_nodes, n_draws, seed=0):
    """Both ends of each link are drawn by weights that follow a power law. Repeats are merged."""
    random = np.random.default_rng(seed)
    weights = np.arange(1, n_nodes + 1) ** (-1 / (CHUNG_LU_EXPONENT - 1))
    pairs = random.choice(n_nodes, (n_draws, 2), p=weights / weights.sum())
    return _shuffled(pairs, n_nodes, random)


def hyperbolic(n_nodes, mean_degree=8, seed=0):
    """NetworKit's, which draws the same points for a seed only on one thread."""
    threads = networkit.getMaxNumberOfThreads()
    networkit.setNumberOfThreads(1)
    networkit.setSeed(seed, False)
    generator = networkit.generators.HyperbolicGenerator(n_nodes, mean_degree, HYPERBOLIC_EXPONENT)
    pairs = np.array(list(generator.generate().iterEdges()))
    networkit.setNumberOfThreads(threads)
    return _shuffled(pairs, n_nodes, np.random.default_rng(seed))


# Each at full size, and as small as a smoke run needs.
NETWORKS = {
    "R-MAT 18": (lambda: models.rmat(18), lambda: models.rmat(10)),
    "Chung-Lu": (lambda: chung_lu(400_000, 3_250_000), lambda: chung_lu(2000, 8000)),
    "hyperbolic": (lambda: hyperbolic(1_000_000), lambda: hyperbolic(2000)),
    "R-MAT 20": (lambda: models.rmat(20), lambda: models.rmat(11)),
}
