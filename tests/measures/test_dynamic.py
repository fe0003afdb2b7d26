import copy
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import fastbta
from fastbta import DynamicGraph, Graph, InputError, models, node_features
from fastbta.kernels.graph import editing
from fastbta.measures import dynamic
from tests import naive

N_NODES = 12
pair_lists = st.lists(st.tuples(*[st.integers(0, N_NODES - 1)] * 2), max_size=6)


def links(graph):
    return set(map(tuple, graph.edges().tolist()))


def assert_is_fresh(live):
    np.testing.assert_array_equal(live.features().values, node_features(live.graph()).values)


@pytest.fixture
def measured(monkeypatch):
    """The graphs that were measured afresh."""
    graphs, count_all = [], dynamic._counts_of

    def recording(graph, threads):
        graphs.append(graph)
        return count_all(graph, threads)

    monkeypatch.setattr(dynamic, "_counts_of", recording)
    return graphs


class Edits(RuleBasedStateMachine):
    @initialize(pairs=pair_lists, directed=st.booleans())
    def start(self, pairs, directed):
        self.live = DynamicGraph(Graph.from_edges(pairs, n_nodes=N_NODES, directed=directed))
        self.directed, self.history = directed, []
        self.links = self.as_links(pairs)

    def as_links(self, pairs):
        return {pair if self.directed else tuple(sorted(pair)) for pair in pairs} - {
            (node, node) for node in range(N_NODES)
        }

    @rule(pairs=pair_lists, repeats=st.sampled_from([1, 1, 1, 3000]))
    def add(self, pairs, repeats):
        self.live.add_edges(np.repeat(pairs, repeats, axis=0))
        self.links = self.links | self.as_links(pairs)

    @rule(pairs=pair_lists, present=st.integers(0, 3), repeats=st.sampled_from([1, 1, 1, 3000]))
    def remove(self, pairs, present, repeats):
        pairs = pairs + sorted(self.links, key=hash)[:present]
        self.live.remove_edges(np.repeat(pairs, repeats, axis=0))
        self.links = self.links - self.as_links(pairs)

    @rule(pairs=pair_lists, node=st.sampled_from([-1, N_NODES]))
    def add_with_a_bad_node(self, pairs, node):
        with pytest.raises(InputError):
            self.live.add_edges([*pairs, (0, node)])

    @invariant()
    def measures_are_the_oracles(self):
        features = self.live.features()
        expected = naive.measures(N_NODES, self.links, self.directed)
        np.testing.assert_allclose(features.values, expected, rtol=1e-12)
        assert features.graph.n_edges == len(self.links)
        self.history.append((features, self.links))

    def teardown(self):
        for features, links_then in getattr(self, "history", []):
            assert links(features.graph) == links_then
            np.testing.assert_array_equal(features.values, node_features(features.graph).values)


TestEdits = Edits.TestCase
TestEdits.settings = settings(stateful_step_count=20)


@pytest.mark.parametrize("directed", [False, True])
def test_edits_between_hubs_of_several_words_are_exact(directed, measured):
    random, n_nodes = np.random.default_rng(0), 900
    spokes = [(hub, node) for hub in range(4) for node in random.choice(n_nodes, 200)]
    pairs = np.vstack((spokes, random.integers(n_nodes, size=(600, 2))))
    pairs = np.vstack((pairs, pairs[::3, ::-1]))
    live = DynamicGraph(Graph.from_edges(pairs, n_nodes=n_nodes, directed=directed))
    for source, target in random.integers([4, 8], size=(40, 2)):
        for edit in live.add_edges, live.remove_edges, live.add_edges:
            edit([random.permutation([source, target])])
            assert_is_fresh(live)
    assert len(measured) == 1


def test_a_network_outgrows_its_rows_and_its_journal(measured):
    live = DynamicGraph(Graph.from_edges([], n_nodes=300))
    goal = models.erdos_renyi(300, 3000)
    for pairs in np.split(goal.edges(), 300):
        live.add_edges(pairs)
    n_grown, grown = len(measured), live.graph()
    for _ in range(400):
        live.remove_edges(pairs)
        live.add_edges(pairs)
    assert 1 < n_grown < len(measured) < 6
    assert links(grown) == links(live.graph()) == links(goal)
    assert_is_fresh(live)


def test_only_large_batches_are_measured_afresh_and_only_when_read(measured):
    graph = models.watts_strogatz(5000, 25_000)
    live, pairs = DynamicGraph(graph), graph.edges()
    live.remove_edges(pairs[:100])
    live.add_edges(pairs[100:])  # all exist
    live.features()
    assert len(measured) == 1
    live.remove_edges(pairs[:15_000])
    live.add_edges(pairs[:10_000])
    assert_is_fresh(live)
    assert len(measured) == 2
    assert links(live.graph()) == links(graph) - set(map(tuple, pairs[10_000:15_000].tolist()))


@pytest.mark.parametrize("labels", [None, [f"n{node}" for node in range(50_000)]], ids=type)
def test_an_edit_and_its_reading_allocate_nothing_of_the_networks_size(labels):
    live = DynamicGraph(Graph.from_edges(models.ring(50_000, 4).edges(), labels=labels))

    def move(node):
        live.remove_edges([(node, node + 1)])
        live.add_edges([(node, node + 9)])
        features = live.features([node, node + 9])
        return features.labels, features.graph.position(features.labels[0]), repr(live)

    move(0)
    tracemalloc.start()
    try:
        move(100)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 20_000


