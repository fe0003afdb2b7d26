"""The figures that the paper gives for experiments A-D, and ours for the same quantities."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, SupportsFloat

import numpy as np
from scipy import stats

from fastbta.models.generators import MODELS
from fastbta.runtime import progress
from fastbta.studies import experiments

SCORED_BELOW = 0.25  # A's random part, as a share of all nodes; beyond it, it is hardly rare
ROUNDS = 3


class Figure(NamedTuple):
    """One quantity in one run. `paper` is empty where the paper says nothing of it."""

    quantity: str
    paper: str
    value: SupportsFloat


class Finding(NamedTuple):
    """One quantity in every run."""

    quantity: str
    paper: str
    values: tuple[float, ...]


class Experiment(NamedTuple):
    title: str
    figures: Callable[[int], Iterator[Figure]]
    is_random: bool = True


def _random_part(seed: int) -> Iterator[Figure]:
    table = experiments.random_part(seed)
    total = table[table["part_nodes"] < SCORED_BELOW * table["n_nodes"]].sum()
    errors = total["missed"] + total["false_alarms"]
    yield Figure("random nodes missed, %", "under 2", 100 * total["missed"] / total["part_nodes"])
    yield Figure("all nodes classed correctly, %", "over 96", 100 - 100 * errors / total["n_nodes"])
    yield Figure("ring nodes called singular", "", total["false_alarms"])


def _wheel(seed: int) -> Iterator[Figure]:
    table = experiments.wheel(seed)
    yield Figure("outer nodes singular, %", "over 97", 100 * table["outer"].mean())
    yield Figure("inner node singular, %", "81", 100 * table["inner"].mean())
    for model in MODELS:
        outer = table.loc[table["model"] == model, "outer"]
        yield Figure(f"outer nodes singular beside {model}, %", "", 100 * outer.mean())


def _rewiring(seed: int) -> Iterator[Figure]:
    comparison = experiments.rewiring(seed)
    counts = np.rint(comparison.fingerprints[:, :-1] * comparison.n_nodes[:, None])
    outliers = counts.sum(axis=1)
    trend = stats.spearmanr(outliers, np.arange(len(outliers))).statistic
    yield Figure("outliers after the first step", "0", outliers[0])
    yield Figure("outliers after the last step", "54", outliers[-1])
    yield Figure("outliers against time, Spearman", "rising", trend)

    present = np.count_nonzero(counts, axis=1).reshape(ROUNDS, -1)
    yield Figure("motifs gained in round 1", "fast rise", present[0, -1] - present[0, 0])
    yield Figure("motifs gained in round 3", "stable", present[-1, -1] - present[-2, -1])
    falling = counts[:, (counts.max(axis=0) - counts[-1]).argmax()]
    yield Figure("motif that falls most: step of its peak", "early", falling.argmax() + 1)
    yield Figure("motif that falls most: nodes at its peak", "", falling.max())
    yield Figure("motif that falls most: nodes at the end", "falls back", falling[-1])
    is_late = counts[: present.shape[1]].sum(axis=0) == 0
    yield Figure("motifs first seen after round 1", "some", is_late.sum())

    yield Figure("motifs with the default join", "5", len(comparison.refit(n_regions=None).regions))
    yield Figure("w at its peak", "", comparison.w.max())
    yield Figure("w: step of its peak", "", comparison.w.argmax() + 1)
    yield Figure("w after the last step", "", comparison.w[-1])


def _family_tree(_seed: int) -> Iterator[Figure]:
    singular = experiments.family_tree()
    yield Figure("singular nodes", "", len(singular))
    for name, deviations in singular.iterrows():
        for measure in ("r", "cv"):
            yield Figure(f"{name}: {measure}, sd from the mean", "well below", deviations[measure])


EXPERIMENTS = {
    "A": Experiment("a ring beside a random part", _random_part),
    "B": Experiment("a wheel beside a random network", _wheel),
    "C": Experiment("a ring rewired into a small world", _rewiring),
    "D": Experiment("the Simpsons' family tree", _family_tree, is_random=False),
}


def findings_of(name: str, seeds: Sequence[int]) -> list[Finding]:
    """Run an experiment with each seed, or just once if nothing in it is random."""
    experiment = EXPERIMENTS[name]
    seeds = seeds if experiment.is_random else seeds[:1]
    runs = []
    with progress.task(f"Experiment {name}", len(seeds)) as advance:
        for seed in seeds:
            runs.append(list(experiment.figures(seed)))
            advance(1)
    return [
        Finding(figures[0].quantity, figures[0].paper, tuple(float(one.value) for one in figures))
        for figures in zip(*runs, strict=True)
    ]
