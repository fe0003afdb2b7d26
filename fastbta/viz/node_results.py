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
from fastbta.inference.stability import Stability
from fastbta.viz.panels.network import node_values
from fastbta.viz.text import printable


class NodeColumn(NamedTuple):
    """A number for each node, and what it means."""

    name: str
    values: NDArray[np.float64]
    meaning: str = ""


class NodeResult(NamedTuple):
    """Its `columns` join the table of singular nodes and each node's card.

    It also gets a table of its own, with a `note` and a row for each of the `notable` nodes.
    """

    title: str
    note: str
    columns: Sequence[NodeColumn]
    notable: NDArray[np.int64]


def node_results(analysis: Analysis, results: Any) -> list[NodeResult]:
    """`results` is one result or several."""
    is_single = isinstance(results, Mapping | str | np.ndarray) or not isinstance(results, Iterable)
    return [_node_result(result, analysis) for result in ([results] if is_single else results)]


@singledispatch
def _node_result(result: Any, analysis: Analysis) -> NodeResult:
    raise InputError(
        "include takes results about the nodes, such as that of fastbta.stability, or "
        f"{{'name': values}}; not one of type {type(result).__name__}"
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
