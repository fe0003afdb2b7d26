"""False alarms and power in a few simulated cohorts. benchmarks/cohort_table.py runs many."""

import pytest

from tests.inference.cohorts import EFFECTS, alarm_rates, pairs


@pytest.mark.parametrize("design", EFFECTS)
def test_false_alarms_are_rare_where_the_plain_test_has_many(design):
    plain, *full = alarm_rates(design, 0, n_cohorts=40, permutations=99)
    assert max(full) <= 0.125
    assert plain > full[0] or design is pairs


@pytest.mark.parametrize("design", EFFECTS)
def test_a_real_effect_is_found(design):
    assert alarm_rates(design, EFFECTS[design], n_cohorts=12, permutations=99)[1] >= 0.65
