"""Damaged and oversized input gives a Graph or an InputError, and never anything else."""

import gzip
import subprocess
import sys
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastbta import InputError, InputWarning
from fastbta.io.options import ReadOptions
from fastbta.io.reading import read_source
from fastbta.io.source import source_of
from tests.io import test_edge_lists, test_markup, test_numbered_formats, test_text_matrices
from tests.io.test_collections import zipped

VALID = [
    *((".csv", text) for text in test_edge_lists.SPELLINGS.values()),
    *((".csv", text) for text in test_text_matrices.SPELLINGS.values()),
    *((suffix, text) for suffix, text, _ in test_numbered_formats.FILES),
    (".txt", "% bip unweighted\n% 2 2 2\n1 1\n2 1\n"),
    (".txt", "0 1 0 2\n1 0 1 0\n0 1 0 1\n2 0 1 0\n"),
    (".csv", "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n"),
    (".sif", "a pp b c\nd\n"),
    (".adjlist", "a b c\nd\n"),
    (".net", '*Vertices 2\n1 "a" 0.1 0.2\n2 b 0.3 0.4\n*Arcs\n1 2 3\n'),
    (
        ".gml",
        'graph [ node [ id 1 label "a" graphics [ x 1 ] ] edge [ source 1 target 1 value 2 ] ]',
    ),
    (".graphml", test_markup.graphml(test_markup.NODES + '<edge source="a" target="b"/>')),
    (".gexf", '<gexf><graph><node id="1"/><edge source="1" target="1" weight="2"/></graph></gexf>'),
]
SCRAPS = [
    *(bytes([byte]) for byte in b'\n\n  \t,,;"#%*[]<>-.e0019\0\x0c\x1f\xff'),
    *(b"", b"", b"9" * 30, b"2000000000", b"1e999", b"nan", "²".encode(), "٣\u2028".encode()),
]
EDITS = st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 1, 2, 5, 1000]), st.sampled_from(SCRAPS))
OPTIONS = [{}, {}, {"directed": True}, {"threshold": 1}, {"header": True}, {"format": "matrix"}]


@settings(max_examples=1500)
@given(st.sampled_from(VALID), st.lists(EDITS, min_size=1, max_size=4), st.sampled_from(OPTIONS))
def test_mutated_files(file, edits, options):
    suffix, data = file[0], file[1].encode()
    for share, n_removed, scrap in edits:
        place = int(share * len(data))
        data = data[:place] + scrap + data[place + n_removed :]
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        try:
            graph = read_source(source_of(f"a{suffix}", data, None), ReadOptions(**options), "a")
        except InputError:
            return
    assert len(graph.labels) == graph.n_nodes > graph.indices.max(initial=0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2000000000\n*Edges\n1 2\n", "limit"),
        ("p tw 2000000000 1\n1 2\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 0\n", "limit"),
        ("% sym unweighted\n% 1 2000000000 2000000000\n1 2\n", "limit"),
        ("graph [ " + "a [ " * 100_000, "nesting"),
        ("<graphml>" + "<a>" * 100_000, "nesting"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
    ],
    ids=range(7),
)
def test_limits(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a.txt": data})])
def test_decompression_bombs(read, monkeypatch, pack):
    monkeypatch.setattr("fastbta.io.limits.FREE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to over"):
        read(pack(b"0 1\n" * 2**20))


def test_small_files_need_no_pandas_and_no_kernel(save):
    files = [save("a,b\n"), save("2 1\n2\n1\n", "a.graph"), save("*Vertices 1\n*Edges\n", "a.net")]
    script = (
        "import sys, numba, fastbta\n"
        "numba.core.dispatcher.Dispatcher.compile = None\n"
        "sizes = [fastbta.read_graph(path).n_nodes for path in sys.argv[1:]]\n"
        "print(sizes, 'pandas' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, *files], text=True)
    assert output == "[2, 2, 1] False\n"
