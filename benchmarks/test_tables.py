"""Every kind of table and object, against the fastest other way to a symmetric SciPy matrix."""

from functools import partial

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from python_calamine import CalamineWorkbook
from scipy import sparse

from fastbta import as_graph, read_graph

FILES = {
    "plain.csv": (pl.DataFrame.write_csv, pl.read_csv),
    "quoted.csv": (partial(pl.DataFrame.write_csv, quote_style="always"), pl.read_csv),
    "decimal commas.csv": (
        partial(pl.DataFrame.write_csv, separator=";", decimal_comma=True),
        partial(pl.read_csv, separator=";", decimal_comma=True),
    ),
    "links.parquet": (pl.DataFrame.write_parquet, pl.read_parquet),
    "links.jsonl": (pl.DataFrame.write_ndjson, pl.read_ndjson),
}
FRAMES = {
    "polars": lambda table: table,
    "Arrow": lambda table: table.to_arrow(),
    "pandas": lambda table: table.to_pandas(),
    "pandas, objects": lambda table: table.to_pandas().astype({"source": object, "target": object}),
    "pandas, categories": lambda table: table.to_pandas().astype(
        {"source": "category", "target": "category"}
    ),
}


@pytest.fixture(scope="module")
def ends(smoke):
    """Distinct links, each listed once."""
    n_links = 10_000 if smoke else 1_000_000
    rng = np.random.default_rng(1)
    pairs = np.unique(np.sort(rng.integers(n_links // 5, size=(n_links, 2))), axis=0)
    return rng.permutation(pairs[pairs[:, 0] < pairs[:, 1]])


@pytest.fixture(scope="module")
def table(ends):
    weights = np.random.default_rng(2).uniform(0.01, 1, len(ends)).round(4)
    numbers = pl.DataFrame({"source": ends[:, 0], "target": ends[:, 1], "weight": weights})
    return numbers.with_columns(
        pl.format("user_{}", end).alias(end) for end in ("source", "target")
    )


def symmetric(sources, targets, weights=None):
    size = max(sources.max(), targets.max()) + 1
    weights = np.ones(len(sources), bool) if weights is None else weights
    arcs = sparse.csr_array((weights, (sources, targets)), shape=(size, size))
    return arcs + arcs.T


def by_polars(table):
    names = pl.concat([table["source"], table["target"]])
    codes = names.cast(pl.Categorical).to_physical().to_numpy()
    return symmetric(*codes.reshape(2, -1), table["weight"].to_numpy())


def by_pandas(frame):
    codes, _ = pd.factorize(pd.concat([frame["source"], frame["target"]]))
    return symmetric(*codes.reshape(2, -1), frame["weight"].to_numpy())


def assert_same_size(ours, theirs):
    assert {matrix.nnz for matrix in theirs.values()} == {2 * ours.n_edges}


@pytest.mark.parametrize("name", FILES)
def test_files(race, tmp_path, table, name):
    (write, read), path = FILES[name], tmp_path / name
    write(table, path)
    peers = {"polars + SciPy": lambda: by_polars(read(path))}
    assert_same_size(*race("read_graph, tables", name, lambda: read_graph(path), peers))


def test_array_of_links(race, tmp_path, ends):
    np.save(path := tmp_path / "links.npy", ends)

    def by_numpy():
        return symmetric(*pd.factorize(np.load(path).ravel())[0].reshape(-1, 2).T)

    ours = partial(read_graph, path, format="edgelist")
    assert_same_size(*race("read_graph, tables", path.name, ours, {"pandas + SciPy": by_numpy}))


def test_workbook(race, tmp_path, table):
    """A tenth of the links, as it takes minutes to write them all."""
    table[: len(table) // 10].to_pandas().to_excel(path := tmp_path / "links.xlsx", index=False)

    def by_calamine():
        header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
        return by_pandas(pd.DataFrame(rows, columns=header))

    peers = {"calamine + SciPy": by_calamine}
    assert_same_size(*race("read_graph, tables", path.name, lambda: read_graph(path), peers))


@pytest.mark.parametrize("size", [200, 1400])
def test_text_matrix(race, smoke, tmp_path, size):
    weights = np.triu(
        np.random.default_rng(1).uniform(0.01, 1, (size // (7 if smoke else 1),) * 2), 1
    )
    np.savetxt(path := tmp_path / "matrix.txt", weights + weights.T, "%.6f")
    peers = {
        "NumPy + SciPy": lambda: sparse.csr_array(np.loadtxt(path)),
        "polars + SciPy": lambda: sparse.csr_array(
            pl.read_csv(path, separator=" ", has_header=False).to_numpy()
        ),
    }
    ours = partial(read_graph, path, threshold=0.001)
    assert_same_size(*race("read_graph, tables", f"matrix of {len(weights)} rows", ours, peers))


@pytest.mark.parametrize("name", FRAMES)
def test_frames(race, table, name):
    frame = FRAMES[name](table)
    as_polars = pl.from_pandas if isinstance(frame, pd.DataFrame) else pl.DataFrame
    peers = {"polars + SciPy": lambda: by_polars(as_polars(frame))}
    if not isinstance(frame, pl.DataFrame | pa.Table):
        peers["pandas + SciPy"] = partial(by_pandas, frame)
    assert_same_size(*race("as_graph", name, lambda: as_graph(frame), peers))


def test_frame_of_numbers(race, table, ends):
    frame = pd.DataFrame({"source": ends[:, 0], "target": ends[:, 1], "weight": table["weight"]})
    peers = {"pandas + SciPy": partial(by_pandas, frame)}
    assert_same_size(*race("as_graph", "pandas, numbers", lambda: as_graph(frame), peers))


def test_sparse_matrix(race, ends):
    matrix = symmetric(*ends.T).tocoo()

    def by_scipy():
        """It too must find out whether the links have a direction."""
        rows = matrix.tocsr()
        assert (rows != rows.T).nnz == 0
        return rows

    assert_same_size(*race("as_graph", "COO", lambda: as_graph(matrix), {"SciPy": by_scipy}))


@pytest.mark.parametrize(
    ("name", "build", "convert"),
    [
        ("NetworkX", lambda ends: nx.Graph(ends.tolist()), nx.to_scipy_sparse_array),
        ("igraph", lambda ends: igraph.Graph(edges=ends), igraph.Graph.get_adjacency_sparse),
        (
            "NetworKit",
            lambda ends: networkit.GraphFromCoo(
                tuple(ends.T.astype(np.uint64, order="C")), ends.max() + 1
            ),
            networkit.algebraic.adjacencyMatrix,
        ),
    ],
)
def test_graphs(race, ends, name, build, convert):
    network = build(ends)
    peers = {f"{name}'s own": partial(convert, network)}
    assert_same_size(*race("as_graph", name, lambda: as_graph(network), peers))
