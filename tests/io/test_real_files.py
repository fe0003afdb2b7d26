import csv
import warnings

import pytest

from fastbta import InputWarning, read_graph, read_graphs
from tests.conftest import DATA
from tests.io.views import says

INDEX = DATA / "index.tsv"
ROWS = (
    list(csv.DictReader(INDEX.read_text().splitlines(), delimiter="\t")) if INDEX.exists() else []
)
SINGLE = [row for row in ROWS if row["nodes"].isdigit() and row["edges"].isdigit()]


@pytest.mark.parametrize("row", SINGLE, ids=lambda row: row["file"])
def test_each_network_has_its_counts(data, row):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        graph = read_graph(data / row["file"])
    if says(graph, "looks directed"):
        graph = read_graph(data / row["file"], directed=True)
    counts = int(row["nodes"]), int(row["edges"]), row["directed"] == "yes"
    assert (graph.n_nodes, graph.n_edges, graph.directed) == counts
    assert says(graph, "mean nothing") == ("needs thresholding" in row["quirks"])


def test_files_with_several_networks(data):
    def sizes(path):
        return [(graph.n_nodes, graph.n_edges) for graph in read_graphs(data / path)]

    assert sizes("connectomes/cat.mat") == [(95, 2126), (52, 818)]
    stack = sorted(sizes("connectomes/sample_group_dsi.mat"))
    assert (len(stack), stack[0], stack[-1]) == (8, (219, 5188), (219, 7332))
    assert len(sizes("collections/MUTAG.zip")) == 135
    assert len(read_graphs(data / "collections/IMDB-BINARY.zip").classes) == 493


def test_a_folder_of_subjects(data):
    graphs = read_graphs(data / "connectomes/hcp", density=0.1)
    assert len(set(graphs.names)) == 7
    assert {graph.n_edges for graph in graphs} == {437}


def test_coordinates_beside_a_matrix(data):
    folder = data / "connectomes/tvb66"
    graph = read_graph(folder / "weights.txt", coordinates=folder / "centres.txt")
    assert (graph.coordinates.shape, len(set(graph.labels))) == ((66, 3), 66)
    assert len(read_graphs(folder, coordinates=folder / "centres.txt")) == 1
