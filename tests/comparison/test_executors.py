import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, contextmanager

import distributed
import numpy as np
import pytest

from fastbta import Graph, InputError, compare, models, node_features, read_graph
from fastbta.measures.selection import DEFAULT_MEASURES
from fastbta.runtime.executors import TASKS_PER_WORKER, map_tasks
from tests.cli.running import run
from tests.comparison.networks import assert_same, mixed, write_folder
from tests.graphs import build, skewed_pairs
from tests.measures.ranges import hub_network, short_ranges  # noqa: F401

GRAPHS = mixed(40)


@contextmanager
def local_client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    # Even with no dashboard, a scheduler serves its health on a port, by default a fixed one.
    any_port = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, **options, scheduler_kwargs=any_port) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client() as client:
        yield client


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "dask":
        yield request.getfixturevalue("client")
    elif request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    else:
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool


def test_a_batch_is_the_same_as_here(executor, tmp_path):
    assert_same(compare(iter(GRAPHS), executor=executor), compare(GRAPHS))
    write_folder(tmp_path, 5)
    assert_same(compare(tmp_path, executor=executor), compare(tmp_path))
    (tmp_path / "bad.net").write_text("*Vertices many")
    with pytest.raises(InputError, match=r"bad\.net"):
        compare(tmp_path, executor=executor)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"nodes": [7, 3, 3, 400]},
        {"nodes": []},
        {"cc2_sample": 20, "seed": 1},
        {"measures": [*DEFAULT_MEASURES, "coreness", {"own": lambda graph: graph.labels}]},
    ],
)
def test_one_graph_is_the_same_as_here(executor, options):
    graph = build(500, skewed_pairs(500, 3000, seed=0), directed=True)
    there, here = (node_features(graph, executor=one, **options) for one in (executor, None))
    np.testing.assert_array_equal(there.values, here.values)


@pytest.fixture
def mapped(tmp_path):
    hub_network().save(tmp_path / "graph.npz")
    return read_graph(tmp_path / "graph.npz")


@pytest.mark.usefixtures("short_ranges")
def test_workers_map_a_saved_graph(executor, mapped, monkeypatch, tmp_path):
    monkeypatch.setattr(Graph, "__reduce__", lambda _graph: pytest.fail("the graph was copied"))
    there = node_features(mapped, executor=executor, cache=tmp_path / "measures.npz")
    np.testing.assert_array_equal(there.values, node_features(mapped).values)


@pytest.mark.parametrize("change", [os.remove, GRAPHS[0].save])
def test_workers_get_a_copy_if_their_file_is_not_the_graph(executor, mapped, tmp_path, change):
    change(tmp_path / "graph.npz")
    there, here = (node_features(mapped, executor=one) for one in (executor, None))
    np.testing.assert_array_equal(there.values, here.values)


def test_tasks_are_drawn_only_a_few_ahead():
    drawn = []

    def items():
        for item in range(100):
            drawn.append(item)
            yield -item

    with ThreadPoolExecutor(2) as pool, closing(map_tasks(pool, abs, items())) as results:
        for index, result in enumerate(results):
            assert result == index
            assert len(drawn) <= index + 2 * TASKS_PER_WORKER
    assert len(drawn) == 100


class DiesOnce(distributed.WorkerPlugin):
    """Kills the first worker that finishes its `after`th task, before it can hand that over."""

    def __init__(self, grave, after):
        self.grave, self.after = grave, after

    def transition(self, key, start, finish, **_details):
        if (start, finish) == ("executing", "memory"):
            self.after -= 1
            if self.after == 0 and not self.grave.exists():
                self.grave.touch()
                os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture
def mortal(tmp_path):
    """A cluster of its own, so that no other test meets a worker that is being replaced."""
    with local_client() as client:
        client.register_plugin(DiesOnce(tmp_path / "died", after=2))
        yield client
    assert (tmp_path / "died").exists()


def test_a_batch_survives_a_killed_worker(mortal):
    assert_same(compare(GRAPHS, executor=mortal), compare(GRAPHS))


def test_one_graph_survives_a_killed_worker(mortal):
    graph = models.barabasi_albert(5000, 20_000)
    there, here = (node_features(graph, executor=one) for one in (mortal, None))
    np.testing.assert_array_equal(there.values, here.values)


def test_a_graph_leaves_for_dask_once(client, monkeypatch):
    pickled, reduce = [], Graph.__reduce__

    def spy(graph):
        pickled.append(threading.current_thread())  # the scheduler runs on another one
        return reduce(graph)

    monkeypatch.setattr(Graph, "__reduce__", spy)
    node_features(GRAPHS[0], executor=client)
    assert pickled.count(threading.current_thread()) == 1


def test_the_command_takes_a_scheduler(client, tmp_path, monkeypatch):
    write_folder(tmp_path / "networks", 6)
    monkeypatch.chdir(tmp_path)  # which is not the workers' folder
    with distributed.get_task_stream(client) as tasks:
        there = run("compare", "networks", "--json", "--scheduler", client.scheduler.address)
    assert there.exit_code == 0, there.stderr
    assert there.stdout == run("compare", "networks", "--json").stdout
    assert tasks.data
