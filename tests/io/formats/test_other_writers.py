"""What other libraries write comes back as the same network."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from fastbta import read_graph
from tests.io.views import networkx_weights, weights


def network(directed, label):
    graph = nx.gnm_random_graph(30, 90, seed=3, directed=directed)
    for source, target, data in graph.edges(data=True):
        data["weight"] = (source * target % 13 + 1) / 8
    return nx.relabel_nodes(graph, label)


def edge_frame(graph):
    return nx.to_pandas_edgelist(graph)


def matrix_frame(graph):
    return nx.to_pandas_adjacency(graph)


DECLARING = {
    "net": nx.write_pajek,
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "matrix.csv": lambda graph, path: matrix_frame(graph).to_csv(path),
    "matrix.xlsx": lambda graph, path: matrix_frame(graph).to_excel(path, startrow=2, startcol=1),
    "matrix.parquet": lambda graph, path: matrix_frame(graph).to_parquet(path),
}
LISTING = {
    "edgelist": lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
    "txt.gz": lambda graph, path: nx.write_weighted_edgelist(graph, path, delimiter=";"),
    "csv": lambda graph, path: edge_frame(graph).to_csv(path),
    "csv.zip": lambda graph, path: edge_frame(graph).to_csv(path, sep=";", decimal=","),
    "xlsx": lambda graph, path: edge_frame(graph).to_excel(path),
    "parquet": lambda graph, path: edge_frame(graph).to_parquet(path),
}


@pytest.mark.parametrize("kind", DECLARING | LISTING)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("label", [lambda node: 7 * node + 1, "Zoë, no. #{} & co".format])
def test_networkx_and_pandas(tmp_path, kind, directed, label):
    original, path = network(directed, label), tmp_path / f"network.{kind}"
    (DECLARING | LISTING)[kind](original, path)
    options = {"directed": directed} if kind in LISTING else {}
    for file in (path, path.with_name("nameless")):
        path.rename(file)
        graph = read_graph(file, **options)
        assert weights(graph) == networkx_weights(original)
        assert all(type(label) is str for label in graph.labels)


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_adjlist])
@pytest.mark.parametrize("original", [nx.petersen_graph(), nx.florentine_families_graph()])
def test_networkx_defaults(tmp_path, write, original):
    write(original, tmp_path / "network")
    assert weights(read_graph(tmp_path / "network")) == networkx_weights(original)


@pytest.mark.parametrize("kind", ["pajek", "gml", "graphml", "graphmlz", "ncol"])
@pytest.mark.parametrize("directed", [False, True])
def test_igraph(tmp_path, kind, directed):
    original = network(directed, "v{}".format)
    theirs = igraph.Graph.from_networkx(original, vertex_attr_hashable="name")
    theirs.write(str(tmp_path / "network"), format=kind)
    graph = read_graph(tmp_path / "network", directed=directed if kind == "ncol" else None)
    assert weights(graph) == networkx_weights(original)


MATRIX_WRITERS = {
    "txt": np.savetxt,
    "npy": np.save,
    "fortran.npy": lambda path, matrix: np.save(path, np.asfortranarray(matrix, dtype=">f4")),
    "npz": lambda path, matrix: np.savez_compressed(path, adjacency=matrix, n=30, note={"a": 1}),
    "csr.npz": lambda path, matrix: sparse.save_npz(path, sparse.csr_array(matrix)),
    "coo.npz": lambda path, matrix: sparse.save_npz(path, sparse.coo_matrix(matrix)),
    "mtx": lambda path, matrix: scipy.io.mmwrite(path, sparse.coo_array(matrix)),
    "dense.mtx": scipy.io.mmwrite,
    "mat": lambda path, matrix: scipy.io.savemat(path, {"A": matrix, "n": 30}, do_compression=True),
    "v4.mat": lambda path, matrix: scipy.io.savemat(path, {"A": matrix}, format="4"),
    "struct.mat": lambda path, matrix: scipy.io.savemat(
        path, {"Problem": {"title": "x", "A": sparse.csc_array(matrix)}}
    ),
    "ascii.mat": np.savetxt,
}


@pytest.mark.parametrize("kind", MATRIX_WRITERS)
@pytest.mark.parametrize("directed", [False, True])
def test_numpy_and_scipy(tmp_path, kind, directed):
    matrix = nx.to_numpy_array(network(directed, int))
    MATRIX_WRITERS[kind](tmp_path / f"network.{kind}", matrix)
    graph = read_graph(tmp_path / f"network.{kind}")
    assert graph.directed == directed
    np.testing.assert_array_equal(graph.to_scipy().toarray(), matrix)


def test_parquet_columns_of_different_types(tmp_path):
    pd.DataFrame({"source": [1, 2], "target": ["2", "x"]}).to_parquet(tmp_path / "a.parquet")
    assert list(read_graph(tmp_path / "a.parquet").labels) == ["1", "2", "x"]
