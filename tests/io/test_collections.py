import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import pytest

from fastbta import InputError, read_graph, read_graphs
from tests.io.views import links

TUDATASET = {
    "DS/DS_A.txt": "1, 2\n2, 1\n4, 5\n5, 4\n3, 5\n5, 3\n",
    "DS/DS_graph_indicator.txt": "1\n1\n2\n2\n2\n3\n",
    "DS/DS_graph_labels.txt": "1\n-1\n1\n",
    "DS/README.txt": "about",
}


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:bz2") as archive:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content.encode()))
    return buffer.getvalue()


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression_is_told_by_content(read, compress):
    data = compress("2 1\r\n2\r\n1\r\n".encode("utf-16"))
    graph = read(data, "net.GRAPH.gz")
    assert (links(graph), graph.name) == ({"1-2"}, "net")
    assert links(read(data, "plain.txt")) == {"1-2"}
    with pytest.raises(InputError, match="truncated"):
        read(data[:-9])


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_archives(read, save, pack):
    junk = {
        "__MACOSX/x/._a.txt": "\0\5",
        "x/.DS_Store": "\0\1",
        "x/README": "",
        "x/paper.pdf": "",
    }
    assert links(read(pack({"x/a.txt": "a b\n", **junk}))) == {"a-b"}

    path = save(pack({"s10.txt": "c d\n", "s2.txt": "a b\n", **junk}), "two.zip")
    with pytest.raises(InputError, match=r"'s2\.txt', 's10\.txt'.*variable="):
        read_graph(path)
    assert links(read_graph(path, variable="s10.txt")) == {"c-d"}
    assert [(graph.name, links(graph)) for graph in read_graphs(path)] == [
        ("s2", {"a-b"}),
        ("s10", {"c-d"}),
    ]


@pytest.fixture
def folder(save, tmp_path):
    for name in ("s10/a.csv", "s2/a.csv", "s2/a.txt.gz", "S1.txt", "README.md", ".git/HEAD"):
        save(f"{name},x\n", name)
    return tmp_path


def test_a_folder_is_in_natural_order_with_distinct_names(folder):
    graphs = read_graphs(folder, directed=True)
    assert graphs.names == ("S1", "s2/a.csv", "s2/a.txt.gz", "s10/a")
    assert [graph.name for graph in graphs] == list(graphs.names)
    assert links(graphs[-1]) == {"s10/a.csv>x"}
    assert graphs[1:3].names == graphs[[1, 2]].names == graphs.names[1:3]
    assert repr(graphs) == "Graphs(4 networks: S1, ..., s10/a)"


def test_globs_lists_and_single_files(folder):
    assert read_graphs(folder / "*" / "*.csv").names == ("s2/a", "s10/a")
    assert read_graphs(str(folder / "s1*")).names == ("a",)
    assert read_graphs([folder / "s10/a.csv", folder / "S1.txt"]).names == ("s10/a", "S1")
    assert [graph.name for graph in read_graphs(folder / "S1.txt")] == ["S1"]


def test_files_load_late_and_fail_alone(folder):
    entries = pickle.loads(pickle.dumps(read_graphs(folder)._entries))
    (folder / "S1.txt").write_text("a,b\nc\n")
    with pytest.raises(InputError, match=r"S1\.txt: line 2"):
        entries[0].load()
    assert (entries[3].path, entries[3].load().n_edges) == (folder / "s10" / "a.csv", 1)


@pytest.mark.parametrize("is_zipped", [True, False])
def test_tudataset(save, tmp_path, is_zipped):
    if is_zipped:
        path = save(zipped(TUDATASET), "DS.zip")
    else:
        for name, content in TUDATASET.items():
            path = save(content, name).parent
    graphs = pickle.loads(pickle.dumps(read_graphs(path)))
    assert [(graph.n_nodes, links(graph)) for graph in graphs] == [
        (2, {"0-1"}),
        (3, {"1-2", "0-2"}),
        (1, set()),
    ]
    assert graphs.names == ("DS[0]", "DS[1]", "DS[2]")
    assert (graphs.classes.tolist(), graphs[1:].classes.tolist()) == ([1, -1, 1], [-1, 1])
    with pytest.raises(InputError, match="read_graphs"):
        read_graph(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"DS/DS_A.txt": "1, 2\n2, 3\n"}, "line 2.*different graphs"),
        ({"DS/DS_A.txt": "1, 2\n2, 7\n"}, "line 2.*no node 7"),
        ({"DS/DS_graph_labels.txt": "1\n"}, "1 classes for 3 graphs"),
    ],
)
def test_a_damaged_tudataset(save, change, message):
    with pytest.raises(InputError, match=message):
        read_graphs(save(zipped(TUDATASET | change)))


def test_nothing_to_read(tmp_path):
    for path, message in [(tmp_path, "no network"), (tmp_path / "*", "pattern"), ([], "empty")]:
        with pytest.raises(InputError, match=message):
            read_graphs(path)
    for path, message in [(tmp_path / "a", "no such file"), ("a" * 999, "too long"), (5, "path")]:
        for reader in (read_graph, read_graphs):
            with pytest.raises(InputError, match=message):
                reader(path)


def test_konect_downloads(read):
    files = {"k/out.k": "% asym unweighted\n1 2\n", "k/meta.k": "a: b\n", "k/ent.k.name": "x\n"}
    assert links(read(tarred(files))) == {"1>2"}


def test_no_network_in_a_folder_is_passed_over(save, tmp_path):
    for name in ("in/citation_graph.csv", "in/rel.2020.csv", "elsewhere/a.csv"):
        save("a,b\n", name)
    (tmp_path / "in/linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    assert read_graphs(tmp_path / "in").names == ("citation_graph", "linked/a", "rel.2020")
