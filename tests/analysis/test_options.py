"""Each option of `analyze` against an independent calculation."""

import html

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.cluster import KMeans
from sklearn.neighbors import KernelDensity

from fastbta import Graph, InputError, analyze, examples, node_features
from fastbta.analysis import rules
from fastbta.grouping.distinct import Merged
from tests import plain_workflow as plain

NETWORKS = {
    "clustered": nx.powerlaw_cluster_graph(150, 3, 0.5, seed=1),
    "geometric": nx.random_geometric_graph(120, 0.16, seed=2),
    "directed": nx.gnm_random_graph(100, 400, seed=3, directed=True),
}


@pytest.fixture(scope="module", params=NETWORKS)
def features(request):
    network = NETWORKS[request.param]
    links = list(network.edges)
    return node_features(
        Graph.from_edges(links, n_nodes=len(network), directed=network.is_directed())
    )


def points(table):
    """Any table of numbers as Features."""
    graph = Graph.from_edges([], n_nodes=len(table))
    return node_features(graph, measures={f"x{i}": column for i, column in enumerate(table.T)})


def whitened(values, components=2):
    scores, _ = plain.principal_components(values, components)
    return scores / scores.std(axis=0)


@pytest.mark.parametrize("components", [1, 2, 3, 6])
def test_components(features, components):
    ours, theirs = (
        analyze(features, components=components),
        plain.analyze(features.values, components),
    )
    assert_allclose(ours.scores, theirs.scores, atol=1e-9)
    assert_allclose(stats.zscore(features.values) @ ours.loadings.T, theirs.scores, atol=1e-9)
    assert ours.explained == pytest.approx(theirs.explained)
    assert_allclose(ours.probability, theirs.probability, rtol=1e-8)
    assert ours.w == len(theirs.singular) > 0
    assert_array_equal(ours.groups, theirs.groups)


def test_auto_keeps_the_fewest_components_that_reach_80_percent(features):
    shares = {n: plain.principal_components(features.values, n)[1] for n in range(2, 7)}
    fewest = min(n for n, share in shares.items() if share >= 0.8)
    assert analyze(features, components="auto").scores.shape[1] == fewest


def test_auto_keeps_two_components_where_one_would_do():
    random = np.random.default_rng(0)
    table = random.normal(size=(50, 1)) + 0.01 * random.normal(size=(50, 4))
    assert analyze(points(table), components="auto").scores.shape == (50, 2)


def test_components_stop_at_the_rank():
    x, y = np.random.default_rng(0).normal(size=(2, 40))
    result = analyze(points(np.column_stack([x, y, x + y, np.full(40, 0.1)])), components=9)
    assert result.scores.shape == (40, 2)
    assert result.explained == pytest.approx(1)
    assert not result.loadings[:, 3].any()


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("bandwidth", [0.05, 0.5, 3])
def test_bandwidth_and_symmetric_kernel(features, bandwidth, symmetric):
    scores, _ = plain.principal_components(features.values)
    scaled = scores / np.sqrt(scores.var(axis=0).mean() if symmetric else scores.var(axis=0))
    expected = np.exp(KernelDensity(bandwidth=bandwidth).fit(scaled).score_samples(scaled))
    result = analyze(features, bandwidth=bandwidth, symmetric=symmetric)
    assert_allclose(result.probability, expected / expected.sum(), rtol=1e-8)


@pytest.mark.parametrize("bandwidth", [5e-324, 1e-300, 1e-30, 1e30, 1.7e308])
def test_extreme_bandwidths_reach_their_limits(bandwidth):
    table = np.array([[0, 0], [0, 0], [0, 0], [1, 5], [3, 2]])
    expected = np.array([3, 3, 3, 1, 1]) / 11 if bandwidth < 1 else np.full(5, 0.2)
    assert_allclose(analyze(points(table), bandwidth=bandwidth).probability, expected)


def test_margin_and_runner_up(features):
    gaps = plain.candidate_gaps(plain.analyze(features.values).probability)
    second, first = gaps.argsort()[-2:]
    result = analyze(features)
    assert (result.w, result.runner_up_w) == (first + 1, second + 1)
    assert result.margin == pytest.approx(1 - gaps[second] / gaps[first])


def test_the_first_of_equal_gaps_wins_with_no_margin():
    cut = rules.cut_at_gap(Merged(np.array([2, 1, *[3] * 30]) / 128))
    assert (cut.singular.tolist(), cut.margin, cut.runner_up_w) == ([1], 0, 2)


def test_a_gap_with_no_rival_has_no_runner_up():
    cut = rules.cut_at_gap(Merged(np.array([1, 1, *[3] * 30]) / 128))
    assert (cut.singular.tolist(), cut.margin, cut.runner_up_w) == ([0, 1], 1, None)


def test_ratio_rule(features):
    probability = plain.density(whitened(features.values))
    result = analyze(features, rule="ratio")
    assert_array_equal(result.groups >= 0, probability < np.median(probability) / 3)
    assert (np.diff(result.probability[result.singular]) >= 0).all()
    assert result.w > 0
    assert result.margin is result.runner_up_w is None


@pytest.mark.parametrize(("alpha", "components"), [(0.01, 2), (0.2, 2), (0.05, 4)])
def test_hotelling_rule(features, alpha, components):
    scores, _ = plain.principal_components(features.values, components)
    n = len(scores)
    t_squared = np.einsum("ij,jk,ik->i", scores, np.linalg.inv(np.cov(scores.T)), scores)
    limit = (n - 1) ** 2 / n * stats.beta.isf(alpha, components / 2, (n - components - 1) / 2)
    result = analyze(features, rule="hotelling", alpha=alpha, components=components)
    assert_array_equal(result.groups >= 0, t_squared > limit)
    assert (np.diff(t_squared[result.singular]) < 1e-9).all()
    assert_array_equal(result.probability, analyze(features, components=components).probability)


