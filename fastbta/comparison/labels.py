"""The labels of many networks' nodes: kept small, and matched between the networks."""

import json
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.graph import Graph
from fastbta.graph.labels import CodedLabels
from fastbta.immutable import read_only
from fastbta.measures import Features

SEPARATOR = "\0"

# Text is joined into one string, because a string for each node would weigh as much as its
# measures. Windows keep their codes. None stands for nodes that have only their positions.
PackedLabels = str | NDArray[Any] | CodedLabels | None


def packed_labels(features: Features) -> PackedLabels:
    """The labels of the rows. A network without labels costs nothing."""
    return labels_of(features.graph) if _are_all_nodes(features) else packed(features.labels)


def labels_of(graph: Graph) -> PackedLabels:
    labels = graph._labels
    return labels if labels is None or isinstance(labels, CodedLabels) else packed(graph.labels)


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
    register, places, doubt = _Register(), [], None
    known: dict[
        Hashable, NDArray[np.int32]
    ] = {}  # a cohort repeats its list, and windows share one
    for name, each, size in zip(names, packed, sizes, strict=True):
        if (identity := _identity(each, size)) not in known:
            known[identity], repeated = register.places_of(_listed(each, size))
            if repeated and not doubt:
                doubt = (
                    f"{name}: several nodes have the label {repeated[0]!r}, and were matched with "
                    "other networks' in their order; make the labels differ"
                )
        found = known[identity]
        places.append(found[each.codes] if isinstance(each, CodedLabels) else found)
    used, renumbered = _by_first_appearance(np.concatenate(places), len(register.labels))
    labels = _as_array(list(map(register.labels.__getitem__, used.tolist())))
    return Alignment(
        read_only(labels), read_only(renumbered), _obstacle(names, packed, sizes), doubt
    )


class _Register:
    """The distinct `labels` that have been met so far."""

    def __init__(self) -> None:
        self.labels: list[Any] = []
        self._place_of = defaultdict[Hashable, int](count().__next__)

    def places_of(self, labels: Sequence[Any]) -> tuple[NDArray[np.int32], list[Hashable]]:
        """The place of each, and the commonest label if some are repeated."""
        keys, repeated = labels, []
        if set(map(type, labels)) != {str}:
            keys = [str(it) if isinstance(it, int) else it for it in labels]
        if len(set(keys)) < len(keys):
            keys, repeated = list(_told_apart(keys)), [Counter(keys).most_common(1)[0][0]]
        places = np.fromiter(map(self._place_of.__getitem__, keys), np.int32, len(keys))
        self.labels += compress(labels, (places >= len(self.labels)).tolist())
        return places, repeated


def _identity(labels: PackedLabels, size: int) -> Hashable:
    if isinstance(labels, CodedLabels):
        return id(labels.names)
    return (labels.dtype, labels.tobytes()) if isinstance(labels, np.ndarray) else (labels, size)


def _listed(labels: PackedLabels, size: int) -> Sequence[Any]:
    """For coded labels, all the names that the codes may point to."""
    if labels is None:
        return range(size)
    if isinstance(labels, str):
        return labels.split(SEPARATOR)
    return list((labels.names if isinstance(labels, CodedLabels) else labels).tolist())


def _by_first_appearance(
    places: NDArray[np.int32], n_places: int
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The places that occur, in the order in which they first do; and `places`, numbered so."""
    first = np.full(n_places, len(places))
    np.minimum.at(first, places, np.arange(len(places)))
    used = places[np.sort(first[first < len(places)])]
    rank = np.empty(n_places, np.int32)
    rank[used] = np.arange(len(used))
    return used, rank[places]


def _as_array(labels: list[Any]) -> NDArray[Any]:
    are_numbers = all(type(label) is int and abs(label) < 2**63 for label in labels)
    return np.fromiter(labels, np.int64 if are_numbers else object, len(labels))


def _told_apart(keys: Sequence[Hashable]) -> Iterator[Hashable]:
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
