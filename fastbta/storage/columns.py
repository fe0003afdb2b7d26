"""Labels and attributes as arrays that need no pickle.

A column has one of these encodings:

    array   the array itself, if NumPy holds it without Python objects
    text    UTF-8, with a zero byte between the values, if they are all strings without one
    json    a JSON list, where [tag, content] stands for each value that JSON lacks
"""

import datetime as dt
import json
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from operator import attrgetter, methodcaller
from pathlib import Path, PurePath
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np

from fastbta.runtime.jit import Array


class _Type(NamedTuple):
    """`to_parts` gives a simpler value, which is encoded in its turn."""

    python: type
    to_parts: Callable[[Any], Any]
    from_parts: Callable[[Any], Any]


def _array_parts(array: Any) -> tuple[Any, ...]:
    if array.dtype.hasobject:
        return None, array.shape, array.ravel().tolist()
    return np.lib.format.dtype_to_descr(array.dtype), array.shape, array.tobytes()


def _array(parts: tuple[Any, ...]) -> Array:
    description, shape, content = parts
    if description is None:
        return _objects(content).reshape(shape)
    return np.frombuffer(content, np.lib.format.descr_to_dtype(description)).reshape(shape)


def _objects(values: list[Any]) -> Array:
    return np.fromiter(values, dtype=object, count=len(values))


_in_iso_form = methodcaller("isoformat")
_SEQUENCES = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset}
# The tags are part of the format. A subclass comes before its base.
_TYPES = {
    "bytes": _Type(bytes, bytes.hex, bytes.fromhex),
    "numpy": _Type(np.generic, _array_parts, lambda parts: _array(parts)[()]),
    "ndarray": _Type(np.ndarray, _array_parts, _array),
    "int": _Type(int, hex, lambda digits: int(digits, 16)),
    "float": _Type(float, float.hex, float.fromhex),
    "complex": _Type(complex, attrgetter("real", "imag"), lambda parts: complex(*parts)),
    "dict": _Type(dict, lambda mapping: list(mapping.items()), dict),
    "range": _Type(range, attrgetter("start", "stop", "step"), lambda parts: range(*parts)),
    "decimal": _Type(Decimal, str, Decimal),
    "fraction": _Type(Fraction, Fraction.as_integer_ratio, lambda parts: Fraction(*parts)),
    "datetime": _Type(dt.datetime, _in_iso_form, dt.datetime.fromisoformat),
    "date": _Type(dt.date, _in_iso_form, dt.date.fromisoformat),
    "time": _Type(dt.time, _in_iso_form, dt.time.fromisoformat),
    "timedelta": _Type(
        dt.timedelta, attrgetter("days", "seconds", "microseconds"), lambda it: dt.timedelta(*it)
    ),
    "uuid": _Type(UUID, str, UUID),
    "path": _Type(PurePath, str, Path),
}


def _pandas_types() -> dict[str, _Type]:
    pd = import_module("pandas")
    return {
        "pandas.NA": _Type(type(pd.NA), lambda _: None, lambda _: pd.NA),
        "pandas.NaT": _Type(type(pd.NaT), lambda _: None, lambda _: pd.NaT),
        "pandas.Timestamp": _Type(pd.Timestamp, _in_iso_form, pd.Timestamp),
        "pandas.Timedelta": _Type(pd.Timedelta, attrgetter("asm8"), pd.Timedelta),
        "pandas.Period": _Type(
            pd.Period,
            attrgetter("ordinal", "freqstr"),
            lambda parts: pd.Period(ordinal=parts[0], freq=parts[1]),
        ),
        "pandas.Interval": _Type(
            pd.Interval, attrgetter("left", "right", "closed"), lambda parts: pd.Interval(*parts)
        ),
    }


def encode(column: Array) -> tuple[str, Array, set[str]]:
    """The encoding, the array to store, and the names of the classes that were kept as text."""
    if not column.dtype.hasobject:
        return "array", column, set()
    values = column.tolist()
    if set(map(type, values)) == {str} and (text := "\0".join(values)).count("\0") < len(values):
        return "text", _utf8(text), set()
    types = (_pandas_types() if "pandas" in sys.modules else {}) | _TYPES
    foreign: set[str] = set()
    tagged = [_tagged(value, types, foreign) for value in values]
    return "json", _utf8(json.dumps(tagged, ensure_ascii=False, separators=(",", ":"))), foreign


def decode(encoding: str, stored: Array, n_nodes: int) -> Array:
    """The reverse of `encode`."""
    if encoding != "array":
        text = str(stored.data, "utf-8", "surrogatepass")
        values = text.split("\0") if encoding == "text" else map(_untagged, json.loads(text))
        stored = _objects(list(values))
    if len(stored) != n_nodes:
        raise ValueError(f"there are {len(stored):,} for {n_nodes:,} nodes")
    return stored


def _utf8(text: str) -> Array:
    return np.frombuffer(text.encode(errors="surrogatepass"), np.uint8)


def _tagged(value: Any, types: dict[str, _Type], foreign: set[str]) -> Any:
    is_plain_number = type(value) in (bool, int, float) and abs(value) < 2**63
    if value is None or is_plain_number or isinstance(value, str):
        return value
    for tag, sequence in _SEQUENCES.items():
        if isinstance(value, sequence):
            return [tag, [_tagged(item, types, foreign) for item in value]]
    for tag, each in types.items():
        if isinstance(value, each.python):
            return [tag, _tagged(each.to_parts(value), types, foreign)]
    foreign.add(type(value).__name__)
    return str(value)


def _untagged(item: Any) -> Any:
    if not isinstance(item, list):
        return item
    tag, content = item
    if tag in _SEQUENCES:
        return _SEQUENCES[tag](map(_untagged, content))
    return (_TYPES.get(tag) or _pandas_types()[tag]).from_parts(_untagged(content))
