"""`read_graph` on a long edge list of integers, against pandas with SciPy and against NetworKit.

The peers are told the separator and the type, and take the ids as positions.
"""

import networkit
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from fastbta import read_graph


def read_with_pandas(path, engine):
    """The symmetric CSR pattern, without repeats or self-loops."""
    table = pd.read_csv(path, sep=" ", header=None, dtype=np.int32, engine=engine)
    sources, targets = table[0].to_numpy(), table[1].to_numpy()
    n_nodes = max(sources.max(), targets.max()) + 1
    # A self-loop is stored as False, which the sum drops.
    arcs = sparse.csr_array((sources != targets, (sources, targets)), shape=(n_nodes, n_nodes))
    return arcs + arcs.T


@pytest.mark.parametrize("n_lines", [2_000_000, 10_000_000])
def test_integer_edge_list(race, smoke, tmp_path, n_lines):
    n_lines //= 100 if smoke else 1
    ends = np.random.default_rng(1).integers(n_lines // 10, size=(n_lines, 2))
    path = tmp_path / "links.txt"
    pd.DataFrame(ends).to_csv(path, sep=" ", header=False, index=False)

    ours, theirs = race(
        "read_graph, an edge list of integers",
        f"{n_lines:,} lines",
        lambda: read_graph(path, directed=False),
        {
            "pandas (pyarrow engine) + SciPy": lambda: read_with_pandas(path, "pyarrow"),
            "pandas (C engine) + SciPy": lambda: read_with_pandas(path, "c"),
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