def test_an_interrupted_edit_changes_nothing(monkeypatch):
    graph = models.watts_strogatz(100, 300)
    live, edit_links = DynamicGraph(graph), editing.edit_links

    def interrupted(*arguments):
        edit_links(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(editing, "edit_links", interrupted)
        live.remove_edges(graph.edges()[:5])
    assert links(live.graph()) == links(graph)
    live.add_edges([(0, 50)])
    assert_is_fresh(live)


def test_threads_may_share_one():
    goal = models.erdos_renyi(200, 1000)
    live = DynamicGraph(Graph.from_edges([], n_nodes=200))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(live.add_edges, np.split(goal.edges(), 500)))
    np.testing.assert_array_equal(live.features().values, node_features(goal).values)


def test_the_nodes_keep_what_is_known_of_them_and_weights_are_dropped_with_a_notice():
    graph = Graph.from_edges(
        [("a", "b"), ("b", "c")], weights=[2, 3], coordinates=np.eye(3), name="path"
    )
    live = DynamicGraph(graph)
    live.add_edges([(0, 2)])
    now = live.graph()
    assert repr(live) == "DynamicGraph('path': 3 nodes, 3 links, undirected)"
    assert live.features(label=["c", "a"]).to_frame()["node"].tolist() == ["c", "a"]
    np.testing.assert_array_equal(now.coordinates, np.eye(3))
    assert now.weights is None
    assert now.notices == ("the link weights were dropped, as a DynamicGraph has none",)
    assert (graph.n_edges, graph.weights.tolist()) == (2, [2, 2, 3, 3])


def test_it_depends_on_neither_the_matrix_nor_the_file_that_it_came_from(tmp_path):
    graph, path = Graph.from_edges([("a", "b"), ("b", "c")]), tmp_path / "graph.npz"
    graph.save(path)
    matrix = graph.to_scipy()
    from_matrix, from_file = DynamicGraph(matrix), DynamicGraph(fastbta.read_graph(path))
    matrix.indices[:] = 0
    path.write_bytes(bytes(path.stat().st_size))
    for live in from_matrix, from_file:
        live.add_edges([(0, 2)])
        assert links(live.graph()) == {(0, 1), (0, 2), (1, 2)}
    assert from_file.features().labels.tolist() == ["a", "b", "c"]


def test_its_results_serve_wherever_those_of_a_plain_graph_do():
    live = DynamicGraph(models.barabasi_albert(200, 600))
    live.add_edges([(150, 199)])
    plain = Graph.from_edges(live.graph().edges())
    live.remove_edges([(150, 199)])
    live.add_edges([(150, 199)])
    for given in live.features(), live.graph(), pickle.loads(pickle.dumps(live.features())):
        np.testing.assert_array_equal(fastbta.analyze(given).groups, fastbta.analyze(plain).groups)
        np.testing.assert_array_equal(
            fastbta.compare([given]).fingerprints, fastbta.compare([plain]).fingerprints
        )


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, lambda live: pickle.loads(pickle.dumps(live))]
)
def test_a_copy_goes_its_own_way(copied):
    live = DynamicGraph(Graph.from_edges([(0, 1), (1, 2)], directed=True))
    live.add_edges([(2, 0)])
    other = copied(live)
    other.remove_edges([(0, 1)])
    live.add_edges([(1, 0)])
    assert links(other.graph()) == {(1, 2), (2, 0)}
    assert links(live.graph()) == {(0, 1), (1, 0), (1, 2), (2, 0)}
    assert_is_fresh(other)


@pytest.mark.parametrize(
    "pairs",
    [{(0, 2)}, zip([0], [2], strict=True), np.array([[0.0, 2.0]]), np.uint8([[2, 0]])[:, ::-1]],
    ids=type,
)
def test_pairs_come_in_many_forms(pairs):
    live = DynamicGraph(Graph.from_edges([], n_nodes=3, directed=True))
    live.add_edges(pairs)
    assert links(live.graph()) == {(0, 2)}


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(0, 2), (1, 3)], r"pairs\[1\] is \(1, 3\).* from 0 to 2"),
        ([(0, -1)], r"pairs\[0\] is \(0, -1\)"),
        ([(0, 2**70)], r"pairs\[0\]"),
        ([(0, 1.5)], r"pairs\[0\]"),
        ([(0, np.nan)], r"pairs\[0\]"),
        ([(0, None)], r"pairs\[0\]"),
        ([(True, False)], r"pairs\[0\]"),
        ([("a", "b")], r"position\(label\)"),
        ((0, 2), r"such as \[\(0, 1\)\]"),
        ([(0, 2, 0.5)], r"shape \(1, 3\)"),
        ([(0, 2), (1,)], "must be a list"),
        (None, "must be a list"),
    ],
)
def test_bad_pairs_are_refused(pairs, message):
    live = DynamicGraph(Graph.from_edges([(0, 1), (1, 2)]))
    for edit in live.add_edges, live.remove_edges:
        with pytest.raises(InputError, match=message):
            edit(pairs)
    assert links(live.graph()) == {(0, 1), (1, 2)}
