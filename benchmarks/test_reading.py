"""`read_graph` against pandas with SciPy, against NetworKit, and against the baseline release.

The peers are told the separator and the type, and take integer ids as positions.
"""

from functools import partial

import networkit
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

from fastbta import read_graph

ENGINES = {"pandas (pyarrow engine) + SciPy": "pyarrow", "pandas (C engine) + SciPy": "c"}
SUMMARY = "[result.n_nodes, result.n_edges, int(result.indices.sum()), result.labels[-9:].tolist()]"


def write_numbers(folder, n_lines):
    ends = np.random.default_rng(1).integers(n_lines // 10, size=(n_lines, 2))
    pd.DataFrame(ends).to_csv(folder / "links.txt", sep=" ", header=False, index=False)
    return folder / "links.txt"


def write_names(folder, n_lines):
    rng = np.random.default_rng(1)
    names = np.array([f"user_{id}" for id in rng.permutation(n_lines)[: n_lines // 10]], object)
    sources, targets = rng.choice(names, size=(2, n_lines))
    weights = rng.uniform(0.01, 1, n_lines).round(4)
    table = pd.DataFrame({"source": sources, "target": targets, "weight": weights})
    table.to_csv(
        folder / "links.csv.gz", index=False, compression={"method": "gzip", "compresslevel": 6}
    )
    return folder / "links.csv.gz"


def read_with_pandas(path, engine):
    """The symmetric CSR pattern, without repeats or self-loops."""
    table = pd.read_csv(path, sep=" ", header=None, dtype=np.int32, engine=engine)
    sources, targets = table[0].to_numpy(), table[1].to_numpy()
    n_nodes = max(sources.max(), targets.max()) + 1
    # A self-loop is stored as False, which the sum drops.
    arcs = sparse.csr_array((sources != targets, (sources, targets)), shape=(n_nodes, n_nodes))
    return arcs + arcs.T


def read_names_with_pandas(path, engine):
    """The names, and the symmetric CSR matrix in which the weights of each pair are added up."""
    table = pd.read_csv(path, engine=engine)
    ends, names = pd.factorize(pd.concat([table["source"], table["target"]]))
    sources, targets = ends.astype(np.int32).reshape(2, -1)
    weights = table["weight"].to_numpy() * (sources != targets)
    arcs = sparse.csr_array((weights, (sources, targets)), shape=(len(names), len(names)))
    return names, arcs + arcs.T


@pytest.mark.parametrize("n_lines", [2_000_000, 10_000_000])
def test_integer_edge_list(race, smoke, tmp_path, n_lines):
    n_lines //= 100 if smoke else 1
    path = write_numbers(tmp_path, n_lines)
    ours, theirs = race(
        "read_graph, an edge list of integers",
        f"{n_lines:,} lines",
        lambda: read_graph(path, directed=False),
        {
            **{name: partial(read_with_pandas, path, it) for name, it in ENGINES.items()},
            "NetworKit": lambda: networkit.graphio.EdgeListReader(" ", 0).read(str(path)),
        },
    )
    ids = ours.labels.astype(int)
    network = theirs.pop("NetworKit")
    network.removeSelfLoops()
    assert ours.n_edges == network.numberOfEdges()
    np.testing.assert_array_equal(np.diff(ours.indptr), list(map(network.degree, ids)))
    for matrix in theirs.values():
        assert matrix.nnz == 2 * ours.n_edges
        assert matrix[*ids[ours.edges().T]].all()


def test_names_and_weights(race, smoke, tmp_path):
    n_lines = 20_000 if smoke else 1_000_000
    path = write_names(tmp_path, n_lines)
    ours, theirs = race(
        "read_graph, names and weights in .csv.gz",
        f"{n_lines:,} lines",
        lambda: read_graph(path, directed=False),
        {name: partial(read_names_with_pandas, path, it) for name, it in ENGINES.items()},
    )
    for names, matrix in theirs.values():
        assert matrix.nnz == 2 * ours.n_edges
        assert matrix[*names.get_indexer(ours.labels)[ours.edges().T]].all()


def race_reading(race_baseline, group, name, path):
    timed = f"fastbta.read_graph({str(path)!r})"
    ours, theirs = race_baseline(group, name, timed, answer=SUMMARY, averaged=True)
    assert ours == theirs


@pytest.mark.parametrize(
    ("write", "n_lines"), [(write_numbers, 2_000_000), (write_names, 1_000_000)]
)
def test_long_lists_against_the_baseline(race_baseline, smoke, tmp_path, write, n_lines):
    n_lines //= 100 if smoke else 1
    path = write(tmp_path, n_lines)
    race_reading(race_baseline, "read_graph, long files", f"{path.name}, {n_lines:,} lines", path)


@pytest.mark.parametrize("name", ["as-22july06.gml", "amazonCD.net"])
def test_real_files_against_the_baseline(race_baseline, data, name):
    race_reading(race_baseline, "read_graph, long files", name, data / "bench" / name)


def test_labelled_pajek_against_the_baseline(race_baseline, smoke, tmp_path):
    n_nodes, path = 1000 if smoke else 70_000, tmp_path / "labelled.net"
    ends = np.random.default_rng(1).integers(n_nodes, size=(4 * n_nodes, 2)) + 1
    vertices = "".join(f'{node} "node {node}"\n' for node in range(1, n_nodes + 1))
    np.savetxt(path, ends, "%d", header=f"*Vertices {n_nodes}\n{vertices}*Edges", comments="")
    race_reading(race_baseline, "read_graph, Pajek with labels", f"{n_nodes:,} nodes", path)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("weights.txt", np.savetxt),
        ("weights.csv", partial(np.savetxt, fmt="%.4f", delimiter=",")),
        ("weights.npy", np.save),
        ("weights.mat", lambda path, matrix: savemat(path, {"weights": matrix})),
    ],
)
def test_small_matrices_against_the_baseline(race_baseline, tmp_path, name, write):
    weights, draws = np.random.default_rng(1).random((2, 90, 90))
    half = np.triu(weights * (draws < 0.3), 1)
    write(tmp_path / name, half + half.T)
    race_reading(race_baseline, "read_graph, short files", f"{name}, 90 × 90", tmp_path / name)


@pytest.mark.parametrize("write", [write_numbers, write_names])
def test_short_lists_against_the_baseline(race_baseline, tmp_path, write):
    path = write(tmp_path, 2000)
    race_reading(race_baseline, "read_graph, short files", f"{path.name}, 2,000 lines", path)


def test_saved_graph(race, smoke, tmp_path):
    """Opening includes the checksum of the whole file and the inspection of every link."""
    n_lines = 100_000 if smoke else 10_000_000
    text, saved = write_numbers(tmp_path, n_lines), tmp_path / "graph.npz"
    read_graph(text, directed=False).save(saved)
    ours, theirs = race(
        "read_graph, a saved graph against its text",
        f"{n_lines:,} links",
        lambda: read_graph(saved),
        {"read_graph of the text": lambda: read_graph(text, directed=False)},
    )
    (parsed,) = theirs.values()
    for name in ("indptr", "indices", "labels"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(parsed, name))
