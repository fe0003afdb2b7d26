"""The whole jobs as scripts on other libraries: `python job_peers.py JOB INPUT [OUT]`.

No library has the method, so each script does only a part of the job: it reads the input, finds the
degree and the clustering of each node, and writes a table where the command does. It leaves out
`cc2`, which is most of the measuring, and all later steps. It is told the input's layout, and it
prints the number of links of each network.
"""

import json
import sys
from pathlib import Path

import numpy as np


def measured(sources, targets, n_nodes):
    """The number of distinct links, and the columns of the measures."""
    import networkit

    graph = networkit.Graph(n_nodes)
    low, high = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = np.sort((low.astype(np.uint64) << 32 | high.astype(np.uint64))[low != high])
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    graph.addEdges((keys >> 32, keys & 0xFFFFFFFF))
    degree = networkit.centrality.DegreeCentrality(graph).run().scores()
    clustering = networkit.centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores()
    return len(keys), {"degree": np.array(degree), "cc": np.array(clustering)}


def edge_list(path, out):
    import polars as pl

    sources, targets = pl.read_csv(path, separator=" ", has_header=False).to_numpy().T
    n_links, columns = measured(sources, targets, max(sources.max(), targets.max()) + 1)
    pl.DataFrame(columns).with_row_index("node").write_csv(out)
    return [n_links]


def names_in_parquet(path):
    import polars as pl

    links = pl.read_parquet(path).cast(pl.Categorical).select(pl.all().to_physical())
    sources, targets = links.to_numpy().T
    return [measured(sources, targets, max(sources.max(), targets.max()) + 1)[0]]


def cohort(folder, out):
    import igraph
    import polars as pl

    counts, tables = [], []
    for path in sorted(Path(folder).iterdir()):
        matrix = np.loadtxt(path)
        pairs = np.triu_indices(len(matrix), 1)
        n_kept = round(0.1 * len(pairs[0]))
        strongest = np.argpartition(-matrix[pairs], n_kept)[:n_kept]
        graph = igraph.Graph(len(matrix), np.transpose(pairs)[strongest].tolist())
        columns = {"degree": graph.degree(), "cc": graph.transitivity_local_undirected(mode="zero")}
        counts.append(graph.ecount())
        tables.append(pl.DataFrame({"network": path.stem, **columns}).with_row_index("node"))
    pl.concat(tables).write_csv(out)
    return counts


def messages(path, out):
    import polars as pl

    schema = {"source": pl.Categorical, "target": pl.Categorical, "time": pl.Datetime}
    log = pl.read_csv(path, schema=schema)
    log = log.with_columns(week=(pl.col("time") - pl.col("time").min()).dt.total_days() // 7)
    counts, tables = [], []
    for (week,), links in log.group_by("week", maintain_order=True):
        ends = pl.concat([links["source"], links["target"]])
        _, firsts, codes = np.unique(ends.to_physical(), return_index=True, return_inverse=True)
        n_links, columns = measured(*codes.reshape(2, -1), len(firsts))
        counts.append(n_links)
        tables.append(pl.DataFrame({"network": week, "node": ends.gather(firsts), **columns}))
    pl.concat(tables).write_csv(out)
    return counts


def graphml(path):
    import igraph

    graph = igraph.Graph.Read_GraphML(path).simplify()
    graph.degree(), graph.transitivity_local_undirected(mode="zero")
    return [graph.ecount()]


if __name__ == "__main__":
    job, *paths = sys.argv[1:]
    print(json.dumps(globals()[job](*paths)))
