"""One analysis as `fastbta analyze` prints it: in a screenful of text, or in full as JSON."""

from collections.abc import Iterator
from typing import Any

from fastbta.analysis import Analysis, caveats
from fastbta.cli.console import MOST_ROWS, region_section, section, shortened
from fastbta.display import counted
from fastbta.inference.stability import Stability
from fastbta.io.writers.results import footnotes_of, record_of
from fastbta.io.writers.tables import stamped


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
    yield from region_section("Fingerprint", "share", analysis._region_rows())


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
    return stamped(record | footnotes_of(analysis))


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
    return (f"  {each.for_command()}" for each in analysis._caveats() if each.option == option)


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
    yield from section("Motifs", [("group", "nodes", "description"), *rows], ">><", analysis.k)


def _rarest(analysis: Analysis, stability: Stability | None) -> Iterator[str]:
    nodes = analysis.singular[:MOST_ROWS]
    table = {
        "node": [shortened(label) for label in analysis.features.labels[nodes]],
        "group": analysis.groups[nodes].tolist(),
    }
    if stability:
        table["frequency"] = [f"{share:.0%}" for share in stability.frequency[nodes]]
    table["why"] = analysis._reasons(nodes)
    rows = [tuple(table), *zip(*table.values(), strict=True)]
    yield from section("Rarest nodes", rows, "<>><" if stability else "<><", analysis.w)
