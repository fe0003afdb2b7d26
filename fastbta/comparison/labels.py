"""The labels of many networks' nodes: kept small, and matched between the networks."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.measures import Features

SEPARATOR = "\0"

# Text is joined into one string, because a string for each node would weigh as much as its
# measures. None stands for nodes that have only their positions.
PackedLabels = str | NDArray[Any] | None


def packed_labels(features: Features) -> PackedLabels:
    """The labels of the rows. A network without labels costs nothing."""
    if features.graph._labels is None and _are_all_nodes(features):
        return None
    return packed(features.labels)


def _are_all_nodes(features: Features) -> bool:
    nodes = features.nodes
    return len(nodes) == features.graph.n_nodes and not (nodes[1:] <= nodes[:-1]).any()


def packed(labels: NDArray[Any] | None) -> PackedLabels:
    if labels is None or labels.dtype.kind not in "OU":
        return labels
    try:
        joined = SEPARATOR.join(labels.tolist())
    except TypeError:
        return labels
    return joined if joined.count(SEPARATOR) == len(labels) - 1 else labels


def labels_to_json(labels: PackedLabels) -> str:
    """For a checkpoint. A label that JSON lacks a type for becomes text."""
    return json.dumps(labels.tolist() if isinstance(labels, np.ndarray) else labels, default=str)


def labels_from_json(text: str) -> PackedLabels:
    """The reverse of `labels_to_json`."""

    def hashable(label: Any) -> Any:
        return tuple(map(hashable, label)) if isinstance(label, list) else label

    labels: str | list[Any] | None = json.loads(text)
    if not isinstance(labels, list):
        return labels
    if all(type(label) is int and abs(label) < 2**63 for label in labels):
        return np.array(labels, np.int64)
    return np.fromiter(map(hashable, labels), object, len(labels))
