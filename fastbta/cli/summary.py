"""One analysis as `fastbta analyze` prints it: in a screenful of text, or in full as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from fastbta.cli.console import columns, plain
from fastbta.graph import counted
from fastbta.io.results import record_of
from fastbta.io.tables import stamped
from fastbta.workflow import Analysis
from fastbta.workflow.projection import ENOUGH_VARIANCE
from fastbta.workflow.singular import NARROW_MARGIN
from fastbta.workflow.stability import Stability

MOST_ROWS = 10
LONGEST_LABEL = 32


def summary_lines(analysis: Analysis, stability: Stability | None) -> Iterator[str]:
    """The findings and how far to trust them, then the motifs, the nodes and the fingerprint."""
    graph = analysis.features.graph
    links = counted(graph.n_edges, "arc" if graph.directed else "link")
    kind = "directed" if graph.directed else "undirected"
    yield f"{graph.name or 'network'}: {counted(graph.n_nodes, 'node')}, {links}, {kind}"
    yield from _variance(analysis)
    yield from _cut(analysis)
    if stability:
        yield from _steadiness(stability)
    if analysis.w:
        yield from _motifs(analysis)
        yield from _rarest(analysis, stability)
    yield from _fingerprint(analysis)


def summary_record(
    analysis: Analysis, stability: Stability | None, reading: dict[str, Any]
) -> dict[str, Any]:
    """What `--json` prints. Lists about the singular nodes run rarest first, like `singular`."""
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
        "why": analysis._reasons(),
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
    return stamped(record)


def _variance(analysis: Analysis) -> Iterator[str]:
    features, n_axes = analysis.features, analysis.scores.shape[1]
    names = ", ".join(features.names)
    if features.cc2_sample:
        yield f"cc2 is estimated where a ring has over {features.cc2_sample:,} nodes."
    if n_axes == 0:
        yield f"All nodes are alike in {names}: there is no variance to keep."
        return
    is_low = analysis.explained < ENOUGH_VARIANCE
    kept = min(analysis.explained, ENOUGH_VARIANCE - 0.001) if is_low else analysis.explained
    yield f"Variance kept: {kept:.1%} of {names}, in {counted(n_axes, 'component')}."
    if is_low:
        yield f"  That is under {ENOUGH_VARIANCE:.0%}; --components auto keeps more."


def _cut(analysis: Analysis) -> Iterator[str]:
    options = analysis.options
    is_given = options.w is not None or options.share is not None
    how = "as asked" if is_given else f"by the {options.rule} rule"
    groups = f"k={analysis.k} motif group{'' if analysis.k == 1 else 's'}"
    yield f"Singular nodes: w={analysis.w} {how}, in {groups}."
    if analysis.margin is not None and analysis.margin < NARROW_MARGIN:
        yield (
            f"  The gap's margin is a narrow {analysis.margin:.1%} "
            f"(the runner-up gives w={analysis.runner_up_w}); --rule ratio is steadier."
        )


def _steadiness(stability: Stability) -> Iterator[str]:
    repeats, overlaps = counted(len(stability.w), "repeat"), stability.overlaps
    yield f"Stability: {repeats}, each without {stability.drop * 100:g}% of the links."
    yield (
        f"  Overlap with these singular nodes: mean {overlaps.mean():.2f}, "
        f"worst {overlaps.min():.2f}; w from {stability.w.min()} to {stability.w.max()}."
    )


def _motifs(analysis: Analysis) -> Iterator[str]:
    rows = [
        (motif.group, f"{len(motif.nodes):,}", motif.description)
        for motif in analysis.motifs[:MOST_ROWS]
    ]
    yield from _section("Motifs", [("group", "nodes", "description"), *rows], ">><", analysis.k)


def _rarest(analysis: Analysis, stability: Stability | None) -> Iterator[str]:
    nodes = analysis.singular[:MOST_ROWS]
    table = {
        "node": [_shortened(label) for label in analysis.features.labels[nodes]],
        "group": analysis.groups[nodes].tolist(),
    }
    if stability:
        table["frequency"] = [f"{share:.0%}" for share in stability.frequency[nodes]]
    table["why"] = [analysis.explain(node) for node in nodes]
    rows = [tuple(table), *zip(*table.values(), strict=True)]
    yield from _section("Rarest nodes", rows, "<>><" if stability else "<><", analysis.w)


def _fingerprint(analysis: Analysis) -> Iterator[str]:
    rows = [(name, _percent(share), words) for name, share, words in analysis._region_rows()]
    shown = [("region", "share", "description"), *rows[:-1][:MOST_ROWS], rows[-1]]
    yield from _section("Fingerprint", shown, "<><", len(rows))


def _section(
    title: str, table: Sequence[Sequence[object]], alignments: str, n_rows: int
) -> Iterator[str]:
    n_shown = len(table) - 1
    yield ""
    yield title if n_shown == n_rows else f"{title} ({n_shown} of {n_rows:,}; --out writes all)"
    yield from columns(table, alignments)


def _shortened(label: object) -> str:
    text = plain(label)
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 3]}..."


def _percent(share: float) -> str:
    return "<0.01%" if 0 < share < 1e-4 else f"{share:.2%}"
