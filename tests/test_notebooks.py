from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
FIGURES = {"experiments": 4, "scaling": 1, "tour": 4}


def read(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def outputs_of(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def run(name, folder):
    """The outputs of a notebook, which must draw all its figures and warn of nothing."""
    client = NotebookClient(read(name), timeout=900, resources={"metadata": {"path": folder}})
    outputs = outputs_of(client.execute())
    assert sum("image/png" in output.get("data", {}) for output in outputs) == FIGURES[name]
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
    return outputs


@pytest.fixture(autouse=True)
def reduced(monkeypatch, tmp_path):
    monkeypatch.setenv("FASTBTA_QUICK", "1")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("FASTBTA_DATA", raising=False)
    monkeypatch.delenv("MPLBACKEND", raising=False)


def test_all_notebooks_are_run_here_and_stored_without_outputs():
    stored = {path.stem: outputs_of(read(path.stem)) for path in FOLDER.glob("*.ipynb")}
    assert stored == {name: [] for name in FIGURES}


@pytest.mark.parametrize(
    ("name", "shown"), [("tour", "karate"), ("experiments", "Herb"), ("scaling", "density 25%")]
)
def test_a_notebook_runs_without_data(name, shown, tmp_path):
    texts = [output.get("data", {}).get("text/plain", "") for output in run(name, tmp_path)]
    assert shown in "".join(texts)


def test_the_tour_takes_the_airline_network_where_there_is_one(data, monkeypatch, tmp_path):
    monkeypatch.setenv("FASTBTA_DATA", str(data.resolve()))
    assert "332 nodes" in run("tour", tmp_path)[0].data["text/plain"]
