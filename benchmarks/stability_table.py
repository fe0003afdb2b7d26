"""Print the table of docs/stability.md: python -m benchmarks.stability_table"""

from statistics import fmean

import fastbta
from tests.conftest import DATA

NETWORKS = (
    "formats/karate.graph",
    "connectomes/macaque47.mat",
    "classic/USAir97.net",
    "connectomes/Coactivation_matrix.mat",
    "classic/Roget.net",
    "bench/facebook_combined.txt.gz",
    "bench/power.graph",
    "bench/MIT8.edgelist",
    "bench/wiki-Vote.txt",
    "bench/ca-AstroPh.txt.gz",
    "bench/as-22july06.gml",
    "bench/email-Enron.txt.gz",
    "bench/amazonCD.net",
    "bench/NY.gr.xz",
)
READING = {"bench/wiki-Vote.txt": {"directed": True}}
RULES = ("gap", "ratio", "hotelling")


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def main():
    header = [f"{rule}: {column}" for rule in RULES for column in ("w", "overlap (worst)")]
    print_row("network", "nodes", "gap: margin", *header)
    print_row("---", *["--:"] * (2 + len(header)))
    means = {rule: [] for rule in RULES}
    for path in NETWORKS:
        graph = fastbta.read_graph(DATA / path, **READING.get(path, {}))
        trials = {rule: fastbta.stability(graph, rule=rule) for rule in RULES}
        cells = [graph.name, f"{graph.n_nodes:,}", f"{trials['gap'].analysis.margin:.0%}"]
        for rule, trial in trials.items():
            means[rule].append(trial.overlaps.mean())
            cells += [
                f"{trial.analysis.w:,}",
                f"{means[rule][-1]:.2f} ({trial.overlaps.min():.2f})",
            ]
        print_row(*cells)
    print_row(
        "mean", "", "", *(cell for rule in RULES for cell in ("", f"{fmean(means[rule]):.2f}"))
    )


if __name__ == "__main__":
    main()
