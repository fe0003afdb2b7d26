"""A test of groups or of a trend, as `fastbta compare` writes it into tables and JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fastbta.inference.results import GroupTest, TrendTest
from fastbta.io.writers.tables import json_rows

if TYPE_CHECKING:
    import pandas as pd

GROUP_TABLES = ("group_test", "groups_by_region", "groups_by_node")
TREND_TABLES = ("trend_test", "trend_by_region", "trend_by_node")


def tables_of(test: GroupTest | TrendTest | None) -> dict[str, pd.DataFrame]:
    """Give the test's tables, by the names of their files."""
    if test is None:
        return {}
    names = GROUP_TABLES if isinstance(test, GroupTest) else TREND_TABLES
    frames = zip(names, (test.to_frame(), test.by_region, test.by_node), strict=True)
    return {name: frame for name, frame in frames if frame is not None}


def settings_of(test: GroupTest | TrendTest) -> dict[str, Any]:
    """Give what the test's tables depend on, beyond the options of the comparison."""
    given = {"trend": isinstance(test, TrendTest) and test.name, "covariates": test.covariates}
    return {"permutations": test.permutations} | {name: it for name, it in given.items() if it}


def design_columns(test: GroupTest | TrendTest | None) -> dict[str, Any]:
    """Give what the test knows of each network, as columns of a table."""
    if test is None:
        return {}
    tested = {"group": test.groups} if isinstance(test, GroupTest) else {"trend": test.values}
    given = {"block": test.blocks, "subject": test.subjects}
    return tested | {name: column for name, column in given.items() if column}


def record_of(test: GroupTest | TrendTest | None) -> dict[str, Any]:
    """Give the keys of `--json`. That of a test which was not asked for is null."""
    record: dict[str, Any] = {"group_test": None, "trend_test": None}
    if test is None:
        return record
    tested = {"groups": test.groups} if isinstance(test, GroupTest) else {"values": test.values}
    by_node = test.by_node
    record["group_test" if isinstance(test, GroupTest) else "trend_test"] = {
        **json_rows(test.to_frame())[0],
        "seed": test.seed,
        **tested,
        "blocks": test.blocks,
        "by_region": json_rows(test.by_region),
        "by_node": None if by_node is None else json_rows(by_node),
        "warnings": test.warnings,
        "name": test.name,
        "covariates": test.covariates,
        "subjects": test.subjects,
        "notices": test.notices,
    }
    return record
