import pytest

from fastbta import Graph, as_graph, models, read_graph
from fastbta.graph import annotated
from tests.cli.running import refusal, run
from tests.io.saved.stored import objects, stored_graph

NAMES = ["Ada L", 'say "hi"', "a,b", "#tag", "é", "007"]


def links(graph):
    matrix, labels = graph.to_scipy().tocoo(), list(map(str, graph.labels))
    entries = zip(matrix.row, matrix.col, matrix.data, strict=True)
    return {(labels[a], labels[b], weight) for a, b, weight in entries}


def converted(graph, folder, suffix):
    graph.save(folder / "in.npz")
    result = run("convert", folder / "in.npz", folder / f"out{suffix}")
    assert result.exit_code == 0, result.stderr
    return folder / f"out{suffix}", result.stderr


@pytest.mark.parametrize("suffix", [".npz", ".graphml", ".csv", ".tsv", ".txt"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", [None, [0.1, 1 / 3, 2, 1e-9, 5]])
@pytest.mark.parametrize("labels", [None, NAMES])
def test_the_same_graph_is_read_back(tmp_path, suffix, directed, weights, labels):
    ends = [0, 1, 3, 3, 5], [1, 2, 2, 4, 0]
    graph = Graph.from_edges(*ends, directed=directed, weights=weights, labels=labels)
    path, messages = converted(graph, tmp_path, suffix)
    if directed and suffix == ".txt":
        assert messages.count("warning") == 1 and "--directed" in messages
        assert links(read_graph(path, directed=True)) == links(graph)
    else:
        assert "warning" not in messages
        assert links(read_graph(path)) == links(graph)


def test_what_a_format_cannot_hold_is_named(tmp_path):
    _, messages = converted(stored_graph(), tmp_path, ".csv")
    assert all(it in messages for it in ("33 isolated nodes", "coordinates", "'age', 'odd/one'"))
    _, messages = converted(stored_graph(), tmp_path, ".graphml")
    assert messages.count("warning") == 1 and "attributes 'odd/one'" in messages
    _, messages = converted(Graph.from_edges([], [], n_nodes=2), tmp_path, ".csv")
    assert "does not hold" in messages
    twins = Graph.from_edges([0, 1, 2], [1, 2, 3], labels=[7, "a", "b", "7"])
    assert "the same label" in converted(twins, tmp_path, ".tsv")[1]


def test_graphml_keeps_attributes_with_gaps(tmp_path):
    attributes = {"town": objects(["Ulm", None]), "size": objects([1.5, float("nan")])}
    graph = annotated(Graph.from_edges([("a", "b")]), attributes=attributes)
    assert "warning" not in converted(graph, tmp_path, ".graphml")[1]


def test_attributes_that_repeat_the_labels_or_coordinates_are_not_called_lost(tmp_path):
    graph = Graph.from_edges([("a", "b")], coordinates=[[1, 2], [3, 4]])
    same = {"Label": objects(["a", "b"]), "x": objects([1.0, 3.0])}
    assert "warning" not in converted(annotated(graph, attributes=same), tmp_path, ".graphml")[1]
    assert "attributes 'x' as" in converted(annotated(graph, attributes=same), tmp_path, ".csv")[1]


def test_a_formula_stays_text_in_a_table(tmp_path):
    path, messages = converted(Graph.from_edges([("=1+1", "b"), ("b", "c")]), tmp_path, ".csv")
    assert "'=1+1,b" in path.read_text() and "exact labels of 1 node" in messages


def test_only_a_saved_graph_may_replace_itself(tmp_path):
    graph, path = models.erdos_renyi(20_000, 150_000, seed=1), tmp_path / "x.npz"
    as_graph(graph, directed=True).save(path)
    assert run("convert", path, path, "--undirected").exit_code == 0
    assert read_graph(path).n_edges == graph.n_edges
    (text := tmp_path / "x.txt").write_text("a b\n")
    assert "would replace the input" in refusal("convert", text, text)
    assert "must end in one of .npz" in refusal("convert", text, tmp_path / "x.gml")
