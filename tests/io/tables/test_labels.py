"""Names given beside a network, and finding a node by its name."""

import pickle

import numpy as np
import pytest

from fastbta import Graph, InputError, as_graph, examples, read_graph, read_graphs

NAMES = ["Left insula", "Right insula", "Left cuneus", "Vermis", "Pons"]
PATH = np.eye(5, k=1) + np.eye(5, k=-1)


@pytest.fixture
def matrix(tmp_path):
    np.savetxt(tmp_path / "m.csv", PATH, delimiter=",", fmt="%d")
    return tmp_path / "m.csv"


def lines(pattern, header=""):
    return header + "".join(pattern.format(n=n, name=name) for n, name in enumerate(NAMES, 1))


@pytest.mark.parametrize(
    "text",
    [
        lines("{name}\n"),
        lines("{name}\r\n", "\ufeffname\r\n"),
        lines("{n} {name}\n"),
        lines("{n}\t{name}\t200{n}\n"),
        lines("{n},red,{name}\n", "index,colour,name\n"),
        lines('"{n}","{name}"\n', '"","x"\n'),
        lines("{name},{n}.5,2.5,0\n"),
        "".join(reversed(lines("{n},{name}\n").splitlines(keepends=True))),
        ",".join(NAMES),
    ],
)
def test_a_file_of_names(matrix, tmp_path, text):
    (tmp_path / "atlas.txt").write_text(text)
    assert read_graph(matrix, labels=tmp_path / "atlas.txt").labels.tolist() == NAMES


@pytest.mark.parametrize("names", [[f"Area {n}" for n in range(5)], [f"{it}, a" for it in NAMES]])
def test_a_line_stays_whole(matrix, tmp_path, names):
    (tmp_path / "atlas.txt").write_text("\n".join(names))
    assert read_graph(matrix, labels=tmp_path / "atlas.txt").labels.tolist() == names


def test_a_sequence_names_objects_and_collections():
    assert as_graph(PATH, labels=NAMES).labels.tolist() == NAMES
    assert read_graphs(np.stack([PATH, PATH]), labels=np.array(NAMES))[1].position("Pons") == 4


def test_names_follow_the_numbers_of_an_edge_list(tmp_path):
    (tmp_path / "e.txt").write_text("3 1\n1 2\n2 3\n")
    assert read_graph(tmp_path / "e.txt", labels=["a", "b", "c"]).labels.tolist() == ["c", "a", "b"]
    (tmp_path / "e.txt").write_text("4 1\n1 2\n2 4\n")
    with pytest.raises(InputError, match="other names"):
        read_graph(tmp_path / "e.txt", labels=["a", "b", "c"])


def test_a_row_too_many_is_refused_rather_than_shifted(matrix, tmp_path):
    (tmp_path / "atlas.txt").write_text(lines("{name}\n", "Unknown\n"))
    with pytest.raises(InputError, match=r"atlas\.txt: there are 6 labels for 5 nodes"):
        read_graph(matrix, labels=tmp_path / "atlas.txt")


def test_position_finds_a_number_or_its_text():
    assert examples.karate().position("17") == examples.karate().position(17) == 16
    assert as_graph(PATH).position("3") == 3
    mixed = Graph.from_edges([(7, "7")])
    assert (mixed.position(7), mixed.position("7")) == (0, 1)
    with pytest.raises(InputError, match="no node has the label '007'"):
        mixed.position("007")
    with pytest.raises(InputError, match="share the label"):
        as_graph(PATH, labels=list("aabcd")).position("a")


def test_attributes_survive_pickling_and_stay_read_only(tmp_path):
    (tmp_path / "g.gml").write_text('graph [ node [ id 1 town "Ulm" ] node [ id 2 ] ]')
    towns = pickle.loads(pickle.dumps(read_graph(tmp_path / "g.gml"))).attributes["town"]
    assert (towns.tolist(), towns.flags.writeable) == (["Ulm", None], False)
