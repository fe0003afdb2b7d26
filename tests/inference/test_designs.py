"""Covariates, trends and repeated scans, as a caller sees them."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from fastbta import InputError, InputWarning, TrendTest, compare
from fastbta.comparison.details import code_of
from fastbta.summaries.study import Study
from fastbta.viz.panels.cohort import region_shares
from tests.inference.test_groups import small_world
from tests.inference.test_linear_model import indicators, pseudo_f

IDS = [f"sub-{number:02}" for number in range(1, 19)]
GROUPS = ["patient", "control"] * 9
AGES = (20 + np.arange(18) * 7 % 18 * 2.5).tolist()
TABLE = pd.DataFrame({"motion": np.arange(18) ** 2 % 7 / 10, "site": list("aaabbbccc" * 2)}, IDS)
COVARIATES = np.column_stack([TABLE["motion"], indicators(TABLE["site"])])
SCANS = [1, 3, 2, 2, 3, 1, 2, 2, 2, 2, 2, 2]
SUBJECTS = np.repeat(IDS[:12], SCANS).tolist()

pytestmark = pytest.mark.filterwarnings("error::fastbta.InputWarning")


@pytest.fixture(scope="module")
def cohort():
    return compare({f"{name}_dwi": small_world(seed) for seed, name in enumerate(IDS)})


@pytest.fixture(scope="module")
def scans():
    names = (f"{name}_ses-{seed}" for seed, name in enumerate(SUBJECTS))
    return compare({name: small_world(seed) for seed, name in enumerate(names)})


def test_covariates_come_in_any_kind_of_table(cohort):
    expected, _ = pseudo_f(cohort.fingerprints, indicators(GROUPS), COVARIATES)
    lists = TABLE.to_dict("list")
    tables = [
        *(TABLE.iloc[::-1], TABLE.iloc[::-1].to_dict(), [TABLE["motion"], TABLE["site"]]),
        *(lists, pl.DataFrame(lists), pa.table(lists), COVARIATES, TABLE.to_numpy().tolist()),
        TABLE.assign(site=pd.Categorical(TABLE["site"].map(ord))),
        TABLE.assign(motion=[str(value).replace(".", ",") for value in TABLE["motion"]]),
    ]
    for table in tables:
        test = cohort.test_groups(GROUPS, covariates=table, permutations=99)
        assert test.statistic == pytest.approx(expected)
    assert test.covariates == ("motion", "site") and test.to_frame()["n_covariates"][0] == 2
    assert test.notices == ("the test allows for motion (a number), site (3 categories)",)


def test_one_covariate_needs_no_table(cohort):
    expected = cohort.test_groups(GROUPS, covariates=TABLE[["motion"]], permutations=99)
    motion = TABLE["motion"]
    for column in motion.iloc[::-1], motion.to_dict(), motion.to_numpy(), motion.tolist():
        test = cohort.test_groups(GROUPS, covariates=column, permutations=99)
        assert (test.statistic, test.p_value) == (expected.statistic, expected.p_value)


def test_a_trend_has_the_slopes_of_a_regression(cohort):
    ages = pd.Series(AGES, IDS, name="age").iloc[::-1]
    test = cohort.test_trend(ages, covariates=TABLE[["motion"]], blocks=TABLE["site"])
    column = np.array(AGES)[:, None]
    slopes = np.linalg.lstsq(np.hstack([column, COVARIATES]), cohort.fingerprints)[0][0]
    np.testing.assert_allclose(test.by_region["slope"], slopes, atol=1e-12)
    assert test.statistic == pytest.approx(pseudo_f(cohort.fingerprints, column, COVARIATES)[0])
    assert isinstance(test, TrendTest) and (test.name, test.values.tolist()) == ("age", AGES)
    assert list(test.by_node) == ["node", "slope", "effect_size", "p_value"]
    assert not pickle.loads(pickle.dumps(test)).values.flags.writeable
    assert repr(test).startswith("TrendTest(18 networks, 1 covariate: p=")


@pytest.mark.parametrize(
    ("method", "tested"), [("test_trend", AGES[:9]), ("test_groups", GROUPS[:9])]
)
def test_the_explorers_code_repeats_a_test(cohort, method, tested):
    given = {
        "covariates": TABLE[["motion"]],
        "subjects": IDS[:9] * 2,
        "permutations": 99,
        "seed": 3,
    }
    test = getattr(cohort, method)(tested * 2, **given)
    assert eval(f"cohort.{code_of(test)}").by_region.equals(test.by_region)


def test_the_picture_of_a_trend_has_its_numbers_and_its_slope(cohort):
    test = cohort.test_trend(pd.Series(AGES, IDS, name="age"), covariates=TABLE)
    panel, row = region_shares(Study(cohort, test)), test.by_region["effect_size"].argmax()
    dots, line = panel.layers
    np.testing.assert_allclose([dots.x, dots.y], [AGES, 100 * cohort.fingerprints[:, row]])
    run, rise = np.diff(line.paths[0][:2], axis=0)[0]
    assert (
        rise / run == pytest.approx(100 * test.by_region["slope"][row]) and panel.x.label == "age"
    )


def test_a_trend_of_two_values_is_the_test_of_two_groups(cohort):
    trend, groups = cohort.test_trend([7, 3] * 9), cohort.test_groups(GROUPS)
    assert trend.p_value == groups.p_value and trend.statistic == pytest.approx(groups.statistic)


def test_scans_of_one_group_are_averaged_with_their_covariates(scans):
    groups, motion = dict(zip(IDS[:12], "aabb" * 3, strict=True)), np.arange(24) % 5
    given = {"covariates": {"motion": motion, "constant": [0.1] * 24}, "permutations": 99}
    rows = pd.DataFrame(np.column_stack([scans.fingerprints, motion, np.ones(24)]))
    means = rows.groupby(np.array(SUBJECTS)).mean().to_numpy()
    expected, _ = pseudo_f(means[:, :-2], indicators(groups.values()), means[:, -2:])
    for subjects in SUBJECTS, IDS[:12], dict(zip(scans.names, SUBJECTS, strict=True)):
        test = scans.test_groups(groups, subjects=subjects, **given)
        assert test.statistic == pytest.approx(expected) and test.subjects == tuple(SUBJECTS)
    assert "24 networks are scans of 12 subjects, so each subject's scans" in test.notices[0]
    in_a = means[[group == "a" for group in groups.values()], :-2]
    np.testing.assert_allclose(test.by_region["share_a"], in_a.mean(axis=0))
    assert test.to_frame()["n_subjects"][0] == 12


def test_values_may_be_keyed_by_subjects_that_the_names_lack(cohort):
    subjects, ages = list("abcdefghi" * 2), dict(zip("abcdefghi", AGES, strict=False))
    assert cohort.test_trend(ages, subjects=subjects).values.tolist() == AGES[:9] * 2


def test_subjects_are_blocks_where_the_predictor_varies_within_them(cohort):
    subjects = np.arange(18) // 2
    paired = cohort.test_groups(GROUPS, blocks=subjects)
    for blocks in None, subjects // 3:
        test = cohort.test_groups(GROUPS, subjects=subjects, blocks=blocks)
        assert (test.p_value, test.statistic) == (paired.p_value, paired.statistic)
        assert "only one subject's scans are compared" in test.notices[0]


def test_blocks_that_cut_across_averaged_subjects_change_nothing(cohort):
    subjects = list("abcdefghi" * 2)
    plain = cohort.test_trend(AGES[:9] * 2, subjects=subjects)
    visits = cohort.test_trend(AGES[:9] * 2, subjects=subjects, blocks=[1] * 9 + [2] * 9)
    assert visits.p_value == plain.p_value


def test_subjects_with_one_scan_each_change_nothing(cohort):
    test = cohort.test_groups(GROUPS, subjects=IDS[::-1])
    assert test.p_value == cohort.test_groups(GROUPS).p_value and test.notices == ()


def test_scans_that_pass_for_subjects_draw_a_warning(scans):
    groups = [int(name[-2:]) % 4 < 2 for name in SUBJECTS]
    with pytest.warns(InputWarning, match=r"scans of one subject.*subjects=: sub-02_ses-1"):
        assert len(scans.test_groups(groups, permutations=99).warnings[0].networks) == 22
    with pytest.raises(InputError, match=r"same id matches several networks.*subjects="):
        scans.test_groups(dict(zip(SUBJECTS, groups, strict=True)))
    with pytest.warns(InputWarning, match=r"mean scans of a subject: 1\.8 in False, 3 in True"):
        scans.test_groups(np.repeat(SCANS, SCANS) == 3, subjects=SUBJECTS)


@pytest.mark.parametrize(
    ("values", "covariates", "message"),
    [
        ([np.nan, *AGES[1:]], None, "trend: the value is missing for sub-01_dwi"),
        ([*AGES[1:], "89+"], None, r"no plain number for sub-18_dwi \('89\+'\)"),
        ([np.inf, *AGES[1:]], None, "no plain number for sub-01_dwi"),
        (["1,234", *range(17)], None, "no plain number for sub-01_dwi"),
        ([3] * 18, None, "all networks have the value 3"),
        (AGES, TABLE.mask(TABLE == 0.4), "covariates: motion: .*missing for sub-03_dwi"),
        (AGES, TABLE.mask(TABLE == "c"), "covariates: site: .*missing for sub-07_dwi"),
        (AGES, {"iq": [".", *range(17)]}, "covariates: iq: .*number for sub-01_dwi"),
        (AGES, TABLE.iloc[1:], "no id matches 1 network: sub-01_dwi"),
        (AGES, TABLE.reset_index(drop=True), "only row numbers"),
        (AGES, "motion", "not a str"),
        (AGES, {"born": 2020 - np.array(AGES) / 12}, r"covariates \(born\) fully explain"),
        (TABLE["site"].map(ord), TABLE, "fully explain"),
        (AGES, {"id": IDS}, "fully explain"),
        (AGES, np.eye(18)[:, :16], "leave no variation"),
    ],
)
def test_refusals(cohort, values, covariates, message):
    with pytest.raises(InputError, match=message):
        cohort.test_trend(values, covariates=covariates)


@pytest.mark.parametrize(
    ("groups", "covariates", "message"),
    [
        (AGES[:9] * 2, None, "9 different numbers.*test_trend"),
        (GROUPS, {"iq": [-9999, *range(90, 107)]}, "'-9999' may mark a missing.*iq: sub-01_dwi"),
        (GROUPS, {"site": [1, 2, 3] * 6}, "site counts as a number"),
        (GROUPS, {"sex": list("mmFffm" * 3)}, "'F', 'f' differ only in case"),
        (GROUPS, {"town": list("aabbccddeeffgghhij")}, r"town \(10 categories\) uses up"),
        (list("abc" * 6), {"ward": list("xxy" * 6)}, "fully explain some of the groups"),
    ],
)
def test_doubtful_designs_are_named(cohort, groups, covariates, message):
    with pytest.warns(InputWarning, match=message):
        assert len(cohort.test_groups(groups, covariates=covariates).warnings) == 1


def test_ages_that_all_differ_are_sent_to_the_trend(cohort):
    with pytest.raises(InputError, match=r"group of its own.*test_trend"):
        cohort.test_groups(AGES)


def test_density_along_a_trend_draws_a_warning_unless_it_is_a_covariate():
    links = 180 + 10 * np.arange(12)
    comparison = compare([small_world(seed, 60, int(count)) for seed, count in enumerate(links)])
    ages = np.arange(12) + np.arange(12) % 2 / 2
    with pytest.warns(InputWarning, match="along the trend, the networks differ in density"):
        comparison.test_trend(ages)
    assert comparison.test_trend(ages, covariates={"links": links}).warnings == ()


def test_a_trend_over_four_networks_cannot_be_significant():
    comparison = compare([small_world(seed) for seed in range(4)])
    with pytest.warns(InputWarning, match=r"cannot fall below about 0\.083"):
        comparison.test_trend([1, 2, 3, 4])


@pytest.mark.parametrize("n_ids", [13, 24, 40])
def test_the_ids_of_a_table_name_the_subjects_however_many_it_has(scans, n_ids):
    groups = pd.Series(list("ab" * 20), [f"sub-{number:02}" for number in range(1, 41)])[:n_ids]
    with pytest.warns(InputWarning):
        assert scans.test_groups(groups, subjects=groups.index).subjects == tuple(SUBJECTS)


def test_subjects_that_keep_scans_apart_draw_the_warning_too(scans):
    with pytest.warns(InputWarning, match="scans of one subject"):
        scans.test_groups(list("ab" * 12), subjects=list(range(24)))


def test_a_covariate_with_a_category_for_each_subject_is_named_as_the_cause(scans):
    ages = dict(zip(IDS[:12], AGES, strict=False))
    born = pd.Series(pd.date_range("1990-01-01", periods=12), IDS[:12], name="born")
    with pytest.raises(InputError, match=r"born \(12 categories\) uses up most of the subjects"):
        scans.test_trend(ages, subjects=SUBJECTS, covariates=born)
