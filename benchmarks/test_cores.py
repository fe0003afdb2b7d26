"""A whole analysis from a fresh Graph: its time, its serial share, and its many threads."""

import copy
import time
from functools import partial

import networkit
import numpy as np

import fastbta
from benchmarks.baseline import CHECKOUT
from benchmarks.conftest import AVERAGED_GROUPS, OUTCOMES, Outcome
from benchmarks.hub_networks import NETWORKS
from benchmarks.memory import needs_linux
from benchmarks.peers import in_networkit
from benchmarks.test_measures import generated, real  # noqa: F401

LARGE = {"amazonCD", "NDwww", "NY", "FLA"}
SECONDS_PER_TURN, LEAST_TURNS, MOST_TURNS, STEADY = 1.0, 3, 8, 0.02

SETUP = """
import hashlib
csr = dict(np.load({path!r}))
csr["directed"] = bool(csr["directed"])
def whole(graph):
    analysis = fastbta.analyze(graph)
    return analysis, analysis.fingerprint
"""

WITH_LITTLE_ADDRESS_SPACE = """
import resource, sys, time, fastbta
graph = fastbta.read_graph(sys.argv[1])
expected = fastbta.analyze(graph).probability
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2 * 10**9,) * 2)
start = time.perf_counter()
analysis = fastbta.analyze(graph, threads=64)
assert analysis.fingerprint.any() and (analysis.probability == expected).all()
print(f"{time.perf_counter() - start:.1f} s")
"""


def whole(graph, threads=None):
    analysis = fastbta.analyze(graph, threads=threads)
    return analysis, analysis.fingerprint


def race_in_turns(baseline, smoke, group, name, graph, path):
    """Take turns with the baseline, until another turn of each no longer moves the ratio."""
    np.savez(path, indptr=graph.indptr, indices=graph.indices, directed=graph.directed)
    snippets = {
        "setup": SETUP.format(path=str(path)),
        "prepare": "graph = fastbta.Graph.from_csr(**csr)",
        "answer": "hashlib.sha256(result[0].features.values).hexdigest(), result[1]",
        "seconds": 0 if smoke else SECONDS_PER_TURN,
    }
    best, ratios = np.full(2, np.inf), []
    for _ in range(1 if smoke else MOST_TURNS):
        ours, theirs = (
            release.time("whole(graph)", **snippets) for release in (CHECKOUT, baseline)
        )
        best = np.minimum(best, [ours.seconds, theirs.seconds])
        ratios.append(best[1] / best[0])
        if len(ratios) >= LEAST_TURNS and abs(ratios[-1] / ratios[-2] - 1) < STEADY:
            break
    OUTCOMES[group].append(Outcome(name, best[0], "baseline release", best[1]))
    AVERAGED_GROUPS.add(group)
    assert ours.answer[0] == theirs.answer[0]
    np.testing.assert_allclose(ours.answer[1], theirs.answer[1], atol=1e-12)


def test_real_against_the_baseline(baseline, smoke, real, tmp_path):  # noqa: F811
    group = f"analyze and fingerprint, {'large' if real[0] in LARGE else 'other'} real networks"
    race_in_turns(baseline, smoke, group, *real, tmp_path / "csr.npz")


def test_generated_against_the_baseline(baseline, smoke, generated, tmp_path):  # noqa: F811
    group = "analyze and fingerprint, 1M nodes"
    race_in_turns(baseline, smoke, group, *generated, tmp_path / "csr.npz")


def test_serial_share(real, smoke, capsys):  # noqa: F811
    """On two threads, serial work keeps one core busy and all other work two."""
    (name, graph), rounds = real, []
    _, expected = whole(graph, threads=1)
    for _ in range(1 if smoke else 15):
        fresh, wall, cpu = copy.copy(graph), time.perf_counter(), time.process_time()
        _, fingerprint = whole(fresh, threads=2)
        rounds.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall, cpu = min(rounds)
    with capsys.disabled():
        busy, serial = f"{cpu / wall:.2f} of 2 cores busy", f"{2 * wall / cpu - 1:.0%} serial"
        print(f"\n{name}: {wall * 1e3:.1f} ms, {busy}, {serial}")
    assert np.array_equal(fingerprint, expected)


def test_against_networkit_clustering(race, real):  # noqa: F811
    """NetworKit computes only `cc`, and with direction ignored: a yardstick, and not a rival."""
    name, graph = real
    links = fastbta.as_graph(graph, directed=False)
    clustering = partial(networkit.centrality.LocalClusteringCoefficient, in_networkit(links), True)
    _, answers = race(
        "analyze and fingerprint, against cc alone",
        name,
        whole,
        {"NetworKit": lambda: clustering().run()},
        setup=partial(copy.copy, graph),
        averaged=True,
    )
    ours = fastbta.node_features(links, measures="cc")["cc"]
    np.testing.assert_allclose(ours, answers["NetworKit"].scores(), rtol=1e-12)


@needs_linux
def test_64_threads_in_little_address_space(smoke, tmp_path, capsys):
    NETWORKS["Chung-Lu"][smoke]().save(path := tmp_path / "graph.npz")
    printed = CHECKOUT.run("-c", WITH_LITTLE_ADDRESS_SPACE, str(path)).stdout
    with capsys.disabled():
        print(f"\nChung-Lu on 64 threads, with 2 GB of address space to spare: {printed}", end="")
