"""Print the table of real labels in docs/odd-nodes.md: python -m benchmarks.labelled_table

Each cell is a ROC AUC over the nodes that have a label. No score was tuned on these networks.
"""

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold, cross_val_score

import fastbta
from benchmarks.stability_table import print_row
from tests.conftest import DATA

FOLDER = DATA / "labelled"
FEWEST_RATINGS = 3


def tolokers():
    """Crowd workers who shared a task. The platform banned the positive ones."""
    with np.load(FOLDER / "tolokers.npz") as arrays:
        is_banned = pd.Series(arrays["node_labels"] == 1)
        return fastbta.Graph.from_edges(*arrays["edges"].T, n_nodes=len(is_banned)), is_banned


def bitcoin_otc():
    """Who rated whom, without the ratings. Positive traders have a mean rating below zero."""
    columns = ["source", "target", "rating", "time"]
    ratings = pd.read_csv(FOLDER / "soc-sign-bitcoinotc.csv", names=columns)
    received = ratings.groupby("target")["rating"].agg(["mean", "size"])
    is_distrusted = received["mean"][received["size"] >= FEWEST_RATINGS] < 0
    return fastbta.as_graph(ratings[columns[:2]], directed=True), is_distrusted


def yeast():
    """Proteins that interact. The cell cannot live without the positive ones."""
    graph = fastbta.read_graph(FOLDER / "yeast_links.txt", directed=False)
    sheets = pd.read_excel(FOLDER / "yeast_essential.xls", sheet_name=None, header=None)
    essential, others = (sheets[f"{it}essential_proteins"][0].str.strip() for it in ("", "non_"))
    is_essential = dict.fromkeys(others, False) | dict.fromkeys(essential, True)
    return graph, pd.Series(is_essential).filter(graph.labels)


NETWORKS = {"Tolokers": tolokers, "Bitcoin-OTC": bitcoin_otc, "yeast": yeast}


def forest_auc(columns, truth):
    forest = RandomForestClassifier(200, min_samples_leaf=5, random_state=0)
    folds = StratifiedKFold(3, shuffle=True, random_state=0)
    return cross_val_score(forest, columns, truth, cv=folds, scoring="roc_auc").mean()


def aucs(graph, truth):
    """Of each score by itself, and of forests that learn from the labels."""
    nodes = [graph.position(label) for label in truth.index]
    features = fastbta.node_features(graph)
    degrees = np.diff(fastbta.as_graph(graph, directed=False).indptr)
    scores = degrees, -fastbta.analyze(features).probability, fastbta.anomaly_scores(graph)
    tables = degrees[:, None], features.values
    return [
        *(roc_auc_score(truth, score[nodes]) for score in scores),
        *(forest_auc(table[nodes], truth) for table in tables),
    ]


def main():
    if not FOLDER.is_dir():
        raise SystemExit(f"there is no {FOLDER}; set FASTBTA_DATA to the folder that holds it")
    scores = "degree", "paper's density", "`anomaly_scores`"
    forests = "forest on the degree", "forest on the six measures"
    print_row("network", "labelled nodes", "positive", *scores, *forests)
    print_row("---", *["--:"] * 7)
    for name, load in NETWORKS.items():
        graph, truth = load()
        figures = (f"{auc:.2f}" for auc in aucs(graph, truth))
        print_row(name, f"{len(truth):,}", f"{truth.mean():.0%}", *figures)


if __name__ == "__main__":
    main()
