"""`test_groups` and the scores, as a caller sees them."""

import numpy as np
import pandas as pd
import pytest

from fastbta import Graph, InputError, InputWarning, compare, models

NAMES = [f"sub-{number:02}_dwi" for number in range(1, 13)]
GROUPS = ["patient", "control"] * 6


def small_world(seed, n_nodes=60, n_edges=240, rewiring=0.2):
    return models.watts_strogatz(n_nodes, n_edges, rewiring=rewiring, seed=seed)


@pytest.fixture(scope="module")
def cohort():
    return compare({name: small_world(seed) for seed, name in enumerate(NAMES)})


def test_false_alarms_and_power():
    def cohorts(rewiring, count):
        for first in range(0, 30 * count, 30):
            rates = enumerate([0.2] * 15 + [rewiring] * 15, first)
            yield compare([small_world(seed, 90, 360, rate) for seed, rate in rates], threads=1)

    groups, random, p_values = np.repeat([0, 1], 15), np.random.default_rng(0), []
    for comparison in cohorts(0.2, 4):
        for seed in range(100):
            test = comparison.test_groups(random.permutation(groups), permutations=99, seed=seed)
            tables = test.by_region, test.by_node
            p_values.append([test.p_value, *(table["p_value"].min() for table in tables)])
    whole, any_region, any_node = (np.array(p_values) <= 0.05).mean(axis=0)
    assert 0.025 < whole < 0.08 and 0.02 < any_region < 0.08 and any_node < 0.08
    tests = [each.test_groups(groups, permutations=199) for each in cohorts(0.25, 15)]
    assert sum(test.p_value <= 0.05 for test in tests) >= 11


def test_a_planted_hub_is_found_by_label_in_any_order_of_the_nodes():
    graphs, random = [], np.random.default_rng(0)
    for seed in range(20):
        spokes = [(7, node) for node in range(20, 50)] * (seed % 2)
        pairs = random.permutation([*small_world(seed).edges().tolist(), *spokes])
        graphs.append(Graph.from_edges([(f"n{a}", f"n{b}") for a, b in pairs]))
    with pytest.warns(InputWarning, match="differ in density"):
        test = compare(graphs).test_groups(["plain", "hub"] * 10, permutations=999)
    found = test.by_node.query("p_value < 0.05")
    assert found[["node", "frequency_hub"]].values.tolist() == [["n7", 1.0]]
    assert "density" in test.warnings[0] and "1 warning" in repr(test)
    assert test.by_region[["share_hub", "share_plain"]].sum().tolist() == pytest.approx([1, 1])


def test_groups_come_in_order_or_by_name(cohort):
    by_name = dict(reversed(list(zip(NAMES, GROUPS, strict=True))))
    by_number = pd.Series(GROUPS, pd.Index(range(1, 13), name="id")).iloc[::-1]
    expected = cohort.test_groups(GROUPS, permutations=99)
    assert expected.warnings == () and expected.sizes == {"control": 6, "patient": 6}
    for groups in (np.array(GROUPS), by_name, pd.Series(by_name), by_number):
        test = cohort.test_groups(groups, permutations=99)
        assert (test.groups, test.p_value) == (tuple(GROUPS), expected.p_value)


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        (GROUPS[1:], {}, "11 values for 12 networks"),
        ("group", {}, "not a str"),
        (pd.DataFrame({"group": GROUPS}), {}, "not a DataFrame"),
        (pd.Series(["x", *GROUPS]), {}, "only row numbers"),
        (pd.Series(["x", *GROUPS]).iloc[list(range(1, 13))], {}, "only row numbers"),
        ([None, np.nan, "n/a", *GROUPS[3:]], {}, "missing for sub-01_dwi, sub-02_dwi, sub-03_dwi"),
        ([*GROUPS[2:], "#REF!", "#REF!"], {}, "missing for sub-11_dwi, sub-12_dwi"),
        ([1, 1.0] * 6, {}, "all networks are in the group '1'"),
        (["a"] * 12, {}, "two or more"),
        (range(12), {}, "a group of its own"),
        (GROUPS, {"blocks": GROUPS}, "no block holds two different groups"),
        (GROUPS, {"blocks": [1]}, "blocks: there are 1 values"),
        (GROUPS, {"permutations": 0}, "permutations must be"),
    ],
)
def test_refusals(cohort, groups, options, message):
    with pytest.raises(InputError, match=message):
        cohort.test_groups(groups, **options)


@pytest.mark.parametrize(
    ("groups", "blocks", "message"),
    [
        (dict(zip([*NAMES, "sub-13"], [*GROUPS, "x"], strict=True)), None, "network: sub-13"),
        (["Patient", *GROUPS[1:]], None, "only one network.*: sub-01_dwi"),
        (
            [".", ".", *GROUPS[2:]],
            None,
            r"'\.' may mark a missing.*: sub-01_dwi, sub-02_dwi$",
        ),
        (["HC", "hc", "PD"] * 4, None, "'HC', 'hc' differ only in case, but count as different g"),
        (GROUPS, "aabbccdd????", "counts as a block: sub-09_dwi"),
        (GROUPS, None, "so few permutations"),
        (GROUPS, "aabbccddeefg", "only one group.*: sub-11_dwi, sub-12_dwi"),
    ],
)
def test_weak_designs_are_named(cohort, groups, blocks, message):
    with pytest.warns(InputWarning) as caught:
        test = cohort.test_groups(groups, blocks=blocks and list(blocks), permutations=9)
    assert [str(each.message) for each in caught] == list(test.warnings)
    assert pd.Series(test.warnings).str.contains(message).any()


def test_tiny_groups_and_unequal_sizes_draw_warnings():
    graphs = [small_world(seed, size, 4 * size) for seed, size in enumerate([50, 70] * 3)]
    with pytest.warns(InputWarning):
        test = compare(graphs).test_groups(list("ababab"))
    assert "below about 0.1," in test.warnings[0]
    assert "size (mean nodes: 50 in a, 70 in b)" in test.warnings[1]
    assert len(test.warnings) == 2 and test.by_node is None


def test_scores_follow_their_definitions_and_find_what_was_planted():
    graphs = [small_world(seed, rewiring=0.05 if seed < 7 else 0.9) for seed in range(11)]
    comparison = compare(graphs)
    shares = comparison.fingerprints
    expected = [np.nan] * 11
    for t in range(3, 9):
        expected[t] = np.linalg.norm(
            shares[t - 3 : t].mean(axis=0) - shares[t : t + 3].mean(axis=0)
        )
    np.testing.assert_allclose(comparison.change_scores(), expected)
    assert np.nanargmax(expected) == 7
    assert np.isnan(comparison.change_scores(span=6)).all()
    assert set(np.argsort(comparison.outlier_scores())[-4:]) == {7, 8, 9, 10}
    with pytest.raises(InputError, match="span"):
        comparison.change_scores(span=0)
