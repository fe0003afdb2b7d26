"""Arrays that list links: a row for each, or a column for each as in PyG's `edge_index`."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import guess, warned
from fastbta.io.options import ReadOptions, spelled
from fastbta.io.tables import columns

_EDGE_INDEX = re.compile(r"(.*)edge_?index", re.IGNORECASE)
_ORDINALS = ("first", "second", "third")
_IF_TRANSPOSED = "if it is an edge_index, with a column for each link, save it under that name"


def is_edge_array(array: Any) -> bool:
    is_table = isinstance(array, np.ndarray) and array.ndim == 2 and array.size > 0
    return is_table and (array.shape[1] in (2, 3) or len(array) == 2)


def is_edge_index(name: str, array: Any) -> bool:
    return bool(_EDGE_INDEX.fullmatch(name)) and is_edge_array(array) and len(array) == 2


def edge_array_advice(array: NDArray[Any]) -> str:
    """How to have it read, for an array that nothing but its shape calls a list of links."""
    layout = "a row" if array.shape[1] <= 3 else "as in an edge_index, a column"
    advice = f"is a list of links ({layout} for each), pass format='edgelist' (--format edgelist)"
    return f"{advice}; {_IF_TRANSPOSED} in a .npz" if array.shape == (2, 3) else advice


def declared_node_count(name: str, variables: Mapping[str, Any]) -> int | None:
    """What PyG's `num_nodes`, or its row of features for each node, says beside an edge_index."""
    count, features = (_beside(name, other, variables) for other in ("num_nodes", "x"))
    if count is not None and count.size == 1 and np.isfinite(count).all():
        return int(count.item())
    return len(features) if features is not None and features.ndim == 2 else None


def array_links(name: str, variables: Mapping[str, Any], options: ReadOptions) -> Links:
    array = variables[name]
    if array.shape[1] > 3 or is_edge_index(name, array):
        return _edge_index_links(name, variables, options)
    source, target, weight, notices = _chosen_columns(array.shape[1], options)
    if weight is None and (source, target, array.shape[1]) == (0, 1, 3):
        weight = 2
    links = _links(
        array[:, [source, target]], None if weight is None else array[:, weight], options
    )
    links.notices += notices
    if (
        len(array) == 2
        and options.source is None
        and (array.shape[1] == 2 or array.dtype.kind in "iu")
    ):
        said = f"read each of the two rows as a link; {_IF_TRANSPOSED} in a .npz, and if not, pass "
        links.notices.append(guess("two rows", said, {"source": 0, "target": 1}))
    return links


def _chosen_columns(width: int, options: ReadOptions) -> columns.Columns:
    """Columns are called 0, 1 and 2, as in a DataFrame. Failing that, they count from 1."""
    choose = partial(
        columns.choose_columns, width=width, options=options, has_numbers=lambda _: True
    )
    try:
        by_name = choose([str(place) for place in range(width)])._replace(notices=[])
    except InputError:
        return choose(None)
    try:
        by_number = choose(None)
    except InputError:
        return by_name
    if by_name == by_number:
        return by_name
    notice = (
        f"the columns of an array are called 0, 1 and 2, so the links run {_direction(by_name)}. "
        f"To confirm this, pass {_unmistakably(by_name)}; for links {_direction(by_number)}, "
        f"{_unmistakably(by_number)}"
    )
    return by_name._replace(notices=[warned(notice)])


def _direction(chosen: columns.Columns) -> str:
    return f"from the {_ORDINALS[chosen.source]} column to the {_ORDINALS[chosen.target]}"


def _unmistakably(chosen: columns.Columns) -> str:
    """With a 0 the ends can only count from 0, and as 2 and 3 only from 1."""
    first = int(0 not in (chosen.source, chosen.target))
    return spelled(source=chosen.source + first, target=chosen.target + first)


def _edge_index_links(name: str, variables: Mapping[str, Any], options: ReadOptions) -> Links:
    if (options.source, options.target) != (None, None):
        raise InputError(
            "the links of an edge_index run from its first row to its second: leave out "
            "source= (--source) and target= (--target)"
        )
    pairs = variables[name].T
    weights = _beside(name, str(options.weight_name or "edge_weight"), variables)
    if weights is not None and weights.size == len(pairs):
        weights = weights.ravel()
    elif options.weight_name is None:
        weights = None
    else:
        raise InputError(f"it holds no array {options.weight_name!r} with a weight for each link")
    links = _links(pairs, weights, options)
    n_nodes = declared_node_count(name, variables)
    if n_nodes and pairs.dtype.kind != "U" and pairs.min() >= 0 and pairs.max() < n_nodes:
        links.sources, links.targets = pairs.T.astype(np.int64)
        links.labels = label_array(map(str, range(n_nodes)))
    return links


def _beside(name: str, other: str, variables: Mapping[str, Any]) -> NDArray[Any] | None:
    """The numeric array `other` that goes with an edge_index: in its struct, or with its prefix."""
    prefix = _EDGE_INDEX.fullmatch(name)
    array = variables.get(prefix[1] + other) if prefix else None
    return array if isinstance(array, np.ndarray) and array.dtype.kind in "iuf" else None


def _links(pairs: NDArray[Any], weights: NDArray[Any] | None, options: ReadOptions) -> Links:
    """Nodes come in the order of their first appearance."""
    notices = _check_float_ids(pairs) if pairs.dtype.kind == "f" else []
    ids, first_places, ranks = np.unique(pairs.ravel(), return_index=True, return_inverse=True)
    order = np.argsort(first_places)
    sources, targets = np.argsort(order)[ranks].reshape(-1, 2).T
    labels = label_array(id if isinstance(id, str) else str(int(id)) for id in ids[order].tolist())
    if weights is None or options.ignores_weights:
        return Links(sources, targets, labels, notices=notices)
    if weights.dtype.kind == "U" or not np.isfinite(weights).all():
        raise InputError(
            "a weight is not a finite number. Correct it, or pass weight=False (--weight none)."
        )
    return Links(sources, targets, labels, weights.astype(np.float64), notices=notices)


def _check_float_ids(pairs: NDArray[Any]) -> list[str]:
    is_whole = np.isfinite(pairs) & (pairs == np.trunc(pairs))
    if not is_whole.all():
        link, end = np.argwhere(~is_whole)[0]
        raise InputError(f"link {link + 1} ends at {pairs[link, end]}, which is not a node's id")
    n_bits = np.finfo(pairs.dtype).nmant + 1
    if np.abs(pairs).max() < 2**n_bits:
        return []
    notice = (
        f"ids of 2**{n_bits} or more were saved as {pairs.dtype.name}, which may have rounded "
        "different nodes into one; save them as integers"
    )
    return [warned(notice)]
