"""What each release did, this one does too. Never edit a release's record to make a test pass."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta.measures.selection import MeasureOptions, SharedStreamOptions
from tests.released import behaviour

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))
MAY_CHANGE = {"fastbta_version", "sha256"}  # a table's digest changes with each new column

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def assert_extends(now, then, place):
    """Equal values, with any new keys after the old ones."""
    if isinstance(then, dict):
        assert list(now)[: len(then)] == list(then), place
        for key in then.keys() - MAY_CHANGE:
            assert_extends(now[key], then[key], f"{place}: {key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for new, old in zip(now, then, strict=True):
            assert_extends(new, old, place)
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-8, abs=1e-12, nan_ok=True), place
    else:
        assert now == then, place


def content(path):
    if path.suffix == ".json":
        return json.loads(path.read_text())
    if path.suffix == ".graphml":
        graph = nx.read_graphml(path)
        record = json.loads(graph.graph["fastbta"])
        return {"record": record, "nodes": dict(graph.nodes.items()), "links": list(graph.edges)}
    return (pd.read_csv if path.suffix == ".csv" else pd.read_parquet)(path).to_dict("list")


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    behaviour.write_outputs(folder, behaviour.write_messages(folder / "messages.txt"))
    return folder


def test_names_and_signatures(release, tmp_path):
    now = behaviour.interface(tmp_path)
    for name, then in content(release / "interface.json").items():
        positional = [key for key, it in then.items() if it["kind"].startswith("POSITIONAL")]
        assert list(now[name])[: len(positional)] == positional, name
        for key, parameter in now[name].items():
            is_optional = parameter["default"] is not None or parameter["kind"].startswith("VAR")
            assert key in then or is_optional, f"{name} now requires {key}"
        for key, old in then.items():
            new = now[name][key]
            assert new["kind"] == old["kind"], f"{name}: {key}"
            assert old["default"] in (None, new["default"]), f"{name}: {key}"


def test_flags(release):
    now = behaviour.flags()
    for command, flags in content(release / "flags.json").items():
        assert {flag: now[command].get(flag) for flag in flags} == flags


def test_results_on_generated_networks(release, monkeypatch):
    if release.name in ("1.0.0", "1.1.0"):  # their sampled cc2 drew from the caller's own stream
        monkeypatch.setattr(MeasureOptions, "draws", SharedStreamOptions.draws)
    assert_extends(behaviour.plain(behaviour.results()), content(release / "results.json"), "")


def test_outputs_keep_their_keys_columns_and_values(release, outputs):
    stored = [path.relative_to(release) for path in release.glob("*/**/*.*")]
    assert len(stored) > 20
    for path in stored:
        assert_extends(content(outputs / path), content(release / path), path)


def test_saved_regions_open_and_give_the_stored_fingerprints(release, outputs):
    regions = fastbta.load_regions(release / "compare" / "csv" / "fitted_regions.json")
    windows = fastbta.read_windows(outputs / "messages.txt", window=50)
    stored = content(release / "compare" / "printed.json")["fingerprints"]
    np.testing.assert_allclose(regions.fingerprints(windows), stored)


def test_stored_graphml_opens_whole(release):
    graph = fastbta.read_graph(release / "analyze" / "graphml" / "nodes.graphml")
    family = fastbta.examples.simpsons()
    assert (graph.labels.tolist(), graph.directed) == (family.labels.tolist(), True)
    assert graph.edges().tolist() == family.edges().tolist()
