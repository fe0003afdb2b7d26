"""The labels of many networks' nodes: kept small, and matched between the networks."""

import json
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.immutable import read_only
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
    return _as_array(list(map(hashable, labels))) if isinstance(labels, list) else labels


class Alignment(NamedTuple):
    """The different `labels` of all networks, and for each row of the pool its place among them.

    `obstacle` says why equal labels are not the same node, and `doubt` why they may not be.
    """

    labels: NDArray[Any]
    places: NDArray[np.int32]
    obstacle: str | None
    doubt: str | None


def align(names: Sequence[str], packed: Sequence[PackedLabels], sizes: list[int]) -> Alignment:
    """Match nodes by label, in order of first appearance. The number 17 matches the text "17"."""
    place_of: dict[Hashable, int] = {}
    distinct: list[Any] = []
    known: dict[Hashable, NDArray[np.int32]] = {}  # a cohort repeats one list of labels
    places, doubt = [], None
    for name, each, size in zip(names, packed, sizes, strict=True):
        identity = (each.dtype, each.tobytes()) if isinstance(each, np.ndarray) else (each, size)
        if identity not in known:
            labels = _unpacked(each, size)
            keys: list[Any] = [str(it) if isinstance(it, int) else it for it in labels]
            if len(set(keys)) < size:
                doubt = doubt or (
                    f"{name}: several nodes have the label {Counter(keys).most_common(1)[0][0]!r}, "
                    "and were matched with other networks' in their order; make the labels differ"
                )
                keys = list(_told_apart(keys))
            distinct += [it for it, key in zip(labels, keys, strict=True) if key not in place_of]
            found = [place_of.setdefault(key, len(place_of)) for key in keys]
            known[identity] = np.array(found, np.int32)
        places.append(known[identity])
    return Alignment(
        read_only(_as_array(distinct)),
        read_only(np.concatenate(places)),
        _obstacle(names, packed, sizes),
        doubt,
    )


def _unpacked(labels: PackedLabels, size: int) -> Sequence[Any]:
    if labels is None:
        return range(size)
    return labels.split(SEPARATOR) if isinstance(labels, str) else list(labels.tolist())


def _as_array(labels: list[Any]) -> NDArray[Any]:
    are_numbers = all(type(label) is int and abs(label) < 2**63 for label in labels)
    return np.fromiter(labels, np.int64 if are_numbers else object, len(labels))


def _told_apart(keys: list[Hashable]) -> Iterator[Hashable]:
    """A key that comes again is paired with the number of times that it came before."""
    seen = Counter[Hashable]()
    for key in keys:
        yield (SEPARATOR, key, seen[key]) if seen[key] else key
        seen[key] += 1


def _obstacle(names: Sequence[str], packed: Sequence[PackedLabels], sizes: list[int]) -> str | None:
    """Positions stand in for labels only among unlabelled networks of one size."""
    first = next((index for index, labels in enumerate(packed) if labels is None), None)
    if first is None:
        return None
    for name, labels, size in zip(names, packed, sizes, strict=True):
        if labels is not None or size != sizes[first]:
            other = "labels" if labels is not None else counted(size, "node")
            return (
                f"the nodes cannot be matched between networks: {names[first]!r} has "
                f"{counted(sizes[first], 'node')} without labels, and {name!r} has {other}. "
                "Use files that name their nodes, or pass labels= when you read each network"
            )
    return None
