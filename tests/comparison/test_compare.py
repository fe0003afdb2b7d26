import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from fastbta import Graph, InputError, InputWarning, analyze, compare, models, node_features
from fastbta.examples import karate, simpsons
from tests.comparison import plain
from tests.comparison.networks import assert_same, mixed

GRAPHS = mixed(24)


@pytest.mark.parametrize("scaling", ["pooled", "network"])
@pytest.mark.parametrize("count", ["voronoi", "singular"])
@pytest.mark.parametrize(
    "cut", [{}, {"join": 1.5}, {"join": 0}, {"n_regions": 1}, {"n_regions": 7}]
)
def test_fingerprints_follow_the_method(cut, count, scaling):
    analyses = [analyze(graph) for graph in GRAPHS]
    tables, groups = [a.features.values for a in analyses], [a.groups for a in analyses]
    centres, shares = plain.regions(tables, groups, count=count, scaling=scaling, **cut)
    comparison = compare(GRAPHS, count=count, scaling=scaling, **cut)
    np.testing.assert_array_equal(comparison.fingerprints, shares)
    np.testing.assert_allclose(comparison.regions.centres, centres, atol=1e-10)
    assert comparison.w.tolist() == [a.w for a in analyses]
    assert comparison.k.tolist() == [a.k for a in analyses]


def test_all_nodes_fall_to_their_nearest_centre_and_none_to_no():
    comparison = compare(GRAPHS, count="all", n_regions=9)
    rows = plain.standardised(np.vstack([node_features(graph).values for graph in GRAPHS]))
    cells = cdist(rows, comparison.regions.centres).argmin(axis=1)
    parts = np.split(cells, comparison.n_nodes.cumsum()[:-1])
    shares = [np.bincount(part, minlength=10) / len(part) for part in parts]
    np.testing.assert_array_equal(comparison.fingerprints, shares)
    assert (np.diff(comparison.fingerprints.sum(axis=0)) <= 0).all()
    means = [rows[cells == cell].mean(axis=0) for cell in range(9)]
    np.testing.assert_allclose(comparison.regions.centres, means, atol=0.15)
    assert compare(GRAPHS, count="all").fingerprints.shape == (24, 65)


@pytest.mark.parametrize("graph", [karate(), simpsons(), models.ring(9, 2), *mixed(3, 3000)])
def test_one_network_alone_has_the_fingerprint_of_its_analysis(graph):
    np.testing.assert_array_equal(compare([graph]).fingerprints[0], analyze(graph).fingerprint)


@pytest.mark.parametrize("count", ["voronoi", "singular", "all"])
def test_the_order_of_nodes_and_of_networks_changes_nothing(count):
    random = np.random.default_rng(0)
    shuffled = [
        Graph.from_edges(random.permutation(graph.n_nodes)[graph.edges()], n_nodes=graph.n_nodes)
        for graph in reversed(GRAPHS)
    ]
    ours, theirs = (compare(graphs, count=count, n_regions=5) for graphs in (GRAPHS, shuffled))
    np.testing.assert_array_equal(ours.fingerprints, theirs.fingerprints[::-1])


def test_networks_without_motifs_are_all_no():
    alike = [models.ring(10, 4), Graph.from_edges([], n_nodes=1), Graph.from_edges([], n_nodes=5)]
    for options in ({}, {"n_regions": 3}, {"count": "singular"}, {"scaling": "network"}):
        comparison = compare(alike, **options)
        assert comparison.fingerprints.tolist() == [[1], [1], [1]]
        assert comparison.regions.to_frame().empty
        assert comparison.regions.fingerprint(karate()).tolist() == [1]
    assert compare(alike, count="all").fingerprints.tolist() == [[0, 1, 0], [1, 0, 0], [1, 0, 0]]


def test_a_tie_between_a_motif_and_another_networks_no_seed_goes_to_no():
    # Thirds have no exact mean: the two seeds differ by rounding alone.
    thirds = {"x": lambda graph: np.where(np.arange(graph.n_nodes) < 31, 1 / 3, 7.0)}
    comparison = compare([models.ring(200, 2), models.ring(13, 2)], measures=thirds)
    assert comparison.w.tolist() == [31, 0]
    assert comparison.fingerprints.tolist() == [[0, 1], [0, 1]]


def test_with_every_node_singular_there_is_no_no():
    comparison = compare([karate(), models.ring(5, 2)], w=100)
    assert comparison.w.tolist() == [34, 5]
    assert comparison.fingerprints[:, -1].tolist() == [0, 0]


