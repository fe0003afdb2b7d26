"""Networks with heavy hubs: against outside peers, an earlier release, and our own estimates."""

import copy
import time
from functools import cache, partial

import networkit
import numpy as np
import pytest

import fastbta
from benchmarks.hub_networks import NETWORKS
from benchmarks.memory import COMMAND, needs_linux, run_for_peak
from benchmarks.peers import GraphBlasRings, in_networkit
from fastbta import models
from fastbta.measures import counting

EXACT = ["R-MAT 18", "Chung-Lu", "hyperbolic"]
CASES = {
    **{f"{name}, six exact measures": (name, {}) for name in EXACT},
    "R-MAT 20, without cc2": ("R-MAT 20", {"measures": ["r", "cv", "cc", "loc", "K"]}),
    "R-MAT 20, cc2_sample=100": ("R-MAT 20", {"cc2_sample": 100}),
}


@pytest.fixture(scope="module")
def network(smoke):
    return cache(lambda name: NETWORKS[name][smoke]())


@pytest.mark.parametrize("case", CASES)
def test_against_networkit_clustering(race, network, case):
    """NetworKit computes only `cc`, so it is a yardstick and not a rival."""
    name, options = CASES[case]
    graph = network(name)
    clustering = partial(networkit.centrality.LocalClusteringCoefficient, in_networkit(graph), True)
    features, answers = race(
        "hubs, against cc alone",
        f"{case}, {graph.n_edges:,} links",
        partial(fastbta.node_features, **options),
        {"NetworKit": lambda: clustering().run()},
        setup=partial(copy.copy, graph),
    )
    np.testing.assert_allclose(features["cc"], answers["NetworKit"].scores(), rtol=1e-12)


def test_against_graphblas(race, smoke):
    """The largest R-MAT network on which GraphBLAS finishes within minutes."""
    scale = 9 if smoke else 15
    graph = models.rmat(scale)
    features, answers = race(
        "hubs, against cc2 alone",
        f"R-MAT {scale}, {graph.n_edges:,} links",
        fastbta.node_features,
        {"GraphBLAS": partial(GraphBlasRings(graph).cc2, 1e8)},
        setup=partial(copy.copy, graph),
    )
    np.testing.assert_allclose(features["cc2"], answers["GraphBLAS"], rtol=1e-12)


@pytest.mark.parametrize("case", CASES)
def test_against_the_baseline(race_baseline, network, case, tmp_path):
    name, options = CASES[case]
    graph, path = network(name), str(tmp_path / "csr.npz")
    np.savez(path, indptr=graph.indptr, indices=graph.indices)
    # A sampled cc2 depends on the release's random stream.
    exact = "np.delete(result.values, 4, axis=1)" if "cc2_sample" in options else "result.values"
    ours, theirs = race_baseline(
        "hubs, " + ("exact" if name in EXACT else "R-MAT 20") + ", against the baseline",
        case,
        f"fastbta.node_features(graph, **{options!r})",
        setup=f"import hashlib; csr = dict(np.load({path!r}))",
        prepare="graph = fastbta.Graph.from_csr(**csr)",
        answer=f"hashlib.sha256({exact}.tobytes()).hexdigest()",
        averaged=name in EXACT,
    )
    assert ours == theirs


@pytest.mark.parametrize("case", [case for case in CASES if "without" not in case])
def test_the_cost_estimate(network, case, monkeypatch, capsys):
    """What the progress bar and the long-run warning expect of the counting, beside its time."""
    name, options = CASES[case]
    graph, run_chunks, expected, taken = network(name), counting.run_chunks, [], []

    def timed(kernel, arguments, workload, threads, scratch=tuple):
        start = time.perf_counter()
        scratches = run_chunks(kernel, arguments, workload, threads, scratch)
        taken.append(time.perf_counter() - start)
        expected.append(workload.nanoseconds / threads / 1e9)
        return scratches

    fastbta.node_features(models.rmat(14), **options)  # loads the kernels
    monkeypatch.setattr(counting, "run_chunks", timed)
    fastbta.node_features(graph, **options)
    assert taken
    with capsys.disabled():
        print(f"\n{case}: {sum(expected):.2f} s expected, {sum(taken):.2f} s taken")


@needs_linux
def test_from_a_saved_graph_to_the_fingerprint(smoke, tmp_path, capsys):
    scale, path = 10 if smoke else 22, tmp_path / "rmat.npz"
    graph = models.rmat(scale)
    n_edges = graph.n_edges
    graph.save(path)
    del graph
    start = time.perf_counter()
    result, peak = run_for_peak(COMMAND, "analyze", path, "--cc2-sample", 100, "--json")
    seconds, beyond = time.perf_counter() - start, peak - path.stat().st_size
    with capsys.disabled():
        print(f"\nR-MAT {scale}, {n_edges:,} links: {seconds:.1f} s, {beyond / 1e9:.2f} GB more")
    assert result["n_edges"] == n_edges
    assert beyond < 4e9
