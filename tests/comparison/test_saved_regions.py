import json
from pathlib import Path

import numpy as np
import pytest

from fastbta import InputError, analyze, compare, load_regions, models, node_features
from fastbta.examples import karate
from tests.comparison.networks import mixed

GRAPHS = mixed(12)
VERSION_1 = Path(__file__).with_name(
    "regions_v1.json"
)  # of karate() and ring(30, 4); never redo it


@pytest.mark.parametrize("scaling", ["pooled", "network"])
@pytest.mark.parametrize("count", ["voronoi", "singular", "all"])
def test_loaded_regions_give_the_fitted_fingerprints(tmp_path, count, scaling):
    options = {"measures": ["K", "cc2", "coreness"], "cc2_sample": 9, "w": 5, "seed": 3}
    comparison = compare(GRAPHS, count=count, scaling=scaling, n_regions=6, **options)
    comparison.regions.save(tmp_path / "regions.json")
    regions = load_regions(tmp_path / "regions.json")
    np.testing.assert_array_equal(regions.fingerprints(GRAPHS), comparison.fingerprints)
    np.testing.assert_array_equal(regions.fingerprint(GRAPHS[4]), comparison.fingerprints[4])
    assert regions.descriptions == comparison.regions.descriptions
    np.testing.assert_array_equal(
        compare(GRAPHS, **regions.options).regions.centres, regions.centres
    )


def test_a_new_network_is_placed_in_the_fitted_scale():
    club = analyze(karate())
    regions = compare([club]).regions
    values, new = club.features.values, node_features(GRAPHS[0])
    means, deviations = values.mean(axis=0), values.std(axis=0)
    sites = [*regions.centres, (values[club.groups < 0].mean(axis=0) - means) / deviations]
    rows = (new.values - means) / deviations
    cells = np.linalg.norm(rows[:, None] - sites, axis=2).argmin(axis=1)
    for network in (GRAPHS[0], new, analyze(new)):
        assert regions.fingerprint(network).tolist() == (np.bincount(cells) / 60).tolist()


def test_regions_with_no_motif_are_saved_too(tmp_path):
    compare([models.ring(8, 2)]).regions.save(tmp_path / "none.json")
    assert load_regions(tmp_path / "none.json").fingerprint(karate()).tolist() == [1]


def test_a_file_of_the_first_version_still_loads():
    regions = load_regions(VERSION_1)
    assert regions.names == ("A", "B", "C")
    assert (regions.fingerprint(karate()) * 34).round().tolist() == [5, 2, 1, 26]


@pytest.mark.parametrize("name", ["own", "coreness"])
def test_own_measures_must_be_given_again(tmp_path, name):
    measures = ["cc", {name: lambda graph: np.diff(graph.indptr)}]
    comparison = compare(GRAPHS, measures=measures)
    comparison.regions.save(tmp_path / "regions.json")
    regions, expected = load_regions(tmp_path / "regions.json"), comparison.fingerprints[0].tolist()
    with pytest.raises(InputError, match="measures of your own"):
        regions.fingerprint(GRAPHS[0])
    with pytest.raises(InputError, match=f"need the measures cc, {name}"):
        regions.fingerprint(GRAPHS[0], measures=["cc", "K"])
    with pytest.raises(InputError, match="it was measured with r, cv"):
        regions.fingerprint(node_features(GRAPHS[0]))
    assert regions.fingerprint(GRAPHS[0], measures=measures).tolist() == expected
    assert regions.fingerprint(node_features(GRAPHS[0], measures=measures)).tolist() == expected


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "other"}, "not a file that Regions.save wrote"),
        ({"format_version": 2}, "format version 2.*upgrade"),
        ({"centres": [[1, 2]]}, "centres needs one number for each of the 6"),
        ({"centres": [[1] * 6, [1]]}, "damaged"),
        ({"no_seeds": [[float("nan")] * 6]}, "must be finite"),
        ({"means": "none"}, "damaged"),
        ({"deviations": [-1] * 6}, "negative"),
        ({"measures": list("abcdef")}, "unknown measure"),
        ({"analysis": {"colour": 1}}, "damaged"),
        ({"pooling": {"count": "few"}}, "count must be one of"),
        ({"pooling": None}, "damaged"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    path = tmp_path / "regions.json"
    path.write_text(json.dumps(json.loads(VERSION_1.read_text()) | change))
    with pytest.raises(InputError, match=f"regions.json: .*{message}"):
        load_regions(path)


@pytest.mark.parametrize("content", [b"", b"[]", b"\x80\x04K\x01.", b'{"format": "fastbta regi'])
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match="cut short, or is not"):
        load_regions(tmp_path / "file")
