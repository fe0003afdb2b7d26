"""One analysis as `fastbta analyze --json` prints it."""

from typing import Any

from fastbta.io.writers.results import record_of
from fastbta.io.writers.tables import stamped
from fastbta.summaries import network
from fastbta.summaries.findings import Findings
from fastbta.summaries.node_results import ever_singular, significance_columns

MOST_ANOMALIES_IN_JSON = 100
_VERDICTS = {"yes": True, "no": False, "unknown": None}


def summary_record(findings: Findings, reading: dict[str, Any]) -> dict[str, Any]:
    """Gather what `--json` prints. Lists about singular nodes run rarest first."""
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
        "why": list(map(str, network.why_column(analysis, analysis.singular).values)),
        "motifs": [
            {"group": motif.group, "size": len(motif.nodes), "description": motif.description}
            for motif in analysis.motifs
        ],
        "fingerprint": analysis.fingerprint,
        "regions": [
            {"name": entry.name, "description": str(entry.description)}
            for entry in network.fingerprint_entries(analysis)
        ],
    }
    if stability:
        nodes = ever_singular(stability)
        record["stability"] = {
            "drop": stability.drop,
            "repeats": len(stability.w),
            "w": stability.w,
            "overlaps": stability.overlaps,
            "nodes": labels[nodes],
            "frequency": stability.frequency[nodes],
        }
    record |= findings.footnotes()
    analysed = analysis.features.nodes  # the other results have a value for every node
    if anomalies:
        oddest = anomalies.oddest(MOST_ANOMALIES_IN_JSON, among=analysed)
        record["anomalies"] = {
            "nodes": anomalies.graph.labels[oddest],
            "scores": anomalies.scores[oddest],
        }
    if significance:
        singular = analysed[analysis.singular]
        verdicts = significance_columns(significance)[-1].values[singular]
        record["significance"] = {
            "copies": significance.copies,
            "swaps": significance.swaps,
            "n_significant": significance.significant.sum(),
            "p_values": significance.p_values[singular],
            "q_values": significance.q_values[singular],
            "degree_explains": [_VERDICTS[verdict] for verdict in verdicts],
        }
    return stamped(record)
