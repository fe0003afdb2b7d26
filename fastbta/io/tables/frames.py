"""A typed table as columns: pandas, polars, Arrow, Parquet, JSON Lines or an array.

Each is held as a pandas DataFrame, whose texts stay in Arrow's buffers if they came in them.
"""

import unicodedata
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.spelling import rounding_notice
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.blocks import number_texts
from fastbta.io.tables.columns import Columns, RawColumns, Roles
from fastbta.io.tables.table import SAMPLE_ROWS, may_have_blanks
from fastbta.notices import Notice
from fastbta.runtime.costs import BULK_READING_ROWS

# What polars and Arrow call columns that have no names: a stem, and the first number.
_NO_NAMES = (("column_", 0), ("column_", 1), ("f", 0))
_SPREAD_RUNS, _RUN_ROWS = 64, 32
_TEXT_TYPES = (pa.string(), pa.large_string(), pa.string_view())


def arrow_frame(table: pa.Table) -> pd.DataFrame:
    """The table as a DataFrame, with no Python string for a cell and no id rounded."""
    texts = {kind: pd.ArrowDtype(kind) for kind in _TEXT_TYPES}
    return table.to_pandas(types_mapper=texts.get, integer_object_nulls=True, use_threads=False)


def without_default_names(frame: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """`column_1` and `column_2` would pass for the names of the ends, also after `column_0`."""
    places = pd.RangeIndex(frame.shape[1])
    defaults = ([f"{stem}{first + place}" for place in places] for stem, first in _NO_NAMES)
    named = (options.source, options.target, options.weight)
    if list(frame.columns) not in defaults or any(name in frame.columns for name in named):
        return frame
    return frame.set_axis(places, axis=1)


class FrameColumns(Columns):
    """With `as_text`, labels become text, so that 7 and "7" are one node, as they are in files.

    With `is_timed`, an index that has a name or holds dates counts as the last column.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        options: ReadOptions,
        *,
        as_text: bool = False,
        is_timed: bool = False,
    ) -> None:
        frame = without_default_names(frame, options)
        if len(frame) == 0:
            raise InputError("the table lists no links")
        if frame.index.nlevels > 1:  # as groupby and stack leave the two ends
            frame = frame.reset_index(allow_duplicates=True)
        elif is_timed and (
            frame.index.name is not None
            or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
        ):
            frame = pd.concat([frame, frame.index.to_series()], axis=1)
        self._frame, self._as_text = frame, as_text
        self.names, self.width = list(map(str, frame.columns)), frame.shape[1]
        starts = np.linspace(SAMPLE_ROWS, len(frame) - _RUN_ROWS, _SPREAD_RUNS).astype(int)
        self.is_sampled = len(frame) > SAMPLE_ROWS + _SPREAD_RUNS * _RUN_ROWS
        spread = np.r_[:SAMPLE_ROWS, np.add.outer(starts, np.arange(_RUN_ROWS)).ravel()]
        self._sample = spread if self.is_sampled else np.arange(len(frame))

    def sampled(self, place: int) -> list[str]:
        column = _plain(self._frame.iloc[:, place]).take(self._sample)
        values = _numbers(column) if column.dtype.kind == "m" else column
        cells = zip(values.tolist(), column.isna().tolist(), strict=True)
        return ["" if is_missing else str(cell) for cell, is_missing in cells]

    def read(self, roles: Roles, others: Collection[int]) -> tuple[Links, RawColumns]:
        def column(place: int) -> pd.Series:
            return _plain(self._frame.iloc[:, place])

        ends = column(roles.source), column(roles.target)
        links = _links_by_kernels(*ends) or _links_by_pandas(*ends, self._as_text)
        if self._as_text:
            _as_in_text(links)
        links.weights = None if roles.weight is None else _numbers(column(roles.weight))
        return links, {place: _as_arrow(column(place)) for place in others}

    def cell(self, row: int, place: int) -> str:
        return str(self._frame.iloc[row, place])

    def row_name(self, row: int) -> str:
        return f"row {self._frame.index[row]}"


def _plain(column: pd.Series) -> pd.Series:
    """Without those of Arrow's encodings that pandas cannot compute with."""
    kind = getattr(column.dtype, "pyarrow_dtype", None)
    if kind is None or not (pa.types.is_dictionary(kind) or kind == pa.string_view()):
        return column
    plain = kind.value_type if pa.types.is_dictionary(kind) else pa.large_string()
    return pd.Series(
        pd.arrays.ArrowExtensionArray(pa.array(column.array).cast(plain)), column.index
    )


def _as_in_text(links: Links) -> None:
    """Trim the labels and compose their accents, as decoding and splitting a text file do."""
    labels = links.labels.tolist()
    if may_have_blanks("".join(labels)):
        links.rename([unicodedata.normalize("NFC", label.strip()) for label in labels])


def _links_by_kernels(sources: pd.Series, targets: pd.Series) -> Links | None:
    """None unless both are long columns of text in Arrow's buffers."""
    arrays = sources.array, targets.array
    if len(sources) <= BULK_READING_ROWS or not all(
        isinstance(it, pd.arrays.ArrowExtensionArray) for it in arrays
    ):
        return None
    texts = [pa.array(array) for array in arrays]
    if not all(text.type in _TEXT_TYPES for text in texts):
        return None
    filled = [pc.fill_null(text, "") if text.null_count else text for text in texts]
    numbering = number_texts(pa.table(filled, names=["source", "target"]))
    if numbering is None:
        return None
    return Links(*numbering.ends(), label_array(numbering.names().split("\0")))


def _links_by_pandas(sources: pd.Series, targets: pd.Series, as_text: bool) -> Links:
    """Each column is coded by itself, so that only its distinct values need a closer look."""
    notices: list[Notice] = []
    (first, of_first), (second, of_second) = _coded(sources, notices), _coded(targets, notices)
    if of_first.dtype != of_second.dtype or of_first.dtype.kind not in "iu":
        of_first, of_second = (
            label_array(map(str, it.tolist()) if as_text else it.tolist())
            for it in (of_first, of_second)
        )
    merged, labels = pd.factorize(np.concatenate((of_first, of_second)))
    ends = np.column_stack((merged[first], merged[len(of_first) :][second]))
    appearance = np.full(len(labels), ends.size)
    np.minimum.at(appearance, ends.ravel(), np.arange(ends.size))
    order = np.argsort(appearance)
    ranks = np.empty(len(order), dtype=np.int32)
    ranks[order] = np.arange(len(order))
    labels = label_array(map(str, labels[order].tolist())) if as_text else labels[order]
    return Links(ranks[ends[:, 0]], ranks[ends[:, 1]], labels, notices=[*notices[:1]])


def _coded(column: pd.Series, notices: list[Notice]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each cell's position among the distinct values, and those. A missing cell's value is ""."""
    try:
        codes, distinct = pd.factorize(column)
    except (TypeError, pa.ArrowException) as error:
        raise InputError(
            f"a node's label must be text, a number or a tuple ({error}). For a list of nodes in a "
            "cell, give each its own row, as DataFrame.explode does."
        ) from None
    values = np.asarray(distinct)
    if values.dtype.kind == "f":  # a join or a missing value leaves whole numbers as floats
        rounded = values[np.abs(values) >= 2.0 ** (np.finfo(values.dtype).nmant + 1)]
        notices += map(rounding_notice, rounded[:1])
        if np.abs(values).max(initial=0) < np.float64(2**63) and not (values % 1).any():
            values = values.astype(np.int64)
    elif values.dtype.kind not in "iuO":
        values = label_array(distinct)
    if codes.min() < 0:
        return np.where(codes < 0, len(values), codes), label_array([*values.tolist(), ""])
    return codes, values


def _numbers(column: pd.Series) -> NDArray[np.float64]:
    """NaN for a cell that is missing or no number."""
    if column.dtype.kind in "mM":  # counted in the column's own unit
        ticks = _as_arrow(column).to_numpy(zero_copy_only=False)
        return np.where(np.isnat(ticks), np.nan, ticks.astype(np.int64))
    if column.dtype.kind not in "biuf":
        column = pd.to_numeric(column.astype(object), errors="coerce")
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def _as_arrow(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = pd.Series(
            column.cat.categories.array.take(column.cat.codes.to_numpy(), allow_fill=True)
        )
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    try:
        array = pa.array(column, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # values of several types
        array = pa.array(column.astype(object).map(str, na_action="ignore"), from_pandas=True)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
