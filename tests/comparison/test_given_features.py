"""Regions and records remember how the Features behind them were made."""

import json

import numpy as np
import pytest

from fastbta import (
    InputError,
    InputWarning,
    analyze,
    compare,
    load_regions,
    node_features,
    write_results,
)
from tests.comparison.networks import mixed

pytestmark = pytest.mark.filterwarnings("error::fastbta.InputWarning")

GRAPHS = mixed(3)
BUILT_IN = ["cc", "coreness"]
OWN = ["cc", {"coreness": lambda graph: np.diff(graph.indptr) ** 2}]


def measured(**options):
    return [node_features(graph, **options) for graph in GRAPHS]


def saved(comparison, folder):
    comparison.regions.save(folder / "regions.json")
    return load_regions(folder / "regions.json")


def test_a_column_of_the_user_is_not_replaced_by_its_built_in_namesake(tmp_path):
    comparison = compare(measured(measures=OWN))
    for regions in (comparison.regions, saved(comparison, tmp_path)):
        with pytest.raises(InputError, match="measures of your own"):
            regions.fingerprint(GRAPHS[0])
        with pytest.raises(InputError, match="'coreness' is the built-in measure here"):
            regions.fingerprint(GRAPHS[0], measures=BUILT_IN)
        with pytest.raises(InputError, match="'coreness' is the built-in measure here"):
            regions.fingerprints(measured(measures=BUILT_IN))
        assert (regions.fingerprints(GRAPHS, measures=OWN) == comparison.fingerprints).all()
        assert "high coreness" in " ".join(regions.descriptions)
    assert "high coreness" in analyze(GRAPHS[0], measures=OWN).motifs[0].description


def test_a_built_in_measure_is_not_replaced_by_the_users_namesake():
    own, built_in = measured(measures=OWN), measured(measures=BUILT_IN)
    for mistake in (
        lambda: compare(built_in).regions.fingerprint(own[0]),
        lambda: compare(own, measures=BUILT_IN),
        lambda: compare([built_in[0], own[1]]),
    ):
        with pytest.raises(InputError, match="'coreness' is your own measure here"):
            mistake()


@pytest.mark.parametrize(("count", "seed"), [("voronoi", 5), ("all", 0)])
def test_new_networks_are_sampled_with_the_seed_of_the_features(tmp_path, count, seed):
    comparison = compare(measured(cc2_sample=4, seed=5), count=count)
    assert comparison.regions.options["seed"] == seed  # that of k-means, where it ran
    for regions in (comparison.regions, saved(comparison, tmp_path)):
        assert (regions.fingerprints(GRAPHS) == comparison.fingerprints).all()


def test_the_record_of_an_analysis_repeats_it(tmp_path):
    def record(**options):
        write_results(analyze(features, **options), tmp_path / "nodes.json")
        return json.loads((tmp_path / "nodes.json").read_text())

    features = node_features(GRAPHS[0], cc2_sample=4, seed=5)
    assert (analyze(GRAPHS[0], **record()["options"]).features.values == features.values).all()
    with_kmeans = record(k=1, seed=2)
    assert (with_kmeans["options"]["seed"], with_kmeans["cc2_seed"]) == (2, 5)


@pytest.mark.parametrize("sample", [None, 5])
def test_a_sample_that_the_features_lack_is_refused(sample):
    with pytest.raises(InputError, match=f"cc2_sample={sample}, but 4 is wanted"):
        compare(measured(cc2_sample=sample), cc2_sample=4)
    assert compare(measured(cc2_sample=4), cc2_sample=4).regions.options["cc2_sample"] == 4


def test_features_that_were_sampled_unlike_the_regions_are_warned_of():
    sampled = measured(cc2_sample=4, seed=5)
    with pytest.warns(InputWarning, match="no cc2_sample, but the regions with cc2_sample=4"):
        comparison = compare({"a": sampled[0], "b": GRAPHS[1]})
    assert comparison.warnings[0].networks == ("b",)
    with pytest.warns(InputWarning, match="seed=6, but the regions with cc2_sample=4, seed=5"):
        comparison.regions.fingerprint(node_features(GRAPHS[0], cc2_sample=4, seed=6))
