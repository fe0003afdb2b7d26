"""Columns as lines of text, put together by Arrow a block of rows at a time.

A format says in Python how it spells one value. That is called only where Arrow's spelling could
differ, and then once for each distinct value.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from fastbta.runtime.threads import map_ahead, thread_count

ROWS_AT_ONCE = 2**15
MOST_THREADS = 8  # one thread writes what they make, and each holds a block
TEXT = pa.large_string()

Column = pd.Series | NDArray[Any]


class Style(NamedTuple):
    """How a format writes values. `spell` must write finite numbers as Python does.

    Text is merely put between two `quote`s, unless its UTF-8 holds one of the bytes `special`, or
    begins with one of `special_first`.
    """

    spell: Callable[[Any], str]
    special: bytes
    special_first: bytes = b""
    quote: str = ""


class Field(NamedTuple):
    """A part of each line: a cell from `cells_of` between two texts, or `missing` for all three."""

    cells: pa.Array
    before: str = ""
    after: str = ""
    missing: str = ""


def cells_of(column: Column, style: Style) -> pa.Array:
    """Prepare a column for `lines`. Text is spelt now; numbers wait, as their text is bulky."""
    dtype = column.dtype
    if isinstance(dtype, np.dtype) and (dtype.kind in "biu" or dtype == np.float64):
        return pa.array(np.asarray(column))
    if (texts := _as_texts(column)) is not None:
        plain = _joined(style.quote, texts, style.quote)
        return _patched(
            plain, _is_special(texts, style), lambda rows: _each(texts.take(rows), style)
        )
    if column.dtype == object:  # 1, 1.0 and True are equal, but are spelt differently
        return _spelt(column.tolist(), style)
    codes, distinct = pd.Series(column).factorize()
    return coded(pa.array(codes, mask=codes < 0), _spelt(distinct.tolist(), style))


def coded(codes: pa.Array | NDArray[np.integer[Any]], names: pa.Array) -> pa.Array:
    """The cells `names[codes]`, which are looked up only as they are written."""
    return pa.DictionaryArray.from_arrays(codes, names, safe=False)


def texts_of(column: Column, style: Style) -> pa.Array:
    """Every value spelt now, even a missing one, as suits the names that `coded` looks up."""
    return _spelt_out(Field(cells_of(column, style), missing=style.spell(None)), style)


def lines(
    fields: Sequence[Field], style: Style, *, separator: str = "", end: str = ""
) -> Iterator[memoryview]:
    """The rows, as blocks of UTF-8."""
    if not fields:
        return iter(())
    *others, last = fields
    ended = [*others, last._replace(after=last.after + end, missing=last.missing + end)]

    def block(start: int) -> memoryview:
        parts = [it._replace(cells=it.cells.slice(start, ROWS_AT_ONCE)) for it in ended]
        texts = [_spelt_out(part, style) for part in parts]
        return _utf8(pc.binary_join_element_wise(*texts, pa.scalar(separator, TEXT)))[0].data

    starts = range(0, len(last.cells), ROWS_AT_ONCE)
    return map_ahead(block, starts, min(thread_count(None), MOST_THREADS))


def _spelt_out(field: Field, style: Style) -> pa.Array:
    cells, codes = field.cells, None
    if pa.types.is_dictionary(cells.type):
        texts = cells.dictionary.take(cells.indices)
    elif pa.types.is_boolean(cells.type):
        texts, codes = _spelt([False, True], style), cells.cast(pa.int8())
    elif pa.types.is_floating(cells.type):  # measures repeat, and finding their digits is slow
        distinct = cells.view(pa.int64()).dictionary_encode()
        texts, codes = _floats(distinct.dictionary.view(pa.float64()), style), distinct.indices
    else:
        texts = cells.cast(TEXT)
    texts = _joined(field.before, texts, field.after)
    return (texts if codes is None else texts.take(codes)).fill_null(field.missing)


def _utf8(texts: pa.Array) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The bytes of all the texts, and the offsets at which each begins and the last one ends."""
    _, offsets, data = texts.buffers()
    bounds = np.frombuffer(offsets, np.int64)[texts.offset :][: len(texts) + 1]
    return np.frombuffer(data or b"", np.uint8)[bounds[0] : bounds[-1]], bounds - bounds[0]


