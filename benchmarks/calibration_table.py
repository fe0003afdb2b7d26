"""Print the calibration of docs/odd-nodes.md: python -m benchmarks.calibration_table

A network that is itself rewired has nothing to find, so every alarm in it is false.
"""

import numpy as np

import fastbta
from benchmarks.stability_table import print_row
from tests.conftest import DATA

NETWORKS = (
    "classic/USAir97.net",
    "formats/ca-netscience.mtx",
    "bench/power.graph",
    "connectomes/macaque47.mat",
    "classic/Roget.net",
    "formats/polblogs.gml",
)
RUNS = 40


def main():
    false_alarms = "rewired: p ≤ 0.05", "the ten largest", "rewired: runs with any q ≤ 0.05"
    print_row("network", "directed", *false_alarms, "real: q ≤ 0.05")
    print_row("---", "---", *["--:"] * 4)
    for path in NETWORKS:
        graph = fastbta.read_graph(DATA / path)
        copies = (fastbta.models.rewired(graph, seed=run) for run in range(RUNS))
        tests = [fastbta.significance(copy, seed=run) for run, copy in enumerate(copies)]
        alarms = np.mean([test.p_values <= 0.05 for test in tests], axis=0)
        hubs = np.bincount(graph.edges().ravel()).argsort(kind="stable")[-10:]
        print_row(
            graph.name,
            "yes" if graph.directed else "no",
            f"{alarms.mean():.1%}",
            f"{alarms[hubs].mean():.1%}",
            f"{sum(test.significant.any() for test in tests)} of {RUNS}",
            f"{fastbta.significance(graph).significant.mean():.0%}",
        )


if __name__ == "__main__":
    main()
