"""The same networks as a GraphBatch from arrays, and as the Graphs that a loop makes."""

import re
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from fastbta import Graph, GraphBatch
from tests.graphs import raw_graphs

# As source, so that another release can run it too. Each link is listed both ways.
ARRAYS = """
import numpy as np

def arrays(n_networks, seed=0):
    random = np.random.default_rng(seed)
    sizes = random.integers(20, 41, n_networks)
    of_link = np.arange(n_networks).repeat(2 * sizes)
    ends = random.integers(sizes[of_link], size=(2, len(of_link)))
    ends += (sizes.cumsum() - sizes)[of_link]
    return np.stack([ends, ends[::-1]], axis=2).reshape(2, -1), np.arange(n_networks).repeat(sizes)
"""


def recipe(word):
    """The example in the manual's page on batches that holds this word."""
    page = (Path(__file__).parents[1] / "docs" / "batches.md").read_text()
    (code,) = [code for code in re.findall(r"```python\n(.*?)```", page, re.S) if word in code]
    return code


def raw_batches(most_networks=12):
    """The number of nodes and the pairs of each network, and whether they are directed."""
    networks = raw_graphs(most_nodes=12).map(lambda raw: raw[:2])
    return st.tuples(st.lists(networks, min_size=1, max_size=most_networks), st.booleans())


def batch_and_loop(networks, directed=False, has_extras=False):
    """The batch gets its links shuffled. The extras are weights and coordinates."""
    random, graphs, links, weights, first = np.random.default_rng(0), [], [], [], 0
    for n_nodes, pairs in networks:
        ends = np.array(pairs, np.int64).reshape(-1, 2).T
        weights.append(random.integers(1, 9, ends.shape[1]) / 4)
        extras = {"weights": weights[-1], "coordinates": random.random((n_nodes, 2))}
        extras = extras if has_extras else {}
        graphs.append(Graph.from_edges(*ends, n_nodes=n_nodes, directed=directed, **extras))
        links.append(ends + first)
        first += n_nodes
    order = random.permutation(sum(map(len, weights)))
    if has_extras:
        places = np.concatenate([graph.coordinates for graph in graphs])
        extras = {"weights": np.concatenate(weights)[order], "coordinates": places}
    vector = np.arange(len(graphs)).repeat([graph.n_nodes for graph in graphs])
    edge_index = np.concatenate(links, axis=1)[:, order]
    return GraphBatch.from_edges(edge_index, batch=vector, directed=directed, **extras), graphs
