"""Further results about nodes, in one form: stability, anomalies, significance and any values.

To bring a new kind of result into every output, register a function with `node_result`.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.details import degrees_in
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.inference.anomalies import Anomalies
from fastbta.inference.significance import FEW_COPIES, FEW_SWAPS, LEVEL, Significance
from fastbta.inference.stability import Stability
from fastbta.notices import Notice
from fastbta.summaries.sections import Column


class NodeResult(NamedTuple):
    """A result with a value for each node in each column.

    Its `columns` join the table of nodes, and the `details` only a node's card and the result's own
    ranking. That lists the `notable` nodes under the `title`, and a terminal prints it if it has a
    `legend`. `finding` is a clause for the answer.
    """

    title: str
    notable: NDArray[np.int64]
    columns: Sequence[Column]
    details: Sequence[Column] = ()
    sentences: Sequence[str] = ()
    finding: str = ""
    warnings: Sequence[Notice] = ()
    legend: str = ""


def node_results(analysis: Analysis, results: Any) -> list[NodeResult]:
    """Bring one result or several into that form, or refuse what is not about these nodes."""
    is_whole = isinstance(results, Mapping | str | np.ndarray | Anomalies)
    is_single = is_whole or not isinstance(results, Iterable)
    return [node_result(result, analysis) for result in ([results] if is_single else results)]


@singledispatch
def node_result(result: Any, analysis: Analysis) -> NodeResult:
    raise InputError(
        "include takes results about the nodes, such as those of fastbta.stability and "
        f"fastbta.significance, or {{'name': values}}; not one of type {type(result).__name__}"
    )


@node_result.register(Mapping)
def _named_values(result: Mapping[Any, Any], analysis: Analysis) -> NodeResult:
    columns = [
        Column(str(name), node_values(values, len(analysis.groups), repr(name)), "figure")
        for name, values in result.items()
    ]
    if not columns:
        raise InputError("include holds an empty mapping; give {'name': values}")
    heading, values, *_ = columns[0]
    highest = np.argsort(-values, kind="stable")[: np.count_nonzero(~np.isnan(values))]
    return NodeResult(f"Highest {heading}", highest, columns)


@node_result.register
def _stability(result: Stability, analysis: Analysis) -> NodeResult:
    if not np.array_equal(result.analysis.groups >= 0, analysis.groups >= 0):
        raise InputError(
            "this stability belongs to an analysis with other singular nodes; "
            "write the report of its own .analysis"
        )
    repeats, overlaps = counted(len(result.w), "repeat"), result.overlaps
    sentences = [
        f"Stability: {repeats}, each without {result.drop * 100:g}% of the links.",
        f"Overlap with these singular nodes (1 if they are the same): mean {overlaps.mean():.2f}, "
        f"worst {overlaps.min():.2f}; w from {result.w.min():,} to {result.w.max():,}.",
    ]
    meaning = "share of the repeats in which it stayed or became singular"
    column = Column("stability", result.frequency, "figure", meaning)
    n_steady = np.count_nonzero(result.frequency[analysis.singular] == 1)
    finding = f"{n_steady:,} stayed singular in every repeat with links dropped"
    return NodeResult("Ever singular", ever_singular(result), [column], (), sentences, finding)


def ever_singular(stability: Stability) -> NDArray[np.int64]:
    """Find the nodes that are singular in the whole network or a repeat, most frequent first."""
    nodes = np.flatnonzero((stability.analysis.groups >= 0) | (stability.frequency > 0))
    return nodes[np.argsort(-stability.frequency[nodes], kind="stable")]


@node_result.register
def _anomalies(result: Anomalies, analysis: Analysis) -> NodeResult:
    nodes = _nodes_in(result.graph, analysis, "anomaly scores")
    meaning = "score for odd wiring at any degree; it ranks the nodes, and has no threshold"
    score = Column("anomaly", result.scores[nodes], "figure", meaning)
    details = [
        Column("neighbours", result.neighbours[nodes], "count"),
        Column("egonet links", result.egonet_links[nodes], "count", "among it and its neighbours"),
        Column("expected", result.expected_links[nodes], "count", "egonet links of such a node"),
    ]
    highest = np.argsort(-score.values, kind="stable")[: np.count_nonzero(score.values)]
    sentences = [] if len(highest) else ["Anomalies: none, as every node scores 0."]
    legend = (
        "An egonet is a node with its neighbours: it has few links in a star, many in a clique."
    )
    return NodeResult("Highest anomaly scores", highest, [score], details, sentences, legend=legend)


@node_result.register
def _significance(result: Significance, analysis: Analysis) -> NodeResult:
    nodes = _nodes_in(result.graph, analysis, "significance test")
    p_values, q_values, verdicts = (column.at(nodes) for column in significance_columns(result))
    n_beyond = np.count_nonzero(result.significant[nodes[analysis.singular]])
    sentences = [significance_sentence(result)]
    if analysis.w:
        beyond = f"{n_beyond:,} of {analysis.w:,}"
        sentences.append(f"Singular nodes that are more than their degree explains: {beyond}.")
    lowest = np.lexsort((analysis.probability, p_values.values))
    return NodeResult(
        "Lowest q-values",
        lowest,
        [Column("degree", degrees_in(analysis), "count"), verdicts, q_values],
        [p_values],
        sentences,
        f"{n_beyond:,} cannot be explained by degree alone" * ("unknown" not in verdicts.values),
        result.warnings,
    )


def significance_sentence(result: Significance) -> str:
    copies = f"{result.copies:,} rewired cop{'y' if result.copies == 1 else 'ies'}"
    found = f"{result.significant.sum():,} with q <= {LEVEL}"
    return f"Significance: {counted(result.graph.n_nodes, 'node')} against {copies}: {found}."


def significance_columns(result: Significance) -> tuple[Column, Column, Column]:
    """Give each node's p-value, its q-value, and whether its degree explains it."""
    is_weak = any(notice.kind in (FEW_SWAPS, FEW_COPIES) for notice in result.warnings)
    verdicts = np.where(result.significant, "no", "unknown" if is_weak else "yes")
    meaning = "share of the copies' nodes that depart as far from what is usual for their degree"
    return (
        Column("p", result.p_values, "p", meaning),
        Column("q", result.q_values, "p", "p-value, adjusted for testing every node"),
        Column("degree explains it", verdicts, "word", f"(“no” if q ≤ {LEVEL})"),
    )


def node_values(values: ArrayLike, n_nodes: int, name: str) -> NDArray[np.float64]:
    """Turn `values` into floats, if they are a number or NaN for each node."""
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, one for each node") from None
    if numbers.shape != (n_nodes,):
        raise InputError(
            f"{name} must hold a number for each of the {counted(n_nodes, 'node')}, "
            f"but its shape is {numbers.shape}"
        )
    if np.isinf(numbers).any():
        raise InputError(f"{name} holds an infinite number; put NaN for a node without a value")
    return numbers


def _nodes_in(graph: Graph, analysis: Analysis, what: str) -> NDArray[np.uint32]:
    """Give the positions of the analysed nodes, if `graph` is the network that was analysed."""
    own = analysis.features.graph
    if not (
        np.array_equal(graph.indptr, own.indptr) and np.array_equal(graph.indices, own.indices)
    ):
        raise InputError(f"include holds the {what} of another network than the one analysed")
    return analysis.features.nodes
