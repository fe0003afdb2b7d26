import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from fastbta import InputError, InputWarning, read_graph, read_graphs
from tests.io.views import links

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
        sparse = file.create_group("result/sparse")
        sparse.attrs["MATLAB_sparse"] = 3
        sparse.update(data=[1.0, 1.0], ir=np.uint64([0, 1]), jc=np.uint64([0, 0, 1, 2]))
        for name in "abc":
            file[f"#refs#/{name}"] = np.uint16([[ord(name)], [ord("!")]])
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        file["names"] = np.array([[file[f"#refs#/{name}"].ref for name in "abc"]], h5py.ref_dtype)
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + path.read_bytes()[128:])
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
        read_graphs(np.arange(27).reshape(3, 3, 3))


def test_an_array_of_links(tmp_path):
    np.save(tmp_path / "a.npy", [[5.0, 7], [7, 9], [9, 11]])
    with pytest.raises(InputError, match="--format edgelist"):
        read_graph(tmp_path / "a.npy")
    assert links(read_graph(tmp_path / "a.npy", format="edgelist")) == {"5-7", "7-9", "11-9"}


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{}], dtype=object))
    with pytest.raises(InputError, match="pickled"):
        read_graph(tmp_path / "a.npy")


def test_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"from": ["007", 7], "to": [7, "NA"]}).to_excel(book, sheet_name="one")
        pd.DataFrame({"from": ["a", "b"], "to": ["b", None]}).to_excel(book, sheet_name="two")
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
