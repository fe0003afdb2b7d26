"""Networks to compare."""

import numpy as np

from fastbta import models

MODELS = models.barabasi_albert, models.erdos_renyi, models.watts_strogatz


def mixed(count, n_nodes=60, seed=0):
    """Of three models in turn, in slightly different sizes."""
    sizes = [n_nodes + index % 7 for index in range(count)]
    return [
        MODELS[index % 3](size, 3 * size, seed=seed + index) for index, size in enumerate(sizes)
    ]


def write_edges(graph, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, graph.edges(), fmt="%d")
    return path


def write_folder(folder, count, n_nodes=40):
    graphs = mixed(count, n_nodes)
    return [write_edges(graph, folder / f"s{index}.txt") for index, graph in enumerate(graphs)]


def assert_same(one, other):
    for name in ("fingerprints", "n_nodes", "n_edges", "w", "k"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name))
    np.testing.assert_array_equal(one.regions.centres, other.regions.centres)
