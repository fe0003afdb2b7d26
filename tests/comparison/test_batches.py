"""What `compare` takes, and how it works through it."""

import threading
import weakref
from contextlib import nullcontext

import networkx as nx
import numpy as np
import pytest

from fastbta import Graph, InputError, analyze, compare, models, node_features, read_graph
from fastbta.comparison.tasks import JOBS_PER_TASK
from fastbta.examples import karate
from fastbta.runtime import progress
from tests.comparison.networks import assert_same, mixed, write_edges, write_folder


@pytest.mark.filterwarnings("ignore:some of these networks are directed")
@pytest.mark.parametrize(
    "options", [{}, {"rule": "ratio"}, {"w": 3}, {"k": 1}, {"measures": ["K", "cc2"]}]
)
def test_a_batch_gives_what_its_networks_give_alone(options):
    arcs = [Graph.from_edges(graph.edges(), directed=True) for graph in mixed(9, 20)]
    graphs = [*mixed(20, 30), *arcs, karate(), models.ring(401, 2)]
    alone = compare([analyze(graph, **options) for graph in graphs])
    together = compare(iter(graphs), **options)
    assert_same(together, alone)
    assert together._labels == alone._labels
    assert (together.warnings, together.regions.options) == (alone.warnings, alone.regions.options)


@pytest.mark.parametrize("options", [{}, {"cc2_sample": 5}, {"measures": ["coreness", "cc"]}])
def test_tiny_middling_and_large_networks_keep_their_order_on_any_threads(options):
    graphs = [*mixed(9), *mixed(6, 1500), models.ring(30_000, 2), *mixed(3, 20)]
    alone = compare([analyze(graph, **options) for graph in graphs], threads=1)
    for threads in (1, 3):
        assert_same(compare(graphs, threads=threads, **options), alone)
    assert alone.n_nodes.tolist() == [graph.n_nodes for graph in graphs]


@pytest.mark.parametrize(("n_nodes", "count"), [(30, 300), (1500, 120)])
def test_only_the_graphs_in_flight_are_held(n_nodes, count):
    alive, most_alive = weakref.WeakSet(), []

    def graphs():
        for seed in range(count):
            alive.add(graph := models.erdos_renyi(n_nodes, 3 * n_nodes, seed=seed))
            most_alive.append(len(alive))
            yield graph

    comparison = compare(graphs(), threads=2)
    assert len(comparison) == count
    assert max(most_alive) <= 2 * JOBS_PER_TASK + 1
    assert not alive


def test_one_thread_starts_none(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _thread: pytest.fail("started one"))
    monkeypatch.delattr("_thread.start_new_thread")
    assert len(compare(mixed(8, 1500), threads=1, count="all")) == 8


def test_progress_counts_every_network():
    done = {}

    def listener(description, total):
        return nullcontext(done.setdefault((description, total), []).append)

    with progress.reporting_to(listener):
        compare(mixed(70, 20))
    assert sum(done["Analysing networks", 70]) == 70


def test_folders_paths_and_graphs_agree(tmp_path):
    paths = write_folder(tmp_path, 11)
    expected = compare([read_graph(path) for path in paths])
    for graphs in (tmp_path, str(tmp_path / "*.txt"), paths, iter(paths)):
        comparison = compare(graphs)
        assert_same(comparison, expected)
        assert comparison.names == tuple(f"s{index}" for index in range(11))


def test_a_list_may_name_folders_stacks_and_files(tmp_path):
    write_folder(tmp_path / "controls", 2)
    write_folder(tmp_path / "patients", 1)
    file = write_edges(karate(), tmp_path / "club.txt")
    np.save(tmp_path / "stack.npy", [karate().to_scipy().toarray()] * 2)
    paths = [tmp_path / "controls", file, tmp_path / "stack.npy", tmp_path / "patients", file]
    names = compare(paths).names
    assert names[:2] + names[3:6] == (
        "controls/s0",
        "controls/s1",
        "stack[0]",
        "stack[1]",
        "patients/s0",
    )
    assert (names[2], names[6]) == ("club", "club (2)")


def test_other_objects_are_taken_and_named():
    matrix = karate().to_scipy()
    comparison = compare([matrix, matrix.toarray(), nx.from_scipy_sparse_array(matrix), karate()])
    assert comparison.names == ("0", "1", "2", "karate")
    assert not comparison.distances().any()
    assert compare(np.array([matrix.toarray()] * 3)).w.tolist() == [6, 6, 6]


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        ([], "no networks"),
        (karate(), "put it in a list"),
        (nx.path_graph(3), "put it in a list"),
        (np.ones((3, 3)), "put it in a list"),
        (karate().to_scipy(), "put it in a list"),
        ([karate(), np.ones((2, 3))], "network 1: .*square"),
        ({"a": karate(), "b": None}, "network b: "),
        ([karate(), "missing.txt"], "missing.txt: there is no such file"),
        ([karate(), node_features(karate(), measures="cc")], "measure all alike"),
        ([node_features(karate(), nodes=[])], "network karate: there are no nodes"),
    ],
)
def test_bad_networks_are_named(graphs, message):
    with pytest.raises(InputError, match=message):
        compare(graphs)


def test_a_measure_that_one_network_cannot_give_names_it():
    with pytest.raises(InputError, match=r"network 0: .*needs link weights"):
        compare(mixed(2), measures=["strength"])


def test_a_batch_of_saved_graphs_keeps_their_labels(tmp_path):
    karate().save(tmp_path / "club.npz")
    saved = compare([read_graph(tmp_path / "club.npz") for _ in range(16)], threads=1)
    assert saved.node_frame()["node"].tolist() == karate().labels.tolist() * 16