def test_hotelling_flags_alpha_of_small_normal_samples():
    samples = np.random.default_rng(0).normal(size=(1000, 8, 2))
    flagged = sum(analyze(points(sample), rule="hotelling", alpha=0.1).w for sample in samples)
    assert flagged / 8000 == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize("rule", ["gap", "ratio", "hotelling"])
@pytest.mark.parametrize("share", [0, 0.1, 1])
def test_given_w_or_share(features, rule, share):
    z = whitened(features.values)
    commonness = -np.square(z).sum(axis=1) if rule == "hotelling" else plain.density(z)
    w = int(share * len(z))
    for result in analyze(features, rule=rule, w=w), analyze(features, rule=rule, share=share):
        assert_allclose(commonness[result.singular], np.sort(commonness)[:w], rtol=1e-8)
        assert_array_equal(result.groups[result.singular], plain.overlap_groups(z[result.singular]))
        assert result.margin is None


@pytest.mark.parametrize("k", [None, 1, 3])
def test_kmeans_is_as_tight_as_scikit_learn(features, k):
    result = analyze(features, w=15, grouping="kmeans", k=k)
    z, groups = whitened(features.values)[result.singular], result.groups[result.singular]
    assert result.k == (k or plain.overlap_groups(z).max() + 1)
    centres = np.array([z[groups == group].mean(axis=0) for group in groups])
    best = KMeans(result.k, n_init=10, random_state=0).fit(z).inertia_
    assert np.square(z - centres).sum() <= 1.05 * best
    assert_array_equal(groups, plain.numbered(groups))


def test_the_seed_alone_decides_kmeans():
    cloud = points(np.random.default_rng(0).random((300, 2)))
    first, again, other = (analyze(cloud, share=1, k=25, seed=seed).groups for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert (first != other).any()


def test_measures_may_be_built_in_given_or_computed():
    graph = examples.karate()
    network = nx.Graph(graph.edges().tolist())
    between = [nx.betweenness_centrality(network)[node] for node in range(34)]
    cores = [nx.core_number(network)[node] for node in range(34)]

    def root_degree(graph):
        return np.sqrt(np.diff(graph.indptr))

    result = analyze(graph, measures=["coreness", {"between": between}, root_degree])
    assert result.features.names == ("coreness", "between", "root_degree")
    expected = plain.analyze(np.column_stack([cores, between, root_degree(graph)]))
    assert_allclose(result.probability, expected.probability, rtol=1e-8)


def test_cc2_sample_and_seed_reach_the_measures(features):
    sampled = analyze(features.graph, cc2_sample=4, seed=7).features["cc2"]
    assert_array_equal(sampled, node_features(features.graph, cc2_sample=4, seed=7)["cc2"])
    assert (sampled != features["cc2"]).any()


def test_recorded_options_repeat_the_analysis(features):
    first = analyze(features, components=np.int64(3), bandwidth=np.float32(0.5), share=0.2, k=2)
    assert_array_equal(analyze(features, **first.options.to_dict()).groups, first.groups)


BAD_VALUES = {
    "components": [0, -1, 2.5, "all", "2", True, None],
    "bandwidth": [0, -1, np.nan, np.inf, "1", None],
    "symmetric": ["false", 1],
    "rule": ["Gap", "", None, ["gap"]],
    "alpha": [0, 1, 5, np.nan],
    "w": [-1, 35, 2.0, "3", True],
    "share": [-0.1, 5, np.nan, "5%"],
    "grouping": ["k-means", None],
    "k": [0, -2, 1.5],
    "seed": [-1, 0.5, None],
    "threads": [0, -1, "2"],
    "cc2_sample": [0, 1, 0.5],
}


def never_called(_graph):
    raise AssertionError("the work began before the options were checked")


@pytest.mark.parametrize(
    ("name", "value"), [(name, value) for name, values in BAD_VALUES.items() for value in values]
)
def test_bad_values_are_named_before_any_work(name, value):
    with pytest.raises(InputError, match=rf"^{name}\b"):
        analyze(examples.karate(), measures=never_called, **{name: value})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"w": 2, "share": 0.1}, "give one of them"),
        ({"w": 2, "k": 3}, "lower k or raise w"),
        ({"k": 7}, "there are 6"),
        ({"measures": []}, "empty"),
        ({"measures": ["cc", "degree"]}, "unknown measure 'degree'"),
    ],
)
def test_options_that_do_not_fit(options, message):
    with pytest.raises(InputError, match=message):
        analyze(examples.karate(), **options)


@pytest.mark.parametrize("options", [{"measures": ["cc"]}, {"cc2_sample": 10}])
def test_features_are_not_measured_again(features, options):
    with pytest.raises(InputError, match="already measured"):
        analyze(features, **options)


def test_jupyter_shows_when_a_result_needs_care():
    club = examples.karate()
    shown = html.unescape(analyze(club)._repr_html_())
    assert "under 80% of the variance; " in shown and "components=" in shown
    assert "7.8% (the runner-up gives w=1); " in shown and "rule=" in shown
    assert "notice" not in analyze(club, components="auto", rule="ratio")._repr_html_()
