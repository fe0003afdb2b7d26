import re
import struct

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from fastbta import InputError, InputWarning, read_graph, read_graphs
from tests.io.views import links, says, weights

CHAIN = np.array([[0.0, 1, 0], [0, 0, 1], [0, 0, 0]]) + np.diag([0, 0, np.nan])
PAIR = np.array([[0, 1], [1, 0]])
PLACES = np.arange(6.0).reshape(3, 2)


@pytest.mark.parametrize("names", [["V1", "MT", "FEF"], np.array(["V1", "MT", "FEF"], object)])
def test_mat_names_and_coordinates(tmp_path, names):
    savemat(tmp_path / "a.mat", {"CIJ": CHAIN, "Names": names, "Coord": PLACES})
    graph = read_graph(tmp_path / "a.mat")
    assert links(graph) == {"V1>MT", "MT>FEF"}
    np.testing.assert_array_equal(graph.coordinates, PLACES)


def test_several_matrices_are_asked_about(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"big": CHAIN, "small": PAIR, "Names": ["x", "y"]})
    with pytest.raises(InputError, match=r"'big', 'small'.*--variable"):
        read_graph(path)
    with pytest.raises(InputError, match="no matrix called 'other'"):
        read_graph(path, variable="other")
    assert links(read_graph(path, variable="big")) == {"0>1", "1>2"}
    assert links(read_graph(path, variable="small")) == {"x-y"}
    assert read_graphs(path).names == ("a/big", "a/small")


def test_a_cell_of_matrices(tmp_path):
    cell = np.empty(2, dtype=object)
    cell[:] = CHAIN, PAIR
    savemat(tmp_path / "a.mat", {"nets": cell})
    assert [graph.n_nodes for graph in read_graphs(tmp_path / "a.mat")] == [3, 2]


def test_mat_73(tmp_path):
    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        file["dense"] = CHAIN.T
        group = file.create_group("result/sparse")
        group.attrs["MATLAB_sparse"] = 3
        group.update(data=[1.0, 1.0], ir=np.uint64([0, 1]), jc=np.uint64([0, 0, 1, 2]))
        for name in "abc":
            file[f"#refs#/{name}"] = np.uint16([[ord(name)], [ord("!")]])
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        file["names"] = np.array([[file[f"#refs#/{name}"].ref for name in "abc"]], h5py.ref_dtype)
        file["text"] = np.full((3, 2, 3), 97, dtype=np.uint16)
        file["text"].attrs["MATLAB_class"] = np.bytes_("char")
        file["table"] = np.ones((6, 6), dtype=np.uint32)
        file["table"].attrs["MATLAB_object_decode"] = 3
        file["spectrum"] = np.ones((3, 3), dtype=[("real", float), ("imag", float)])
        file.copy("result/sparse", "phases")
        del file["phases/data"]
        file["phases/data"] = file["spectrum"][0, :2]
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + path.read_bytes()[128:])
    assert read_graphs(path).names == ("a/dense", "a/result.sparse")
    for variable in ("dense", "result.sparse"):
        assert links(read_graph(path, variable=variable)) == {"a!>b!", "b!>c!"}


@pytest.mark.parametrize("n_networks", [1, 2, 4, 7])
@pytest.mark.parametrize("axis", [0, 2])
def test_stacks(tmp_path, n_networks, axis):
    halves = np.triu(np.random.default_rng(1).random((n_networks, 4, 4)) < 0.6, 1)
    matrices = (halves | halves.swapaxes(1, 2)).astype(float)
    stack = np.moveaxis(matrices, 0, axis)
    np.save(tmp_path / "a.npy", stack)
    savemat(tmp_path / "a.mat", {"adj": stack})
    for source in (stack, tmp_path / "a.npy", tmp_path / "a.mat"):
        np.testing.assert_array_equal(
            [g.to_scipy().toarray() for g in read_graphs(source)], matrices
        )
    with pytest.raises(InputError, match="read_graphs"):
        read_graph(tmp_path / "a.npy")


def test_a_cube_that_does_not_tell_its_axis():
    with pytest.warns(InputWarning, match="first axis"):
        read_graphs(np.arange(27).reshape(3, 3, 3))[0]


def test_an_array_of_links(tmp_path):
    np.save(tmp_path / "a.npy", [[5.0, 7], [7, 9], [9, 11]])
    with pytest.raises(InputError, match="--format edgelist"):
        read_graph(tmp_path / "a.npy")
    assert links(read_graph(tmp_path / "a.npy", format="edgelist")) == {"5-7", "7-9", "11-9"}


def save_arrays(path, **arrays):
    savemat(path, arrays) if path.suffix == ".mat" else np.savez(path, **arrays)
    return path