def test_refit_measures_nothing_again():
    measured = []

    def size(graph):
        measured.append(graph)
        return np.diff(graph.indptr)

    options = {"measures": ["cc", "r", size], "rule": "ratio"}
    first = compare(GRAPHS, join=2, scaling="network", **options)
    changes = [{"n_regions": 3}, {"count": "all"}, {"join": None}, {"scaling": "pooled"}]
    refitted = [first.refit(**change) for change in changes]
    assert len(measured) == len(GRAPHS)
    for change, comparison, join in zip(changes, refitted, [None, None, None, 2], strict=True):
        wanted = {"join": join, "scaling": "network"} | change
        assert_same(comparison, compare(GRAPHS, **wanted, **options))
    with pytest.raises(TypeError, match="for rule use compare"):
        first.refit(rule="gap")


def test_features_and_analyses_are_taken_as_they_are_unless_options_are_given():
    analyses = [analyze(graph, w=4) for graph in GRAPHS]
    assert_same(compare(analyses), compare(GRAPHS, w=4))
    assert compare(analyses).regions.options["w"] == 4
    assert_same(compare(analyses, w=2), compare(GRAPHS, w=2))
    assert_same(compare(analysis.features for analysis in analyses), compare(GRAPHS))


def test_distances_and_tables():
    comparison = compare({"<club>": karate(), "ring": models.ring(30, 4)})
    club, ring = comparison.fingerprints
    apart = np.linalg.norm(club - ring)
    np.testing.assert_allclose(comparison.distances(), [[0, apart], [apart, 0]])
    assert comparison.distances(metric="cityblock")[0, 1] == pytest.approx(16 / 34)
    assert compare([karate()]).distances().tolist() == [[0]]
    frame = comparison.to_frame()
    assert list(frame) == ["network", "n_nodes", "n_edges", "w", "k", "A", "B", "C", "NO"]
    assert frame.iloc[1].tolist() == ["ring", 30, 60, 0, 0, 0, 0, 0, 1]
    assert comparison.times is None
    assert repr(comparison) == "Comparison(2 networks, 3 regions; count='voronoi')"
    assert "&lt;club&gt;" in comparison._repr_html_()
    assert comparison.regions.descriptions[0] in comparison.regions._repr_html_()
    with pytest.raises(InputError, match="metric 'far' cannot be used"):
        comparison.distances(metric="far")


def test_results_pickle_even_after_a_lambda():
    comparison = compare(GRAPHS, measures=["cc", {"own": lambda graph: np.diff(graph.indptr)}])
    copy = pickle.loads(pickle.dumps(comparison))
    assert_same(copy.refit(n_regions=2), comparison.refit(n_regions=2))


def test_mixed_direction_is_warned_about():
    with pytest.warns(InputWarning, match="some of these networks are directed"):
        compare([karate(), simpsons()])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"join": -1}, "cannot be negative"),
        ({"join": float("nan")}, "finite"),
        ({"n_regions": 0}, "at least 1"),
        ({"join": 1, "n_regions": 2}, "give one of them"),
        ({"join": 1, "count": "all"}, "n_regions in place of join"),
        ({"count": "some"}, "count must be one of"),
        ({"scaling": True}, "scaling must be one of"),
        ({"rule": "odd"}, "rule must be one of"),
        ({"measures": ["size"]}, "unknown measure"),
        ({"cc2_sample": 1}, "cc2_sample"),
        ({"threads": 0}, "threads"),
        ({"executor": "dask"}, "executor must be"),
    ],
)
def test_bad_options_are_refused_before_any_network_is_drawn(options, message):
    graphs = iter(GRAPHS)
    with pytest.raises(InputError, match=message):
        compare(graphs, **options)
    assert next(graphs) is GRAPHS[0]


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(
        TypeError, match=r"compare\(\) got an unexpected keyword argument 'regions'"
    ):
        compare(GRAPHS, regions=3)


def test_a_small_fingerprint_compiles_and_imports_nothing():
    script = """
import sys, fastbta
from fastbta.kernels.spatial import linkage, nearest
fastbta.analyze(fastbta.examples.karate()).fingerprint
kernels = nearest.nearest_centres, linkage.fill_distances, linkage.merge_chain
print("scipy.cluster" in sys.modules, [kernel.signatures for kernel in kernels])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == "False [[], [], []]\n"


def test_a_reading_option_is_sent_to_read_graphs():
    with pytest.raises(TypeError, match=r"read_graphs\(path, density=\.\.\.\)"):
        compare("subjects", density=0.1)
