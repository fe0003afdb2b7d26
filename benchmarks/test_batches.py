"""Many networks of about 30 nodes that come as an edge_index and a batch vector."""

import numpy as np
import pytest

from benchmarks.memory import needs_linux, run_for_peak
from tests.batches import ARRAYS, recipe

# A release without batches takes the arrays apart, as quickly as a loop can.
GRAPHS = """
def graphs():
    if hasattr(fastbta, "GraphBatch"):
        return fastbta.GraphBatch.from_edges(edge_index, batch=batch)
    firsts = np.searchsorted(batch, np.arange(batch[-1] + 2)).tolist()
    cuts = np.searchsorted(batch[edge_index[0]], np.arange(len(firsts))).tolist()
    return [
        fastbta.Graph.from_edges(*(edge_index[:, start:stop] - first), n_nodes=last - first)
        for first, last, start, stop in zip(firsts, firsts[1:], cuts, cuts[1:])
    ]

def measures(graphs):
    if isinstance(graphs, list):
        return np.concatenate([fastbta.node_features(graph).values for graph in graphs])
    return fastbta.node_features(graphs).values
"""

JOBS = {
    "measures": ("measures(graphs())", "result.sum(axis=0), result[::997]"),
    "fingerprints": (
        "fastbta.compare(graphs(), count='all', n_regions=16).fingerprints",
        "result.sum(axis=0), result[::97]",
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_batch_against_a_loop_in_the_baseline(race_baseline, smoke, job):
    n_networks, (timed, answer) = 50 if smoke else 20_000, JOBS[job]
    ours, theirs = race_baseline(
        f"{n_networks:,} networks from arrays, against a loop in the baseline",
        job,
        timed,
        setup=f"{ARRAYS}{GRAPHS}edge_index, batch = arrays({n_networks})",
        answer=answer,
    )
    for one, other in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-9)


@pytest.mark.parametrize("n_nodes", [30, 200])
def test_a_loop_of_analyze_against_the_baseline(race_baseline, smoke, n_nodes):
    network = f"fastbta.models.barabasi_albert({n_nodes}, {2 * n_nodes}, seed=seed)"
    ours, theirs = race_baseline(
        "a loop of analyze, against the baseline",
        f"{n_nodes} nodes",
        "[fastbta.analyze(graph).w for graph in graphs]",
        setup=f"graphs = [{network} for seed in range({10 if smoke else 1000})]",
        answer="result",
    )
    assert ours == theirs


@needs_linux
def test_a_million_networks_into_parquet(smoke, tmp_path, capsys):
    n_chunks, chunk_size = (2, 50) if smoke else (50, 20_000)
    script = f"""
import json, os, time
import fastbta
{ARRAYS}
def chunks():
    return (arrays({chunk_size}, seed) for seed in range({n_chunks}))

os.chdir({str(tmp_path)!r})
start = time.perf_counter()
{recipe("ParquetWriter")}
print(json.dumps([time.perf_counter() - start, pq.read_metadata("fingerprints.parquet").num_rows]))
"""
    (seconds, n_rows), peak = run_for_peak(script)
    with capsys.disabled():
        print(f"\n{n_rows:,} networks made and written: {seconds:.1f} s, {peak / 1e6:.0f} MB")
    assert n_rows == n_chunks * chunk_size
    assert peak < 1e9
