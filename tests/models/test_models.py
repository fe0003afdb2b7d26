import functools
import itertools
import tracemalloc
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import fastbta
from fastbta import models
from fastbta.models.generators import MODELS

each_model = pytest.mark.parametrize("generate", MODELS.values(), ids=MODELS)


def links(graph):
    return frozenset(map(tuple, graph.edges().tolist()))


def degrees(graph):
    return np.diff(graph.indptr)


def clustering(graph):
    return fastbta.node_features(graph, measures="cc")["cc"].mean()


@each_model
@given(st.integers(1, 60), st.floats(0, 1), st.integers(0, 2**70))
def test_a_density_gives_the_nearest_link_count(generate, n_nodes, density, seed):
    graph = generate(n_nodes, density=density, seed=seed)
    assert abs(graph.n_edges - density * n_nodes * (n_nodes - 1) / 2) <= 0.5 + 1e-9
    assert (graph.n_nodes, graph.directed, graph.notices) == (n_nodes, False, ())


@each_model
@pytest.mark.parametrize(("n_nodes", "density"), [(600, 0.9), (600, 0.9999), (100_000, 1e-5)])
def test_the_extremes_of_density_are_met(generate, n_nodes, density):
    graph = generate(n_nodes, density=density)
    assert (graph.n_edges, graph.notices) == (round(density * (n_nodes**2 - n_nodes) / 2), ())


@each_model
def test_the_seed_alone_decides(generate):
    assert links(generate(50, 200, seed=3)) == links(generate(50, 200, seed=3))
    assert links(generate(50, 200, seed=3)) != links(generate(50, 200, seed=4))


@each_model
def test_memory_follows_the_links(generate):
    generate(10, 20)
    tracemalloc.start()
    try:
        generate(100_000, 500_000)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 40 * 500_000


@pytest.mark.parametrize(("n_nodes", "n_edges"), [(4, 3), (7, 2)], ids=["shuffled", "drawn"])
def test_erdos_renyi_makes_every_network_equally_often(n_nodes, n_edges):
    seen = Counter(links(models.erdos_renyi(n_nodes, n_edges, seed=seed)) for seed in range(2000))
    pairs = itertools.combinations(range(n_nodes), 2)
    counts = [seen[frozenset(choice)] for choice in itertools.combinations(pairs, n_edges)]
    assert sum(counts) == 2000
    assert stats.chisquare(counts).pvalue > 0.001


def test_sparse_erdos_renyi_has_poisson_degrees_all_along():
    degree = degrees(models.erdos_renyi(100_000, 300_000))  # more pairs than 32 bits hold
    shares = np.bincount(degree)[:15] / len(degree)
    np.testing.assert_allclose(shares, stats.poisson(6).pmf(range(15)), atol=0.004)
    np.testing.assert_allclose(degree.reshape(10, -1).mean(axis=1), 6, atol=0.1)


