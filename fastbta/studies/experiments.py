"""The paper's experiments A-D, run with the default options, and its figures beside ours."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, SupportsFloat

import numpy as np
import pandas as pd
from scipy import stats

from fastbta import examples, models
from fastbta.analysis import analyze
from fastbta.comparison import Comparison, compare
from fastbta.models.experiments import HOST_NODES, RIM_NODES
from fastbta.models.generators import MODELS, child_seeds
from fastbta.runtime import progress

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


SCORED_BELOW = 0.25  # A's random part, as a share of all nodes; beyond it, it is hardly rare
ROUNDS = 3


class Outcome(NamedTuple):
    """One quantity in one run. `paper` is empty where the paper says nothing of it."""

    quantity: str
    paper: str
    value: SupportsFloat


class Replication(NamedTuple):
    """One quantity in every run."""

    quantity: str
    paper: str
    values: tuple[float, ...]


class Experiment(NamedTuple):
    title: str
    outcomes: Callable[[int], Iterator[Outcome]]
    is_random: bool = True


def _random_part_outcomes(seed: int) -> Iterator[Outcome]:
    table = random_part(seed)
    total = table[table["part_nodes"] < SCORED_BELOW * table["n_nodes"]].sum()
    errors = total["missed"] + total["false_alarms"]
    yield Outcome("random nodes missed, %", "under 2", 100 * total["missed"] / total["part_nodes"])
    yield Outcome(
        "all nodes classed correctly, %", "over 96", 100 - 100 * errors / total["n_nodes"]
    )
    yield Outcome("ring nodes called singular", "", total["false_alarms"])


def _wheel_outcomes(seed: int) -> Iterator[Outcome]:
    table = wheel(seed)
    yield Outcome("outer nodes singular, %", "over 97", 100 * table["outer"].mean())
    yield Outcome("inner node singular, %", "81", 100 * table["inner"].mean())
    for model in MODELS:
        outer = table.loc[table["model"] == model, "outer"]
        yield Outcome(f"outer nodes singular beside {model}, %", "", 100 * outer.mean())


def _rewiring_outcomes(seed: int) -> Iterator[Outcome]:
    comparison = rewiring(seed)
    counts = np.rint(comparison.fingerprints[:, :-1] * comparison.n_nodes[:, None])
    outliers = counts.sum(axis=1)
    trend = stats.spearmanr(outliers, np.arange(len(outliers))).statistic
    yield Outcome("outliers after the first step", "0", outliers[0])
    yield Outcome("outliers after the last step", "54", outliers[-1])
    yield Outcome("outliers against time, Spearman", "rising", trend)

    present = np.count_nonzero(counts, axis=1).reshape(ROUNDS, -1)
    yield Outcome("motifs gained in round 1", "fast rise", present[0, -1] - present[0, 0])
    yield Outcome("motifs gained in round 3", "stable", present[-1, -1] - present[-2, -1])
    falling = counts[:, (counts.max(axis=0) - counts[-1]).argmax()]
    yield Outcome("motif that falls most: step of its peak", "early", falling.argmax() + 1)
    yield Outcome("motif that falls most: nodes at its peak", "", falling.max())
    yield Outcome("motif that falls most: nodes at the end", "falls back", falling[-1])
    is_late = counts[: present.shape[1]].sum(axis=0) == 0
    yield Outcome("motifs first seen after round 1", "some", is_late.sum())

    yield Outcome(
        "motifs with the default join", "5", len(comparison.refit(n_regions=None).regions)
    )
    yield Outcome("w at its peak", "", comparison.w.max())
    yield Outcome("w: step of its peak", "", comparison.w.argmax() + 1)
    yield Outcome("w after the last step", "", comparison.w[-1])


def _family_tree_outcomes(_seed: int) -> Iterator[Outcome]:
    singular = family_tree()
    yield Outcome("singular nodes", "", len(singular))
    for name, deviations in singular.iterrows():
        for measure in ("r", "cv"):
            yield Outcome(f"{name}: {measure}, sd from the mean", "well below", deviations[measure])


EXPERIMENTS = {
    "A": Experiment("a ring beside a random part", _random_part_outcomes),
    "B": Experiment("a wheel beside a random network", _wheel_outcomes),
    "C": Experiment("a ring rewired into a small world", _rewiring_outcomes),
    "D": Experiment("the Simpsons' family tree", _family_tree_outcomes, is_random=False),
}


def replicate(name: str, seeds: Sequence[int]) -> list[Replication]:
    """Run an experiment with each seed, or just once if nothing in it is random."""
    experiment = EXPERIMENTS[name]
    seeds = seeds if experiment.is_random else seeds[:1]
    runs = []
    with progress.task(f"Experiment {name}", len(seeds)) as advance:
        for seed in seeds:
            runs.append(list(experiment.outcomes(seed)))
            advance(1)
    return [
        Replication(
            outcomes[0].quantity, outcomes[0].paper, tuple(float(one.value) for one in outcomes)
        )
        for outcomes in zip(*runs, strict=True)
    ]
