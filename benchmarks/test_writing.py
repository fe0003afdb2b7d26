"""Every writer at 1M links, or 1M rows, beside the fastest library for its format."""

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

from benchmarks.jobs import random_links
from fastbta import Graph, analyze, read_graph
from fastbta.io.converting import write_as_text
from fastbta.io.writers.tables import write_table

TABLE_FORMATS = {
    "csv": (pl.DataFrame.write_csv, pl.read_csv),
    "json": (pl.DataFrame.write_json, pl.read_json),
    "parquet": (pl.DataFrame.write_parquet, pl.read_parquet),
}


def named_graph(n_nodes, n_links, weighted):
    weights = np.random.default_rng(1).random(n_links) if weighted else None
    labels = [f"user_{node:x}" for node in range(n_nodes)]
    return Graph.from_edges(*random_links(n_nodes, n_links), labels=labels, weights=weights)


@pytest.fixture(scope="module")
def nodes(smoke):
    n_nodes = 2000 if smoke else 10**6
    return analyze(named_graph(n_nodes, 5 * n_nodes, weighted=False)).to_frame()


@pytest.fixture(scope="module", params=["plain", "weighted"])
def graph(request, smoke):
    n_links = 5000 if smoke else 10**6
    return named_graph(n_links // 5, n_links, request.param == "weighted")


def title(graph, suffix):
    return f"{graph.n_edges:,} {'links' if graph.weights is None else 'weighted links'}, {suffix}"


@pytest.mark.parametrize("suffix", TABLE_FORMATS)
def test_tables(race, tmp_path, nodes, suffix):
    write, read = TABLE_FORMATS[suffix]
    ours, theirs, frame = tmp_path / f"ours.{suffix}", tmp_path / "theirs", pl.from_pandas(nodes)
    race(
        "Writing",
        f"a table of {len(nodes):,} nodes, {suffix}",
        lambda: write_table(nodes, ours, metadata={}),
        {"polars": lambda: write(frame, theirs)},
    )
    found = read(ours)
    found = found["rows"].explode().struct.unnest() if suffix == "json" else found
    numbers = nodes.select_dtypes("number").columns.tolist()
    assert found["node", *numbers].equals(frame["node", *numbers])


@pytest.mark.parametrize(("suffix", "separator"), [("csv", ","), ("txt", " ")])
def test_edge_lists(race, tmp_path, graph, suffix, separator):
    ours, theirs = tmp_path / f"ours.{suffix}", tmp_path / "theirs"

    def with_polars():
        names, links = pl.Series(graph.labels.tolist()), sparse.triu(graph.to_scipy())
        columns = {"source": names.gather(links.row), "target": names.gather(links.col)}
        columns |= {} if graph.weights is None else {"weight": links.data}
        pl.DataFrame(columns).write_csv(theirs, separator=separator)

    race(
        "Writing", title(graph, suffix), lambda: write_as_text(graph, ours), {"polars": with_polars}
    )
    tables = (pd.read_csv(path, sep=separator, header=None, skiprows=1) for path in (ours, theirs))
    pd.testing.assert_frame_equal(*tables)


def test_graphml(race, tmp_path, graph):
    ours, links = tmp_path / "ours.graphml", sparse.triu(graph.to_scipy())
    network = igraph.Graph(graph.n_nodes, np.column_stack(links.coords))
    network.vs["label"] = graph.labels.tolist()
    if graph.weights is not None:
        network.es["weight"] = links.data.tolist()
    race(
        "Writing",
        title(graph, "GraphML"),
        lambda: write_as_text(graph, ours),
        {"igraph": lambda: network.write_graphml(str(tmp_path / "theirs"))},
    )
    copy = igraph.Graph.Read_GraphML(str(ours))
    assert (copy.vs["label"], copy.get_edgelist()) == (network.vs["label"], network.get_edgelist())


def test_saved_graph(race, tmp_path, graph):
    def with_numpy():
        arrays = {"indptr": graph.indptr, "indices": graph.indices}
        arrays |= {} if graph.weights is None else {"weights": graph.weights}
        np.savez(tmp_path / "theirs.npz", labels=graph.labels.astype(bytes), **arrays)

    ours = tmp_path / "ours.npz"
    race("Writing", title(graph, "npz"), lambda: graph.save(ours), {"NumPy": with_numpy})
    assert (read_graph(ours).to_scipy() != graph.to_scipy()).nnz == 0
