"""What is said of a test of groups or of a trend."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

import numpy as np

from fastbta.display import counted
from fastbta.inference.design import LEVEL
from fastbta.inference.results import GroupTest, PermutationTest, TrendTest
from fastbta.summaries.labels import clipped, shortened
from fastbta.summaries.sections import Column, Room, Section, Swatches
from fastbta.summaries.study import Study
from fastbta.summaries.wording import first_few, p_text

if TYPE_CHECKING:
    import pandas as pd

MOST_GROUPS_NAMED = 6


def answer(study: Study, test: PermutationTest) -> str:
    """Say which column was tested, and whether the fingerprints go with it."""
    is_found, name = test.p_value <= LEVEL, f"'{clipped(test.name, 80)}'"
    values = test.groups if isinstance(test, GroupTest) else cast(TrendTest, test).values.tolist()
    # What counts is subjects, and not their scans.
    subjects = test.subjects or range(len(values))
    cases, n_subjects = set(zip(subjects, values, strict=True)), len(set(subjects))
    if isinstance(test, GroupTest):
        named = group_sizes(dict(sorted(Counter(group for _, group in cases).items())))
        groups = " and ".join(named) if len(named) == 2 else first_few(named, MOST_GROUPS_NAMED)
        what = f"The groups {groups}{f' of the column {name}' * bool(test.name)}"
        claim = f"{what} {'differ' if is_found else 'do not differ significantly'}"
    else:
        what = f"the column {name}" if test.name else "the given numbers"
        claim = (
            f"The networks {'change' if is_found else 'do not change significantly'} with {what}"
        )
    if n_subjects < len(values):
        among = "within" if len(cases) > n_subjects else "across"
        claim += f" {among} {counted(n_subjects, 'subject')}"
    allowing = f", allowing for {first_few(test.covariates, 6)}" * bool(test.covariates)
    region = int(test.by_region["effect_size"].argmax())
    where = f", most in region {study.region_names[region]}: {study.descriptions[region].words}"
    return f"{claim}{allowing} ({figures(test)}){where * is_found}."


def figures(test: PermutationTest) -> str:
    """Give a test's p-value and effect size, as every output does."""
    return f"p={p_text(test.p_value)}, R²={test.effect_size:.3f}"


def method(test: PermutationTest) -> str:
    """Say how the figures of a test came about."""
    blocks = f" within {counted(len(set(test.blocks)), 'block')}" if test.blocks else ""
    shuffles = f"{counted(test.permutations, 'permutation')}{blocks}"
    name = "PERMANOVA of residuals" if test.covariates else "PERMANOVA"
    return f"{name}: pseudo-F={test.statistic:.3g}, {shuffles}"


def effect_meaning(test: PermutationTest) -> str:
    part = "lies between the groups" if isinstance(test, GroupTest) else "the trend explains"
    return f"the share of the variation that {part}"


def group_sizes(sizes: dict[str, int], longest: int = 32) -> list[str]:
    """Name each group, with its size."""
    named = zip(shortened(sizes, longest), sizes.values(), strict=True)
    return [f"{name} ({size:,})" for name, size in named]


def design_columns(study: Study) -> Iterator[Column]:
    """Give what the test knows of each network."""
    if (test := study.test) is None:
        return
    if isinstance(test, TrendTest):
        yield Column(test.name or "value", test.values, "figure", is_detail=True)
    inks = Swatches("cohort", study.group_numbers)
    groups = study.grouping and study.grouping.groups
    for heading, values in {
        "group": groups,
        "block": test.blocks,
        "subject": test.subjects,
    }.items():
        if values:
            swatches = inks if heading == "group" else None
            yield Column(heading, np.array(values, object), "label", "", swatches, is_detail=True)


def sections(test: PermutationTest, room: Room) -> Iterator[Section]:
    yield by_region(test, room)
    if (by_node := test.by_node) is not None:
        section = _largest_effects(test, by_node, room, "node", "frequency")
        yield section._replace(title=f"{section.title}: how often singular")


def by_region(test: PermutationTest, room: Room) -> Section:
    """Make the table of the regions by falling effect, with the test of all of them."""
    section = _largest_effects(test, test.by_region, room, "region", "share")
    sentences = [f"All regions together: {figures(test)} ({method(test)}).", *test.notices]
    return section._replace(title=f"{section.title}: mean share", sentences=sentences)


def _largest_effects(
    test: PermutationTest, frame: pd.DataFrame, room: Room, key: str, quantity: str
) -> Section:
    ranked = frame.sort_values("effect_size", ascending=False, kind="stable").head(room.ranked)
    if isinstance(test, GroupTest):
        groups = list(test.sizes) if len(test.sizes) <= room.columns else []
        title, means = (
            "Groups",
            [Column(it, ranked[f"{quantity}_{it}"].tolist(), "share") for it in groups],
        )
    else:
        meaning = f"change of the {quantity} for each unit of {test.name or 'the numbers'}"
        title, means = "Trend", [Column("slope", ranked["slope"].tolist(), "figure", meaning)]
    columns = [
        Column(key, ranked[key].tolist(), "label"),
        *means,
        Column("R²", ranked["effect_size"].tolist(), "score", effect_meaning(test)),
        Column("corrected p", ranked["p_value"].tolist(), "p", f"allows for testing every {key}"),
    ]
    return Section(
        f"{title} by {key}", columns, len(frame), explanation="The largest effects first."
    )
