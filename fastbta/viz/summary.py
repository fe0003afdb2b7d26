"""The heading and the tables of one network."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.caveats import is_narrow, margin_text, variance_text
from fastbta.analysis.regions import OwnRegions
from fastbta.io.writers.results import record_of
from fastbta.measures import Features
from fastbta.measures.built_in import MEASURES
from fastbta.viz import colours, tables
from fastbta.viz.node_results import NodeColumn, NodeResult
from fastbta.viz.panels.fingerprint import NO_MEANING, bars_of
from fastbta.viz.tables import MOST_DESCRIBED, MOST_NOTABLE, MOST_ROWS, Column, Summary, Table
from fastbta.viz.text import printable


def network_summary(
    analysis: Analysis, join: float | None = None, results: Sequence[NodeResult] = ()
) -> Summary:
    graph = analysis.features.graph
    facts = tables.counted_facts(
        node=len(analysis.groups),
        **{"arc" if graph.directed else "link": graph.n_edges},
        singular_node=analysis.w,
        motif_group=analysis.k,
    )
    if analysis.scores.shape[1]:
        facts["of the variance kept"] = variance_text(analysis.explained)
    options = tables.as_keywords(record_of(analysis)["options"] | {"join": join})
    options += tables.other_seed(
        analysis._saved_options["seed"], analysis.features._options.cc2_seed
    )
    warnings = [*analysis.warnings, *(text for result in results for text in result.warnings)]
    notices = [text for text in graph.notices if text not in warnings]
    title = printable(graph.name or "Network", 80)
    return Summary(title, facts, _capitalised(warnings), _capitalised(notices), options)


def _capitalised(remarks: list[str]) -> list[str]:
    return tables.sentences(text[:1].upper() + text[1:] for text in remarks)


def measure_meanings(features: Features) -> dict[str, str]:
    """A few words on each measure. The caller's own may bear a built-in name, and get none."""
    return {
        name: "" if name in features._own or name not in MEASURES else MEASURES[name].meaning
        for name in features.names
    }


def singular_table(
    analysis: Analysis, results: Sequence[NodeResult] = (), most: int = MOST_ROWS
) -> Table:
    """Further results take the room of the measures, which each node's card has too."""
    nodes, meanings = analysis.singular[:most], measure_meanings(analysis.features)
    measures = zip(meanings.items(), analysis.features.values[nodes].T, strict=True)
    why = tables.prose("why", analysis._reasons(nodes))
    last = [_result_column(column, nodes) for result in results for column in result.columns] or [
        tables.figures(printable(name), values, meaning) for (name, meaning), values in measures
    ]
    columns = [
        tables.counts("rank", range(1, len(nodes) + 1)),
        *_node_columns(analysis, nodes),
        why,
        tables.figures("probability", analysis.probability[nodes], "how common such measures are"),
        *last,
    ]
    note = tables.cut_short("rarest", len(nodes), analysis.w)
    margin, runner_up_w = analysis.margin, analysis.runner_up_w
    if margin is not None and runner_up_w and not is_narrow(margin):  # or else a warning says it
        note = f"The gap's margin is {margin_text(margin, runner_up_w)}. {note}"
    note = note if analysis.w else "No node is singular."
    return Table("Singular nodes", columns, note, nodes.tolist(), tables.terms_in(why, meanings))


def result_table(analysis: Analysis, result: NodeResult, results: Sequence[NodeResult]) -> Table:
    """The notable nodes of `result`, with what the other `results` say about them."""
    nodes = result.notable[:MOST_NOTABLE]
    others = (column for other in results if other is not result for column in other.columns)
    shown = (*result.columns, *result.details, *others)
    columns = [*_node_columns(analysis, nodes), *(_result_column(it, nodes) for it in shown)]
    note = result.note
    if len(nodes) < len(result.notable):
        note += f" The first {len(nodes):,} of {len(result.notable):,} are listed."
    return Table(result.title, columns, note, nodes.tolist())


def _node_columns(analysis: Analysis, nodes: NDArray[np.int64]) -> list[Column]:
    features, groups = analysis.features, analysis.groups[nodes].tolist()
    names = [str(group) if group >= 0 else "regular" for group in groups]
    return [
        tables.words("node", features.graph.labels[features.nodes[nodes]].tolist()),
        Column("group", names, colours=colours.of_motifs(groups)),
    ]


def _result_column(column: NodeColumn, nodes: NDArray[np.int64]) -> Column:
    name, values, meaning = column
    if values.dtype.kind == "U":
        return Column(name, values[nodes].tolist(), meaning=meaning)
    return tables.figures(name, values[nodes], meaning)


def group_table(analysis: Analysis) -> Table:
    motifs = analysis.motifs[:MOST_DESCRIBED]
    labels = analysis.features.labels[[motif.nodes[0] for motif in motifs]]
    numbers = range(len(motifs))
    columns = [
        tables.counts("group", numbers)._replace(colours=colours.of_motifs(numbers)),
        tables.counts("nodes", [len(motif.nodes) for motif in motifs]),
        tables.words("rarest", labels.tolist()),
        tables.prose("motif", [motif.description for motif in motifs]),
    ]
    note = tables.cut_short("largest", len(motifs), analysis.k) if motifs else "There are none."
    return Table(
        "Motif groups",
        columns,
        note,
        terms=tables.terms_in(columns[-1], measure_meanings(analysis.features)),
    )


def fingerprint_table(analysis: Analysis, regions: OwnRegions) -> Table:
    *motif_bars, regular = bars_of(analysis, regions)
    bars = [*motif_bars[:MOST_DESCRIBED], regular]
    columns = [
        Column("region", [bar.name for bar in bars], colours=[bar.colour for bar in bars]),
        tables.shares("share", [bar.share for bar in bars]),
        tables.counts("nodes", [round(bar.share * len(analysis.groups)) for bar in bars]),
        Column("holds", [bar.groups for bar in bars]),
        tables.prose("motif", [bar.description for bar in bars]),
    ]
    note = "Every node, singular or not, counts for the nearest region. "
    note += tables.cut_short("largest", len(bars) - 1, len(motif_bars))
    terms = {"NO": NO_MEANING} | tables.terms_in(columns[-1], measure_meanings(analysis.features))
    return Table("Fingerprint", columns, note, terms=terms)
