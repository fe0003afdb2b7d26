"""What a page says beside its charts: the headline figures and the tables."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fastbta.analysis import Analysis
from fastbta.analysis.caveats import variance_text
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.display import counted
from fastbta.io.writers.results import record_of
from fastbta.viz import colours
from fastbta.viz.panels.fingerprint import bars_of
from fastbta.viz.text import percent, printable

MOST_ROWS = 2000
MOST_DESCRIBED = 200
MOST_REGION_COLUMNS = 12
LONGEST_CELL = 120
LONGEST_REMARK = 1000


class Summary(NamedTuple):
    """A title, figures by what they count, and anything that the reader should know."""

    title: str
    facts: Mapping[str, str]
    remarks: Sequence[str]
    options: str


class Column(NamedTuple):
    heading: str
    texts: Sequence[str]
    is_number: bool = False
    colours: Sequence[str] = ()


class Table(NamedTuple):
    """`nodes` holds the node of each row, if the rows are nodes."""

    title: str
    columns: Sequence[Column]
    note: str = ""
    nodes: Sequence[int] = ()


def network_summary(analysis: Analysis, join: float | None = None) -> Summary:
    graph = analysis.features.graph
    facts = _facts(
        node=len(analysis.groups),
        **{"arc" if graph.directed else "link": graph.n_edges},
        singular_node=analysis.w,
        motif_group=analysis.k,
    )
    remarks = [
        printable(text[:1].upper() + text[1:], LONGEST_REMARK) for text in analysis._remarks()
    ]
    if analysis.scores.shape[1]:
        facts["of the variance kept"] = variance_text(analysis.explained)
    options = as_keywords(record_of(analysis)["options"] | {"join": join})
    options += _other_seed(analysis._saved_options["seed"], analysis.features._options.cc2_seed)
    return Summary(printable(graph.name or "Network", 80), facts, remarks, options)


def comparison_summary(comparison: Comparison, left_out: Collection[str]) -> Summary:
    facts = _facts(
        network=len(comparison),
        node=int(comparison.n_nodes.sum()),
        motif_region=len(comparison.regions),
    )
    remarks = [printable(text, LONGEST_REMARK) for text in comparison._remarks()]
    if left_out:
        lacking = counted(len(left_out), "network")
        remarks.append(f"{lacking} could not be analysed: {printable(', '.join(left_out), 400)}.")
    options, cc2_seed = (
        comparison.regions.options,
        comparison.regions._provenance.measuring.cc2_seed,
    )
    return Summary(
        "Comparison", facts, remarks, as_keywords(options) + _other_seed(options["seed"], cc2_seed)
    )


def _other_seed(seed: int, cc2_seed: int | None) -> str:
    return "" if cc2_seed in (None, seed) else f" (cc2 was sampled with seed={cc2_seed})"


def singular_table(analysis: Analysis, most: int = MOST_ROWS) -> Table:
    nodes, features = analysis.singular[:most], analysis.features
    groups = analysis.groups[nodes]
    measures = zip(features.names, features.values[nodes].T, strict=True)
    columns = [
        _counts("rank", range(1, len(nodes) + 1)),
        _words("node", features.graph.labels[features.nodes[nodes]].tolist()),
        _counts("group", groups)._replace(colours=colours.of_motifs(groups)),
        _figures("probability", analysis.probability[nodes]),
        *(_figures(printable(name), values) for name, values in measures),
        Column("why", [printable(why, 300) for why in analysis._reasons(nodes)]),
    ]
    note = _cut_short("rarest", len(nodes), analysis.w) if analysis.w else "No node is singular."
    return Table("Singular nodes", columns, note, nodes.tolist())


def group_table(analysis: Analysis) -> Table:
    motifs = analysis.motifs[:MOST_DESCRIBED]
    labels = analysis.features.labels[[motif.nodes[0] for motif in motifs]]
    numbers = range(len(motifs))
    columns = [
        _counts("group", numbers)._replace(colours=colours.of_motifs(numbers)),
        _counts("nodes", [len(motif.nodes) for motif in motifs]),
        _words("rarest", labels.tolist()),
        Column("motif", [printable(motif.description, 300) for motif in motifs]),
    ]
    note = _cut_short("largest", len(motifs), analysis.k) if motifs else "There are none."
    return Table("Motif groups", columns, note)


def fingerprint_table(analysis: Analysis, regions: OwnRegions) -> Table:
    *motif_bars, regular = bars_of(analysis, regions)
    bars = [*motif_bars[:MOST_DESCRIBED], regular]
    columns = [
        Column("region", [bar.name for bar in bars], colours=[bar.colour for bar in bars]),
        _shares("share", [bar.share for bar in bars]),
        Column("holds", [bar.groups for bar in bars]),
        Column("motif", [printable(bar.description, 300) for bar in bars]),
    ]
    note = "Every node, singular or not, counts for the nearest region. "
    return Table(
        "Fingerprint", columns, note + _cut_short("largest", len(bars) - 1, len(motif_bars))
    )


def region_table(comparison: Comparison) -> Table:
    regions = comparison.regions
    count = min(len(regions), MOST_DESCRIBED)
    shares = comparison.fingerprints[:, [*range(count), -1]]
    fills = colours.of_motifs([*range(count), -1])
    words = [printable(description, 300) for description in regions.descriptions[:count]]
    columns = [
        Column("region", [*regions.names[:count], "NO"], colours=fills),
        _shares("mean share", shares.mean(axis=0)),
        _counts("networks", np.count_nonzero(shares, axis=0)),
        Column("motif", [*words, "regular nodes"]),
    ]
    return Table("Motif regions", columns, _cut_short("largest", count, len(regions)))


def network_table(comparison: Comparison) -> Table:
    rows = slice(MOST_ROWS)
    names = comparison.regions.names[:MOST_REGION_COLUMNS]
    shares = comparison.fingerprints[rows].T
    times = comparison.times
    columns = [
        _counts("#", range(1, shares.shape[1] + 1)),
        _words("network", comparison.names[rows]),
        *([] if times is None else [_words("time", times[rows])]),
        _counts("nodes", comparison.n_nodes[rows]),
        _counts("links", comparison.n_edges[rows]),
        _counts("w", comparison.w[rows]),
        _counts("k", comparison.k[rows]),
        *(_shares(name, column) for name, column in zip(names, shares, strict=False)),
        _shares("NO", shares[-1]),
    ]
    note = _cut_short("first", shares.shape[1], len(comparison))
    if len(names) < len(comparison.regions):
        note += f" Regions after {names[-1]} are left out."
    return Table("Networks", columns, note)


def _facts(**counts: int) -> dict[str, str]:
    """The figure for each counted noun: {"singular nodes": "1,024"}."""
    phrases = (counted(count, noun.replace("_", " ")) for noun, count in counts.items())
    return {noun: figure for figure, noun in (phrase.split(" ", 1) for phrase in phrases)}


def as_keywords(options: Mapping[str, Any]) -> str:
    """Those that are set, as Python's keywords."""
    return ", ".join(f"{name}={value!r}" for name, value in options.items() if value is not None)


def _cut_short(which: str, n_shown: int, n_all: int) -> str:
    if n_shown == n_all:
        return ""
    return f"The {which} {n_shown:,} of {n_all:,}. The exported tables hold them all."


def _words(heading: str, values: Any) -> Column:
    return Column(heading, [printable(value, LONGEST_CELL) for value in values])


def _counts(heading: str, values: Any) -> Column:
    return Column(heading, [f"{value:,}" for value in values], is_number=True)


def _figures(heading: str, values: Any) -> Column:
    return Column(heading, [f"{value:.4g}" for value in values], is_number=True)


def _shares(heading: str, values: Any) -> Column:
    return Column(heading, [percent(value) for value in values], is_number=True)
