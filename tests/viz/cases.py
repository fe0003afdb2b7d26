"""Results of every shape that must draw."""

from functools import cache

import numpy as np

import fastbta
from fastbta import Graph, models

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
    "series": lambda: fastbta.compare(models.rewiring_series(50, 4), n_regions=4),
}


@cache
def analysis(name):
    return ANALYSES[name]()


@cache
def comparison(name):
    return COMPARISONS[name]()
