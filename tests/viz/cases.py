"""Results of every shape that must draw."""

from functools import cache

import numpy as np

import fastbta
from fastbta import Graph, models
from fastbta.graph import annotated
from fastbta.summaries.study import Study

HOSTILE = [
    "</script><b>bold",
    "$x_$",
    "$$\\frac{$$",
    "<img src=x onerror=alert(1)>",
    "<!--<script>",
    "{{ 7 * 7 }} @x",
    "Ελληνικά",
    "long" * 200,
    "two\nlines\x00",
    "\ud800",
]


def hostile_graph():
    """The karate club; its rarest member is labelled "</script><b>bold"."""
    karate = fastbta.examples.karate()
    labels = list(karate.labels)
    for node, label in zip(fastbta.analyze(karate, w=len(HOSTILE)).singular, HOSTILE, strict=True):
        labels[node] = label
    return Graph.from_csr(karate.indptr, karate.indices, labels=labels, name="</title><b>$n_$")


def star(n_leaves):
    return Graph.from_edges(np.zeros(n_leaves, int), np.arange(1, n_leaves + 1))


def _subset():
    return fastbta.analyze(
        fastbta.node_features(fastbta.examples.karate(), label=range(34, 11, -1))
    )


ANALYSES = {
    "karate": lambda: fastbta.analyze(fastbta.examples.karate()),
    "directed": lambda: fastbta.analyze(fastbta.examples.simpsons(), rule="hotelling", alpha=0.2),
    "ring": lambda: fastbta.analyze(models.ring(100, 4)),
    "ring with a given w": lambda: fastbta.analyze(models.ring(10, 2), w=3),
    "star": lambda: fastbta.analyze(star(20)),
    "large star": lambda: fastbta.analyze(star(5000)),
    "one node": lambda: fastbta.analyze(Graph.from_edges([], n_nodes=1)),
    "none singular": lambda: fastbta.analyze(fastbta.examples.karate(), w=0),
    "all singular": lambda: fastbta.analyze(fastbta.examples.karate(), w=34, bandwidth=1e-6),
    "many groups": lambda: fastbta.analyze(
        models.barabasi_albert(300, 900), w=100, k=40, components=4, symmetric=True
    ),
    "large": lambda: fastbta.analyze(models.watts_strogatz(12_000, 48_000), share=0.4),
    "subset": _subset,
    "hostile": lambda: fastbta.analyze(hostile_graph(), w=len(HOSTILE)),
}


def _mixed():
    makers = (models.erdos_renyi, models.barabasi_albert)
    return {name: makers[seed % 2](60, 180, seed=seed) for seed, name in enumerate(HOSTILE)}


COMPARISONS = {
    "hostile": lambda: fastbta.compare(_mixed(), join=1.0),
    "one network": lambda: fastbta.compare([fastbta.examples.karate()]),
    "no regions": lambda: fastbta.compare([models.ring(20, 2), models.ring(30, 4)]),
    "all nodes": lambda: fastbta.compare(_mixed(), count="all"),
    "unmatched": lambda: fastbta.compare([star(9), star(20)]),
    "series": lambda: fastbta.compare(models.rewiring_series(50, 4), n_regions=4),
}


def _cohort(coordinates=None):
    """Twelve networks that take turns to have hubs. Hostile text names all that can be named."""
    labels = [*HOSTILE[:7], *map(str, range(53))]
    makers = (models.barabasi_albert, models.erdos_renyi)
    graphs = (makers[seed % 2](60, 180, seed=seed) for seed in range(12))
    return fastbta.compare(
        {
            name: annotated(graph, labels=labels, coordinates=coordinates)
            for name, graph in zip([*HOSTILE[:7], *"abcde"], graphs, strict=True)
        }
    )


def _with_groups(comparison, span=None):
    return Study(comparison, comparison.test_groups(HOSTILE[:2] * 6, permutations=999), span)


STUDIES = {
    "groups": lambda: _with_groups(_cohort()),
    "coordinates": lambda: Study(_cohort(np.random.default_rng(0).random((60, 3)))),
    "steps": lambda: _with_groups(_cohort(), span=2),
}


@cache
def study(name):
    return STUDIES[name]()


@cache
def analysis(name):
    return ANALYSES[name]()


@cache
def comparison(name):
    return COMPARISONS[name]()
