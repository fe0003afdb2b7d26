import gzip
import json
import pickle
import tracemalloc
import zipfile

import numpy as np
import pytest
from scipy import sparse

from fastbta import Graph, InputError, InputWarning, analyze, models, read_graph, read_graphs
from fastbta.graph import annotated
from fastbta.graph.saving import GRAPH
from fastbta.io.saved.archives import read_archive
from fastbta.storage import archive
from tests.io.saved.stored import FOLDER, ODD_VALUES, objects, stored_graph


def everything(graph):
    """With reprs, so that types count too."""
    arrays = [graph.indptr, graph.indices, graph.weights, graph.coordinates, graph.labels]
    arrays += graph.attributes.values()
    contents = [it if it is None else (it.dtype, repr(it.tolist())) for it in arrays]
    return contents, list(graph.attributes), graph.directed, graph.notices


@pytest.fixture
def path(tmp_path):
    return tmp_path / "g.npz"


@pytest.fixture(scope="module")
def large():
    links = models.erdos_renyi(20_000, 150_000, seed=1).edges().T
    return Graph.from_edges(*links, weights=links[0] + 1.0, labels=map(str, range(20_000)))


@pytest.mark.parametrize(
    "graph",
    [
        stored_graph(),
        Graph.from_edges([], [], n_nodes=1),
        Graph.from_edges([], [], weights=[], labels=[""]),
        Graph.from_edges([0, 1], [1, 2], directed=True, weights=[5e-324, -1], labels=[9, 8, 7]),
        Graph.from_csr([0, 1, 2], [1, 0], weights=np.array([1, 2], np.int8), labels=["a", "\0"]),
        Graph.from_edges([0], [1], labels=np.array(["2020", "2021"], "datetime64[D]")),
        Graph.from_edges([0], [1], labels=objects(ODD_VALUES)),
    ],
)
def test_everything_comes_back_and_scipy_opens_it(graph, path):
    graph.save(path)
    copy = read_graph(path)
    assert everything(copy) == everything(graph) == everything(pickle.loads(pickle.dumps(copy)))
    assert copy.name == (graph.name or "g")
    np.testing.assert_array_equal(sparse.load_npz(path).toarray(), graph.to_scipy().toarray())


def test_a_file_of_version_1_opens():
    assert everything(read_graph(FOLDER / "graph_v1.npz")) == everything(stored_graph())


def test_foreign_objects_become_text_with_a_warning_that_stays(path):
    graph = annotated(Graph.from_edges([(0, 1)]), attributes={"a": objects([1, slice(2)])})
    with pytest.warns(InputWarning, match="class slice were saved as text"):
        graph.save(path)
    assert read_graph(path).attributes["a"].tolist() == [1, "slice(None, 2, None)"]
    assert "saved as text" in read_graph(path).notices[0]


def test_a_large_file_is_mapped_and_aligned(large, path):
    large.save(path)
    read_graph(path)
    tracemalloc.start()
    graph = read_graph(path)
    arrays = graph.indptr, graph.indices, graph.weights, read_graphs(path)[0].indices
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < graph.indices.nbytes / 2  # the labels are copied
    assert all(array.ctypes.data % 64 == 0 and not array.flags.writeable for array in arrays)
    assert everything(graph) == everything(large)


def test_saving_over_a_mapped_file_leaves_its_graph_intact(large, path):
    large.save(path)
    graph = read_graph(path)
    graph.save(path)
    stored_graph().save(path)
    assert everything(graph) == everything(large)
    assert analyze(graph, measures="K").features.graph is graph


