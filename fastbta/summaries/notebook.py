"""What Jupyter shows of each kind of result: a few sentences and one short table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import singledispatch
from html import escape
from typing import Any

from fastbta.analysis import Analysis
from fastbta.comparison import Comparison, Regions, details
from fastbta.inference.results import PermutationTest
from fastbta.inference.significance import Significance
from fastbta.inference.stability import Stability
from fastbta.measures import Features
from fastbta.notices import as_keywords
from fastbta.summaries import comparison, network, testing
from fastbta.summaries.html import sentences_html, table_html
from fastbta.summaries.node_results import node_result, significance_columns
from fastbta.summaries.sections import Column, Room, Section, Summary
from fastbta.summaries.study import Study

ROOM = Room(rows=10, ranked=10, columns=12, can_sort=False)

_NO_MATHS = "tex2jax_ignore mathjax_ignore"  # Jupyter would typeset a label such as $a$
_STYLE = "<style>.fastbta :is(th, td):not(.number) { text-align: left }</style>"


def notebook_html(result: Any) -> str:
    """Render any result for Jupyter, with remedies spelled as keywords."""
    sentences, section = _content(result)
    n_more = section.n_rows - section.n_shown
    after = [*[f"and {n_more:,} more"] * bool(n_more), *section.sentences]
    return (
        f'<div class="fastbta {_NO_MATHS}">{_STYLE}<p><b>{escape(repr(result))}</b></p>'
        + sentences_html(list(dict.fromkeys(sentences)), as_keywords)
        + (table_html(section) if section.n_shown else "")
        + f"{sentences_html(after, as_keywords)}</div>"
    )


Content = tuple[Sequence[str], Section]


@singledispatch
def _content(result: Any) -> Content:
    raise TypeError(f"{type(result).__name__} has no summary")


@_content.register
def _features(features: Features) -> Content:
    first = replace(
        features, nodes=features.nodes[: ROOM.rows], values=features.values[: ROOM.rows]
    )
    columns = [
        Column(str(name), it.tolist(), "figure" if name in features.names else "label")
        for name, it in first.to_frame().items()
    ]
    notices = getattr(features.graph, "notices", ())  # which a batch lacks
    return notices, Section("Measures", columns, len(features.nodes))


def _opening(summary: Summary) -> list[str]:
    columns_used = summary.steps.get("source", ())
    return [" ".join(summary.answer), *columns_used, *summary.warnings, *summary.notices]


@_content.register
def _analysis(analysis: Analysis) -> Content:
    return _opening(network.network_summary(analysis)), network.rarest_nodes(analysis, (), ROOM)


@_content.register
def _stability(stability: Stability) -> Content:
    analysis = stability.analysis
    result = node_result(stability, analysis)
    opening = _opening(network.network_summary(analysis, [result]))
    return opening, network.ranking(analysis, result, (), ROOM)


@_content.register
def _significance(significance: Significance) -> Content:
    graph, nodes = significance.graph, significance.p_values.argsort(kind="stable")[: ROOM.rows]
    figures = (column.at(nodes) for column in significance_columns(significance))
    section = Section(
        "Significance", [Column("node", graph.labels[nodes], "label"), *figures], graph.n_nodes
    )
    return [*significance.warnings, *graph.notices], section


@_content.register
def _comparison(result: Comparison) -> Content:
    study = Study(result)
    return _opening(comparison.comparison_summary(study)), comparison.network_table(study, ROOM)


@_content.register
def _regions(regions: Regions) -> Content:
    columns = [
        Column("region", regions.names[: ROOM.rows], "word"),
        Column("description", details.descriptions_of(regions)[: ROOM.rows], "description"),
    ]
    return (), Section("Regions", columns, len(regions))


@_content.register
def _test(test: PermutationTest) -> Content:
    return test.warnings, testing.by_region(test, ROOM)
