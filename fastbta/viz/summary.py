"""What a page says beside its charts: the headline figures and the tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.caveats import variance_text
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.display import counted
from fastbta.io.writers.results import record_of
from fastbta.measures import Features
from fastbta.measures.built_in import MEASURES
from fastbta.viz import colours
from fastbta.viz.node_results import NodeResult
from fastbta.viz.panels.fingerprint import NO_MEANING, bars_of
from fastbta.viz.text import percent, printable

MOST_ROWS = 2000
MOST_NOTABLE = 200
MOST_DESCRIBED = 200
MOST_REGION_COLUMNS = 12
LONGEST_CELL = 120
LONGEST_REMARK = 1000

_CITED_MEASURE = re.compile(r"(\w+)\s[+-][\d.]+\ssd")


class Summary(NamedTuple):
    """A title, figures by what they count, and anything that the reader should know."""

    title: str
    facts: Mapping[str, str]
    remarks: Sequence[str]
    options: str


class Column(NamedTuple):
    """The page's style sheet sets each `kind` in its own way."""

    heading: str
    texts: Sequence[str]
    kind: Literal["short", "number", "label", "prose"] = "short"
    colours: Sequence[str] = ()
    meaning: str = ""


class Table(NamedTuple):
    """`nodes` holds the node of each row, if the rows are nodes.

    `terms` explains words in the cells.
    """

    title: str
    columns: Sequence[Column]
    note: str = ""
    nodes: Sequence[int] = ()
    terms: Mapping[str, str] = {}

    @property
    def glossary(self) -> dict[str, str]:
        """What the headings and the terms mean."""
        headings = {column.heading: column.meaning for column in self.columns if column.meaning}
        return {term: meaning for term, meaning in {**headings, **self.terms}.items() if meaning}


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
        node=int(comparison.n_nodes.sum()) if comparison.labels is None else len(comparison.labels),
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


def measure_meanings(features: Features) -> dict[str, str]:
    """A few words on each measure. The caller's own may bear a built-in name, and get none."""
    return {
        name: "" if name in features._own or name not in MEASURES else MEASURES[name].meaning
        for name in features.names
    }


def singular_table(
    analysis: Analysis, results: Sequence[NodeResult] = (), most: int = MOST_ROWS
) -> Table:
    nodes, features = analysis.singular[:most], analysis.features
    measures = zip(measure_meanings(features).items(), features.values[nodes].T, strict=True)
    why = _prose("why", analysis._reasons(nodes))
    columns = [
        _counts("rank", range(1, len(nodes) + 1)),
        *_node_columns(analysis, nodes),
        why,
        _figures("probability", analysis.probability[nodes], "how common such measures are"),
        *(column for result in results for column in _result_columns(result, nodes)),
        *(_figures(printable(name), values, meaning) for (name, meaning), values in measures),
    ]
    note = _cut_short("rarest", len(nodes), analysis.w) if analysis.w else "No node is singular."
    return Table("Singular nodes", columns, note, nodes.tolist(), _terms_in(why, {}))


def result_table(analysis: Analysis, result: NodeResult) -> Table:
    nodes = result.notable[:MOST_NOTABLE]
    columns = [*_node_columns(analysis, nodes), *_result_columns(result, nodes)]
    note = result.note
    if len(nodes) < len(result.notable):
        note += f" The first {len(nodes):,} of {len(result.notable):,} are listed."
    return Table(result.title, columns, note, nodes.tolist())


def _node_columns(analysis: Analysis, nodes: NDArray[np.int64]) -> list[Column]:
    features, groups = analysis.features, analysis.groups[nodes].tolist()
    names = [str(group) if group >= 0 else "regular" for group in groups]
    return [
        _words("node", features.graph.labels[features.nodes[nodes]].tolist()),
        Column("group", names, colours=colours.of_motifs(groups)),
    ]


def _result_columns(result: NodeResult, nodes: NDArray[np.int64]) -> list[Column]:
    return [_figures(name, values[nodes], meaning) for name, values, meaning in result.columns]


