"""One analysis as `fastbta analyze` prints it: in a screenful of text, or in full as JSON."""

from collections.abc import Iterator
from typing import Any

from fastbta.analysis import Analysis, caveats
from fastbta.cli.console import MOST_ROWS, region_section, section, shortened
from fastbta.cli.findings import Findings
from fastbta.display import counted
from fastbta.inference.anomalies import Anomalies
from fastbta.inference.significance import Significance
from fastbta.inference.stability import Stability
from fastbta.io.writers.results import record_of
from fastbta.io.writers.tables import stamped
from fastbta.notices import as_flags
from fastbta.runtime.jit import Array

MOST_ANOMALIES_IN_JSON = 100


def summary_lines(findings: Findings) -> Iterator[str]:
    """The findings and how far to trust them, then the motifs, the nodes and the fingerprint."""
    analysis, stability, anomalies, significance = findings
    graph = analysis.features.graph
    links = counted(graph.n_edges, "arc" if graph.directed else "link")
    kind = "directed" if graph.directed else "undirected"
    yield f"{graph.name or 'network'}: {counted(graph.n_nodes, 'node')}, {links}, {kind}"
    yield from _variance(analysis)
    yield from _cut(analysis)
    if stability:
        yield from _steadiness(stability)
    if significance:
        yield from _significance(significance, analysis)
    if analysis.w:
        yield from _motifs(analysis)
        yield from _rarest(findings)
    if anomalies:
        yield from _oddest(anomalies, findings)
    yield from region_section("Fingerprint", "share", analysis._region_rows())
    if analysis.w:
        yield from _counted_nodes(analysis)


def summary_record(findings: Findings, reading: dict[str, Any]) -> dict[str, Any]:
    """What `--json` prints. Lists about the singular nodes run rarest first, like `singular`."""
    analysis, stability, anomalies, significance = findings
    labels, headline = analysis.features.labels, record_of(analysis)
    record = {
        **headline.pop("network"),
        "reading": reading,
        **headline,
        "n_components": analysis.scores.shape[1],
        "margin": analysis.margin,
        "runner_up_w": analysis.runner_up_w,
        "singular": labels[analysis.singular],
        "groups": analysis.groups[analysis.singular],
        "why": analysis._reasons(analysis.singular),
        "motifs": [
            {"group": motif.group, "size": len(motif.nodes), "description": motif.description}
            for motif in analysis.motifs
        ],
        "fingerprint": analysis.fingerprint,
        "regions": [
            {"name": name, "description": words} for name, _, words in analysis._region_rows()
        ],
    }
    if stability:
        nodes = stability._ever_singular()
        record["stability"] = {
            "drop": stability.drop,
            "repeats": len(stability.w),
            "w": stability.w,
            "overlaps": stability.overlaps,
            "nodes": labels[nodes],
            "frequency": stability.frequency[nodes],
        }
    record |= findings.footnotes()
    if anomalies:
        nodes = anomalies.oddest(MOST_ANOMALIES_IN_JSON)
        record["anomalies"] = {"nodes": labels[nodes], "scores": anomalies.scores[nodes]}
    if significance:
        record["significance"] = {
            "copies": significance.copies,
            "swaps": significance.swaps,
            "n_significant": significance.significant.sum(),
            "p_values": significance.p_values[analysis.singular],
            "q_values": significance.q_values[analysis.singular],
            "degree_explains": [significance._explains(node) for node in analysis.singular],
        }
    return stamped(record)


def _variance(analysis: Analysis) -> Iterator[str]:
    features, n_axes = analysis.features, analysis.scores.shape[1]
    names = ", ".join(features.names)
    if features.cc2_sample:
        yield f"cc2 is estimated where a ring has over {features.cc2_sample:,} nodes."
    if n_axes == 0:
        yield f"All nodes are alike in {names}: there is no variance to keep."
        return
    kept = caveats.variance_text(analysis.explained)
    yield f"Variance kept: {kept} of {names}, in {counted(n_axes, 'component')}."
    yield from _caveats(analysis, "components")


def _cut(analysis: Analysis) -> Iterator[str]:
    options = analysis.options
    is_given = options.w is not None or options.share is not None
    how = "as asked" if is_given else f"by the {options.rule} rule"
    groups = f"k={analysis.k} motif group{'' if analysis.k == 1 else 's'}"
    yield f"Singular nodes: w={analysis.w} {how}, in {groups}."
    margin, runner_up_w = analysis.margin, analysis.runner_up_w
    if margin is not None and runner_up_w and not caveats.is_narrow(margin):
        yield f"  The gap's margin is {caveats.margin_text(margin, runner_up_w)}."
    yield from _caveats(analysis, "rule")


