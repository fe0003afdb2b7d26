"""Further results about the nodes of an analysis, in the one form that the report shows.

To bring a new kind of result into the report, register a function with `_node_result`.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.inference.anomalies import Anomalies
from fastbta.inference.significance import LEVEL, Significance
from fastbta.inference.stability import Stability
from fastbta.viz.panels.network import node_values
from fastbta.viz.text import printable


class NodeColumn(NamedTuple):
    """A number or a word for each node, and what it means."""

    name: str
    values: NDArray[Any]
    meaning: str = ""


class NodeResult(NamedTuple):
    """Its `columns` join the table of singular nodes and each node's card.

    It also gets a table of its own, with a `note` and a row for each of the `notable` nodes.
    Only that table shows the `details`.
    """

    title: str
    note: str
    columns: Sequence[NodeColumn]
    notable: NDArray[np.int64]
    details: Sequence[NodeColumn] = ()
    warnings: Sequence[str] = ()


def node_results(analysis: Analysis, results: Any) -> list[NodeResult]:
    """`results` is one result or several."""
    is_whole = isinstance(results, Mapping | str | np.ndarray | Anomalies)
    is_single = is_whole or not isinstance(results, Iterable)
    return [_node_result(result, analysis) for result in ([results] if is_single else results)]


@singledispatch
def _node_result(result: Any, analysis: Analysis) -> NodeResult:
    raise InputError(
        "include takes results about the nodes, such as those of fastbta.stability and "
        f"fastbta.significance, or {{'name': values}}; not one of type {type(result).__name__}"
    )


@_node_result.register(Mapping)
def _named_values(result: Mapping[Any, Any], analysis: Analysis) -> NodeResult:
    columns = [
        NodeColumn(printable(name), node_values(values, len(analysis.groups), repr(name)))
        for name, values in result.items()
    ]
    if not columns:
        raise InputError("include holds an empty mapping; give {'name': values}")
    first = columns[0]
    highest = np.argsort(-first.values, kind="stable")[: np.count_nonzero(~np.isnan(first.values))]
    title = ", ".join(column.name for column in columns)
    return NodeResult(title, f"The nodes by falling {first.name}.", columns, highest)


@_node_result.register
def _stability(result: Stability, analysis: Analysis) -> NodeResult:
    if not np.array_equal(result.analysis.groups >= 0, analysis.groups >= 0):
        raise InputError(
            "this stability belongs to an analysis with other singular nodes; "
            "write the report of its own .analysis"
        )
    note = (
        f"The analysis was run again {counted(len(result.w), 'time')}, each time without a random "
        f"{result.drop * 100:g}% of the links. It then found {result.w.min():,} to "
        f"{result.w.max():,} singular nodes. Their overlap with those of the whole network "
        f"(Jaccard, 1 if they are the same) was {result.overlaps.mean():.2f} on average and "
        f"{result.overlaps.min():.2f} at worst. These nodes were singular at least once."
    )
    meaning = "share of the repeats in which it stayed or became singular"
    column = NodeColumn("stability", result.frequency, meaning)
    return NodeResult("Stability", note, [column], result._ever_singular())


@_node_result.register
def _anomalies(result: Anomalies, analysis: Analysis) -> NodeResult:
    nodes = _nodes_in(result.graph, analysis, "anomaly scores")
    scores = result.scores[nodes]
    details = [
        NodeColumn("neighbours", result.neighbours[nodes]),
        NodeColumn(
            "egonet links",
            result.egonet_links[nodes],
            "links among the node and its neighbours: few in a star, many in a clique",
        ),
        NodeColumn(
            "expected", result.expected_links[nodes].round(1), "egonet links usual for such a node"
        ),
    ]
    note = (
        "The nodes by how oddly they are wired, at any degree. "
        "The scores rank the nodes of this network, and have no threshold."
    )
    column = NodeColumn("anomaly", scores, "score for odd wiring, at any degree")
    highest = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]
    return NodeResult("Anomaly scores", note, [column], highest, details)


@_node_result.register
def _significance(result: Significance, analysis: Analysis) -> NodeResult:
    nodes = _nodes_in(result.graph, analysis, "significance test")
    significant, p_values = result.significant[nodes], result.p_values[nodes]
    note = f"{result._headline()}."
    if analysis.w:
        n_beyond = significant[analysis.singular].sum()
        note += f" Singular nodes that are more than their degree: {n_beyond:,} of {analysis.w:,}."
    if result.significant.mean() > 0.5:
        note += " Most nodes are significant: the network as a whole differs from its copies."
    verdicts = np.where(significant, "no", "unknown" if result.warnings else "yes")
    columns = [
        NodeColumn("q", result.q_values[nodes], "p-value, adjusted for testing every node"),
        NodeColumn("degree explains it", verdicts, f"(“no” if q ≤ {LEVEL})"),
    ]
    meaning = "share of the copies' nodes that depart as far from what is usual for their degree"
    details = [NodeColumn("p", p_values, meaning), NodeColumn("degree", analysis._degrees())]
    lowest = np.lexsort((analysis.probability, p_values))
    return NodeResult("Significance", note, columns, lowest, details, result.warnings)


def _nodes_in(graph: Graph, analysis: Analysis, what: str) -> NDArray[np.uint32]:
    """The positions of the analysed nodes, if `graph` is the network that was analysed."""
    own = analysis.features.graph
    if not (
        np.array_equal(graph.indptr, own.indptr) and np.array_equal(graph.indices, own.indices)
    ):
        raise InputError(f"include holds the {what} of another network than the one analysed")
    return analysis.features.nodes
