"""Damaged and oversized input gives a Graph or an InputError, and never anything else."""

import gzip
import io
import random
import re
import subprocess
import sys
import warnings
import zipfile
from collections import defaultdict
from functools import cache

import pytest

from fastbta import InputError, InputWarning, read_graphs
from fastbta.io import formats
from fastbta.io.files.source import source_of
from fastbta.io.options import ReadOptions
from tests.io.collection.test_collections import zipped
from tests.io.samples import SAMPLES

SCRAPS = [
    *(bytes([byte]) for byte in b"\n\n  \t,,;:=\"'\\#%*[]{}<>-.~e0019\0\x0c\x1f\xff"),
    *(b"", b"", b"9" * 30, b"9" * 5000, b"2000000000", b"1e999", b"nan", b"-1", b"0.5"),
    *(
        b"null",
        b"true",
        b"[]",
        b"{}",
        b'""',
        b"[{}]",
        rb'"\ud800"',
        "²".encode(),
        "٣\u2028".encode(),
    ),
]
OPTIONS = [
    *({}, {}, {}, {"directed": True}, {"threshold": 1}, {"header": True}),
    *({"format": "matrix"}, {"weight": False}, {"weight": "weight"}, {"triangle": "upper"}),
]
NAMED_ONLY = ("biadjacency", "triangle")  # tables that are read so only if format= says it
WORD = re.compile(rb'"[^"]*"|[\w.]+')
PHRASE = re.compile(rb".+\n?|\{[^{}]*\}|\[[^][]*\]")


@cache
def by_parser():
    samples = defaultdict(list)
    for suffix, data in SAMPLES:
        source = source_of(f"a{suffix}", data, None)
        is_archive = suffix.startswith((".zip", ".tar"))
        reader = "archive" if is_archive else formats.reader_for(source, ReadOptions()).__name__
        samples[reader.rpartition(".")[2]].append((suffix, data))
    return samples | dict.fromkeys(NAMED_ONLY, samples["table"])


def mutated(data, rng):
    """With a few bytes, a word or a phrase replaced; in a zip file mostly within one member."""
    if data.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice(list(members))
        return zipped(members | {name: mutated(members[name], rng)})
    for _ in range(rng.choice([1, 1, 2, 4])):
        if (pieces := list(rng.choice([WORD, PHRASE]).finditer(data))) and rng.random() < 0.5:
            start, stop = rng.choice(pieces).span()
            scrap = rng.choice([rng.choice(SCRAPS), rng.choice(pieces)[0]])
        else:
            start, scrap = rng.randrange(len(data) + 1), rng.choice(SCRAPS)
            stop = start + rng.choice([0, 1, 5, len(scrap), len(scrap), len(scrap), len(data)])
        data = data[:start] + scrap + data[stop:]
    return data


@pytest.mark.parametrize("parser", [*formats.modules(), "archive"])
def test_mutated_files(save, capfd, parser):
    rng, samples = random.Random(parser), by_parser()[parser]
    named = {"format": parser} if parser in NAMED_ONLY else {}
    for _ in range(40 + 10 * len(samples)):
        suffix, data = rng.choice(samples)
        path = save(mutated(data, rng), f"a{suffix}")
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            try:
                graphs = list(read_graphs(path, **rng.choice(OPTIONS) | named))
            except InputError:
                continue
        for graph in graphs:
            assert len(graph.labels) == graph.n_nodes > graph.indices.max(initial=0)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2000000000\n*Edges\n1 2\n", "limit"),
        ("p tw 2000000000 1\n1 2\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 0\n", "limit"),
        ("% sym unweighted\n% 1 2000000000 2000000000\n1 2\n", "limit"),
        ("dl n=2000000000 format=edgelist1 data:\n1 2\n", "limit"),
        ("<NUMBER OF NODES> 2000000000\n<NUMBER OF LINKS> 0\n", "limit"),
        (":~~~~~~~~\n", "limit"),
        ("graph { subgraph s {" + " ".join(map(str, range(2000))) + "} -- subgraph s }", "limit"),
        ("graph " + "{" * 100_000, "nesting"),
        ('{"a":' * 100_000, "nesting"),
        ("graph [ " + "a [ " * 100_000, "nesting"),
        ("<graphml>" + "<a>" * 100_000, "nesting"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
    ],
    ids=range(13),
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