@pytest.mark.parametrize("array_class", [17, 99])
def test_a_mat_variable_that_cannot_be_read(tmp_path, array_class):
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    path = save_arrays(tmp_path / "a.mat", A=PAIR, names=["x", "y"])
    whole = path.read_bytes()
    shape = b"" if array_class == 17 else element(5, struct.pack("<ii", 1, 1))
    odd = element(14, element(6, struct.pack("<II", array_class, 0)) + shape + element(1, b"odd"))
    path.write_bytes(whole[:128] + odd + whole[128:])
    assert links(graph := read_graph(path)) == {"x-y"}
    assert says(graph, "left out what cannot be read")
    path.write_bytes(whole[:128] + odd)
    with pytest.raises(InputError, match="not as an object"):
        read_graph(path)


def test_a_truncated_second_matrix_is_not_passed_over(tmp_path):
    path = save_arrays(tmp_path / "a.mat", A=PAIR, B={"net": np.ones((9, 9))})
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(InputError, match="truncated"):
        read_graph(path)


@pytest.mark.parametrize("prefix", ["adj_", "adj_matrix.", ""])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_the_parts_of_a_sparse_matrix(tmp_path, prefix, layout):
    matrix = sparse.coo_array([[0, 2, 0], [0, 0, 3], [4, 0, 0]]).asformat(layout)
    names = ["data", "shape", *(["row", "col"] if layout == "coo" else ["indices", "indptr"])]
    names += ["format"] * (layout == "csc")
    arrays = {prefix + name: getattr(matrix, name) for name in names}
    features = {"attr_indices": [0, 4], "attr_indptr": [0, 1, 2, 2], "attr_shape": [3, 5]}
    others = features | {"title": "ring"} if prefix else {}
    graph = read_graph(save_arrays(tmp_path / "a.npz", **arrays, **others))
    assert weights(graph) == {"0>1": 2, "1>2": 3, "2>0": 4}


@pytest.mark.parametrize("indices", [[1, 7], [1, -1], [1, 0.5], [1]])
def test_malformed_parts(tmp_path, indices):
    with pytest.raises(InputError, match=r"malformed|damaged"):
        read_graph(save_arrays(tmp_path / "a.npz", a_indices=indices, a_indptr=[0, 1, 2]))


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize("n_links", [2, 3, 5])
def test_edge_index(tmp_path, suffix, n_links):
    index = 2**60 + np.array([range(n_links), range(1, n_links + 1)])
    path = save_arrays(tmp_path / f"a{suffix}", edge_index=index, pos=np.ones((9, 2)))
    assert links(read_graph(path)) == {f"{source}-{target}" for source, target in index.T}


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize("nodes", [{"num_nodes": 4}, {"x": np.eye(4)}])
def test_edge_index_with_weights_and_isolated_nodes(tmp_path, suffix, nodes):
    arrays = {"edge_index": [[2, 1, 1, 0], [1, 2, 0, 1]], "edge_weight": [5, 5, 7, 7], **nodes}
    graph = read_graph(save_arrays(tmp_path / f"a{suffix}", **arrays))
    assert list(graph.labels) == ["0", "1", "2", "3"]
    assert weights(graph) == {"1-2": 5, "0-1": 7}


def test_an_unnamed_edge_index_is_asked_about(tmp_path):
    path = save_arrays(tmp_path / "a.npz", ties=[[0, 1, 2, 3], [1, 2, 3, 4]], y=np.ones(5))
    with pytest.raises(InputError, match=r"format='edgelist'.*variable='ties'"):
        read_graph(path)
    assert links(read_graph(path, format="edgelist")) == {"0-1", "1-2", "2-3", "3-4"}


TIMED = np.array([[20, 1, 2], [40, 2, 3], [60, 3, 4], [80, 1, 2]])


def read_columns(path, **columns):
    return read_graph(path, format="edgelist", directed=True, **columns)


def arcs_between(source, target):
    return {f"{row[source]}>{row[target]}" for row in TIMED}


@pytest.mark.parametrize(
    ("width", "columns", "places"),
    [
        (3, {"source": 0, "target": 2}, (0, 2)),
        (3, {"source": 1, "target": 2, "weight": 0}, (1, 2)),
        (3, {"source": 2, "target": 3}, (1, 2)),
        (3, {"source": "3", "target": "2"}, (2, 1)),
        (3, {"source": 1, "target": 2, "weight": 3}, (0, 1)),
        (3, {"weight": 2}, (0, 1)),
        (3, {"weight": 3}, (0, 1)),
        (2, {"source": 1, "target": 2}, (0, 1)),
    ],
)
def test_columns_of_an_array_that_can_be_counted_one_way_only(tmp_path, width, columns, places):
    np.save(tmp_path / "a.npy", TIMED[:, :width])
    graph = read_columns(tmp_path / "a.npy", **columns)
    assert links(graph) == arcs_between(*places)
    assert not says(graph, "column")


