"""Every route to the six measures, held to the oracle. Small enough to run with the JIT off."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import embed, node_features
from fastbta.graph import merging
from fastbta.immutable import read_only
from fastbta.kernels.graph import marks, planning, spreading
from fastbta.measures import estimates, layout, plan
from fastbta.measures.adjacency import adjacency_of
from fastbta.measures.selection import MeasureOptions
from fastbta.runtime import costs, threads
from tests import naive
from tests.graphs import build, raw_graphs, skewed_pairs

PLAIN_ROUTES = ["direct", "scans", "large scans", "bundles", "large bundles"]
PLAIN_ROUTES += ["renumbered large bundles", "renumbered once scans", "renumbered once bundles"]
ROUTES = [*PLAIN_ROUTES, "renumbered once mix"]


def take_route(patch, route):
    """Bend the cost estimates so that `route` wins, in many small chunks.

    "large" takes the graph for one that has outgrown the cache, "once" finds each triangle once,
    and "mix" gives all but the first bundle of sources to the scans.
    """
    words = route.split()

    def typical(*_, **__):
        return (1e7, 2e7) if "scans" in words else (2e7, 1e7)

    def surveyed(_layout, nodes, _threads):
        bundles = np.arange(estimates.bundles_for(len(nodes)))
        pays = bundles == 0 if "mix" in words else bundles * 0 + ("bundles" in words)
        return np.full(len(bundles), 1e7), np.where(pays, 5e3, 1e9)

    def shortcuts(degrees, *_):
        all_triangles = threads.Workload(route, degrees.n_nodes, 1e7) if "once" in words else None
        return "renumbered" in words, all_triangles

    patch.setattr(threads, "WORTH_A_THREAD_NS", 500)
    patch.setattr(costs, "UNPLANNED_NS", 0)
    patch.setattr(costs, "SMALL_NETWORK_NODES", 0)
    patch.setattr(layout, "SORTED_AT_ONCE", 100)
    patch.setattr(estimates, "direct_ns", lambda *_: 1e7 if route == "direct" else None)
    patch.setattr(estimates, "typical_ns", typical)
    patch.setattr(estimates, "rings_ns", surveyed)
    patch.setattr(plan, "_shortcuts", shortcuts)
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


@given(raw_graphs())
def test_the_kernel_for_small_networks_matches_the_oracle(raw):
    assert_exact(node_features(build(*raw)).values, naive.measures(*raw))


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


def planned(route, graph):
    nodes = read_only(np.arange(graph.n_nodes, dtype=np.uint32))
    with pytest.MonkeyPatch.context() as patch:
        take_route(patch, route)
        return plan.make_plan(graph, ("cc", "cc2"), MeasureOptions(), nodes, threads=2)


def test_twins_are_counted_once_and_leaves_never():
    clique, leaves = [(a, b) for a in range(5) for b in range(a)], [(0, 5), (0, 6), (0, 7)]
    _, counted, places, steps = planned("renumbered once bundles", build(8, clique + leaves)).task
    assert (len(counted), len(set(places[1:5])), len(set(places[5:]))) == (3, 1, 1)
    assert [step[:3] for step in steps] == [(plan.Method.BUNDLE, 0, 2), (plan.Method.LEAF, 2, 3)]


def test_linked_twins_with_unlike_arcs_have_unlike_triangles():
    raw = 4, [(0, 1), (0, 2), (2, 0), (1, 2), (2, 3)], True
    assert_exact(by_route("renumbered once scans", build(*raw)), naive.measures(*raw))


def test_a_survey_counts_the_steps_of_its_bundle(hubs):
    laid_out = planned("bundles", hubs[0]).layout
    first_step, second_step, links, _ = laid_out.routes
    rows = [set(row) for row in np.split(first_step.indices, first_step.indptr[1:-1])]
    under, nodes = links.places % 2**24, read_only(np.arange(560, dtype=np.uint32))
    figures = np.empty((2, planning.N_FIGURES), np.int64)
    scratch = np.zeros(560, np.uint16), np.empty(561, np.uint32), np.zeros(560, np.uint8)
    arguments = first_step, second_step, links.places, nodes, np.arange(2), figures
    planning.survey_bundles(*arguments, *scratch, 0, 2)
    for found, sources in zip(figures.tolist(), np.split(nodes, [512]), strict=True):
        firsts = [near for source in sources for near in rows[source]]
        seconds = [far for near in firsts for far in rows[near]]
        shared = len(firsts) + sum(len(rows[near]) for near in set(firsts))
        by_scans = [len(firsts) + len(seconds), under[seconds].sum()]
        reached = list(set(seconds))
        assert found == [*by_scans, shared, len(set(firsts)), len(reached), under[reached].sum()]


@given(raw_graphs())
def test_a_digraph_is_symmetrised_alike_in_any_parts(raw):
    graph = build(*raw[:2], True)
    either = graph.to_scipy() + graph.to_scipy().T
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "WORTH_A_THREAD_NS", 5)
        patch.setattr(merging, "_part_count", lambda *_: 3)
        (indptr, indices), _, multiplicity, *_ = adjacency_of(graph, threads=3)
    for ours, theirs in (
        (indptr, either.indptr),
        (indices, either.indices),
        (multiplicity, either.data),
    ):
        assert ours.tolist() == theirs.tolist()


@pytest.mark.parametrize("route", ["scans", "bundles", "renumbered once mix"])
def test_sampling_gives_the_same_bits_by_every_route(route, hubs):
    graph, _ = hubs
    options = {"cc2_sample": 30, "seed": 4, "nodes": np.arange(0, graph.n_nodes, 7)}
    assert np.array_equal(by_route(route, graph, **options), node_features(graph, **options).values)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("options", [{}, {"measures": "cc"}, {"cc2_sample": 30}])
def test_workers_give_the_same_bits_by_every_route(route, options, hubs):
    with ThreadPoolExecutor(3) as pool:
        values = by_route(route, hubs[0], executor=pool, **options)
    assert np.array_equal(values, node_features(hubs[0], **options).values)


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
