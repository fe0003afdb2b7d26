"""One data set in several files: Spark's parts, OGB's raw folder, and edges beside nodes."""

import gzip
import pickle

import pandas as pd
import pytest

import fastbta
from fastbta import GraphBatch, InputError, InputWarning, read_graph, read_graphs, read_windows
from tests.io.collection.test_collections import zipped
from tests.io.samples import written
from tests.io.views import links, weights


@pytest.fixture(params=["folder", "zip"])
def store(request, save, tmp_path):
    def store(files):
        if request.param == "zip":
            return save(zipped(files), "data.zip")
        for name, content in files.items():
            save(content, f"data/{name}")
        return tmp_path / "data"

    return store


ROWS = [[("a", "b", 2)], [], [("b", "c", 3), ("c", "d", 4)]]


def parts(suffix, spell, folder=""):
    frames = (pd.DataFrame(rows, columns=["src", "dst", "weight"]) for rows in ROWS)
    files = {f"{folder}part-{at:05}-3fa9-c000{suffix}": spell(it) for at, it in enumerate(frames)}
    return files | {
        "_SUCCESS": "",
        "_committed_71": '{"added": []}',
        f".part-00000{suffix}.crc": "x",
    }


@pytest.mark.parametrize(
    ("suffix", "spell"),
    [
        (".csv", lambda frame: frame.to_csv(index=False)),
        (".csv", lambda frame: frame.to_csv(index=False, header=False).rstrip()),
        (".csv.gz", lambda frame: gzip.compress(frame.to_csv(index=False).encode())),
        (".json", lambda frame: frame.to_json(orient="records", lines=True)),
        (".snappy.parquet", lambda frame: written(frame.to_parquet)),
    ],
)
def test_parts_are_one_network(store, suffix, spell):
    path = store(parts(suffix, spell))
    (in_a_collection,) = pickle.loads(pickle.dumps(read_graphs(path)))
    for graph in read_graph(path), in_a_collection:
        assert (graph.name, weights(graph)) == ("data", {"a-b": 2, "b-c": 3, "c-d": 4})


def test_a_first_row_that_all_parts_share_is_the_header(store):
    path = store({"part-00000": "owl,prey\nx,y\n", "part-00001": "owl,prey\ny,z\nz,x\n"})
    assert links(read_graph(path)) == {"x-y", "y-z", "x-z"}


def test_partitions_are_one_network_or_one_each(store):
    files = {f"day={day}/part-0000{at}.csv": f"{day},{at}\n" for day in (7, 8) for at in (0, 1)}
    assert links(read_graph(store(files))) == {"0-7", "1-7", "0-8", "1-8"}
    graphs = read_graphs(store(files))
    assert graphs.names == ("day=7", "day=8")
    assert list(map(links, graphs)) == [{"0-7", "1-7"}, {"0-8", "1-8"}]


def test_one_part_alone_draws_a_warning(save):
    save("b c\n", "part-00001")
    with pytest.warns(InputWarning, match="one of 2 parts"):
        assert links(read_graph(save("a b\n", "part-00000"))) == {"a-b"}


def test_a_pattern_that_matches_folders_of_parts(save, tmp_path):
    for name in ("x/part-00000", "x/part-00001", "y/part-00000"):
        save(f"{name[0]} {name[-1]}\n", name)
    graphs = read_graphs(tmp_path / "*")
    assert (graphs.names, links(graphs[0])) == (("x", "y"), {"0-x", "1-x"})


def test_windows_of_parts(store):
    path = store(
        {f"part-0000{at}.csv": f"src,dst,time\na,{end},{at}\n" for at, end in enumerate("bc")}
    )
    assert list(map(links, read_windows(path, window=1))) == [{"a-b"}, {"a-c"}]


@pytest.mark.parametrize(
    ("second", "message"),
    [("dst,src,weight\nb,c,1\n", "another order"), (b"\1\2", "all text or all Parquet")],
)
def test_parts_that_do_not_match(store, second, message):
    with pytest.raises(InputError, match=message):
        read_graph(store({"part-00000.csv": "src,dst,weight\na,b,1\n", "part-00001.csv": second}))


def ogb(edges, n_nodes, n_links, **others):
    texts = {"edge": edges, "num-node-list": n_nodes, "num-edge-list": n_links} | others
    files = {f"raw/{name}.csv.gz": text.replace(" ", "\n") for name, text in texts.items()}
    files |= {"split/time/train.csv.gz": "0\n", "RELEASE_v1.txt": "a b c"}
    return {name: gzip.compress(text.encode()) for name, text in files.items()}


MOLECULES = ogb("0,1 0,1 1,2", "2 1 4", "1 0 2", **{"graph-label": "1 0 1"})


