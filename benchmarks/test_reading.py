"""`read_graph` on a long edge list of integers, against NetworKit's reader."""

import networkit
import numpy as np
import pandas as pd

from fastbta import read_graph


def test_integer_edge_list(race, smoke, tmp_path):
    n_lines = 100_000 if smoke else 10_000_000
    ends = np.random.default_rng(1).integers(n_lines // 10, size=(n_lines, 2))
    path = tmp_path / "links.txt"
    pd.DataFrame(ends).to_csv(path, sep=" ", header=False, index=False)

    ours, theirs = race(
        "read_graph, an edge list of integers",
        f"{n_lines:,} lines",
        lambda: read_graph(path, directed=False),
        {"NetworKit": lambda: networkit.graphio.EdgeListReader(" ", 0).read(str(path))},
        target=1,
    )
    peer = theirs["NetworKit"]
    peer.removeSelfLoops()
    assert ours.n_edges == peer.numberOfEdges()
    degrees = [peer.degree(int(label)) for label in ours.labels]
    np.testing.assert_array_equal(np.diff(ours.indptr), degrees)
