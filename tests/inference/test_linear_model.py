"""The statistic and its p-values, against scikit-bio, SciPy and a count of all arrangements."""

from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from fastbta.inference import linear_model as module

TABLE = np.arange(48).reshape(12, 4) ** 2 * 7 % 23 / 23


def indicators(values):
    return 1.0 * np.equal.outer(list(values), sorted(set(values)))


def effect_of(table, predictor, covariates, blocks=None, permutations=19_999, seed=0, threads=1):
    codes = indicators(blocks or "x" * len(table)).argmax(axis=1)
    model = module.model_of(predictor, covariates, codes)
    return module.permutation_test([np.asarray(table)], model, permutations, seed, threads)[0]


def permanova(table, groups, blocks=None, **options):
    return effect_of(table, indicators(groups), np.empty((len(groups), 0)), blocks, **options)


# From scikit-bio 0.7.4's permanova on Euclidean distances, with 49,999 permutations.
@pytest.mark.parametrize(
    ("groups", "statistic", "p_value"),
    [
        ("aaaaaabbbbbb", 0.22069880583812343, 0.9086),
        ("abbabaabbbbb", 1.9714041495065655, 0.1311),
        ("abcabcabcabc", 2.836190476190477, 0.0361),
        ("aabbbccccddd", 0.3784487160481628, 0.9547),
    ],
)
def test_agrees_with_scikit_bio(groups, statistic, p_value):
    effect = permanova(TABLE, groups)
    assert effect.statistic == pytest.approx(statistic, rel=1e-12)
    assert effect.p_value == pytest.approx(p_value, abs=0.015)


def exact_size(rows, members):
    """R² for two groups, in fractions."""

    def spread(part):
        return sum(
            sum(x * x for x in column) - Fraction(sum(column) ** 2, len(part))
            for column in zip(*part, strict=True)
        )

    inside = [row for index, row in enumerate(rows) if index in members]
    outside = [row for index, row in enumerate(rows) if index not in members]
    return 1 - (spread(inside) + spread(outside)) / spread(rows)


def test_ties_survive_rounding_in_the_whole_and_in_the_largest_column():
    counts = [
        list(map(int, row)) for row in ("173", "273", "164", "274", "363", "264", "373", "364")
    ]
    splits = list(combinations(range(8), 4))
    wholes = [exact_size(counts, split) for split in splits]
    columns = [[exact_size([[row[j]] for row in counts], it) for j in range(3)] for it in splits]
    effect = permanova(np.array(counts) / 94, "aaaabbbb")
    assert effect.size == pytest.approx(wholes[0])
    assert effect.p_value == pytest.approx(np.mean([it >= wholes[0] for it in wholes]), abs=0.01)
    corrected = [np.mean([max(it) >= size for it in columns]) for size in columns[0]]
    np.testing.assert_allclose(effect.column_p_values, corrected, atol=0.01)


def test_pairs_give_the_paired_t_test_and_the_sign_flip_p_value():
    before = np.array([10.0, 25, 3, 48, 17, 31])
    gains = np.array([1, 2, -0.5, 1.5, 0.75, 3])
    effect = permanova(np.append(before, before + gains)[:, None], "aaaaaabbbbbb", "uvwxyz" * 2)
    assert effect.statistic == pytest.approx(stats.ttest_1samp(gains, 0).statistic ** 2)
    flipped = np.abs(np.array(list(product([1, -1], repeat=6))) @ gains)
    assert effect.p_value == pytest.approx(np.mean(flipped >= gains.sum()), abs=0.01)


def test_uneven_blocks_give_the_f_of_a_linear_model():
    groups, blocks = "aaabcabbcccb", "xxxxxyyyyyzz"

    def residual(*factors):
        model = np.array([[it == level for it in each] for each in factors for level in set(each)])
        return np.square(TABLE - model.T @ np.linalg.lstsq(1.0 * model.T, TABLE)[0]).sum()

    reduced, full = residual(blocks), residual(blocks, groups)
    effect = permanova(TABLE, groups, blocks, permutations=1)
    assert effect.size == pytest.approx(1 - full / reduced)
    assert effect.statistic == pytest.approx((reduced - full) / 2 / (full / 7))


