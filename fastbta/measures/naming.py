"""Nodes as a caller names them: by position or by label, and where the two can be confused."""

from collections.abc import Hashable, Iterable
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.notices import Notice, warn
from fastbta.runtime.costs import SMALL_NETWORK_NODES

LONGEST_POSITION = 10  # digits

_label_numbers: WeakKeyDictionary[Graph, NDArray[np.bool_]] = WeakKeyDictionary()


class Position(int):
    """A position that fastbta handed out, and that therefore cannot be meant as a label."""

    __slots__ = ()


def all_nodes(n_nodes: int) -> NDArray[np.uint32]:
    """Every position. Small networks of one size share the array, as loops over them are common."""
    return _shared_positions(n_nodes) if n_nodes <= SMALL_NETWORK_NODES else _positions(n_nodes)


def _positions(n_nodes: int) -> NDArray[np.uint32]:
    return read_only(np.arange(n_nodes, dtype=np.uint32))


_shared_positions = cache(_positions)


def chosen_nodes(graph: Graph, nodes: ArrayLike | None, label: Any) -> NDArray[np.uint32]:
    """The positions that `nodes` or `label` select; without either, all."""
    if label is not None:
        if nodes is not None:
            raise InputError("nodes and label both choose the nodes; give one of them")
        labels = [label] if _is_one_label(graph, label) else label
        return read_only(np.array([graph.position(each) for each in labels], np.uint32))
    if nodes is None:
        return all_nodes(graph.n_nodes)
    positions = np.asarray(nodes)
    if positions.dtype == bool and positions.shape == (graph.n_nodes,):
        return read_only(np.flatnonzero(positions).astype(np.uint32))
    if positions.ndim != 1 or (positions.size and positions.dtype.kind not in "iu"):
        raise InputError(
            "nodes must be a sequence of node positions, or a flag for every node; "
            "for labels, use label="
        )
    outside = positions[(positions < 0) | (positions >= graph.n_nodes)]
    if outside.size:
        raise InputError(
            f"nodes holds {outside[0]}, but they run from 0 to {graph.n_nodes - 1}; "
            "for labels, use label="
        )
    positions = read_only(positions.astype(np.uint32))
    are_ours = isinstance(nodes, list | tuple) and all(isinstance(at, Position) for at in nodes)
    if graph._labels is not None and not are_ours:
        _warn_of_labels(graph, positions, positions)
    return positions


def chosen_row(graph: Graph, nodes: NDArray[np.uint32], node: Any, label: Any) -> int:
    """The place in `nodes` that is given as `node`, or that holds the node with this `label`."""
    if (node is None) == (label is None):
        raise InputError("name one node: either by its position, or with label=")
    if label is not None:
        rows = np.flatnonzero(nodes == graph.position(label))
        if not len(rows):
            raise InputError(f"the node labelled {label!r} is not among those that were measured")
        return int(rows[0])
    try:
        row = checks.whole_number("node", node, most=len(nodes) - 1)
    except InputError as error:
        raise InputError(f"{error}; for a label, use label=") from None
    if not isinstance(node, Position):
        _warn_of_labels(graph, np.array([row]), nodes[[row]])
    return row


def _is_one_label(graph: Graph, label: Any) -> bool:
    if isinstance(label, tuple) and all(isinstance(part, Hashable) for part in label):
        return label in graph._positions
    return isinstance(label, str | bytes) or not isinstance(label, Iterable)


def _warn_of_labels(graph: Graph, numbers: NDArray[Any], nodes: NDArray[np.uint32]) -> None:
    """Each of `numbers` was taken for that one of `nodes`. Warn if it is another node's label."""
    if graph not in _label_numbers:
        _label_numbers[graph] = _numbers_that_label(graph)
    labels_some_node = numbers < graph.n_nodes  # rows may repeat a node, and outnumber them
    labels_some_node[labels_some_node] = _label_numbers[graph][numbers[labels_some_node]]
    taken = graph.labels[nodes[labels_some_node]].tolist()
    for number, label in zip(numbers[labels_some_node].tolist(), taken, strict=True):
        if _as_number(label) != number:
            text = (
                f"{number} is taken as a position, that of the node labelled {label!r}, but "
                f"another node is labelled {number}. Say which you mean with "
            )
            warn(Notice("position or label", text, {"label": ...}, "."))
            return


def _numbers_that_label(graph: Graph) -> NDArray[np.bool_]:
    """For each position, whether it is also a label. Far smaller than an index of the labels."""
    numbers = graph.labels
    if numbers.dtype.kind not in "iu":
        numbers = np.fromiter(map(_as_number, numbers), np.float64, graph.n_nodes)
    is_label = np.zeros(graph.n_nodes, bool)
    is_label[numbers[(numbers >= 0) & (numbers < graph.n_nodes)].astype(np.int64)] = True
    return is_label


def _as_number(label: Any) -> int:
    """The position that this label reads as, or -1."""
    text = str(label).removesuffix(".0")
    return int(text) if text.isdecimal() and len(text) <= LONGEST_POSITION else -1
