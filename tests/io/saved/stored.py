"""What the stored files beside this module hold. Those files are never written again."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from uuid import UUID

import numpy as np
import pandas as pd

from fastbta import Graph, node_features
from fastbta.graph import annotated

FOLDER = Path(__file__).parent

ODD_VALUES = [
    *(None, True, 7, "7", -(10**30), 0.1, float("inf"), 2j, "", "a\0b", "\ud83d\ude00", b"\xff\0"),
    *((1, ("a", 2.0)), [1, [None]], {1, 2}, frozenset({"a"}), {"k": (1,), 2: None}, range(1, 9, 2)),
    *(Decimal("1.10"), Fraction(1, 3), UUID(int=5), Path("a/b"), dt.timedelta(1, 2, 3)),
    *(dt.date(2020, 2, 29), dt.time(1, 2), dt.datetime(2020, 1, 1, tzinfo=dt.UTC)),
    *(np.float32(0.1), np.float64(2), np.uint64(2**63), np.datetime64("2020-01"), np.True_),
    *(np.arange(4).reshape(2, 2), np.array([None, "a"]), pd.NA, pd.NaT, pd.Timedelta(1)),
    *(pd.Timestamp("2020-01-01 00:00:00.000000001"), pd.Period("2020Q1"), pd.Interval(0, 1)),
]


def objects(values):
    return np.fromiter(values, dtype=object)


def stored_graph():
    """It uses every array, encoding and tag of version 1."""
    n_nodes = len(ODD_VALUES)
    sources, targets = [0, 0, 0, 1, 2, 3, 4, 4, 5], [1, 1, 2, 2, 3, 4, 4, 0, 1]
    graph = Graph.from_edges(
        sources,
        targets,
        weights=np.arange(1, 10) / 10,
        labels=[f"nœud {node}" for node in range(n_nodes)],
        coordinates=np.arange(2 * n_nodes).reshape(-1, 2) / 4,
        name="stored",
    )
    attributes = {"age": np.arange(n_nodes, dtype=np.int16), "odd/one": objects(ODD_VALUES)}
    return annotated(graph, notices=["a notice"], attributes=attributes)


def stored_features():
    """It uses every field of version 1."""
    measures = ["cc2", {"half": lambda graph: np.arange(graph.n_nodes) / 2}, "strength", "cc"]
    return node_features(stored_graph(), measures=measures, nodes=[3, 0, 1], cc2_sample=5, seed=7)