def test_equal_rows_differ_in_nothing_and_separate_groups_in_everything():
    equal = permanova(np.full((7, 2), 0.1), "aaabbbb", permutations=99)
    assert (equal.size, equal.p_value, equal.column_p_values.tolist()) == (0, 1, [1, 1])
    apart = permanova([[0.1]] * 15 + [[0.7]] * 15, "a" * 15 + "b" * 15, permutations=99)
    assert (apart.statistic, apart.p_value) == (np.inf, 0.01)


def test_the_seed_matters_and_the_threads_do_not(monkeypatch):
    monkeypatch.setattr(module, "MOST_BATCH_CELLS", 4096)
    one, many, other = (
        permanova(TABLE, "ab" * 6, seed=seed, threads=threads)
        for seed, threads in [(0, 1), (0, 3), (1, 1)]
    )
    assert one.p_value == many.p_value != other.p_value
    assert one.column_p_values.tolist() == many.column_p_values.tolist()


def residuals(table, *terms):
    terms = np.hstack(terms)
    return table - terms @ np.linalg.lstsq(terms, table)[0]


def pseudo_f(table, predictor, nuisances):
    """By two least-squares fits: of the whole table, and of each column."""
    reduced = np.square(residuals(table, nuisances)).sum(axis=0)
    full = np.square(residuals(table, nuisances, predictor)).sum(axis=0)
    low, high = map(np.linalg.matrix_rank, (nuisances, np.hstack([nuisances, predictor])))
    freedom = (len(table) - high) / (high - low)
    return freedom * (reduced - full).sum() / full.sum(), freedom * (reduced - full) / full


@pytest.mark.parametrize("seed", range(8))
def test_the_statistic_is_that_of_two_fits_in_any_units(seed):
    random = np.random.default_rng(seed)
    table, numbers = random.random((30, 5)), random.normal(size=(30, 2))
    sex, blocks, groups = (random.integers(count, size=30).tolist() for count in (2, 3, 4))
    predictor = indicators(groups) if seed % 2 else numbers[:, :1] + random.random((30, 1))
    covariates = np.hstack([numbers, indicators(sex)])
    whole, _ = pseudo_f(table, predictor, np.hstack([covariates, indicators(blocks)]))
    rescaled = np.hstack([numbers * [1e-12, 1e12], covariates[:, 2:], 1e4 + numbers[:, :1]])
    for given in covariates, rescaled:
        effect = effect_of(table, predictor, given, blocks, permutations=1)
        assert effect.statistic == pytest.approx(whole, rel=1e-9)


def test_a_trend_in_one_column_gives_the_t_of_a_regression():
    ages = np.arange(12.0) ** 1.5
    fit = stats.linregress(ages, TABLE[:, 0])
    effect = effect_of(TABLE[:, :1], ages[:, None], np.empty((12, 0)), permutations=1)
    assert effect.size == pytest.approx(fit.rvalue**2)
    assert effect.statistic == pytest.approx((fit.slope / fit.stderr) ** 2)


@pytest.mark.parametrize("blocks", ["xxxxxx", "xyxyxyxy"])
def test_p_values_agree_with_a_refit_of_every_arrangement_of_the_residuals(blocks):
    random, n_rows = np.random.default_rng(1), len(blocks)
    covariate, predictor = random.normal(size=(2, n_rows, 1))
    table = random.normal(size=(n_rows, 3)) + 3 * covariate + predictor * [1.5, 0, 0]
    nuisances = np.hstack([covariate, indicators(blocks)])
    left = residuals(table, nuisances)
    orders = [it for it in permutations(range(n_rows)) if [blocks[at] for at in it] == list(blocks)]
    fits = [pseudo_f(left[list(order)], predictor, nuisances) for order in orders]
    wholes, columns = map(np.array, zip(*fits, strict=True))
    effect = effect_of(table, predictor, covariate, blocks)
    assert effect.p_value == pytest.approx(np.mean(wholes >= wholes[0]), abs=0.01)
    corrected = (columns.max(axis=1)[:, None] >= columns[0]).mean(axis=0)
    np.testing.assert_allclose(effect.column_p_values, corrected, atol=0.01)


def test_a_column_that_the_covariates_explain_has_no_effect():
    table = np.column_stack([0.3 * TABLE[:, 0] + 0.1, TABLE[:, 1]])
    effect = effect_of(table, indicators("ab" * 6), TABLE[:, :1], permutations=99)
    assert (effect.column_sizes[0], effect.column_p_values[0]) == (0, 1)
