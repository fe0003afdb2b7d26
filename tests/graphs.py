"""Raw links for tests: (n_nodes, pairs, directed), self-loops and repeats included."""

import numpy as np
from hypothesis import strategies as st

from fastbta import Graph


@st.composite
def raw_graphs(draw, most_nodes=24):
    n_nodes = draw(st.integers(1, most_nodes))
    node = st.integers(0, n_nodes - 1)
    n_pairs = draw(st.integers(0, 4 * n_nodes))
    pairs = draw(st.lists(st.tuples(node, node), min_size=n_pairs, max_size=n_pairs))
    return n_nodes, pairs, draw(st.booleans())


def skewed_pairs(n_nodes, n_pairs, seed, skew=3):
    """Random pairs whose ends crowd onto a few hubs, which lie anywhere in the numbering."""
    random = np.random.default_rng(seed)
    ends = (random.random((n_pairs, 2)) ** [skew, 1.5] * n_nodes).astype(int)
    return random.permutation(n_nodes)[ends].tolist()


def build(n_nodes, pairs, directed=False):
    return Graph.from_edges(pairs, n_nodes=n_nodes, directed=directed)