def _terms_in(descriptions: Column, meanings: Mapping[str, str]) -> dict[str, str]:
    """Those of `meanings` that are cited, as in "K +2.9 sd"."""
    cited = set(_CITED_MEASURE.findall(" ".join(descriptions.texts)))
    terms = {name: meaning for name, meaning in meanings.items() if name in cited}
    return terms | {"sd": "standard deviations from the mean"} if cited else {}


def group_table(analysis: Analysis) -> Table:
    motifs = analysis.motifs[:MOST_DESCRIBED]
    labels = analysis.features.labels[[motif.nodes[0] for motif in motifs]]
    numbers = range(len(motifs))
    columns = [
        _counts("group", numbers)._replace(colours=colours.of_motifs(numbers)),
        _counts("nodes", [len(motif.nodes) for motif in motifs]),
        _words("rarest", labels.tolist()),
        _prose("motif", [motif.description for motif in motifs]),
    ]
    note = _cut_short("largest", len(motifs), analysis.k) if motifs else "There are none."
    return Table(
        "Motif groups",
        columns,
        note,
        terms=_terms_in(columns[-1], measure_meanings(analysis.features)),
    )


def fingerprint_table(analysis: Analysis, regions: OwnRegions) -> Table:
    *motif_bars, regular = bars_of(analysis, regions)
    bars = [*motif_bars[:MOST_DESCRIBED], regular]
    columns = [
        Column("region", [bar.name for bar in bars], colours=[bar.colour for bar in bars]),
        _shares("share", [bar.share for bar in bars]),
        Column("holds", [bar.groups for bar in bars]),
        _prose("motif", [bar.description for bar in bars]),
    ]
    note = "Every node, singular or not, counts for the nearest region. "
    note += _cut_short("largest", len(bars) - 1, len(motif_bars))
    terms = {"NO": NO_MEANING} | _terms_in(columns[-1], measure_meanings(analysis.features))
    return Table("Fingerprint", columns, note, terms=terms)


def region_table(comparison: Comparison) -> Table:
    regions = comparison.regions
    count = min(len(regions), MOST_DESCRIBED)
    shares = comparison.fingerprints[:, [*range(count), -1]]
    fills = colours.of_motifs([*range(count), -1])
    columns = [
        Column("region", [*regions.names[:count], "NO"], colours=fills),
        _shares("mean share", shares.mean(axis=0)),
        _counts("networks", np.count_nonzero(shares, axis=0)),
        _prose("motif", [*regions.descriptions[:count], "regular nodes"]),
    ]
    own = regions._provenance.own or ()
    meanings = {name: measure.meaning for name, measure in MEASURES.items() if name not in own}
    terms = {"NO": NO_MEANING} | _terms_in(columns[-1], meanings)
    return Table("Motif regions", columns, _cut_short("largest", count, len(regions)), terms=terms)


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
    return Table(
        "Networks",
        columns,
        note,
        terms={"w": "singular nodes", "k": "motif groups", "NO": NO_MEANING},
    )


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
    return Column(heading, [printable(value, LONGEST_CELL) for value in values], "label")


def _prose(heading: str, texts: Sequence[str]) -> Column:
    """No line breaks inside a figure such as "K +2.9 sd"."""
    unbroken = partial(
        _CITED_MEASURE.sub, lambda figure: figure[0].replace(" ", "\N{NO-BREAK SPACE}")
    )
    return Column(heading, [unbroken(printable(text, 300)) for text in texts], "prose")


def _counts(heading: str, values: Any) -> Column:
    return Column(heading, [f"{value:,}" for value in values], "number")


def _figures(heading: str, values: Any, meaning: str = "") -> Column:
    return Column(heading, [f"{value:.4g}" for value in values], "number", meaning=meaning)


def _shares(heading: str, values: Any) -> Column:
    return Column(heading, [percent(value) for value in values], "number")
