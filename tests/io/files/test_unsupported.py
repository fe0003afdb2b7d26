import gzip
import pickle

import igraph
import networkx as nx
import pytest

from fastbta import InputError, read_graph, read_graphs
from tests.io.collection.test_collections import zipped
from tests.io.views import links


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        *(
            (pickle.dumps(nx.path_graph(2), protocol), "a", "pickle.*as_graph")
            for protocol in (0, 2, 5)
        ),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "a", "RDS.*readRDS"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "a", r"R data.*load\("),
        (b"\xe2\x9b\xbe gt\1\0", "a", "graph-tool"),
        (b"\x28\xb5\x2f\xfd\4", "a.csv.zst", "zstd -d"),
        (b"\1\0V6404", "a.##h", "UCINET.*DL"),
        (zipped({"CytoscapeSession-1/a.xgmml": "a b"}), "a.zip", "Cytoscape session"),
        (zipped({"Workspace_1_xml": "a b"}), "a.gephi", "Gephi.*GEXF"),
        (zipped({"content.xml": "a b"}), "a.ods", "OpenDocument"),
        (zipped({"a/data.pkl": "a b"}), "a.bin", "PyTorch"),
        ('<?xml version="1.0"?>\n<graph xmlns="http://www.cs.rpi.edu/XGMML">', "a.xml", "XGMML"),
    ],
    ids=range(13),
)
def test_other_formats_are_named(save, content, name, message):
    for reader in (read_graph, lambda path: list(read_graphs(path))):
        with pytest.raises(InputError, match=message):
            reader(save(content, name))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.lgl", "# a\nb\n"),
        ("a.gw", "LEDA.GRAPH\nstring\nint\n-2\n2\n|{a}|\n|{b}|\n1\n1 2 0 |{1}|\n"),
    ],
)
def test_the_advised_conversion_works(save, tmp_path, monkeypatch, name, text):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError) as refusal:
        read_graph(save(text, name))
    code = str(refusal.value).split("in Python: ")[1].split(". ")[0].rstrip(".")
    exec(code, {"igraph": igraph, "networkx": nx, "FILE": name})
    assert links(read_graph("network.graphml")) == {"a-b"}


def test_text_is_not_refused_for_a_binary_suffix(read):
    assert links(read("a b\n", "truth.gt")) == {"a-b"}


@pytest.mark.parametrize(
    "text", ["graph {\na -- b\n}", "dl n=2 data:\n0 1\n1 0", '{"a": 1,\n"b": 2}']
)
def test_markup_never_passes_for_an_edge_list(read, text):
    with pytest.raises(InputError, match="leave format="):
        read(text, format="edgelist")
