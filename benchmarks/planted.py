"""Real networks with anomalies planted in them, one kind at a time.

Each planter takes an undirected Graph and a generator, and returns a `Planted`.
"""

from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fastbta
from tests.conftest import DATA

# The score was chosen on the first set alone. Directed networks are read as undirected.
CHOSEN_ON = (
    "classic/USAir97.net",
    "classic/Roget.net",
    "classic/out.moreno_propro_propro.txt",
    "connectomes/Coactivation_matrix.mat",
    "formats/ca-netscience.mtx",
    "formats/polblogs.gml",
    "formats/string_interactions.tsv",
    "bench/facebook_combined.txt.gz",
    "bench/power.graph",
    "bench/as-22july06.gml",
)
HELD_OUT = (
    "formats/airlines.graphml",
    "temporal/out.sociopatterns-infectious",
    "connectomes/herm_full_edgelist.csv",
    "temporal/CollegeMsg.txt",
    "bench/MIT8.edgelist",
    "bench/wiki-Vote.txt",
    "bench/ca-AstroPh.txt.gz",
    "bench/email-Enron.txt.gz",
    "bench/amazonCD.net",
)


class Planted(NamedTuple):
    graph: fastbta.Graph
    is_planted: np.ndarray
    is_ranked: np.ndarray


def read(path):
    graph = fastbta.read_graph(path if Path(path).exists() else DATA / path, directed=False)
    return fastbta.Graph.from_edges(graph.edges(), n_nodes=graph.n_nodes, name=graph.name)


def cliques(graph, random):
    """Link 90% of the pairs in groups as large as the mean degree, among 2% of the nodes."""
    size = int(np.clip(round(2 * graph.n_edges / graph.n_nodes), 8, 20))
    n_groups = max(1, round(0.02 * graph.n_nodes / size))
    groups = random.choice(graph.n_nodes, (n_groups, size), replace=False)
    pairs = np.array([pair for group in groups for pair in combinations(group, 2)])
    links = np.vstack([graph.edges(), pairs[random.random(len(pairs)) < 0.9]])
    return _planted(graph, links, groups)


def stars(graph, random):
    """Give 1% of the nodes as many random links as the 95th percentile of the degrees."""
    n_links = round(np.percentile(np.diff(graph.indptr), 95))
    centres = random.choice(graph.n_nodes, max(1, round(0.01 * graph.n_nodes)), replace=False)
    ends = np.ravel([random.choice(graph.n_nodes, n_links, replace=False) for _ in centres])
    links = np.vstack([graph.edges(), np.column_stack([centres.repeat(n_links), ends])])
    return _planted(graph, links, centres)


def swaps(graph, random):
    """Swap every link of 2% of the nodes of degree 3 or more with a random link."""
    is_ranked = np.diff(graph.indptr) >= 3
    n_nodes = max(1, round(0.02 * is_ranked.sum()))
    nodes = random.choice(np.flatnonzero(is_ranked), n_nodes, replace=False)
    links = graph.edges()
    present = set(map(frozenset, links.tolist()))
    for node in nodes.tolist():
        for link, side in np.argwhere(links == node).tolist():
            old = int(links[link, 1 - side])
            for other, end in random.integers((len(links), 2), size=(20, 2)).tolist():
                new, partner = int(links[other, end]), int(links[other, 1 - end])
                made = {frozenset((node, new)), frozenset((partner, old))}
                if len({node, old, new, partner}) == 4 and present.isdisjoint(made):
                    present ^= made | {frozenset((node, old)), frozenset((partner, new))}
                    links[link, 1 - side], links[other, end] = new, old
                    break
    return _planted(graph, links, nodes)._replace(is_ranked=is_ranked)


KINDS = (cliques, stars, swaps)


def _planted(graph, links, nodes):
    n_nodes = graph.n_nodes
    changed = fastbta.Graph.from_edges(links, n_nodes=n_nodes)
    return Planted(changed, np.isin(np.arange(n_nodes), nodes), np.ones(n_nodes, bool))
