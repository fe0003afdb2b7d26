"""Whether a typed table is an adjacency matrix or a list of links."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.matrices import matrix_graph
from fastbta.io.options import ReadOptions
from fastbta.io.tables import headings
from fastbta.io.tables.edge_list import table_links
from fastbta.io.tables.frames import FrameColumns, without_default_names
from fastbta.io.tables.readings import Evidence, matrix_evidence, matrix_or_list


def read_frame(
    frame: pd.DataFrame, options: ReadOptions, *, as_text: bool = False
) -> Graph | Links:
    """`as_text` makes all labels text, as they are in files."""
    frame = without_default_names(frame, options)
    is_edge_list = options.format == "edgelist" or (options.source, options.target) != (None, None)
    matrix = None if is_edge_list else _as_matrix(frame, options.format == "matrix")
    if matrix is None:
        return table_links(FrameColumns(frame, options, as_text=as_text), options)
    names = (matrix.columns if isinstance(matrix.index, pd.RangeIndex) else matrix.index).tolist()
    values = checks.finite_array("the matrix", matrix.to_numpy())
    return matrix_graph(values, options, labels=label_array(map(str, names) if as_text else names))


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
    if headings.plain_ends(header) or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return None
    values = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    if (ends := headings.named_ends(header)) and (len(frame) <= 4 or _lists_links(values, ends)):
        return None
    evidence = Evidence.CLEAR if _is_plainly_a_matrix(values) else matrix_evidence(values)
    if evidence == Evidence.FAIR:
        first, second = frame.columns[:2].tolist()
        raise InputError(
            f"{matrix_or_list(len(values))}. Pass np.asarray(table) for a matrix, or "
            f"source={first!r}, target={second!r} for an edge list."
        )
    if evidence == Evidence.WEAK:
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
