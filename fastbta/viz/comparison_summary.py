"""The heading and the tables of a comparison."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.caveats import variance_text
from fastbta.comparison.node_tables import change_columns
from fastbta.comparison.remarks import abridged
from fastbta.display import counted
from fastbta.inference.results import GroupTest
from fastbta.inference.scores import largest_changes, largest_shift
from fastbta.measures.built_in import MEASURES
from fastbta.viz import colours, tables
from fastbta.viz.panels.fingerprint import NO_MEANING
from fastbta.viz.study import Study
from fastbta.viz.tables import MOST_DESCRIBED, MOST_NOTABLE, MOST_ROWS, Column, Summary, Table
from fastbta.viz.text import percent, printable

MOST_REGION_COLUMNS = {"network": 12, "window": 6}  # dates leave less room
MOST_GROUP_COLUMNS = 12
MOST_REMARKS = 50
MOST_LISTED = 12
N_CHANGES = 10
EFFECT = "the share of the variation that lies between the groups"


def comparison_summary(study: Study, left_out: Collection[str] = ()) -> Summary:
    """A node that is in several networks counts once."""
    comparison, test, regions = study.comparison, study.test, study.comparison.regions
    facts = tables.counted_facts(**{study.noun: len(comparison)})
    least, most = comparison.n_nodes.min(), comparison.n_nodes.max()
    if comparison.labels is not None and len(comparison.labels) > least:
        facts |= tables.counted_facts(different_node=len(comparison.labels))
    facts["nodes in each"] = f"{least:,}" if least == most else f"{least:,}–{most:,}"
    facts |= tables.counted_facts(motif_region=len(regions))
    if ends := dict.fromkeys(map(variance_text, comparison._explained)):
        facts["of the variance kept"] = "–".join(ends)

    doubts = filter(None, [comparison._alignment.doubt])
    warnings = tables.sentences([*(test.warnings if test else ()), *doubts, *comparison.warnings])
    if left_out:
        lacking, names = counted(len(left_out), "network"), printable(", ".join(left_out), 400)
        warnings.insert(0, f"{lacking} could not be analysed: {names}.")
    notices = [text for text in comparison.notices if not any(it in text for it in warnings)]
    asked = {"span": study.span, "permutations": test and test.permutations}
    options = tables.as_keywords({**regions.options, **asked})
    return Summary(
        "Time series" if study.is_series else "Comparison",
        facts,
        abridged(warnings, "warning", MOST_REMARKS),
        abridged(tables.sentences(notices), "note", MOST_REMARKS),
        options
        + tables.other_seed(regions.options["seed"], regions._provenance.measuring.cc2_seed),
    )


def comparison_tables(study: Study) -> Iterator[Table]:
    """Those that apply."""
    yield _region_table(study)
    if study.is_series:
        yield _change_table(study)
    yield _network_table(study)
    if len(study.often_singular):
        yield _consistency_table(study)
        if study.is_series and len(study.comparison) > 1:
            yield _node_change_table(study)
    if study.test and study.test._by_node:
        yield _node_test_table(study.test, study.test._by_node)


def _region_table(study: Study) -> Table:
    comparison, test, regions = study.comparison, study.test, study.comparison.regions
    count = min(len(regions), MOST_DESCRIBED)
    rows = [*range(count), -1]
    shares = comparison.fingerprints[:, rows]
    columns = [
        Column("region", [*regions.names[:count], "NO"], colours=colours.of_motifs(rows)),
        tables.shares("mean share", shares.mean(axis=0)),
        tables.counts(f"{study.noun}s", np.count_nonzero(shares, axis=0)),
        *(_test_columns(test, test._by_region, "share", rows) if test else ()),
        tables.prose("motif", [*regions.descriptions[:count], "regular nodes"]),
    ]
    own = regions._provenance.own or ()
    meanings = {name: measure.meaning for name, measure in MEASURES.items() if name not in own}
    terms = {"NO": NO_MEANING} | tables.terms_in(columns[-1], meanings)
    note = tables.cut_short("largest", count, len(regions))
    return Table("Motif regions", columns, note, terms=terms)


def _test_columns(test: GroupTest, found: dict[str, Any], prefix: str, rows: Any) -> list[Column]:
    means = (
        tables.shares(f"in {printable(group, 24)}", found[f"{prefix}_{group}"][rows])
        for group in list(test.sizes)[:MOST_GROUP_COLUMNS]
    )
    return [
        *means,
        tables.scores("R²", found["effect_size"][rows], EFFECT),
        tables.figures("p", found["p_value"][rows], "corrected for testing all the rows"),
    ]


def _node_test_table(test: GroupTest, by_node: dict[str, Any]) -> Table:
    rows = np.argsort(-by_node["effect_size"], kind="stable")[:MOST_NOTABLE]
    columns = [
        tables.words("node", by_node["node"][rows].tolist()),
        *_test_columns(test, by_node, "frequency", rows),
    ]
    note = "How often each node is singular in each group, with the largest differences first. "
    note += tables.cut_short("first", len(rows), len(by_node["node"]))
    return Table("Groups by node", columns, note)


def _network_table(study: Study) -> Table:
    comparison, test, rows = study.comparison, study.test, slice(MOST_ROWS)
    names = comparison.regions.names[: MOST_REGION_COLUMNS[study.noun]]
    shares = comparison.fingerprints[rows].T
    columns = [tables.counts("#", range(1, shares.shape[1] + 1)), _titles(study, rows)]
    if test:
        fills = study.network_colours[rows].tolist()
        columns.append(tables.words("group", test.groups[rows])._replace(colours=fills))
        columns += [tables.words("block", test.blocks[rows])] if test.blocks else []
    counts = {"nodes": "n_nodes", "links": "n_edges", "w": "w", "k": "k"}
    columns += [tables.counts(name, getattr(comparison, of)[rows]) for name, of in counts.items()]
    meaning = "distance from the median fingerprint"
    columns.append(tables.scores("outlier", comparison.outlier_scores()[rows], meaning))
    if study.is_series:
        scores = comparison.change_scores(span=study.change_span)
        columns.append(tables.scores("change", scores[rows], "the change score"))
    columns += [tables.shares(name, column) for name, column in zip(names, shares, strict=False)]
    columns.append(tables.shares("NO", shares[-1]))
    note = tables.cut_short("first", shares.shape[1], len(comparison))
    if len(names) < len(comparison.regions):
        note += f" Regions after {names[-1]} are left out."
    terms = {"w": "singular nodes", "k": "motif groups", "NO": NO_MEANING}
    title = f"{study.noun.capitalize()}s"
    return Table(title, columns, note, terms=terms, networks=range(shares.shape[1]))


def _change_table(study: Study) -> Table:
    comparison, span = study.comparison, study.change_span
    scores, names = comparison.change_scores(span=span), [*comparison.regions.names, "NO"]
    peaks, shifts = largest_changes(scores, span, N_CHANGES), []
    for position in peaks:
        moved, before, after = largest_shift(comparison.fingerprints, position, span)
        shifts.append(f"{names[moved]}: {percent(before)} to {percent(after)}")
    columns = [
        _titles(study, peaks)._replace(heading=f"from this {study.noun} on"),
        tables.scores("change score", scores[peaks]),
        Column("share that moves most", shifts),
    ]
    note = f"Between the means of {counted(span, study.noun)} on each side."
    note += "" if peaks else " There are none."
    return Table("Largest changes", columns, note, terms={"NO": NO_MEANING}, networks=peaks)


def _consistency_table(study: Study) -> Table:
    found, nodes = study.consistency, study.often_singular[:MOST_NOTABLE]
    regions = found["region"][nodes]
    columns = [
        tables.words("node", study.node_labels(nodes, tables.LONGEST_CELL)),
        tables.counts("singular in", found["n_singular"][nodes]),
        tables.counts("present in", found["n_networks"][nodes]),
        tables.shares("frequency", found["frequency"][nodes]),
        Column("usual region", list(regions), colours=study.region_colours(regions.codes)),
        tables.shares("in that region", found["region_share"][nodes]),
    ]
    note = f"In how many {study.noun}s each node is singular, and in which region it then lies. "
    if study.comparison._labels[0] is None:
        note += "Nodes are matched by position, counted from 0. "
    note += tables.cut_short("first", len(nodes), len(study.often_singular))
    return Table("Most often singular", columns, note)


def _node_change_table(study: Study) -> Table:
    positions, found = change_columns(study.comparison._nodes)
    rows = range(1, min(len(study.comparison), MOST_ROWS + 1))
    bounds, labels = positions.searchsorted(np.arange(rows.stop + 1)), np.asarray(found["node"])
    runs = [slice(bounds[row], bounds[row + 1]) for row in rows]
    lists = (
        Column(heading, [_listed(labels[run][found["change"][run] == it]) for run in runs], "prose")
        for it, heading in {"became": "became singular", "stopped": "stopped"}.items()
    )
    note = f"Each {study.noun} against the one before it. "
    note += tables.cut_short("first", len(rows), len(study.comparison) - 1)
    return Table("Nodes that change", [_titles(study, rows), *lists], note, networks=rows)


def _listed(labels: NDArray[Any]) -> str:
    rest = f" and {len(labels) - MOST_LISTED:,} more" if len(labels) > MOST_LISTED else ""
    return ", ".join(printable(label, 30) for label in labels[:MOST_LISTED].tolist()) + rest


def _titles(study: Study, rows: Any) -> Column:
    """Dates stay on one line."""
    column = tables.words(study.noun, np.array(study.comparison.titles, object)[rows])
    return column if study.comparison.times is None else column._replace(kind="short")
