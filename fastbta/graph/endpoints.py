"""The ends of links, however the caller holds them, as positions and labels."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.notices import Notice, Severity

Ends = tuple[NDArray[Any], NDArray[Any]]


def node_array(values: Iterable[Any]) -> NDArray[Any]:
    """An array in which every value keeps its identity: NumPy would turn [7, "7"] into text."""
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        return array.astype(object) if array.dtype.kind == "U" else array
    if not isinstance(values, Iterable):
        raise InputError(f"expected a sequence of nodes, not {values!r}")
    items = list(values)
    if all(isinstance(item, int | np.integer) and abs(int(item)) < 2**63 for item in items):
        return np.array(items, dtype=np.int64)
    return np.fromiter(items, dtype=object, count=len(items))


def split_pairs(pairs: Iterable[Any]) -> Ends:
    """The sources and the targets of m pairs, or of a 2 × m array."""
    array = node_array(pairs)
    if array.ndim == 2 and array.shape[1] == 2:
        return array[:, 0], array[:, 1]
    if array.ndim == 2 and len(array) == 2 and not hasattr(pairs, "columns"):
        may_hold_weights = array.shape[1] == 3 and array.dtype.kind not in "iu"
        if not may_hold_weights:
            return array[0], array[1]
    if array.size and not (array.ndim == 1 and all(map(_is_pair, array))):
        raise InputError(
            "each link must be a pair (source, target); pass any weights apart, as weights=, "
            "and a list of sources and one of targets as two arguments"
        )
    return node_array(pair[0] for pair in array), node_array(pair[1] for pair in array)


def layout_notices(pairs: Any, ends: Ends) -> list[Notice]:
    """A warning for a 2 × 2 array, if its rows and its columns are different links."""
    is_array = hasattr(pairs, "__array__") and not hasattr(pairs, "columns")
    if not is_array or np.shape(pairs) != (2, 2) or ends[0][1] == ends[1][0]:
        return []
    said = (
        "each row of this 2 × 2 array was read as a link. If it is an edge_index, with a column "
        "for each link, pass its two rows as two arguments; if not, pass its two columns"
    )
    return [Notice("two rows", said, severity=Severity.GUESS)]


def _is_pair(item: object) -> bool:
    return isinstance(item, tuple | list | np.ndarray) and len(item) == 2


def positioned(
    sources: Iterable[Any], targets: Iterable[Any], labels: NDArray[Any] | None
) -> tuple[Ends, NDArray[Any] | None]:
    """Ends that are all numbers are positions already. Any others are labels."""
    ends = node_array(sources), node_array(targets)
    if not all(map(_are_numbers, ends)):
        return _number_nodes(*ends, labels)
    first, second = (node_array(end.tolist()) if end.dtype == object else end for end in ends)
    return (first, second), labels


def _are_numbers(ends: NDArray[Any]) -> bool:
    if ends.dtype == object:
        return all(isinstance(end, Real) for end in ends.flat)
    return ends.dtype.kind in "iuf"


def _number_nodes(
    sources: NDArray[Any], targets: NDArray[Any], labels: NDArray[Any] | None
) -> tuple[Ends, NDArray[Any]]:
    """Turn links between labels into links between positions."""
    if len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources but {len(targets)} targets")
    ends = [end for pair in zip(sources.tolist(), targets.tolist(), strict=True) for end in pair]
    try:
        names = list(dict.fromkeys(ends)) if labels is None else labels.tolist()
        position = {name: index for index, name in enumerate(names)}
        positions = np.array([position[end] for end in ends], dtype=np.int64)
    except KeyError as error:
        raise InputError(f"a link ends at {error}, which is not among the labels") from None
    except TypeError as error:
        raise InputError(f"a node's label must be text, a number or a tuple: {error}") from None
    if len(position) < len(names):
        raise InputError("links given by label need labels that all differ")
    if any(name is None or name != name for name in names):
        raise InputError("a link has a missing end (None or NaN); remove it or name the node")
    return (positions[0::2], positions[1::2]), node_array(names)