def _caveats(analysis: Analysis, option: str) -> Iterator[str]:
    return (f"  {it.spelled(as_flags)}" for it in analysis.warnings if option in it.remedies[0])


def _steadiness(stability: Stability) -> Iterator[str]:
    repeats, overlaps = counted(len(stability.w), "repeat"), stability.overlaps
    yield f"Stability: {repeats}, each without {stability.drop * 100:g}% of the links."
    yield (
        f"  Overlap with these singular nodes: mean {overlaps.mean():.2f}, "
        f"worst {overlaps.min():.2f}; w from {stability.w.min()} to {stability.w.max()}."
    )


def _significance(significance: Significance, analysis: Analysis) -> Iterator[str]:
    yield f"Significance: {significance._headline()}."
    if analysis.w:
        n_beyond = significance.significant[analysis.singular].sum()
        yield (
            f"  Singular nodes that are more than their degree explains: {n_beyond:,} of "
            f"{analysis.w:,}."
        )
    yield from (f"  {warning}" for warning in significance.warnings)


def _motifs(analysis: Analysis) -> Iterator[str]:
    rows = [
        (motif.group, f"{len(motif.nodes):,}", motif.description)
        for motif in analysis.motifs[:MOST_ROWS]
    ]
    yield from section("Motifs", [("group", "nodes", "description"), *rows], ">><", analysis.k)


def _rarest(findings: Findings) -> Iterator[str]:
    analysis, stability, _, significance = findings
    nodes = analysis.singular[:MOST_ROWS]
    table = {"group": analysis.groups[nodes].tolist()}
    if stability:
        table["frequency"] = [f"{share:.0%}" for share in stability.frequency[nodes]]
    if significance:
        table["degree"] = _whole(analysis._degrees()[nodes])
        table["degree explains it"] = _verdicts(significance, nodes)
    table["why"] = analysis._reasons(nodes)
    yield from _node_section("Rarest nodes", analysis, nodes, table, analysis.w)


def _oddest(anomalies: Anomalies, findings: Findings) -> Iterator[str]:
    analysis, nodes = findings.analysis, anomalies.oddest(MOST_ROWS)
    if len(nodes) == 0:
        yield from ("", "Anomalies: none, as every node scores 0.")
        return
    table = {
        "score": [f"{score:,.1f}" for score in anomalies.scores[nodes]],
        "neighbours": _whole(anomalies.neighbours[nodes]),
        "egonet links": _whole(anomalies.egonet_links[nodes]),
        "expected": _whole(anomalies.expected_links[nodes]),
    }
    if findings.significance:
        table["degree explains it"] = _verdicts(findings.significance, nodes)
    table["singular"] = ["yes" if group >= 0 else "no" for group in analysis.groups[nodes]]
    yield from _node_section("Highest anomaly scores", analysis, nodes, table, len(analysis.groups))
    yield "  An egonet is a node with its neighbours: it has few links in a star, many in a clique."


def _counted_nodes(analysis: Analysis) -> Iterator[str]:
    """Why the shares are not those of the singular nodes."""
    regions = analysis._regions
    n_counted = round(regions.shares[:-1].sum() * len(analysis.groups))
    n_singular = int((analysis._located(regions, analysis.singular) < len(regions.names)).sum())
    yield (
        f"  Outside NO: {counted(n_counted, 'node')}, that is {n_singular:,} of the {analysis.w:,} "
        f"singular and {counted(n_counted - n_singular, 'other')}."
    )
    yield "  A region counts every node that is nearer to its motifs than to the mean regular node."
    yield "  With --out, the column 'region' of the node table says which they are."


def _verdicts(significance: Significance, nodes: Array) -> list[str]:
    words = {True: "yes", False: "no", None: "unknown"}
    qs = (f"q={q:.3f}" if q >= 0.001 else "q<0.001" for q in significance.q_values[nodes])
    return [
        f"{words[significance._explains(node)]}, {q}" for node, q in zip(nodes, qs, strict=True)
    ]


def _whole(numbers: Array) -> list[str]:
    return [f"{number:,.0f}" for number in numbers]


def _node_section(
    title: str, analysis: Analysis, nodes: Array, table: dict[str, list[Any]], n_rows: int
) -> Iterator[str]:
    """The nodes' labels beside `table`, whose last column holds words."""
    labels = [shortened(label) for label in analysis.features.labels[nodes]]
    rows = [("node", *table), *zip(labels, *table.values(), strict=True)]
    return section(title, rows, f"<{'>' * (len(table) - 1)}<", n_rows)
