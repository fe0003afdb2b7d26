"""The measures against GraphBLAS, BLAS, NetworKit and igraph, and on two threads against one."""

import copy
from functools import partial

import igraph
import networkit
import numpy as np
import pytest
from numba import njit

import fastbta
from benchmarks.peers import BlasRings, GraphBlasRings, in_networkit
from fastbta import models
from fastbta.runtime.threads import Workload, run_chunks

REAL = [
    "power.graph",
    "facebook_combined.txt.gz",
    "wiki-Vote.txt",
    "MIT8.edgelist",
    "ca-AstroPh.txt.gz",
    "as-22july06.gml",
    "email-Enron.txt.gz",
    "amazonCD.net",
    "NY.gr.xz",
    "NDwww.zip",
    "FLA.gr.xz",
]
UNDECLARED_DIGRAPHS = {"wiki-Vote.txt"}
MODELS = {"ER": models.erdos_renyi, "WS": models.watts_strogatz, "BA": models.barabasi_albert}
WALKS_PER_BLOCK = [4e6, 1e8]


@pytest.fixture(params=REAL)
def real(request, data, smoke):
    if smoke and request.param not in REAL[:3]:
        pytest.skip("too large for a smoke run")
    directed = request.param in UNDECLARED_DIGRAPHS or None
    return request.param.split(".")[0], fastbta.read_graph(
        data / "bench" / request.param, directed=directed
    )


@pytest.fixture(params=MODELS)
def generated(request, smoke):
    n_nodes = 5000 if smoke else 1_000_000
    return request.param, MODELS[request.param](n_nodes, 5 * n_nodes)


def fresh(graph):
    """Makes new Graph objects, for which nothing has been prepared."""
    return partial(copy.copy, graph)


def graphblas(graph):
    rings = GraphBlasRings(graph)
    sizes = {min(size, rings.walks[-1]) for size in WALKS_PER_BLOCK}
    return {f"GraphBLAS, {size:.0e} walks a block": partial(rings.cc2, size) for size in sizes}


def race_six(race, group, name, graph, peers, **options):
    features, answers = race(
        group, name, fastbta.node_features, peers, setup=fresh(graph), **options
    )
    for cc2 in answers.values():
        np.testing.assert_allclose(features["cc2"], cc2, rtol=1e-12)


def test_six_real(race, real):
    race_six(race, "six measures, real", *real, graphblas(real[1]), averaged=True)


def test_six_generated(race, generated):
    race_six(race, "six measures, 1M nodes", *generated, graphblas(generated[1]))


@pytest.mark.parametrize("density", [0.1, 0.25, 0.5])
def test_six_dense(race, smoke, density):
    graph = models.erdos_renyi(200 if smoke else 2000, density=density)
    peers = {"BLAS": BlasRings(graph).cc2, **graphblas(graph)}
    race_six(race, "six measures, dense", f"{density:.0%}", graph, peers)


def race_cc(race, name, graph):
    graph = fastbta.as_graph(graph, directed=False)  # NetworKit's clustering takes no digraph
    pairs = graph.edges()
    in_igraph = igraph.Graph(graph.n_nodes, pairs)
    theirs = in_networkit(graph)

    peers = {
        "NetworKit": lambda: networkit.centrality.LocalClusteringCoefficient(theirs, True).run(),
        "igraph": partial(in_igraph.transitivity_local_undirected, mode="zero"),
    }
    ours = partial(fastbta.node_features, measures="cc")
    features, answers = race("cc", name, ours, peers, setup=fresh(graph), averaged=True)
    for cc in answers["NetworKit"].scores(), answers["igraph"]:
        np.testing.assert_allclose(features["cc"], cc, rtol=1e-12)


def test_cc_real(race, real):
    race_cc(race, *real)


def test_cc_generated(race, generated):
    race_cc(race, *generated)


def race_threads(race, name, run):
    on_two, peers = partial(run, threads=2), {"1 thread": partial(run, threads=1)}
    return race("six measures, 2 threads", name, on_two, peers, least_rounds=3)


def test_two_threads(race, generated):
    name, graph = generated
    features, answers = race_threads(race, name, partial(fastbta.node_features, graph))
    assert np.array_equal(features.values, answers["1 thread"].values)


@njit(nogil=True)
def square_again_and_again(results, repeats, start, stop):
    for item in range(start, stop):
        value = item
        for step in range(repeats):
            value = value * value + step
        results[item] = value


def test_two_threads_control(race, smoke):
    """What the machine gives to work that shares nothing and reads no memory."""

    def run(threads):
        results, repeats = np.empty(1000, np.int64), 1000 if smoke else 2_000_000
        workload = Workload("Squaring", len(results), len(results) * repeats)
        run_chunks(square_again_and_again, (results, repeats), workload, threads)
        return results

    on_two, answers = race_threads(race, "control: arithmetic alone", run)
    assert np.array_equal(on_two, answers["1 thread"])
