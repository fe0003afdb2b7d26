"""Every reader but that of tables at a million links, beside the fastest library for its format.

The peers give a graph or a matrix, whose links are counted. Where no library reads a format, pandas
is told where its tables begin. DOT has no such peer here, and is raced only against the
baseline release, whose graph each reader must give in at most a fifth more memory.
"""

import json
import time
from functools import partial
from io import BytesIO

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from benchmarks import network_files as files
from benchmarks.baseline import CHECKOUT
from benchmarks.conftest import OUTCOMES, Outcome
from benchmarks.memory import COMMAND, REPORT_PEAK_AT_EXIT, needs_linux
from fastbta import read_graph

MOST_MEMORY = 1.2
READ = """
import sys, zlib, fastbta
graph = fastbta.read_graph(sys.argv[1], directed=False)
weights = 0 if graph.weights is None else zlib.crc32(graph.weights)
print([zlib.crc32(graph.indices), weights, zlib.crc32(str(graph.labels.tolist()).encode())])
"""


def by_igraph(reader):
    return {"igraph": lambda path: reader(str(path)).ecount()}


def by_networkit(reader):
    return {"NetworKit": lambda path: reader.read(str(path)).numberOfEdges()}


def by_networkx(reader):
    return {"NetworkX": lambda path: reader(path).number_of_edges()}


def by_scipy(reader):
    return {"SciPy": lambda path: sparse.csr_array(reader(path)).nnz // 2}


def by_pandas(separator, links, nodes=None, ends=(0, 1)):
    """The tables of links and of nodes stand below the lines that begin with these marks."""

    def read(path, engine):
        def table(text):
            quote = {"quotechar": "'"} if separator == "," else {}
            return pd.read_csv(BytesIO(text), sep=separator, header=None, engine=engine, **quote)

        above, _, below = path.read_bytes().partition(links) if links else (b"", b"", None)
        found = table(below.partition(b"\n")[2] if links else path.read_bytes())
        codes, names = pd.factorize(pd.concat([found[end] for end in ends]))
        if nodes:
            listed = pd.Index(table(above.partition(nodes)[2].partition(b"\n")[2])[0])
            codes, names = listed.get_indexer(names)[codes], listed
        arcs = sparse.csr_array((np.ones(len(found)), codes.reshape(2, -1)), (len(names),) * 2)
        return (arcs + arcs.T).nnz // 2

    return {f"pandas ({it} engine) + SciPy": partial(read, engine=it) for it in ("pyarrow", "c")}


def json_in_igraph(path):
    document = json.loads(path.read_bytes())
    position = {node["id"]: at for at, node in enumerate(document["nodes"])}
    ends = [(position[link["source"]], position[link["target"]]) for link in document["links"]]
    weights = [link["weight"] for link in document["links"]]
    return igraph.Graph(len(position), ends, edge_attrs={"weight": weights})


FORMATS = {
    "graphml": (files.networkx_graphml, by_igraph(igraph.Graph.Read_GraphML)),
    "gexf": (files.gexf, by_networkx(nx.read_gexf)),
    "gml": (files.gml, by_igraph(igraph.Graph.Read_GML)),
    "json": (files.node_link_json, {"json + igraph": lambda path: json_in_igraph(path).ecount()}),
    "dot": (files.dot, {}),
    "gdf": (files.gdf, by_pandas(",", b"edgedef", b"nodedef")),
    "vna": (files.vna, by_pandas(" ", b"*Tie data\nfrom", b"ID")),
    "dl": (files.dl, by_igraph(igraph.Graph.Read_DL)),
    "net": (files.pajek, by_igraph(igraph.Graph.Read_Pajek)),
    "tntp": (files.tntp, by_pandas("\t", b"~", ends=(1, 2))),
    "col": (files.dimacs, by_pandas(" ", b"p edge", ends=(1, 2))),
    "sif": (files.sif, by_pandas("\t", None, ends=(0, 2))),
    "graph": (files.metis, by_networkit(networkit.graphio.METISGraphReader())),
    "adjlist": (files.adjlist, by_networkx(nx.read_adjlist)),
    "s6": (files.sparse6, by_networkx(nx.read_sparse6)),
    "mtx": (files.mtx, by_scipy(partial(io.mmread, spmatrix=False))),
    "mat": (files.mat, by_scipy(lambda path: io.loadmat(path, spmatrix=False)["A"])),
    "npz": (files.npz, by_scipy(sparse.load_npz)),
}


@pytest.fixture(scope="module")
def n_links(smoke):
    return 2000 if smoke else 1_000_000


@pytest.fixture(scope="module", params=FORMATS)
def path(request, n_links, tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / f"network.{request.param}"
    FORMATS[request.param][0](files.random_network(n_links, is_weighted=True), path)
    yield path
    path.unlink()


def test_beside_the_fastest_library(race, path, n_links):
    if not (peers := FORMATS[path.suffix[1:]][1]):
        pytest.skip("no library here reads it")
    ours, theirs = race(
        f"read_graph, {n_links:,} links in each format",
        path.suffix,
        lambda: read_graph(path, directed=False).n_edges,
        {name: partial(read, path) for name, read in peers.items()},
    )
    assert {ours, *theirs.values()} == {n_links}


def race_processes(baseline, smoke, group, name, script, *arguments):
    """What a script prints here and in the baseline release. Its first run here loads kernels."""
    runs = []
    for release in CHECKOUT, CHECKOUT, baseline:
        start = time.perf_counter()
        done = release.run("-c", REPORT_PEAK_AT_EXIT + script, *arguments)
        printed, kilobytes = done.stdout.rsplit(maxsplit=1)
        runs.append((time.perf_counter() - start, int(kilobytes), json.loads(printed)))
    (_, our_peak, ours), (their_time, their_peak, theirs) = runs[1:]
    name += f" ({our_peak / their_peak:.2f} of its memory)"
    OUTCOMES[group].append(Outcome(name, min(runs[0][0], runs[1][0]), "baseline", their_time))
    assert smoke or our_peak <= MOST_MEMORY * their_peak
    return ours, theirs


@needs_linux
def test_against_the_baseline(baseline, smoke, path):
    group = "read_graph in a new process"
    ours, theirs = race_processes(baseline, smoke, group, path.suffix, READ, path)
    assert ours == theirs


@needs_linux
@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("writer", ["networkx", "igraph", "gephi", "yed"])
def test_analyze_on_graphml(baseline, smoke, tmp_path, n_links, writer, is_weighted):
    path = tmp_path / "network.graphml"
    getattr(files, f"{writer}_graphml")(files.random_network(n_links, is_weighted), path)
    name = writer + ", weighted" * is_weighted
    arguments = COMMAND, "analyze", path, "--json"
    ours, theirs = race_processes(baseline, smoke, "`analyze`, GraphML", name, *arguments)
    path.unlink()
    for record in ours, theirs:
        record |= record.pop("network", {})
    assert all(ours[key] == theirs[key] for key in ("n_nodes", "n_edges", "w", "k"))