def _is_special(texts: pa.Array, style: Style) -> NDArray[np.bool_]:
    """By tables of bytes, which are several times as fast as a regular expression."""
    data, bounds = _utf8(texts)

    def are_among(characters: NDArray[np.uint8], wanted: bytes) -> NDArray[np.bool_]:
        table = bytes(byte in wanted for byte in range(256))
        return np.frombuffer(characters.tobytes().translate(table), bool)

    is_special = np.diff(bounds) > 0
    is_special[is_special] = are_among(data[bounds[:-1][is_special]], style.special_first)
    found = np.flatnonzero(are_among(data, style.special))
    is_special[bounds.searchsorted(found, "right") - 1] = True
    return is_special


def _as_texts(column: Column) -> pa.Array | None:
    """None unless all values are valid text. Missing ones become null."""
    if pd.api.types.infer_dtype(column) != "string":
        return None
    try:
        texts = pa.array(column, from_pandas=True).cast(TEXT)
    except UnicodeError:
        return None
    return texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts


def _floats(numbers: pa.Array, style: Style) -> pa.Array:
    """Arrow finds the same shortest digits as Python, but lays some of them out differently.

    Its 1 would be read back as an integer, and pandas would drop the last digits of 0.0000123….
    """
    texts, sizes = numbers.cast(TEXT), np.abs(numbers.to_numpy())
    is_huge = ~(sizes < 1e10)  # or not finite
    is_whole = ~is_huge & (sizes == np.floor(sizes))
    is_tiny = (sizes >= 1e-9) & (sizes < 1e-4)
    texts = _patched(texts, is_whole, lambda rows: _joined(texts.take(rows), ".0"))
    texts = _patched(texts, is_tiny, lambda rows: _scientific(texts.take(rows)))
    return _patched(texts, is_huge, lambda rows: _each(numbers.take(rows), style))


def _scientific(texts: pa.Array) -> pa.Array:
    """0.000012 as 1.2e-05, and 1.2e-7 as 1.2e-07."""
    data, bounds = _utf8(texts)
    has_exponent = data[bounds[1:] - 3] == ord("e")
    unsigned = pc.ascii_ltrim(texts, "-")
    digits = pc.ascii_ltrim(unsigned, "0.")
    exponent = pc.subtract(pc.binary_length(unsigned), pc.add(pc.binary_length(digits), 1))
    mantissa = pc.ascii_rtrim(pc.binary_replace_slice(digits, 1, 1, "."), ".")
    sign = pc.if_else(pc.starts_with(texts, "-"), pa.scalar("-", TEXT), pa.scalar("", TEXT))
    shifted = _joined(sign, mantissa, "e-0", exponent.cast(TEXT))
    return pc.if_else(has_exponent, pc.binary_replace_slice(texts, -1, -1, "0"), shifted)


def _patched(
    texts: pa.Array, is_wrong: NDArray[np.bool_], respell: Callable[[NDArray[Any]], pa.Array]
) -> pa.Array:
    """`respell` gives the right texts of the rows at some positions."""
    rows = np.flatnonzero(is_wrong)
    if len(rows) in (0, len(texts)):
        return respell(rows) if len(rows) else texts
    places = np.arange(len(texts))
    places[rows] = np.arange(len(rows)) + len(texts)
    return pa.concat_arrays([texts, respell(rows)]).take(places)


def _each(values: pa.Array, style: Style) -> pa.Array:
    distinct = values.dictionary_encode()
    return _spelt(distinct.dictionary.to_pylist(), style).take(distinct.indices)


def _spelt(values: list[Any], style: Style) -> pa.Array:
    """A label that was a file's name need not be valid text."""
    return pa.array([style.spell(it).encode(errors="backslashreplace") for it in values], TEXT)


def _joined(*parts: str | pa.Array) -> pa.Array:
    pieces = [pa.scalar(it, TEXT) if isinstance(it, str) else it for it in parts if it != ""]
    if len(pieces) == 1:
        return pieces[0]
    return pc.binary_join_element_wise(*pieces, pa.scalar("", TEXT))
