"""Every route to the six measures, held to the oracle. Small enough to run with the JIT off."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import embed, node_features
from fastbta.kernels.graph import marks
from fastbta.measures import counting, estimates, six
from fastbta.runtime.threads import Workload
from tests import naive
from tests.graphs import build, raw_graphs, skewed_pairs

PLAIN_ROUTES = ["direct", "scans", "large scans", "bundles"]
ROUTES = [*PLAIN_ROUTES, "planned scans", "large planned scans", "planned bundles", "planned mix"]


def by_route(route, graph, **options):
    """The measures, with the cost estimates bent so that `route` wins, in many small chunks.

    A "large" route takes the graph for one that has outgrown the cache.
    """
    is_large, route = route.startswith("large"), route.removeprefix("large ")

    def foresee(_graph, sources):
        n_bundles = estimates.bundles_for(len(sources))
        pays = {"planned scans": 0, "planned bundles": 1}.get(route, np.arange(n_bundles) % 2)
        return np.full(len(sources), 10.0), np.where(np.broadcast_to(pays, n_bundles), 1.0, 1e9)

    def plain(fill):
        def count(prepared, sources, needs):
            counts = needs.empty_counts(len(sources))
            n_items = len(sources) if route == "scans" else estimates.bundles_for(len(sources))
            fill(prepared, sources, counts, Workload(route, n_items, 1e7))
            return counts

        return count

    def planned(prepared, sources, needs):
        counts = needs.empty_counts(len(sources))
        counting._count_by_plan(prepared, sources, needs, counts)
        return counts

    def direct(_graph, sources, *_):
        return Workload(route, len(sources), 1e7) if route == "direct" else None

    counters = {"scans": plain(counting._by_scans), "bundles": plain(counting._in_bundles)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fastbta.runtime.threads.WORTH_A_THREAD_NS", 500)
        patch.setattr(marks, "BITS_FROM_NODES", 0 if is_large else 10**9)
        patch.setattr(estimates, "CACHED_NODES", 10 if is_large else 10**9)
        patch.setattr(six, "_direct_workload", direct)
        patch.setattr(six, "count", counters.get(route, planned))
        patch.setattr(estimates, "ring_costs", foresee)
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


@pytest.mark.parametrize("route", ["planned scans", "large planned scans", "bundles"])
@pytest.mark.parametrize("directed", [False, True])
def test_linked_hubs_with_overlapping_leaves(route, directed):
    spokes = [(hub, leaf) for hub in range(3) for leaf in range(3 + 15 * hub, 65 + 15 * hub)]
    rim = [(leaf, leaf + 1) for leaf in range(3, 95, 2)]
    raw = 100, [*spokes, *rim, (0, 1), (1, 0), (70, 2)], directed
    assert_exact(by_route(route, build(*raw)), naive.measures(*raw))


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

    draws = np.random.default_rng(seed).random(n_leaves)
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
