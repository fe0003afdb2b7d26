"""The files in cases/, which a release misread or refused. cases.tsv has their right counts."""

import csv
import warnings
from pathlib import Path

import numpy as np
import pytest

from fastbta import InputError, InputWarning

FOLDER = Path(__file__).parent
with (FOLDER / "cases.tsv").open(encoding="utf-8") as table:
    CASES = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))

# The files that can be read in several ways, and the advice in their refusal that is right.
ADVICE = {
    "matrix_triangle_mne.npy": {"directed": False},
    "matrix_triangle_vector.npy": {"triangle": "lower"},
    "matrix_two_mode_tall.csv": {"format": "biadjacency"},
    "matrix_square_list_4x4.txt": {"format": "edgelist"},
    "container_edge_index.npy": {"format": "edgelist"},
    "container_gephi_adjacency.csv": {"format": "adjlist"},
}


@pytest.fixture
def read_case(read):
    """Under a neutral name, so that only the suffix and the content tell anything."""

    def read_case(file, **options):
        path = FOLDER / "cases" / file
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return read(path.read_bytes(), f"input{path.suffix}", **options)

    return read_case


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_file_gives_its_network(read_case, case):
    options = ADVICE.get(case["file"], {})
    if options:
        advice = ", ".join(f"{name}={value!r}" for name, value in options.items())
        with pytest.raises(InputError, match=advice):
            read_case(case["file"])
    graph = read_case(case["file"], **options)
    assert (graph.n_nodes, graph.n_edges) == (int(case["nodes"]), int(case["links"]))
    assert case["directed"] in ("any", "yes" if graph.directed else "no")


def test_what_the_counts_do_not_show(read_case):
    assert "look rounded" in " ".join(read_case("spelling_rounded_ids.csv").notices)
    labels = read_case("container_graphml_port.graphml").labels
    assert list(labels) == ["pump", "valve", "tank", "filter"]
    assert read_case("container_gexf_default.gexf").weights.sum() == pytest.approx(20.5)
    graph = read_case("graphology_id_attribute.json")
    assert graph.labels[np.diff(graph.indptr).argmax()] == "elm"
    assert read_case("tntp_own_columns.tntp", weight="lanes").weights.tolist() == [1, 2, 1]
