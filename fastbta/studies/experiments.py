"""One run of each of the paper's experiments A-D, with the default options of `analyze`."""

import numpy as np
import pandas as pd

from fastbta import examples, models
from fastbta.analysis import analyze
from fastbta.comparison import Comparison, compare
from fastbta.models.generators import MODELS, child_seeds
from fastbta.models.series import HOST_NODES, RIM_NODES

PAPER_MOTIFS = 5


def random_part(seed: int) -> pd.DataFrame:
    """A: for each size of the random part, its nodes `missed` and the ring's `false_alarms`."""
    rows = []
    for graph in models.random_part_series(seed=seed):
        in_ring, in_part = np.split(analyze(graph).groups >= 0, [HOST_NODES])
        rows.append((graph.n_nodes, len(in_part), np.sum(~in_part), np.sum(in_ring)))
    return pd.DataFrame(rows, columns=["n_nodes", "part_nodes", "missed", "false_alarms"])


def wheel(seed: int) -> pd.DataFrame:
    """B: for each model and density in percent, the singular share of `outer` and `inner` nodes."""
    rows = []
    for model, own_seed in zip(MODELS, child_seeds(seed, len(MODELS)), strict=True):
        for percent, graph in enumerate(models.wheel_series(model, seed=own_seed), start=1):
            outer, inner = np.split(analyze(graph).groups[HOST_NODES:] >= 0, [RIM_NODES])
            rows.append((model, percent, outer.mean(), inner.mean()))
    return pd.DataFrame(rows, columns=["model", "percent", "outer", "inner"])


def rewiring(seed: int) -> Comparison:
    """C: the networks of a ring being rewired, in as many regions as the paper has motifs."""
    return compare(models.rewiring_series(seed=seed), n_regions=PAPER_MOTIFS)


def family_tree() -> pd.DataFrame:
    """D: each singular Simpson's measures, in standard deviations from the family's mean."""
    analysis = analyze(examples.simpsons())
    table = analysis.features.to_frame().set_index("node")
    varying = table.loc[:, table.nunique() > 1]
    return ((varying - varying.mean()) / varying.std(ddof=0)).iloc[analysis.singular]
