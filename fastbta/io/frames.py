"""A pandas DataFrame, holding an edge list or an adjacency matrix, as a Graph."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import columns
from fastbta.io.links import Links, label_array
from fastbta.io.matrices import matrix_graph
from fastbta.io.options import ReadOptions

_REMEDY = "Pass frame.to_numpy() for a matrix, or name the columns with source= and target=."


def frame_graph(frame: pd.DataFrame, options: ReadOptions) -> Graph:
    is_edge_list = options.format == "edgelist" or (options.source, options.target) != (None, None)
    matrix = None if is_edge_list else _as_matrix(frame, options.format == "matrix")
    if matrix is None:
        return frame_links(frame, options).to_graph(options)
    names = matrix.columns if isinstance(matrix.index, pd.RangeIndex) else matrix.index
    values = checks.finite_array("the matrix", matrix.to_numpy())
    return matrix_graph(values, options, labels=label_array(names.tolist()))


def frame_links(frame: pd.DataFrame, options: ReadOptions) -> Links:
    if frame.index.nlevels > 1:  # as groupby and stack leave the two ends
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    source, target, weight, notices = columns.choose_columns(
        header, len(header), options, has_numbers=lambda place: _has_numbers(frame.iloc[:, place])
    )
    is_unnamed = header == ["0", "1", "2"] and (source, target) == (0, 1)
    if weight is None and is_unnamed and not options.ignores_weights:
        weight = 2 if pd.api.types.is_numeric_dtype(frame.iloc[:, 2]) else None
    if len(frame) == 0:
        raise InputError("the table lists no links")

    ends = frame.iloc[:, source], frame.iloc[:, target]
    if options.source is None and not columns.named_ends(header) and any(map(_has_fractions, ends)):
        raise InputError(
            f"a table of shape {frame.shape} is no square matrix, and its first columns hold "
            "fractions, not nodes. For an edge list, name the columns with source= and target=."
        )
    nodes, labels = _numbered(*ends)
    weights = None if weight is None else _weights(frame.iloc[:, weight])
    links = Links(nodes[0::2], nodes[1::2], labels, weights, notices=notices)
    if (kind := columns.first_named(header, ["type"])) is not None:
        kinds = frame.iloc[:, kind].astype(str).str.strip().str.casefold()
        if kinds.isin(["directed", "undirected"]).all():
            links.declare((kinds == "directed").to_numpy(dtype=bool))
    return links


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
    if len(frame) <= 4 and columns.named_ends(header):
        return None
    values = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    if not columns.is_matrix_or_ask(values, _REMEDY):
        return None
    if has_row_names and not isinstance(frame.columns, pd.RangeIndex):
        raise InputError(
            "the rows and the columns of the matrix have different names. If they are the same "
            "nodes in the same order, pass frame.to_numpy()."
        )
    return frame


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
            "called NA or null, read the table with keep_default_na=False."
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
