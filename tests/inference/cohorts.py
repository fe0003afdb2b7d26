"""Simulated cohorts of small worlds, in which only the share of rewired links varies.

Each design takes a random generator and the size of the real effect on that share.
"""

import warnings
from typing import Any, NamedTuple

import numpy as np

from fastbta import InputWarning, compare, models

LEVEL = 0.05


class Cohort(NamedTuple):
    rewirings: Any
    predictor: Any
    allowances: dict[str, Any]  # the keywords that the plain test lacks
    method: str = "test_groups"


def moving_groups(random, effect):
    """40 subjects. One group moves more, and motion rewires."""
    groups = np.arange(40) % 2
    motion = random.normal(size=40) + 1.2 * groups
    rewirings = 0.18 + 0.035 * motion + effect * groups
    return Cohort(rewirings, groups, {"covariates": {"motion": motion}})


def repeated_scans(random, effect):
    """12 subjects, each with a rewiring of their own and 3 scans."""
    subjects = np.arange(36) // 3
    rewirings = random.normal(0.2, 0.04, 12)[subjects] + effect * (subjects % 2)
    return Cohort(rewirings, subjects % 2, {"subjects": subjects})


def pairs(random, effect):
    """15 subjects, each with a rewiring of their own, before and after."""
    subjects, is_after = np.divmod(np.arange(30), 2)
    rewirings = random.normal(0.2, 0.06, 15)[subjects] + effect * is_after
    return Cohort(rewirings, is_after, {"subjects": subjects})


def moving_pairs(random, effect):
    """The same, but they move more in the second scan."""
    rewirings, is_after, allowances, _ = pairs(random, effect)
    motion = random.normal(size=30) + 1.2 * is_after
    return Cohort(rewirings + 0.035 * motion, is_after, allowances | {"covariates": motion})


def ageing(random, effect):
    """40 subjects aged 20 to 80. The older move more. The effect is that of 60 years."""
    ages = random.uniform(20, 80, 40)
    motion = random.normal(size=40) + (ages - 50) / 25
    rewirings = 0.2 + 0.035 * motion + effect * (ages - 50) / 60
    return Cohort(rewirings, ages, {"covariates": {"motion": motion}}, "test_trend")


def alarm_rates(design, effect, n_cohorts, permutations):
    """How often p is `LEVEL` or less: in the plain test; in the full one; in any region; node."""
    p_values = []
    for seed in range(n_cohorts):
        cohort = design(np.random.default_rng([seed, 1]), effect)
        graphs = [
            models.watts_strogatz(90, 360, rewiring=rewiring, seed=100 * seed + scan)
            for scan, rewiring in enumerate(cohort.rewirings.clip(0, 1).tolist())
        ]
        test = getattr(compare(graphs, threads=1), cohort.method)
        with warnings.catch_warnings(action="error", category=InputWarning):
            plain, full = (
                test(cohort.predictor, permutations=permutations, seed=seed, **allowances)
                for allowances in ({}, cohort.allowances)
            )
        least = (table["p_value"].min() for table in (full.by_region, full.by_node))
        p_values.append([plain.p_value, full.p_value, *least])
    return (np.array(p_values) <= LEVEL).mean(axis=0)


EFFECTS = {moving_groups: 0.08, repeated_scans: 0.1, pairs: 0.08, moving_pairs: 0.14, ageing: 0.12}