@pytest.mark.parametrize(("n_nodes", "neighbours"), [(1, 0), (3, 2), (7, 6), (8, 6), (100, 4)])
def test_a_ring_is_the_circulant_graph(n_nodes, neighbours):
    circulant = nx.circulant_graph(n_nodes, range(1, neighbours // 2 + 1))
    assert links(models.ring(n_nodes, neighbours)) == {tuple(sorted(e)) for e in circulant.edges}


@pytest.mark.parametrize("rewiring", [0, 0.1, 0.3, 0.6])
def test_watts_strogatz_loses_clustering_with_the_cube_of_the_links_kept(rewiring):
    graph = models.watts_strogatz(20_000, 100_000, rewiring=rewiring)
    kept = links(graph) & links(models.ring(20_000, 10))
    assert len(kept) / 100_000 == pytest.approx(1 - rewiring, abs=0.006)
    assert clustering(graph) == pytest.approx(2 / 3 * (1 - rewiring) ** 3, abs=0.01)
    assert degrees(graph).min() >= 5


@pytest.mark.parametrize("neighbours", [20, 70])
def test_dense_watts_strogatz_spreads_its_degrees_like_networkx(neighbours):
    ours = [degrees(models.watts_strogatz(100, 50 * neighbours, seed=seed)) for seed in range(30)]
    theirs = [nx.watts_strogatz_graph(100, neighbours, 0.3, seed).degree for seed in range(30)]
    assert np.std(ours) == pytest.approx(np.std([[d for _, d in one] for one in theirs]), rel=0.1)


def test_watts_strogatz_spreads_a_partial_lap_evenly():
    degree = degrees(models.watts_strogatz(100, 230, rewiring=0))
    assert degree.reshape(10, 10).sum(axis=1).tolist() == [46] * 10


def test_rmat_has_the_degrees_that_its_quadrants_predict():
    cells = functools.reduce(np.kron, [np.array([[0.57, 0.19], [0.19, 0.05]])] * 9)
    is_linked = 1 - (1 - 2 * cells) ** (16 * 512)
    np.fill_diagonal(is_linked, 0)
    expected, graph = np.sort(is_linked.sum(axis=1)), models.rmat(9)
    assert (graph.n_nodes, graph.directed, graph.notices) == (512, False, ())
    assert graph.n_edges == pytest.approx(expected.sum() / 2, rel=0.02)
    assert degrees(graph).max() == pytest.approx(expected[-1], rel=0.1)
    assert np.sort(degrees(graph))[-10:].sum() == pytest.approx(expected[-10:].sum(), rel=0.05)


def test_rmat_follows_its_seed_and_shuffles_its_hubs():
    assert links(models.rmat(6, seed=3)) == links(models.rmat(6, seed=3))
    assert len({degrees(models.rmat(8, seed=seed)).argmax() for seed in range(5)}) > 3


def test_rmat_at_its_limits():
    assert (models.rmat(0).n_nodes, models.rmat(3, 0).n_edges, models.rmat(1).n_edges) == (1, 0, 1)
    with pytest.raises(fastbta.InputError, match="logarithm of the number of nodes"):
        models.rmat(1000)


def test_barabasi_albert_has_its_power_law():
    degree = degrees(models.barabasi_albert(200_000, 600_000 - 6))
    values = np.array([3, 4, 6, 10, 30, 100])
    at_least = [(degree >= value).mean() for value in values]
    np.testing.assert_allclose(at_least[:4], 12 / (values * (values + 1))[:4], rtol=0.02)
    np.testing.assert_allclose(at_least, 12 / (values * (values + 1)), rtol=0.15)
    assert degree.min() == 3


def test_barabasi_albert_shares_the_links_evenly_among_later_nodes():
    brought = np.bincount(models.barabasi_albert(100, 350).edges()[:, 1])
    assert brought[:4].tolist() == [0, 1, 2, 3]
    assert set(brought[4:]) == {3, 4}
    assert nx.is_tree(nx.Graph(list(links(models.barabasi_albert(100, 99)))))


def test_series_a_grows_a_random_part_beside_the_ring():
    series, ring = models.random_part_series(seed=1), links(models.ring(100, 4))
    assert [graph.n_nodes for graph in series] == list(range(101, 151))
    for size, graph in enumerate(series, start=1):
        assert {link for link in links(graph) if link[0] < 100} == ring
        assert graph.n_edges - 200 == round(size * (size - 1) / 8)


@pytest.mark.parametrize("model", MODELS)
def test_series_b_sets_a_wheel_beside_ever_denser_networks(model):
    series = models.wheel_series(model, seed=1)
    assert len(series) == 50
    for percent, graph in enumerate(series, start=1):
        wheel = nx.Graph([link for link in links(graph) if link[1] >= 100])
        assert nx.is_isomorphic(wheel, nx.wheel_graph(7))
        assert wheel.degree[106] == 6
        assert abs(graph.n_edges - 12 - 49.5 * percent) <= 0.5


def test_series_c_moves_at_most_the_one_link_whose_turn_it_is():
    series = [links(graph) for graph in (models.ring(200, 6), *models.rewiring_series(seed=1))]
    moves = 0
    for step, (before, after) in enumerate(itertools.pairwise(series)):
        if before != after:
            lap, node = divmod(step, 200)
            (removed,), (added,) = before - after, after - before
            assert set(removed) == {node, (node + lap + 1) % 200}
            assert node in added
            moves += 1
    assert len(series) == 601
    assert stats.binomtest(moves, 600, 0.4).pvalue > 0.001


def test_a_complete_ring_has_nowhere_to_rewire_to():
    assert {graph.n_edges for graph in models.rewiring_series(5, 4, rewiring=1)} == {10}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: models.erdos_renyi(10), "either n_edges"),
        (lambda: models.erdos_renyi(10, 5, density=0.1), "either n_edges"),
        (lambda: models.erdos_renyi(10, 0.1), "n_edges must be a whole number"),
        (lambda: models.erdos_renyi(0, 0), "n_nodes must be"),
        (lambda: models.erdos_renyi(10, density=25), "density must be a share"),
        (lambda: models.barabasi_albert(10, 46), "room for 45 links"),
        (lambda: models.barabasi_albert(10, 5, seed=None), "seed must be"),
        (lambda: models.watts_strogatz(10, 5, rewiring=2), "rewiring must be"),
        (lambda: models.ring(10, 3), "must be even"),
        (lambda: models.ring(10, 10), "from 0 to 9"),
        (lambda: models.wheel_series("ring"), "'ER', 'WS', 'BA'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(fastbta.InputError, match=message):
        call()


@pytest.mark.parametrize("model", [models.barabasi_albert, models.watts_strogatz])
def test_a_degree_in_place_of_the_links_draws_a_warning(model, recwarn):
    assert (model(100, 300).n_edges, model(100, density=0.001).n_edges) == (300, 5)
    assert not recwarn
    with pytest.warns(fastbta.InputWarning, match="not for each node"):
        assert model(100, 4).n_edges == 4
