"""Print the planted test of docs/odd-nodes.md: python -m benchmarks.planted_table

Each cell is the ROC AUC and the average precision, as means over the kinds and the plantings.
"""

import argparse

import numpy as np
from sklearn.ensemble import IsolationForest
from sklearn.metrics import average_precision_score, roc_auc_score

import fastbta
from benchmarks.planted import CHOSEN_ON, HELD_OUT, KINDS, read
from benchmarks.stability_table import print_row


def oddball(features):
    """The egonet density power law of Akoglu, McGlohon and Faloutsos (2010)."""
    degrees = np.diff(features.graph.indptr)
    scores, is_linked = np.zeros(len(degrees)), degrees > 0
    found = (degrees + np.rint(features["cc"] * degrees * (degrees - 1) / 2))[is_linked]
    log_sizes = np.log1p(degrees[is_linked])
    fitted = np.exp(np.polyval(np.polyfit(log_sizes, np.log(found), 1), log_sizes))
    scores[is_linked] = np.maximum(found / fitted, fitted / found) * np.log1p(abs(found - fitted))
    return scores


def isolation_forest(features):
    means = features.values.mean(axis=0)
    logs = np.log(features.values / np.where(means > 0, means, 1) + 0.01)
    return -IsolationForest(random_state=0).fit(logs).score_samples(logs)


SCORES = {
    "paper's density": lambda features: -fastbta.analyze(features).probability,
    "degree": lambda features: features["K"],
    "IsolationForest": isolation_forest,
    "OddBall": oddball,
    "`anomaly_scores`": lambda features: fastbta.anomaly_scores(features.graph),
}


def trial(graph, plant, seed):
    """The AUC and the average precision of each score."""
    changed, is_planted, is_ranked = plant(graph, np.random.default_rng(seed))
    features, truth = fastbta.node_features(changed), is_planted[is_ranked]
    rankings = (score(features)[is_ranked] for score in SCORES.values())
    return [(roc_auc_score(truth, it), average_precision_score(truth, it)) for it in rankings]


def by_kind(graph):
    """A small network has few planted nodes, and so is planted more often."""
    seeds = range(5 if graph.n_nodes < 2000 else 1)
    return [np.mean([trial(graph, plant, seed) for seed in seeds], axis=0) for plant in KINDS]


def print_results(name, results):
    print_row(name, *(f"{auc:.3f} / {precision:.3f}" for auc, precision in results))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", help="files; by default, the held-out networks")
    parser.add_argument("--chosen-on", action="store_true", help="those that chose the score")
    arguments = parser.parse_args()
    print_row("network", *SCORES)
    print_row("---", *["--:"] * len(SCORES))
    results = []
    for graph in map(read, arguments.networks or (CHOSEN_ON if arguments.chosen_on else HELD_OUT)):
        results.append(by_kind(graph))
        print_results(graph.name, np.mean(results[-1], axis=0))
    for plant, means in zip(KINDS, np.mean(results, axis=0), strict=True):
        print_results(f"mean, {plant.__name__}", means)
    print_results("mean", np.mean(results, axis=(0, 1)))


if __name__ == "__main__":
    main()
