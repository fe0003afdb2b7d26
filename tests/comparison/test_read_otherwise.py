"""Regions know how their networks were read, and warn of one that was read otherwise."""

import json

import numpy as np
import pytest

from fastbta import Graph, InputError, InputWarning, as_graph, compare, load_regions, read_graph
from fastbta.sklearn import Fingerprinter
from tests.cli.running import run
from tests.comparison.test_saved_regions import VERSION_1

pytestmark = pytest.mark.filterwarnings("error::fastbta.InputWarning")


def weights(seed):
    upper = np.triu(np.random.default_rng(seed).random((40, 40)), 1)
    return (upper + upper.T) * (upper + upper.T > 0.5)


def cohort(**reading):
    return [as_graph(weights(seed), **reading) for seed in range(9)]


def saved(path, **reading):
    compare(cohort(**reading)).refit(n_regions=3).regions.save(path / "regions.json")
    return load_regions(path / "regions.json")


@pytest.mark.parametrize(
    ("fitted", "new", "message"),
    [
        ({}, {"directed": True}, "is directed, .* on undirected networks.*directed=False"),
        ({"directed": True}, {}, "is undirected, .* on directed networks.*directed=True"),
        ({"density": 0.1}, {"density": 0.2}, "with density=0.2, .* with density=0.1"),
        ({"density": 0.1}, {}, "with all links, .* with density=0.1"),
        ({}, {"density": 0.1}, "with density=0.1, .* with all links"),
        ({"threshold": 0.8}, {"threshold": 0.9}, "with threshold=0.9, .* with threshold=0.8"),
    ],
)
def test_another_reading_draws_a_warning(tmp_path, fitted, new, message):
    for regions in saved(tmp_path, **fitted), Fingerprinter().fit(cohort(**fitted)).regions_:
        regions.fingerprints(cohort(**fitted))
        with pytest.warns(InputWarning, match=f"this network: it .*{message}"):
            regions.fingerprint(cohort(**new)[0])
        with pytest.warns(InputWarning, match=message) as caught:
            regions.fingerprints(cohort(**fitted) + cohort(**new))
        assert caught[0].message.args[0].networks == tuple(map(str, range(9, 18)))


def test_a_network_that_was_cut_alike_beforehand_draws_none(tmp_path):
    bare = Graph.from_edges(cohort(density=0.1)[0].edges(), n_nodes=40)
    regions = saved(tmp_path, density=0.1)
    assert (
        regions.fingerprint(bare).tolist() == regions.fingerprints(cohort(density=0.1))[0].tolist()
    )
    cohort(threshold=0.8)[0].save(tmp_path / "cut.npz")
    saved(tmp_path, threshold=0.8).fingerprint(read_graph(tmp_path / "cut.npz"))


def test_regions_of_earlier_releases_know_no_reading():
    regions = load_regions(VERSION_1)
    assert regions.fingerprint(cohort(directed=True, density=0.1)[0]).sum() == pytest.approx(1)


@pytest.mark.parametrize("reading", [[], {"directed": "no"}, {"density": "0.1"}])
def test_a_damaged_reading_is_refused(tmp_path, reading):
    (tmp_path / "a.json").write_text(
        json.dumps(json.loads(VERSION_1.read_text()) | {"reading": reading})
    )
    with pytest.raises(InputError, match="damaged"):
        load_regions(tmp_path / "a.json")


def test_the_command_records_the_reading_also_when_resumed(tmp_path):
    np.save(tmp_path / "stack.npy", [weights(seed) for seed in range(9)])
    command, path = ("compare", tmp_path / "stack.npy"), tmp_path / "out" / "fitted_regions.json"
    for _ in range(2):
        run(*command, "--density", 0.1, "--out", tmp_path / "out")
        reading = json.loads(path.read_text())["reading"]
        assert reading == {"directed": False, "density": 0.1, "threshold": None}
    result = run(*command, "--density", 0.2, "--regions", path, "--json")
    assert "regions were fitted on networks" in result.stderr
    assert "read all alike" in json.loads(result.stdout)["warnings"][0]["message"]
