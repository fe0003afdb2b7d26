"""What is written of a study for other programs: tables by the names of their files, and JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fastbta.inference.results import GroupTest, TrendTest
from fastbta.io.writers.tables import json_rows
from fastbta.summaries.study import Study

if TYPE_CHECKING:
    import pandas as pd

GROUP_TABLES = ("group_test", "groups_by_region", "groups_by_node")
TREND_TABLES = ("trend_test", "trend_by_region", "trend_by_node")


def tables_of(study: Study) -> dict[str, pd.DataFrame]:
    """Make those of the tables about nodes, scores and the test that apply."""
    import pandas as pd

    comparison, test = study.comparison, study.test
    bounds = (
        {} if comparison.starts is None else {"start": comparison.starts, "end": comparison.ends}
    )
    scores = {"network": comparison.names, **study.scores, **bounds, **_design_columns(test)}
    frames = {
        "network_nodes": comparison.node_frame(),
        "consistency": study.consistency,
        "network_scores": pd.DataFrame(scores),
        "node_changes": study.node_changes,
    }
    if test:
        names = GROUP_TABLES if study.grouping else TREND_TABLES
        frames |= zip(names, (test.to_frame(), test.by_region, test.by_node), strict=True)
    return {name: frame for name, frame in frames.items() if frame is not None}


def settings_of(study: Study, table: str) -> dict[str, Any]:
    """Give what a table depends on, beyond the options of the comparison."""
    if (test := study.test) and table in (*GROUP_TABLES, *TREND_TABLES):
        given = {"trend": isinstance(test, TrendTest) and test.name, "covariates": test.covariates}
        return {"permutations": test.permutations} | {name: it for name, it in given.items() if it}
    return {"span": study.span} if table == "network_scores" else {}


def record_of(study: Study) -> dict[str, Any]:
    """Give the keys that `--json` ends with. What does not apply is null."""
    comparison, consistency = study.comparison, study.consistency
    return {
        "starts": _listed(comparison.starts),
        "ends": _listed(comparison.ends),
        "n_different_nodes": None if consistency is None else len(consistency),
        "consistency": None
        if consistency is None
        else _rows(consistency.iloc[study.often_singular]),
        "outlier_scores": _listed(study.scores["outlier_score"]),
        "span": study.span,
        "change_scores": _listed(study.scores.get("change_score")),
        "node_changes": _rows(study.node_changes),
        **_test_record(study.test),
    }


def _design_columns(test: GroupTest | TrendTest | None) -> dict[str, Any]:
    """Give what the test knows of each network, as columns of a table."""
    if test is None:
        return {}
    tested = {"group": test.groups} if isinstance(test, GroupTest) else {"trend": test.values}
    given = {"block": test.blocks, "subject": test.subjects}
    return tested | {name: column for name, column in given.items() if column}


def _test_record(test: GroupTest | TrendTest | None) -> dict[str, Any]:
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


def _rows(frame: pd.DataFrame | None) -> list[dict[str, Any]] | None:
    if frame is None:
        return None
    dates = {str(name): _listed(frame[name].to_numpy()) for name in frame.select_dtypes("datetime")}
    return json_rows(frame.assign(**dates))


def _listed(values: Any) -> list[Any] | None:
    """Dates become ISO text, and NaN becomes null."""
    if values is None:
        return None
    if values.dtype.kind == "M":
        return list(values.astype(str).tolist())
    return [None if np.isnan(value) else value for value in values.tolist()]
