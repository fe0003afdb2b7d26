"""What is written of a study for other programs: tables by the names of their files, and JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fastbta.comparison import Comparison
from fastbta.comparison.details import provenance_of
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.io.writers.read_back import SAVED_REGIONS
from fastbta.io.writers.tables import json_rows, stamped, write_table
from fastbta.notices import Notice
from fastbta.summaries.study import Study

if TYPE_CHECKING:
    import pandas as pd

MOST_DISTANCE_ROWS = 1000
GROUP_TABLES = ("group_test", "groups_by_region", "groups_by_node")
TREND_TABLES = ("trend_test", "trend_by_region", "trend_by_node")


def write_study(study: Study, reading: Mapping[str, Any], folder: Path, suffix: str) -> list[str]:
    """Write the tables and the fitted regions into a folder, and give the files' names."""
    record, frames = _heading(study, reading) | _footnotes(study), _tables_of(study)
    for name, frame in frames.items():
        metadata = {"table": name, **record, **_settings_of(study, name)}
        write_table(frame, folder / f"{name}.{suffix}", metadata=metadata)
    study.comparison.regions.save(folder / SAVED_REGIONS)
    return [*(f"{name}.{suffix}" for name in frames), SAVED_REGIONS]


def _distances(comparison: Comparison) -> pd.DataFrame:
    """Tabulate `comparison.distances()`, without the wait for scipy.spatial to load."""
    import pandas as pd

    names = pd.Index(comparison.names)
    corner = "network" if "network" not in names else "/network"
    squares = sum((shares[:, None] - shares) ** 2 for shares in comparison.fingerprints.T)
    return pd.DataFrame(np.sqrt(squares), names.rename(corner), names)


def _tables_of(study: Study) -> dict[str, pd.DataFrame]:
    """Make those of the tables that apply."""
    import pandas as pd

    comparison, test = study.comparison, study.test
    bounds = (
        {} if comparison.starts is None else {"start": comparison.starts, "end": comparison.ends}
    )
    scores = {"network": comparison.names, **study.scores, **bounds, **_design_columns(test)}
    frames = {
        "fingerprints": comparison.to_frame(),
        "regions": comparison.regions.to_frame(),
        "distances": _distances(comparison) if len(comparison) <= MOST_DISTANCE_ROWS else None,
        "network_nodes": comparison.node_frame(),
        "consistency": study.consistency,
        "network_scores": pd.DataFrame(scores),
        "node_changes": study.node_changes,
    }
    if test:
        names = GROUP_TABLES if study.grouping else TREND_TABLES
        frames |= zip(names, (test.to_frame(), test.by_region, test.by_node), strict=True)
    return {name: frame for name, frame in frames.items() if frame is not None}


def _settings_of(study: Study, table: str) -> dict[str, Any]:
    """Give what a table depends on, beyond the options of the comparison."""
    if (test := study.test) and table in (*GROUP_TABLES, *TREND_TABLES):
        given = {"trend": isinstance(test, TrendTest) and test.name, "covariates": test.covariates}
        return {"permutations": test.permutations} | {name: it for name, it in given.items() if it}
    return {"span": study.span} if table == "network_scores" else {}


def printed_record(study: Study, reading: Mapping[str, Any]) -> dict[str, Any]:
    """Gather what `--json` prints. Lists about the networks are in the order of `networks`."""
    comparison = study.comparison
    regions, times = comparison.regions, comparison.times
    described = zip(regions.names, regions.descriptions, regions.centres, strict=True)
    results = {
        "networks": comparison.names,
        "times": times.astype(str) if times is not None and times.dtype.kind == "M" else times,
        **{name: getattr(comparison, name) for name in ("n_nodes", "n_edges", "w", "k")},
        "regions": [
            *({"name": name, "description": text, "centre": at} for name, text, at in described),
            {"name": "NO", "description": "regular nodes", "centre": None},
        ],
        "fingerprints": comparison.fingerprints,
    }
    record = _heading(study, reading) | results | _footnotes(study)
    return stamped(record | _answers(study))


def _heading(study: Study, reading: Mapping[str, Any]) -> dict[str, Any]:
    failed = [{"network": name, "error": cause} for name, cause in study.left_out.items()]
    return {"reading": dict(reading), "options": study.comparison.regions.options, "failed": failed}


def _footnotes(study: Study) -> dict[str, Any]:
    """Give what every record ends with, as those of an analysis do."""

    def listed(notices: Sequence[Notice]) -> list[dict[str, Any]]:
        return [{"message": notice, "networks": notice.networks} for notice in notices]

    return {
        "cc2_seed": provenance_of(study.comparison.regions).measuring.cc2_seed,
        "warnings": listed(study.warnings),
        "notices": listed([*(study.test.notices if study.test else ()), *study.comparison.notices]),
    }


def _answers(study: Study) -> dict[str, Any]:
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
