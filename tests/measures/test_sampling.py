"""The random numbers of a sampled cc2. fastbta 1.1.0 wrote the files in `from_1.1.0`."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import fastbta
from fastbta import Graph, InputError, InputWarning, load_features, load_regions, node_features
from fastbta.measures.saved import read_measures

EARLIER = Path(__file__).parent / "from_1.1.0"
KARATE = fastbta.examples.karate()
SAMPLED = {"cc2_sample": 4, "seed": 3}
THEN = read_measures(EARLIER / "cache.npz")


@pytest.mark.parametrize("seed", [0, 7])
@pytest.mark.parametrize("n_spawned", [0, 1])
def test_a_network_generated_from_the_same_seed_is_sampled_fairly(seed, n_spawned):
    random = np.random.default_rng(seed)
    random = random.spawn(n_spawned)[0] if n_spawned else random
    fitness = (random.random(3000) + 0.01) ** -0.6
    graph = Graph.from_edges(random.choice(3000, (20_000, 2), p=fitness / fitness.sum()))
    exact = node_features(graph, measures="cc2").values.mean()
    sampled = node_features(graph, measures="cc2", cc2_sample=100, seed=seed).values.mean()
    assert 0.6 < sampled / exact < 1.5


def test_an_earlier_cache_is_finished_with_its_own_stream(tmp_path):
    assert not np.array_equal(node_features(KARATE, **SAMPLED).values, THEN.values)
    halved = np.where(np.arange(34)[:, None] % 2, THEN.values, np.nan)
    THEN._replace(values=halved).write(half := tmp_path / "half.npz")
    for cache in half, shutil.copy(EARLIER / "cache.npz", tmp_path):
        node_features(KARATE, measures="coreness", cache=cache)
        features = node_features(KARATE, cache=cache, **SAMPLED)
        np.testing.assert_array_equal(features.values, THEN.values)
        features.save(tmp_path / "again.npz")
        assert read_measures(tmp_path / "again.npz").options == THEN.options


def test_earlier_regions_measure_with_their_own_stream(tmp_path):
    then = json.loads((EARLIER / "fingerprint.json").read_text())
    regions = load_regions(EARLIER / "regions.json")
    regions.save(tmp_path / "again.json")
    for each in regions, load_regions(tmp_path / "again.json"):
        assert each.fingerprint(KARATE).tolist() == then
        assert each.fingerprints([KARATE] * 9).tolist() == [then] * 9
    assert regions.fingerprint(load_features(EARLIER / "cache.npz", KARATE)).tolist() == then
    with pytest.warns(InputWarning, match=r"random numbers of fastbta 1\.1\.0"):
        assert regions.fingerprint(node_features(KARATE, **SAMPLED)).tolist() != then


def test_new_regions_keep_the_private_stream_and_refuse_an_unknown_one(tmp_path):
    comparison = fastbta.compare([KARATE], count="all", n_regions=12, **SAMPLED)
    comparison.regions.save(path := tmp_path / "regions.json")
    assert load_regions(path).fingerprint(KARATE).tolist() == comparison.fingerprints[0].tolist()
    path.write_text(json.dumps(json.loads(path.read_text()) | {"cc2_stream": 3}))
    with pytest.raises(InputError, match="cc2_stream"):
        load_regions(path)
