"""`significance` against its definition, its calibration, and where it cannot work."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest

from fastbta import InputError, models, significance
from fastbta.models.generators import child_seeds
from tests import naive
from tests.graphs import build, skewed_pairs


def plain_p_values(graph, copies, seed, sides=0):
    graphs = [graph, *(models.rewired(graph, seed=each) for each in child_seeds(seed, copies))]
    tables = [naive.measures(it.n_nodes, it.edges().tolist(), it.directed)[:, :4] for it in graphs]
    matrix = graph.to_scipy()
    degrees = list(np.broadcast(matrix.sum(axis=0), matrix.sum(axis=1), sides))

    def statistic(table, node):
        is_alike = [degree == degrees[node] for degree in degrees]
        others = np.vstack([other[is_alike] for other in tables if other is not table])
        mean, variance = others.mean(axis=0), others.var(axis=0)
        return round(sum((table[node] - mean) ** 2 / (variance + (0.01 * mean) ** 2 + 1e-6)), 8)

    observed, *rest = ([statistic(it, node) for node in range(graph.n_nodes)] for it in tables)
    return [(1 + (np.array(rest) >= value).sum()) / (1 + np.size(rest)) for value in observed]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("copies", [1, 6])
def test_p_and_q_values_follow_the_definition(directed, copies):
    graph = build(40, skewed_pairs(40, 60, seed=2), directed)
    result = significance(graph, copies=copies, seed=5)
    p_values = plain_p_values(graph, copies, seed=5)
    assert result.p_values.tolist() == p_values
    raised = [p * 40 / sum(other <= p for other in p_values) for p in p_values]
    q_values = [min(q for q, it in zip(raised, p_values, strict=True) if it >= p) for p in p_values]
    np.testing.assert_allclose(result.q_values, q_values)


@pytest.mark.parametrize("directed", [False, True])
def test_one_node_in_twenty_is_a_false_alarm_in_rewired_networks(directed):
    graph = build(300, skewed_pairs(300, 900, seed=0, skew=2), directed)
    results = [significance(models.rewired(graph, seed=run), seed=run) for run in range(20)]
    assert np.mean([it.p_values <= 0.05 for it in results]) == pytest.approx(0.05, abs=0.012)
    assert sum(it.significant.any() for it in results) <= 3


def test_a_planted_clique_is_found_and_a_mere_hub_is_not():
    hub = [(0, node) for node in range(1, 400, 5)]
    links = models.rewired(build(400, models.erdos_renyi(400, 1200).edges().tolist() + hub)).edges()
    result = significance(build(400, [*links.tolist(), *combinations(range(392, 400), 2)]))
    assert result.significant[392:].all()
    assert not result.significant[0]
    assert result.significant.sum() < 16
    assert result.warnings == ()


@pytest.mark.parametrize(
    "graph",
    [
        build(1, []),
        build(5, []),
        build(4, [(0, 1), (2, 3)]),
        build(50, [(0, leaf) for leaf in range(1, 40)], directed=True),
        build(30, list(combinations(range(30), 2))),
    ],
)
def test_without_room_for_swaps_nothing_is_significant_and_the_result_says_why(graph):
    result = pickle.loads(pickle.dumps(significance(graph)))
    assert result.p_values.tolist() == result.q_values.tolist() == [1] * graph.n_nodes
    assert not result.p_values.flags.writeable
    for text in (result.warnings[0], repr(result), result._repr_html_()):
        assert "too few link swaps" in text


def test_a_dense_network_warns_only_if_almost_complete():
    assert not significance(models.erdos_renyi(40, density=0.7)).warnings
    assert significance(models.erdos_renyi(40, density=0.95)).warnings


def test_too_few_copies_warn():
    assert "under 20 copies" in significance(models.ring(40, 4), copies=19).warnings[0]


def test_only_the_seed_changes_a_bit():
    graph = models.barabasi_albert(1000, 3000)
    p_values = significance(graph, threads=1).p_values
    assert np.array_equal(significance(graph, threads=3).p_values, p_values)
    with ThreadPoolExecutor(2) as executor:
        assert np.array_equal(significance(graph, executor=executor).p_values, p_values)
    assert not np.array_equal(significance(graph, seed=1).p_values, p_values)


@pytest.mark.parametrize(
    "option", [{"copies": 0}, {"copies": 2.5}, {"seed": -1}, {"threads": 0}, {"executor": "dask"}]
)
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        significance(models.ring(10, 2), **option)


def test_a_network_that_differs_as_a_whole_says_so_in_its_warnings():
    (warning,) = significance(models.ring(50, 4)).warnings
    assert warning.kind == "mostly significant"
