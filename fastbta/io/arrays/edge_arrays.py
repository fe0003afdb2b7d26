"""Arrays that list links: a row for each, or a column for each as in PyG's `edge_index`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import guess
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_fraction
from fastbta.io.tables.columns import Columns, Roles
from fastbta.io.tables.edge_list import table_links
from fastbta.io.tables.roles import choose_roles
from fastbta.notices import Notice, Remedy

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
    columns = _as_columns(list(array.T), options)
    options, notices = _counted_from_0(columns, options)
    links = _links(columns, options)
    may_be_transposed = array.shape[1] == 2 or array.dtype.kind in "iu"
    if len(array) == 2 and options.source is None and may_be_transposed:
        said = f"read each of the two rows as a link; {_IF_TRANSPOSED} in a .npz, and if not, pass "
        notices.append(guess("two rows", said, {"source": 0, "target": 1}))
    links.notices += notices
    return links


def _as_columns(
    arrays: list[NDArray[Any]], options: ReadOptions, names: Sequence[str] = ()
) -> Columns:
    import pandas as pd

    from fastbta.io.tables.frames import FrameColumns

    kinds = (np.float32 if it.dtype == np.float16 else it.dtype.newbyteorder("=") for it in arrays)
    native = [
        array.astype(np.uint8 if kind == np.bool_ else kind, copy=False)
        for array, kind in zip(arrays, kinds, strict=True)
    ]
    frame = pd.DataFrame(dict(zip(names or range(len(arrays)), native, strict=False)), copy=False)
    return FrameColumns(frame, options, as_text=True)


def _counted_from_0(columns: Columns, options: ReadOptions) -> tuple[ReadOptions, list[Notice]]:
    """Columns are called 0, 1 and 2, as in a DataFrame. Failing that, they count from 1."""
    given = {"source": options.source, "target": options.target, "weight": options.weight_name}
    numbers = {role: str(column) for role, column in given.items() if column is not None}
    if not numbers or not set(numbers.values()) <= set(map(str, range(1, columns.width + 1))):
        return options, []
    lowered: dict[str, Any] = {role: int(number) - 1 for role, number in numbers.items()}
    from_1 = replace(options, **lowered)
    try:
        by_name, _ = choose_roles(columns, options)
    except InputError:
        return from_1, []
    by_number, _ = choose_roles(columns, from_1)
    if by_name == by_number or numbers.keys() == {"weight"}:
        return options, []
    notice = guess(
        "array columns",
        f"the columns of an array are called 0, 1 and 2, so the links run {_direction(by_name)}. "
        "To confirm this, pass ",
        _unmistakably(by_name),
        f"; for links {_direction(by_number)}, ",
        _unmistakably(by_number),
    )
    return options, [notice]


def _direction(chosen: Roles) -> str:
    return f"from the {_ORDINALS[chosen.source]} column to the {_ORDINALS[chosen.target]}"


def _unmistakably(chosen: Roles) -> Remedy:
    """With a 0 the ends can only count from 0, and as 2 and 3 only from 1."""
    first = int(0 not in (chosen.source, chosen.target))
    return {"source": chosen.source + first, "target": chosen.target + first}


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
    arrays = [*variables[name], *([] if weights is None else [weights])]
    columns = _as_columns(arrays, options, ("source", "target", "weight"))
    links = _links(columns, replace(options, weight=False if options.ignores_weights else None))
    links.columns_used = {}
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


def _links(columns: Columns, options: ReadOptions) -> Links:
    links = table_links(columns, options)
    if fraction := next(
        filter(is_fraction, links.labels if "." in "".join(links.labels) else ()), None
    ):
        node = links.labels.tolist().index(fraction)
        link = np.flatnonzero((links.sources == node) | (links.targets == node))[0]
        raise InputError(
            f"link {links.row_of(link) + 1} ends at {fraction}, which is not a node's id"
        )
    return links
