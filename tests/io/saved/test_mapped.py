"""A graph whose file is overwritten gives its old values or an InputError, and never crashes."""

import copy
import os
import pickle
import shutil
import sys

import numpy as np
import pytest

import fastbta
from fastbta import Graph, InputError, analyze, models, read_graph

pytestmark = pytest.mark.filterwarnings("ignore::fastbta.InputWarning")

USES = {
    "indptr": lambda graph, _: graph.indptr,
    "indices": lambda graph, _: graph.indices,
    "weights": lambda graph, _: graph.weights,
    "labels": lambda graph, _: graph.labels,
    "coordinates": lambda graph, _: graph.coordinates,
    "repr": lambda graph, analysis: repr(graph) + repr(analysis),
    "edges": lambda graph, _: graph.edges(),
    "to_scipy": lambda graph, _: graph.to_scipy().data,
    "pickle": lambda graph, _: pickle.loads(pickle.dumps(graph)).indices,
    "copy": lambda graph, _: copy.copy(graph).indices,
    "features": lambda graph, _: fastbta.node_features(graph, nodes=[5]).values,
    "compare": lambda graph, _: fastbta.compare([graph], measures="K").fingerprints,
    "dynamic": lambda graph, _: fastbta.DynamicGraph(graph).graph.n_edges,
    "to_frame": lambda _, analysis: analysis.to_frame().to_numpy(),
    "features.to_frame": lambda _, analysis: analysis.features.to_frame().to_numpy(),
    "explain": lambda _, analysis: analysis.explain(label=-7),
    "jupyter": lambda _, analysis: analysis._repr_html_(),
}


def network(n_nodes, directed=False):
    links = models.erdos_renyi(n_nodes, 5 * n_nodes, seed=n_nodes).edges().T
    places = np.arange(2.0 * n_nodes).reshape(-1, 2) + n_nodes
    labels, weights = -np.arange(n_nodes) - n_nodes % 3, links[0] + 1.0
    return Graph.from_edges(
        *links, directed=directed, weights=weights, labels=labels, coordinates=places
    )


def zero_the_middle(path):
    changed = path.stat().st_mtime_ns + 10**9
    with path.open("r+b") as file:
        file.seek(2000)
        file.write(bytes(path.stat().st_size - 4000))
    os.utime(path, ns=(changed, changed))  # the clock may not have ticked since the file was saved


def copy_over(n_nodes):
    def overwrite(path):
        network(n_nodes).save(path.with_name("other.npz"))
        shutil.copyfile(path.with_name("other.npz"), path)

    return overwrite


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("overwrite", [copy_over(20), copy_over(20_000), zero_the_middle])
def test_every_use_gives_the_old_values_or_an_error(tmp_path, directed, overwrite):
    path = tmp_path / "web.npz"
    network(15_000, directed).save(path)
    shutil.copy(path, tmp_path / "kept.npz")
    graph, kept = read_graph(path), read_graph(tmp_path / "kept.npz")._with(name="web")
    analysis, old_analysis = (analyze(it, measures=["K", "r"]) for it in (graph, kept))
    overwrite(path)
    refused = set()
    for name, use in USES.items():
        try:
            found = use(graph, analysis)
        except InputError as error:
            assert "web.npz was overwritten while it was open" in str(error)
            refused.add(name)
        else:
            np.testing.assert_array_equal(found, use(kept, old_analysis), name)
    assert refused >= {"indices", "weights", "edges", "pickle", "features"}
    assert refused.isdisjoint({"labels", "coordinates", "repr"})


@pytest.mark.parametrize(
    "harmless",
    [
        lambda path: os.utime(path, (1, 1)),
        lambda path: path.write_bytes(path.read_bytes()),
        lambda path: path.rename(path.with_name("moved")),
        lambda path: path.unlink(),
    ],
)
def test_a_file_whose_content_stays_is_still_used(tmp_path, harmless):
    path, original = tmp_path / "web.npz", network(15_000)
    original.save(path)
    graph = read_graph(path)
    harmless(path)
    np.testing.assert_array_equal(graph.edges(), original.edges())


def test_windows_holds_no_map_that_would_stop_a_save(tmp_path, monkeypatch):
    path, original = tmp_path / "web.npz", network(15_000)
    original.save(path)
    read_graph(path)  # loads the kernels on the true platform
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        graph = read_graph(path)
        graph.save(path)
    path.write_bytes(b"short")
    np.testing.assert_array_equal(graph.edges(), original.edges())
