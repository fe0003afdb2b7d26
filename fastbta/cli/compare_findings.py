"""Who differs, at which nodes and when: as `fastbta compare` prints and writes it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fastbta.cli import compare_answers
from fastbta.cli.console import MOST_ROWS, percent, section, shortened
from fastbta.comparison import Comparison
from fastbta.display import counted
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.inference.scores import largest_changes, largest_shift
from fastbta.io.writers.tables import json_rows

if TYPE_CHECKING:
    import pandas as pd

MOST_RANKED = 5
MOST_NODES = 3
MOST_GROUP_COLUMNS = 6


@dataclass(frozen=True)
class Findings:
    """`span` is None unless the networks are a series."""

    comparison: Comparison
    test: GroupTest | TrendTest | None
    span: int | None

    @cached_property
    def scores(self) -> dict[str, Any]:
        comparison = self.comparison
        changes = {"change_score": comparison.change_scores(span=self.span)} if self.span else {}
        return {"outlier_score": comparison.outlier_scores()} | changes

    @cached_property
    def consistency(self) -> pd.DataFrame | None:
        return None if self.comparison.labels is None else self.comparison.consistency()

    @cached_property
    def node_changes(self) -> pd.DataFrame | None:
        is_possible = self.span and self.comparison.labels is not None
        return self.comparison.node_changes() if is_possible else None

    def tables(self) -> dict[str, pd.DataFrame]:
        """Those that apply, by the names of their files."""
        import pandas as pd

        comparison, test = self.comparison, self.test
        scores = {"network": comparison.names} | self.scores | comparison._bounds()
        frames = {
            "network_nodes": comparison.node_frame(),
            "consistency": self.consistency,
            "network_scores": pd.DataFrame(scores | compare_answers.design_columns(test)),
            "node_changes": self.node_changes,
            **compare_answers.tables_of(test),
        }
        return {name: frame for name, frame in frames.items() if frame is not None}

    def settings(self, table: str) -> dict[str, Any]:
        """What a table depends on beyond the options of the comparison."""
        if self.test and table.startswith(("group", "trend")):
            return compare_answers.settings_of(self.test)
        return {"span": self.span} if table == "network_scores" else {}

    def record(self) -> dict[str, Any]:
        """The keys that `--json` ends with. What does not apply is null."""
        comparison, consistency = self.comparison, self.consistency
        return {
            "starts": _listed(comparison.starts),
            "ends": _listed(comparison.ends),
            "n_different_nodes": None if consistency is None else len(consistency),
            "consistency": _rows(None if consistency is None else _ever_singular(consistency)),
            "outlier_scores": _listed(self.scores["outlier_score"]),
            "span": self.span,
            "change_scores": _listed(self.scores.get("change_score")),
            "node_changes": _rows(self.node_changes),
            **compare_answers.record_of(self.test),
        }

    def lines(self) -> Iterator[str]:
        """The sections that follow the fingerprints."""
        if len(self.comparison) > 2:
            yield from self._outliers()
        if len(self.comparison) > 1:
            yield from self._consistent_nodes()
        if self.span:
            yield from self._changes(self.span)
        if self.test:
            yield from _test_lines(self.test)

    def _name(self, position: int) -> str:
        title = self.comparison.titles[position]
        return shortened(title) if self.comparison.times is None else title

    def _outliers(self) -> Iterator[str]:
        scores = self.scores["outlier_score"]
        ranked = np.argsort(-scores, kind="stable")[:MOST_RANKED]
        rows = [(self._name(position), f"{scores[position]:.3f}") for position in ranked]
        title = f"Least typical networks, against a median score of {np.median(scores):.3f}"
        yield from section(title, [("network", "outlier score"), *rows], "<>", len(scores))

    def _consistent_nodes(self) -> Iterator[str]:
        if self.consistency is None:
            yield from ("", "Nodes are not followed between networks, for lack of labels.")
            return
        ever = _ever_singular(self.consistency)
        rows = [
            (shortened(it.node), f"{it.n_singular:,} of {it.n_networks:,}", it.region)
            for it in ever.head(MOST_ROWS).itertuples()
        ]
        if rows:
            table = [("node", "singular in", "usual region"), *rows]
            yield from section("Most often singular", table, "<><", len(ever))
            if self.comparison._labels[0] is None:
                yield "  Nodes are matched by position, counted from 0; --labels FILE names them."

    def _changes(self, span: int) -> Iterator[str]:
        comparison, scores = self.comparison, self.scores["change_score"]
        if len(scores) < 2 * span:
            needed = f"at least {2 * span:,} networks; a shorter --span or --step needs fewer"
            yield from ("", f"No change is scored: a span of {span:,} needs {needed}.")
            return
        table = [("from this network on", "change score", "share that moves most")]
        peaks = largest_changes(scores, span, MOST_RANKED)
        for position in peaks:
            moved, before, after = largest_shift(comparison.fingerprints, position, span)
            region = [*comparison.regions.names, "NO"][moved]
            shift = f"{region}: {percent(before)} to {percent(after)}"
            table.append((self._name(position), f"{scores[position]:.3f}", shift))
        if not peaks:
            yield from ("", "The fingerprints do not change.")
            return
        title = f"Largest changes, between the means of {counted(span, 'network')} on each side"
        yield from section(title, table, "<><", len(peaks))
        if self.node_changes is not None:
            yield from self._changing_nodes(self.node_changes, peaks)

    def _changing_nodes(self, changes: pd.DataFrame, positions: list[int]) -> Iterator[str]:
        table = [["network", "became singular", "stopped being singular"]]
        for position in positions:
            own = changes[changes["network"] == self.comparison.names[position]]
            nodes = (own["node"][own["change"] == it].tolist() for it in ("became", "stopped"))
            table.append([self._name(position), *map(_first_few, nodes)])
        title = "Singular nodes, against the network before"
        yield from section(title, table, "<<<", len(self.comparison) - 1)


def _first_few(labels: list[Any]) -> str:
    rest = f" and {len(labels) - MOST_NODES:,} more" if len(labels) > MOST_NODES else ""
    return ", ".join(map(shortened, labels[:MOST_NODES])) + rest if labels else "none"


def _ever_singular(consistency: pd.DataFrame) -> pd.DataFrame:
    """By count, not frequency: a node that shows up once would otherwise lead with 100%."""
    ranked = consistency.sort_values(["n_singular", "frequency"], ascending=False, kind="stable")
    return ranked[ranked["n_singular"] > 0]


def _test_lines(test: GroupTest | TrendTest) -> Iterator[str]:
    sizes = [f"{shortened(group)} ({size:,})" for group, size in _sizes(test).items()]
    blocks = f" within {counted(len(set(test.blocks)), 'block')}" if test.blocks else ""
    yield ""
    yield f"Groups: {', '.join(sizes)}" if sizes else f"Trend: {shortened(test.name)}"
    yield (
        f"  p={test.p_value:.4g}, effect size R2={test.effect_size:.3f} (PERMANOVA: pseudo-F="
        f"{test.statistic:.3g}, {counted(test.permutations, 'permutation')}{blocks})"
    )
    yield from (f"  {text}" for text in (*test.notices, *test.warnings))
    yield from _largest_effects(test, test.by_region, "region", "share", "mean share")
    if (by_node := test.by_node) is not None:
        yield from _largest_effects(test, by_node, "node", "frequency", "how often singular")


def _sizes(test: GroupTest | TrendTest) -> dict[str, int]:
    return test.sizes if isinstance(test, GroupTest) else {}


def _largest_effects(
    test: GroupTest | TrendTest, frame: pd.DataFrame, key: str, prefix: str, quantity: str
) -> Iterator[str]:
    groups = list(_sizes(test)) if len(_sizes(test)) <= MOST_GROUP_COLUMNS else []
    ranked = frame.sort_values("effect_size", ascending=False, kind="stable").head(MOST_RANKED)
    table = [[key, *map(shortened, groups), "R2", "corrected p"]]
    for row in ranked.to_dict("records"):
        means = (percent(row[f"{prefix}_{group}"]) for group in groups)
        figures = f"{row['effect_size']:.3f}", f"{row['p_value']:.4g}"
        table.append([shortened(row[key]), *means, *figures])
    alignments = "<".ljust(len(table[0]), ">")
    yield from section(f"Groups by {key}: {quantity}", table, alignments, len(frame))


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