@pytest.mark.parametrize(
    ("columns", "from_0", "from_1"),
    [
        ({"source": 1, "target": 2}, (1, 2), (0, 1)),
        ({"source": 2, "target": 1}, (2, 1), (1, 0)),
        ({"source": 1, "target": 3}, (1, 2), (0, 2)),
    ],
)
def test_other_columns_count_from_0_and_the_warning_settles_it(tmp_path, columns, from_0, from_1):
    savemat(tmp_path / "a.mat", {"ties": TIMED})
    with pytest.warns(InputWarning, match="called 0, 1 and 2") as caught:
        graph = read_columns(tmp_path / "a.mat", **columns)
    assert links(graph) == arcs_between(*from_0)
    assert says(graph, "called 0, 1 and 2")
    offers = re.findall(r"source=(\d), target=(\d)", str(caught[0].message))
    for (source, target), places in zip(offers, (from_0, from_1), strict=True):
        graph = read_columns(tmp_path / "a.mat", source=int(source), target=int(target))
        assert links(graph) == arcs_between(*places)
        assert not says(graph, "column")


@pytest.mark.parametrize("array", [np.eye(2, 5), np.eye(7, 4), np.full((5, 2), 2.5)])
def test_other_oblong_arrays_are_not_offered_as_lists(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match="two-mode") as refusal:
        read_graph(tmp_path / "a.npy")
    assert "edgelist" not in str(refusal.value)


def test_ids_that_were_saved_as_floats(tmp_path):
    np.save(tmp_path / "a.npy", np.float32([[1, 2, 3, 4], [2, 3, 4, 2**24 + 1]]))
    with pytest.warns(InputWarning, match="rounded"):
        read_graph(tmp_path / "a.npy", format="edgelist")
    np.save(tmp_path / "a.npy", [[1, 2, 3, 4], [2, 3, 4, 1.5]])
    with pytest.raises(InputError, match=r"link 4 ends at 1\.5"):
        read_graph(tmp_path / "a.npy", format="edgelist")


@pytest.mark.parametrize("store", [np.array, sparse.coo_array])
def test_matrix_market_fields(tmp_path, store):
    path, matrix = tmp_path / "a.mtx", np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
    mmwrite(path, store(matrix.astype(np.uint32)))
    assert weights(read_graph(path)) == {"1-2": 2, "2-3": 3}
    for symmetry in ("general", "hermitian"):
        mmwrite(path, store(1j * (np.triu(matrix) - np.tril(matrix))), symmetry=symmetry)
        with pytest.raises(InputError, match="weight=False"):
            read_graph(path)
        assert links(read_graph(path, weight=False)) == {"1-2", "2-3"}


def test_lines_above_a_matrix_market_banner(read):
    text = "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 5\n2 1 5\n"
    graph = read("% my network\n" + text, "a.mtx")
    assert (graph.n_nodes, weights(graph)) == (4, {"1-2": 5})
    with pytest.raises(InputError, match="line 1"):
        read("my network\n" + text, "a.mtx")


def test_the_limit_on_nodes_tells_the_size_of_the_file(tmp_path, save):
    sparse.save_npz(tmp_path / "a.npz", sparse.coo_array((10**9, 10**9)))
    for path in (
        tmp_path / "a.npz",
        save_arrays(tmp_path / "b.npz", edge_index=PAIR, num_nodes=10**9),
        save("p tw 1000000000 1\r\n1 2\r\n".encode("utf-16")),
        save("% title\r\n*Vertices 1000000000\r\n*Edges\r\n1 2\r\n", "a.net"),
        save("% sym\r\n% 1 1000000000 1000000000\r\n1 2\r\n% end\r\n", "out.a"),
        save("1000000000 1000000000 1\r\n1 2\r\n", "a.mtx"),
    ):
        with pytest.raises(InputError, match=f"a file of {path.stat().st_size:,} bytes"):
            read_graph(path)


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{}], dtype=object))
    with pytest.raises(InputError, match="pickled"):
        read_graph(tmp_path / "a.npy")


def test_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"from": ["007", 7], "to": [7, "NA"]}).to_excel(book, sheet_name="one")
        pd.DataFrame({"from": ["a", "b"], "to": "c", "weight": [1, None]}).to_excel(
            book, sheet_name="two"
        )
        pd.DataFrame().to_excel(book, sheet_name="empty")
    with pytest.raises(InputError, match=r"'one', 'two'\. "):
        read_graph(tmp_path / "a.xlsx")
    assert links(read_graph(tmp_path / "a.xlsx", variable="one")) == {"007-7", "7-NA"}
    with pytest.raises(InputError, match="sheet 'two': line 3"):
        read_graph(tmp_path / "a.xlsx", variable="two")


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.mat", "a.parquet", "a.xlsx"])
def test_truncated_binary_files(tmp_path, name):
    matrix, path = 1 - np.eye(30), tmp_path / name
    {
        ".npy": lambda: np.save(path, matrix),
        ".npz": lambda: np.savez(path, matrix),
        ".mat": lambda: savemat(path, {"A": matrix}),
        ".parquet": lambda: pd.DataFrame(matrix).to_parquet(path),
        ".xlsx": lambda: pd.DataFrame(matrix).to_excel(path),
    }[path.suffix]()
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="truncated"):
        read_graph(path)
