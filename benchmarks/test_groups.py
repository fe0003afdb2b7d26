"""`test_groups` in simulated cohorts: its false alarms, its power, and its time."""

import time

import numpy as np
import pytest

from fastbta import compare, models

LEVEL = 0.05


def small_worlds(rewirings, cohort):
    """15 networks of 90 nodes and degree 8 for each rewiring, and their groups."""
    groups = np.repeat(np.arange(len(rewirings)), 15)
    graphs = [
        models.watts_strogatz(90, 360, rewiring=rewirings[group], seed=100 * cohort + subject)
        for subject, group in enumerate(groups)
    ]
    return graphs, groups


def alarm_rates(rewirings, n_cohorts, **options):
    """How often the whole, any region and any node has a p-value of `LEVEL` or less."""
    p_values = []
    for cohort in range(n_cohorts):
        graphs, groups = small_worlds(rewirings, cohort)
        test = compare(graphs, **options).test_groups(groups, permutations=999, seed=cohort)
        p_values.append([test.p_value, test.by_region.p_value.min(), test.by_node.p_value.min()])
    return (np.array(p_values) <= LEVEL).mean(axis=0)


def show(capsys, title, n_cohorts, rates):
    with capsys.disabled():
        print(
            "\n{}, {:,} cohorts: whole {:.1%}, any region {:.1%}, any node {:.1%}".format(
                title, n_cohorts, *rates
            )
        )


def test_false_alarms(smoke, capsys):
    n_cohorts = 5 if smoke else 1000
    rates = alarm_rates((0.2, 0.2), n_cohorts)
    show(capsys, "equal groups", n_cohorts, rates)
    assert smoke or rates.max() < LEVEL + 3 * np.sqrt(LEVEL * (1 - LEVEL) / n_cohorts)


@pytest.mark.parametrize("options", [{}, {"count": "all", "n_regions": 8}], ids=str)
def test_power(smoke, capsys, options):
    n_cohorts = 5 if smoke else 300
    rates = alarm_rates((0.2, 0.25), n_cohorts, **options)
    show(capsys, f"rewired at 0.20 and 0.25, {options or 'defaults'}", n_cohorts, rates)
    assert smoke or rates[0] >= 0.85


def test_time(smoke, capsys):
    n_networks = 20 if smoke else 1000
    comparison = compare([models.watts_strogatz(90, 360, seed=seed) for seed in range(n_networks)])
    start = time.perf_counter()
    test = comparison.test_groups(np.arange(n_networks) % 2)
    seconds = time.perf_counter() - start
    with capsys.disabled():
        print(f"\n{n_networks:,} networks, {test.permutations:,} permutations: {seconds:.2f} s")
    assert len(test.by_node) == 90
