import bz2
import gzip
import io
import itertools
import lzma
import pickle
import tarfile
import zipfile
from pathlib import PureWindowsPath

import pytest

from fastbta import InputError, InputWarning, compare, read_graph, read_graphs
from fastbta.io.collection.folders import below_common_folder
from fastbta.io.collection.graphs import all_different
from fastbta.io.formats import may_hold_several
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


NETWORK_JSON = '{"directed": false, "nodes": [{"id": 1}, {"id": 2}], "links": [[1, 2]]}'
STUDY = {
    "dataset_description.json": '{"Name": "a study"}',
    "participants.tsv": "participant_id\tage\nsub-1\t30\n",
    "sub-1/sub-1_sessions.tsv": "session_id\tage\nses-1\t30\n",
    "sub-1/scans.tsv": "filename\tacq_time\na.nii\t2020\n",
    "sub-1/conn.csv": "a,b\n",
    "sub-1/conn.json": '{"nodes": ["a", "b"], "Atlas": "Schäfer"}',
    "sub-1/nodes.meta.json": '{"network": {"nodes": 2, "links": 1}}',
    "sub-2/conn.json": NETWORK_JSON,
    "sub-3/events.csv": "source,target\na,b\n",
}


def test_sidecars_are_no_networks(save, tmp_path):
    for name, content in STUDY.items():
        save(content, f"study/{name}")
    for path in (tmp_path / "study", tmp_path / "study/**/*.*", save(zipped(STUDY), "study.zip")):
        graphs = read_graphs(path)
        assert graphs.names == ("sub-1/conn", "sub-2/conn", "sub-3/events")
        assert [graph.n_edges for graph in graphs] == [1, 1, 1]


@pytest.mark.parametrize("length", [0, 15, 30, -1])
def test_damaged_json_does_not_vanish(save, length):
    graphs = read_graphs(save(NETWORK_JSON[:length], "s1.json").parent)
    with pytest.raises(InputError, match=r"s1\.json"):
        graphs[0]


def test_damaged_json_without_a_sign_of_a_network_is_passed_over_aloud(save):
    save('{"EchoTime": 0.03,}', "s1.json")
    with pytest.warns(InputWarning, match=r"passed over s1\.json"):
        assert read_graphs(save("a,b\n", "s1.csv").parent).names == ("s1",)


def test_an_archive_with_a_copy_in_json(read):
    data = zipped({"a.csv": "a,b\n", "a.json": NETWORK_JSON})
    with pytest.warns(InputWarning, match=r"'a\.json'.*variable="):
        assert links(read(data)) == {"a-b"}
    assert links(read(data, variable="a.json")) == {"1-2"}


def test_the_files_of_labels_and_coordinates_are_no_networks(save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("0 0.5\n0.5 0\n", "s1.txt")
    given = {
        "labels": save("a\nb\n", "names.txt").name,
        "coordinates": save("0 1\n2 3\n", "xy.txt"),
    }
    for path in (tmp_path, "*.txt"):
        assert list(map(links, read_graphs(path, format="matrix", **given))) == [{"a-b"}]


def test_a_pattern_below_a_folder_with_brackets(save, tmp_path):
    for name in ("run[1]/s1.csv", "run[1]/s2.csv", "run1/s3.csv"):
        save("a,b\n", name)
    assert read_graphs(tmp_path / "run[1]" / "s[1-3].*").names == ("s1", "s2")
    assert read_graphs(tmp_path / "run[0-9]" / "*").names == ("s3",)


def test_a_pattern_within_a_current_folder_with_brackets(save, tmp_path, monkeypatch):
    paths = [save("a,b\nb,c\nb,d\nd,e\n", f"run[1]/{name}") for name in ("s1.csv", "s2.csv")]
    monkeypatch.chdir(paths[0].parent)
    assert read_graphs("s*.csv").names == ("s1", "s2")
    assert list(compare("s*.csv").names) == ["s1", "s2"]


def test_files_on_different_drives():
    places = list(
        map(PureWindowsPath, ["C:/x/a.csv", "c:/X/y/a.csv", "D:/x/a.csv", "//pc/z/a.csv"])
    )
    assert below_common_folder(places[:2]) == ["a.csv", "y/a.csv"]
    assert below_common_folder(places[1:]) == ["c/X/y/a.csv", "D/x/a.csv", "pc/z/a.csv"]


def test_names_all_differ(save):
    first, second = save("a,b\n", "s.txt"), save("a,b\n", "s.txt (2).txt")
    assert read_graphs([first, first, second]).names == ("s.txt", "s.txt (3)", "s.txt (2)")
    for names in itertools.product(["s", "s (2)", "s (3)", "s (2) (2)"], repeat=4):
        assert len(set(all_different(list(names)))) == 4


def test_the_formats_tell_which_files_may_hold_several_networks():
    assert all(map(may_hold_several, ["a.MAT", "a.g6.gz", "a.paj", "a.xlsx", "a.tar.bz2"]))
    assert not any(map(may_hold_several, ["a.csv.gz", "a.net", "a.graphml", "mat"]))