def test_every_flipped_bit_and_every_truncation_is_refused(path):
    Graph.from_edges([("a", "b"), ("b", "c")], weights=[1, 2]).save(path)
    whole = path.read_bytes()
    places = [*range(64), *range(64, len(whole) - 64, 23), *range(len(whole) - 64, len(whole))]
    for at in places:
        for damaged in whole[:at], whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :]:
            path.write_bytes(damaged)
            with pytest.raises(InputError, match=r"g\.npz"):
                read_graph(path)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("indices", [1, 0, 2, 3]),
        ("indices", [1, 0, 2, -1]),
        ("indices", [1, 2, 0, 1]),
        ("indices", [1, 0, 2, 0]),
        ("indices", [0, 0, 2, 1]),
        ("indptr", [0, 3, 1, 4]),
        ("indptr", [0, 1, 3, 5]),
        ("indptr", [0, 4]),
        ("data", [[True]]),
    ],
)
def test_a_valid_checksum_does_not_excuse_invalid_links(path, name, values):
    Graph.from_edges([(0, 1), (1, 2)]).save(path)
    record, arrays = read_archive(path.read_bytes(), GRAPH)
    dtype = np.float64 if name == "data" else arrays[name].dtype
    archive.write(path, GRAPH, record, arrays | {name: np.array(values, dtype)})
    with pytest.raises(InputError, match="cannot be read as a saved graph"):
        read_graph(path)


def test_a_later_version_is_refused(path):
    archive.write(path, GRAPH._replace(version=2), {}, {})
    with pytest.raises(InputError, match=r"version 2.*upgrade fastbta"):
        read_graph(path)


def test_repacked_files(path, tmp_path):
    graph, other = stored_graph(), tmp_path / "other.npz"
    graph.save(path)
    arrays = dict(np.load(path))
    for save, order in (np.savez, list), (np.savez_compressed, sorted):
        save(other, **{name: arrays[name] for name in order(arrays)})
        assert everything(read_graph(other)) == everything(graph)
    record = json.loads(arrays["fastbta_graph"].tobytes()) | {"directed": True}
    edited = np.frombuffer(json.dumps(record).encode(), np.uint8)
    for change in {"data": 2 * arrays["data"]}, {"fastbta_graph": edited}:
        np.savez(other, **arrays | change)
        with pytest.raises(InputError, match="was changed"):
            read_graph(other)
    sparse.save_npz(other, sparse.load_npz(path))
    assert (read_graph(other).to_scipy() != graph.to_scipy()).nnz == 0


def test_compressed_archived_or_renamed(path, tmp_path):
    stored_graph().save(path)
    (tmp_path / "g.npz.gz").write_bytes(gzip.compress(path.read_bytes()))
    (tmp_path / "g.bin").write_bytes(path.read_bytes())
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as file:
        file.write(path, "g.npz")
    for name in "g.npz.gz", "g.bin", "g.zip":
        for graph in read_graph(tmp_path / name), *read_graphs(tmp_path / name):
            assert everything(graph) == everything(stored_graph())


def test_options_apply_or_are_refused(path):
    Graph.from_edges([0, 1, 2], [1, 0, 0], weights=[1, 3, 5], directed=True).save(path)
    assert read_graph(path, directed=False).weights.tolist() == [2, 5, 2, 5]
    assert read_graph(path, threshold=3, format="npz").edges().tolist() == [[1, 0], [2, 0]]
    assert read_graph(path, weight=False).weights is None
    assert read_graph(path, labels=["a", "b", "c"]).position("c") == 2
    assert read_graph(path, coordinates=np.eye(3)).coordinates.shape == (3, 3)
    idle = {"weight": "w", "source": 1, "header": False, "variable": "data", "encoding": "cp1251"}
    for name, value in (idle | {"keep_placeholders": True, "format": "pajek"}).items():
        with pytest.raises(InputError, match=f"{name}=.* cannot apply"):
            read_graph(path, **{name: value})


def test_a_failed_save_leaves_the_old_file(path, monkeypatch):
    stored_graph().save(path)
    before = path.read_bytes()

    def fail(*_arguments, **_options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np.lib.format, "write_array", fail)
    with pytest.raises(InputError, match="No space"):
        Graph.from_edges([(0, 1)]).save(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]
    with pytest.raises(InputError, match=r"must end in \.npz"):
        stored_graph().save(path.with_suffix(".csv"))
