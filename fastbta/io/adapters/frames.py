"""A pandas DataFrame that holds an edge list, with or without times, or an adjacency matrix."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.matrices import matrix_graph
from fastbta.io.building.spelling import clean_labels, drop_placeholders, rounding_notice
from fastbta.io.messages import warned
from fastbta.io.options import Column, ReadOptions
from fastbta.io.tables import columns
from fastbta.io.tables.cells import time_doubts

_REMEDY = "Pass np.asarray(table) for a matrix, or source=1, target=2 for an edge list."
# What polars and Arrow call columns that have no names: a stem, and the first number.
_NO_NAMES = (("column_", 0), ("column_", 1), ("f", 0))


def frame_graph(frame: pd.DataFrame, options: ReadOptions, *, as_text: bool = False) -> Graph:
    """`as_text` makes one node of 7 in one column and "7" in the other, as files do."""
    frame = _without_default_names(frame, options)
    is_edge_list = options.format == "edgelist" or (options.source, options.target) != (None, None)
    matrix = None if is_edge_list else _as_matrix(frame, options.format == "matrix")
    if matrix is None:
        return frame_links(frame, options, as_text=as_text).to_graph(options)
    names = matrix.columns if isinstance(matrix.index, pd.RangeIndex) else matrix.index
    values = checks.finite_array("the matrix", matrix.to_numpy())
    return matrix_graph(values, options, labels=label_array(names.tolist()))


def frame_links(frame: pd.DataFrame, options: ReadOptions, *, as_text: bool = False) -> Links:
    frame, chosen = edge_columns(frame, options)
    weights = None if chosen.weight is None else _weights(frame.iloc[:, chosen.weight])
    return links_between(frame, chosen, weights, options, as_text=as_text)


def edge_columns(frame: pd.DataFrame, options: ReadOptions) -> tuple[pd.DataFrame, columns.Columns]:
    """The frame with both ends among its columns, and which those are."""
    frame = _without_default_names(frame, options)
    if frame.index.nlevels > 1:  # as groupby and stack leave the two ends
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    chosen = columns.choose_columns(
        header, len(header), options, has_numbers=lambda place: _has_numbers(frame.iloc[:, place])
    )
    is_unnamed = header == ["0", "1", "2"] and (chosen.source, chosen.target) == (0, 1)
    if chosen.weight is None and is_unnamed and not options.ignores_weights:
        is_numeric = pd.api.types.is_numeric_dtype(frame.iloc[:, 2])
        chosen = chosen._replace(weight=2 if is_numeric else None)
    if len(frame) == 0:
        raise InputError("the table lists no links")
    ends = frame.iloc[:, chosen.source], frame.iloc[:, chosen.target]
    if options.source is None and not columns.named_ends(header) and any(map(_has_fractions, ends)):
        raise InputError(
            f"a table of shape {frame.shape} is no square matrix, and its first columns hold "
            "fractions, not nodes. For an edge list, name the columns with source= and target=."
        )
    return frame, chosen


def links_between(
    frame: pd.DataFrame,
    chosen: columns.Columns,
    values: NDArray[Any] | None,
    options: ReadOptions,
    *,
    as_text: bool = False,
) -> Links:
    """The links, with one of `values` for each row as their `weights`."""
    sources, targets = frame.iloc[:, chosen.source], frame.iloc[:, chosen.target]
    ends = [_whole_ids(sources), _whole_ids(targets)]
    if as_text and not all(map(pd.api.types.is_numeric_dtype, ends)):
        ends = [end.astype(object).map(str, na_action="ignore") for end in ends]
    nodes, labels = _numbered(*ends)
    links = Links(nodes[0::2], nodes[1::2], labels, values, notices=[*chosen.notices])
    if (kind := columns.first_named(list(map(str, frame.columns)), ["type"])) is not None:
        kinds = frame.iloc[:, kind].astype(str).str.strip().str.casefold()
        if kinds.isin(["directed", "undirected"]).all():
            links.declare((kinds == "directed").to_numpy(dtype=bool))
    if rounded := _rounded_ids(sources) or _rounded_ids(targets):
        links.notices.append(rounding_notice(rounded[0]))
    if labels.dtype == object:
        if pd.api.types.infer_dtype(labels) == "string":
            clean_labels(links, options)
        else:
            links.notices += _split_by_type(labels)
            drop_placeholders(links, options)
    return links


def _without_default_names(frame: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """`column_1` and `column_2` would pass for the names of the ends, also after `column_0`."""
    places = pd.RangeIndex(frame.shape[1])
    defaults = ([f"{stem}{first + place}" for place in places] for stem, first in _NO_NAMES)
    named = (options.source, options.target, options.weight)
    if list(frame.columns) not in defaults or any(name in frame.columns for name in named):
        return frame
    return frame.set_axis(places, axis=1)


def _whole_ids(ids: pd.Series) -> pd.Series:
    """A join or a missing value leaves whole numbers as floats."""
    if not pd.api.types.is_float_dtype(ids) or ids.isna().any():
        return ids
    values = ids.to_numpy(dtype=np.float64)
    are_whole = np.abs(values).max() < 2**63 and not (values % 1).any()
    return pd.Series(values.astype(np.int64), ids.index) if are_whole else ids


def _rounded_ids(ids: pd.Series) -> list[float]:
    """One id that is too long for its type of float, if any is."""
    if not pd.api.types.is_float_dtype(ids):
        return []
    values = ids.to_numpy()
    return list(values[np.abs(values) >= 2.0 ** (np.finfo(values.dtype).nmant + 1)][:1])


def _split_by_type(labels: NDArray[Any]) -> list[str]:
    """One stray word makes pandas read a whole column of numbers as text."""
    texts = {label for label in labels if isinstance(label, str)}
    twin = next((it for it in labels if not isinstance(it, str) and str(it) in texts), None)
    if twin is None:
        return []
    notice = (
        f"{twin} and {str(twin)!r} were read as two nodes; if they are one, give both columns "
        "the same type"
    )
    return [warned(notice)]


def _as_matrix(frame: pd.DataFrame, is_declared: bool) -> pd.DataFrame | None:
    """The frame with its columns in the order of its rows, if it is a matrix."""
    if len(frame) > 1 and frame.shape[1] == len(frame) + 1:  # row names read as a column
        named = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]), axis=0)
        frame = named if set(map(str, named.index)) == set(map(str, named.columns)) else frame
    if frame.shape[0] != frame.shape[1] or frame.empty:
        return frame if is_declared else None
    rows, header = list(map(str, frame.index)), list(map(str, frame.columns))
    has_row_names = rows != list(map(str, range(len(frame))))
    if has_row_names and sorted(rows) == sorted(header):
        return frame if rows == header else frame.iloc[:, list(map(header.index, rows))]
    if is_declared:
        return frame
    if columns.plain_ends(header) or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return None
    values = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    if (ends := columns.named_ends(header)) and (len(frame) <= 4 or _lists_links(values, ends)):
        return None
    if not (_is_plainly_a_matrix(values) or columns.is_matrix_or_ask(values, _REMEDY)):
        return None
    if has_row_names and not isinstance(frame.columns, pd.RangeIndex):
        raise InputError(
            "the rows and the columns of the matrix have different names. If they are the same "
            "nodes in the same order, pass frame.to_numpy()."
        )
    return frame


def _is_plainly_a_matrix(values: NDArray[np.float64]) -> bool:
    is_regular = np.array_equal(values, values.T) or bool(np.isin(values, (0, 1)).all())
    return len(values) > 2 and is_regular and not values.diagonal().any()


def _lists_links(values: NDArray[np.float64], ends: tuple[int, int]) -> bool:
    """Whether two columns hold ids, in a square that has none of the marks of a matrix."""
    is_hollow, is_symmetric = not values.diagonal().any(), np.array_equal(values, values.T)
    ids = values[:, ends]
    are_ids = (ids == np.round(ids)).all() and np.count_nonzero(ids == 0) < len(ids)
    return bool(are_ids) and not (is_hollow or is_symmetric)


def _numbered(sources: pd.Series, targets: pd.Series) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each end's position, in the order source, target, source, ...; and the labels."""
    first, second = sources.to_numpy(), targets.to_numpy()
    is_plain = first.dtype == second.dtype and first.dtype.kind in "iu"
    ends = np.empty(2 * len(first), dtype=first.dtype if is_plain else object)
    ends[0::2], ends[1::2] = (first, second) if is_plain else (sources.array, targets.array)
    try:
        nodes, labels = pd.factorize(ends)
    except TypeError as error:
        raise InputError(f"a node's label must be text, a number or a tuple: {error}") from None
    if nodes.min() < 0:
        row = sources.index[int(nodes.argmin()) // 2]
        raise InputError(
            f"row {row} has a missing end. Remove it; if a node is "
            "called NA or null, have pandas read the table with keep_default_na=False."
        )
    return nodes, labels


def _has_numbers(column: pd.Series) -> bool:
    return bool(pd.to_numeric(column, errors="coerce").notna().any())


def _has_fractions(column: pd.Series) -> bool:
    return pd.api.types.is_float_dtype(column) and bool((column % 1 > 0).any())


def _weights(column: pd.Series) -> NDArray[np.float64]:
    weights = pd.to_numeric(column, errors="coerce").to_numpy(dtype=np.float64, na_value=np.nan)
    if not np.isfinite(weights).all():
        place = int(np.isfinite(weights).argmin())
        raise InputError(
            f"row {column.index[place]}: the weight {column.iloc[place]} in column "
            f"{column.name!r} is not a finite number. Correct it, or pass weight=False."
        )
    return weights


def timed_links(
    frame: pd.DataFrame, time: Column | None, options: ReadOptions
) -> tuple[Links, pd.Series]:
    """The links, and the time of each as it stands."""
    frame, chosen = edge_columns(frame, options)
    if frame.index.name is not None or isinstance(frame.index, pd.DatetimeIndex):
        frame = pd.concat([frame, frame.index.to_series()], axis=1)
    place = _time_column(frame, (chosen.source, chosen.target), time)
    links = links_between(frame, chosen, np.arange(1, len(frame) + 1), options)
    links.columns_used["time"] = str(frame.columns[place])
    sampled = [list(map(str, column)) for _, column in frame.head(20).items()]
    links.notices += map(warned, time_doubts(sampled, place, time is None))
    times = frame.iloc[np.asarray(links.weights, int) - 1, place]
    return links, times.dt.to_timestamp() if isinstance(times.dtype, pd.PeriodDtype) else times


def _time_column(frame: pd.DataFrame, ends: tuple[int, int], time: Column | None) -> int:
    names = list(map(str, frame.columns))

    def likely(others: list[int]) -> list[int]:
        dated = [place for place in others if _holds_dates(frame.iloc[:, place])]
        return dated or (others if all(map(str.isdigit, names)) else [])

    return columns.time_column(names, len(names), ends, time, likely)


def _holds_dates(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column) in ("datetime64", "datetime", "date")
