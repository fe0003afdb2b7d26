"""Every route to the six measures, held to the oracle. Small enough to run with the JIT off."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import embed, node_features
from fastbta.kernels.graph import marks, spreading
from fastbta.measures import counting, estimates, schedule
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.selection import MeasureOptions
from fastbta.measures.shortcuts import needs_counting
from fastbta.runtime import costs, threads
from tests import naive
from tests.graphs import build, raw_graphs, skewed_pairs

PLAIN_ROUTES = ["direct", "scans", "large scans", "bundles", "large bundles"]
PLAIN_ROUTES += ["renumbered bundles", "renumbered once scans", "renumbered once bundles"]
ROUTES = [*PLAIN_ROUTES, "renumbered once mix"]


def take_route(patch, route):
    """Bend the cost estimates so that `route` wins, in many small chunks.

    "large" takes the graph for one that has outgrown the cache, "once" finds each triangle once,
    and "mix" gives every other bundle of sources to the scans.
    """
    words = route.split()

    def typical(*_, **__):
        return (1e7, 2e7) if "scans" in words else (2e7, 1e7)

    def planned(_graph, sources):
        bundles = np.arange(estimates.bundles_for(len(sources)))
        pays = bundles % 2 == 0 if "mix" in words else bundles * 0 + ("bundles" in words)
        return np.full(len(sources), 1e4), np.where(pays, 5e3, 1e9)

    def direct(_graph, sources, *_):
        return threads.Workload(route, len(sources), 1e7) if route == "direct" else None

    patch.setattr(threads, "WORTH_A_THREAD_NS", 500)
    patch.setattr(costs, "FEW_SOURCES", 0)
    patch.setattr(costs, "UNPLANNED_NS", 0)
    patch.setattr(estimates, "direct_workload", direct)
    patch.setattr(estimates, "typical_costs", typical)
    patch.setattr(estimates, "ring_costs", planned)
    patch.setattr(counting.Census, "_renumbering_pays", lambda *_: "renumbered" in words)
    patch.setattr(counting.Census, "_saving_by_all_triangles", lambda *_: "once" in words)
    if "large" in words:
        patch.setattr(marks, "BITS_FROM_NODES", 0)
        patch.setattr(spreading, "MOST_HUBS", 3)
        patch.setattr(costs, "CACHED_NODES", 10)


def by_route(route, graph, **options):
    with pytest.MonkeyPatch.context() as patch:
        take_route(patch, route)
        return node_features(graph, threads=2, **options).values


def assert_exact(values, expected):
    np.testing.assert_allclose(values, expected, rtol=1e-13, atol=0)


@pytest.mark.parametrize("route", PLAIN_ROUTES)
@given(raw_graphs())
def test_small_graphs_match_the_oracle(route, raw):
    assert_exact(by_route(route, build(*raw)), naive.measures(*raw))


@pytest.fixture(scope="module", params=[False, True], ids=["undirected", "directed"])
def hubs(request):
    """More than one bundle of nodes, with hubs that share neighbours, and some two-way arcs."""
    pairs = skewed_pairs(560, 1100, seed=1, skew=7)
    raw = 560, pairs + [pair[::-1] for pair in pairs[::5]], request.param
    return build(*raw), naive.measures(*raw)


@pytest.mark.parametrize("route", ROUTES)
def test_hubs_match_the_oracle(route, hubs):
    graph, expected = hubs
    assert_exact(by_route(route, graph), expected)


def test_the_librarys_own_choice_matches_the_oracle(hubs):
    graph, expected = hubs
    assert_exact(node_features(graph).values, expected)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("name", "column"), [("cc", 2), ("cc2", 4)])
def test_one_measure_of_a_subset_with_repeats(route, name, column, hubs):
    graph, expected = hubs
    nodes = np.random.default_rng(0).integers(0, graph.n_nodes, 60)
    assert_exact(by_route(route, graph, measures=name, nodes=nodes)[:, 0], expected[nodes, column])


@pytest.mark.parametrize("route", ["bundles", "renumbered once bundles"])
@pytest.mark.parametrize("directed", [False, True])
def test_hubs_common_to_whole_bundles_come_and_go(route, directed):
    """Bundles are beside hub 0, both hubs, hub 1 and none. The base links to nodes outside it."""
    spokes = [(hub, leaf) for hub in (0, 1) for leaf in range(2 + 40 * hub, 82 + 40 * hub)]
    rim = [(leaf, leaf + 1) for leaf in range(2, 128, 2)]
    sides = [(leaf, 130 + leaf % 2) for leaf in range(2, 30)] + [(130, 2), (0, 1), (1, 0)]
    wide = [(130 + side, 132 + leaf) for side in (0, 1) for leaf in range(90)]
    raw = 222, [*spokes, *rim, *sides, *wide], directed
    nodes = np.concatenate([np.resize(range(at, at + 40), 512) for at in (2, 42, 82, 120)])
    assert_exact(by_route(route, build(*raw), nodes=nodes), naive.measures(*raw)[nodes])


@given(raw_graphs())
def test_only_leaves_and_twins_need_no_counting(raw):
    n_nodes, pairs, _ = raw
    beside = [
        {a + b - node for a, b in pairs if node in (a, b)} - {node} for node in range(n_nodes)
    ]
    nodes = np.indices((n_nodes, n_nodes), np.uint32).T.ravel()
    twins = [False] + [beside[a] - {b} == beside[b] - {a} for a, b in pairwise(nodes.tolist())]
    expected = [len(beside[node]) != 1 and not twins[row] for row, node in enumerate(nodes)]
    assert needs_counting(adjacency_of(build(*raw)).neighbours, nodes).tolist() == expected


@pytest.mark.parametrize("route", ["scans", "bundles", "renumbered once mix"])
def test_sampling_gives_the_same_bits_by_every_route(route, hubs):
    graph, _ = hubs
    options = {"cc2_sample": 30, "seed": 4, "nodes": np.arange(0, graph.n_nodes, 7)}
    assert np.array_equal(by_route(route, graph, **options), node_features(graph, **options).values)


def test_a_census_prepares_once_for_all_its_sets_of_sources(hubs, monkeypatch):
    graph, prepare, calls = adjacency_of(hubs[0]), counting.prepare, []
    take_route(monkeypatch, "renumbered once scans")
    monkeypatch.setattr(counting, "prepare", lambda *given: calls.append(1) or prepare(*given))
    census = counting.Census(graph, schedule.Needs(True, True), 1)
    sources = np.arange(40, dtype=np.uint32)
    whole, *parts = map(census.count, [sources, sources[:25], sources[25:]])
    assert np.array_equal(whole, np.hstack(parts))
    assert len(calls) == 1


@pytest.mark.parametrize("route", PLAIN_ROUTES[1:])
def test_rows_longer_than_a_block_and_lists_longer_than_a_flush(route):
    raw = 90, np.random.default_rng(2).integers(0, 90, (4000, 2)).tolist(), True
    nodes = np.arange(0, 90, 9)
    assert_exact(by_route(route, build(*raw), nodes=nodes), naive.measures(*raw)[nodes])


def test_a_sample_as_large_as_every_ring_is_exact(hubs):
    graph, expected = hubs
    assert_exact(node_features(graph, cc2_sample=graph.n_nodes).values, expected)


def test_a_sampled_ring_is_the_part_that_falls_in_the_drawn_nodes():
    n_leaves, seed = 160, 3
    rim = [(leaf, leaf + step) for step in (1, 2, 3) for leaf in range(n_leaves - step)]
    graph = build(n_leaves + 2, [*rim, *((n_leaves, leaf) for leaf in range(n_leaves)), (160, 161)])
    sampled = node_features(graph, measures="cc2", nodes=[161], cc2_sample=20, seed=seed)

    draws = MeasureOptions(seed=seed).draws(n_leaves)
    parts = ({*np.flatnonzero(draws < share)} for share in (1 / 8, 1 / 4, 1 / 2))
    part = next(part for part in parts if len(part) >= 20)
    inside = sum(a in part and b in part for a, b in rim)
    assert sampled.values[0, 0] == 2 * inside / (len(part) * (len(part) - 1)) > 0


@given(raw_graphs(), st.sampled_from([np.int32, np.int64]))
def test_the_embeddable_kernels_match_the_oracle(raw, index_type):
    n_nodes, _, directed = raw
    arcs = build(*raw).to_scipy()
    either = arcs + arcs.T
    rows = [array.astype(index_type) for array in (either.indptr, either.indices)]
    marks, ring = np.zeros(n_nodes, np.uint8), np.empty(n_nodes, index_type)
    if directed:
        rows += [arcs.indptr, arcs.indices, arcs.indptr + arcs.T.tocsr().indptr]
    measure = embed.directed_six_measures if directed else embed.six_measures
    values = [measure(*rows, node, marks, ring) for node in range(n_nodes)]
    assert_exact(values, naive.measures(*raw))
    assert not marks.any()