def test_an_ogb_collection_is_a_batch(store):
    graphs = read_graphs(path := store(MOLECULES))
    assert isinstance(graphs, GraphBatch)
    assert [(it.n_nodes, links(it)) for it in graphs] == [
        (2, {"0-1"}),
        (1, set()),
        (4, {"0-1", "1-2"}),
    ]
    assert (graphs.names[2], graphs.classes.tolist()) == ("data[2]", [1, 0, 1])
    with pytest.raises(InputError, match=r"OGB collection of 3 networks.*read_graphs"):
        read_graph(path)


def test_one_ogb_network_keeps_its_isolated_nodes(store):
    path = store(ogb("2,0 0,1", "4", "2", edge_weight="5 6"))
    for graph in read_graph(path, directed=True), *read_graphs(path, directed=True):
        assert (graph.n_nodes, weights(graph)) == (4, {"2>0": 5, "0>1": 6})


def test_the_edge_file_of_ogb_stands_for_its_folder(save):
    paths = {name: save(content, f"molhiv/{name}") for name, content in MOLECULES.items()}
    assert read_graphs(paths["raw/edge.csv.gz"]).names[0] == "molhiv[0]"
    with pytest.raises(InputError, match="OGB"):
        read_graph(paths["raw/edge.csv.gz"])
    with pytest.warns(InputWarning, match="OGB"):
        read_graph(save(MOLECULES["raw/edge.csv.gz"], "edge.csv.gz"))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (ogb("0,1 0,2", "2 2", "1 1"), "line 2.*beyond"),
        (ogb("0,1", "2 2", "1 1"), "holds 1"),
        (ogb("0,1", "2000000000", "1"), "limit"),
        ({"raw/triplet-type-list.csv.gz": "a,b,c"}, "several kinds of node"),
    ],
)
def test_ogb_refusals(store, files, message):
    with pytest.raises(InputError, match=message):
        read_graphs(store(files))


NETZSCHLEUDER = {
    "edges.csv": "# source, target, weight\n2,0,1.5\n0,1,2\n",
    "nodes.csv": "# index, name, age, _pos\n"
    + "".join(f'{at},{name},{9 - at},"array([0.5, {at}.1])"\n' for at, name in enumerate("abcd")),
    "gprops.csv": "# prop_name, value\nname,toy\n",
}


def test_netzschleuder(store):
    path = store(NETZSCHLEUDER)
    for graph in read_graph(path), read_graph(path, variable="edges.csv"), *read_graphs(path):
        assert (graph.name, list(graph.labels)) == ("data", list("abcd"))
        assert weights(graph) == {"a-c": 1.5, "a-b": 2}
        assert graph.attributes["age"].tolist() == [9, 8, 7, 6]


@pytest.mark.parametrize(
    ("names", "nodes"),
    [
        ("got [Edges].csv|got [Nodes].csv", "Label,Id\nx,c\ny,a\nz,b\n"),
        ("links.tsv|vertices.tsv", "c\na\nb\n"),
        ("edge_list.txt|node_list.txt", "name;size\nc;1\na;2\nb;3\n"),
    ],
)
def test_other_tables_of_nodes(store, names, nodes):
    files = dict(zip(names.split("|"), ["Source,Target\na,b\n", nodes], strict=True))
    graph = read_graph(store(files))
    assert (list(graph.labels), links(graph)) == (list("cab"), {"a-b"})


@pytest.mark.parametrize(
    ("nodes", "message", "n_nodes"),
    [("id\na\nb\nd\n", "lacks 1 node", 4), ("id\nx\n", "left out", 3)],
)
def test_a_table_that_lacks_nodes(store, nodes, message, n_nodes):
    with pytest.warns(InputWarning, match=message):
        assert read_graph(store({"edges.csv": "a,b\nb,c\n", "nodes.csv": nodes})).n_nodes == n_nodes


def test_each_pair_of_tables_is_a_network(store):
    files = {f"{it}_edges.csv": "1,2\n" for it in "st"} | {"u.csv": "1,2\n"}
    graphs = read_graphs(store(files | {"s_nodes.csv": "1\n2\n3\n", "t_nodes.csv": "2\n1\n"}))
    assert [(it.name, it.n_nodes) for it in graphs] == [("s", 3), ("t", 2), ("u", 2)]


def test_a_result_is_no_table_of_nodes(save):
    edges = save("".join(f"{a},{b}\n" for a, b in fastbta.examples.karate().edges()), "edges.csv")
    fastbta.write_results(fastbta.analyze(read_graph(edges)), edges.with_name("nodes.csv"))
    (graph,) = read_graphs(edges.parent)
    assert (graph.name, dict(graph.attributes)) == ("edges", {})
