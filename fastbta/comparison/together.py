"""Step 1 for several small networks in one call, as the parts of one graph.

That shares the cost of the call among them, and gives the threads enough to divide. Five of the six
measures never look beyond a node's own part, and come out with the same bits.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from fastbta.comparison.recipe import Recipe
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.measures import DEFAULT_MEASURES, Features, node_features


def can_measure_together(recipe: Recipe) -> bool:
    """A sample of a ring depends on how the nodes are numbered."""
    is_six = set(recipe.measures or ()).issubset(DEFAULT_MEASURES)
    return is_six and recipe.cc2_sample is None and recipe.can_measure


def measure_together(graphs: Sequence[Graph], recipe: Recipe, threads: int) -> list[Features]:
    """The features of graphs that are all directed, or all undirected."""
    starts = [0, *accumulate(graph.n_nodes for graph in graphs)]
    n_entries = [len(graph.indices) for graph in graphs]
    indices = np.concatenate([graph.indices for graph in graphs])
    indices += np.repeat(np.array(starts[:-1], np.int32), n_entries)
    indptr = np.concatenate([[0], *(graph.indptr[1:] for graph in graphs)])
    indptr[1:] += np.repeat([0, *accumulate(n_entries[:-1])], np.diff(starts))
    union = Graph.from_csr(indptr, indices, directed=graphs[0].directed)

    names = tuple(recipe.measures or DEFAULT_MEASURES)
    values = node_features(union, measures=names, threads=threads).values.copy()
    if "K" in names:  # the degree over the links of the node's own network
        n_edges = np.repeat([max(graph.n_edges, 1) for graph in graphs], np.diff(starts))
        shares = values[:, names.index("K")]
        shares[:] = np.rint(shares * union.n_edges) / n_edges
    values, nodes = read_only(values), read_only(np.arange(starts[-1], dtype=np.uint32))
    return [
        Features(values[start:stop], names, graph, nodes[: stop - start])
        for graph, (start, stop) in zip(graphs, pairwise(starts), strict=True)
    ]
