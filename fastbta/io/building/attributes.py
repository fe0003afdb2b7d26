"""What a source says about its nodes: an array for each attribute, and their coordinates."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import chain
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

TRUTHS = {"true": True, "1": True, "false": False, "0": False}
NUMBER, UNDECLARED = "number", "undeclared"  # types by which each value's spelling decides
_WHOLE_TYPES = (
    *("int", "integer", "long", "short", "byte", "biginteger"),
    *("tinyint", "smallint", "mediumint", "bigint"),
)
_REAL_TYPES = ("float", "double", "bigdecimal", "real", "decimal", "numeric")
AXES = (("x", "y", "z"), ("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,30}")  # 007 is a code
_REAL = re.compile(r"-?([0-9]*\.[0-9]+(e[-+]?[0-9]+)?|[0-9]e[-+][0-9]+)", re.IGNORECASE)


class Attribute(NamedTuple):
    """As a file declares it. One that `is_kept` goes into `Graph.attributes`."""

    name: str
    type: str = "string"
    is_kept: bool = True

    def values(self, texts: Collection[str]) -> list[Any]:
        """Text that is not of the declared type stays text."""
        parse = _PARSERS.get(self.type.lower(), str)
        try:
            return list(map(parse, texts))
        except (KeyError, ValueError):
            return [_parsed_or_text(parse, text) for text in texts]


def _parsed_or_text(parse: Callable[[str], Any], text: str) -> Any:
    try:
        return parse(text)
    except (KeyError, ValueError):
        return text


def _as_spelled(text: str) -> Any:
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else text


_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(_WHOLE_TYPES, int),
    **dict.fromkeys(_REAL_TYPES, float),
    **dict.fromkeys(("boolean", "bool", "bit"), lambda text: TRUTHS[text.lower()]),
    NUMBER: lambda text: int(text) if text.lstrip("+-").isdigit() else float(text),
    UNDECLARED: _as_spelled,
}


def attribute_columns(nodes: Sequence[Mapping[Any, Any]]) -> dict[str, NDArray[Any]]:
    """Truths, whole numbers or floats where every node has one; otherwise objects, None if unset.

    >>> attribute_columns([{"age": 7, "town": "Ulm"}, {"age": 9}])
    {'age': array([7, 9]), 'town': array(['Ulm', None], dtype=object)}
    """
    names = dict.fromkeys(chain.from_iterable(nodes))
    return {str(name): attribute_column([node.get(name) for node in nodes]) for name in names}


def attribute_column(values: list[Any]) -> NDArray[Any]:
    kinds = set(map(type, values))
    if kinds <= {bool, np.bool_}:
        return np.array(values, dtype=bool)
    if all(issubclass(kind, Integral) for kind in kinds):
        if max(map(abs, map(int, values))) < 2**63:
            return np.array(values, dtype=np.int64)
    elif kinds == {float} or (
        all(issubclass(kind, Real) for kind in kinds) and not any(map(_is_long, values))
    ):
        return np.array(values, dtype=np.float64)
    return np.fromiter(values, dtype=object, count=len(values))


def _is_long(value: Any) -> bool:
    """Whether it is a whole number that a float would round."""
    return not isinstance(value, float) and isinstance(value, Integral) and abs(int(value)) > 2**53


def coordinates_of(nodes: Sequence[Mapping[Any, Any]]) -> NDArray[np.float64] | None:
    """From attributes that every node has: x, y and maybe z; longitude and latitude; or pos."""
    names = {str(name).lower(): name for name in nodes[0]} if nodes else {}
    for axes in (*AXES, ("pos",)):
        if all(axis in names for axis in axes):
            rows = [[node.get(names[axis]) for axis in axes] for node in nodes]
            if (places := usable_coordinates(rows)) is not None:
                return places
    return None


def usable_coordinates(rows: Any) -> NDArray[np.float64] | None:
    """None unless each node has finite numbers, and they are not a writer's one default."""
    try:
        places = np.array(rows, dtype=np.float64).reshape(len(rows), -1)
    except (TypeError, ValueError):
        return None
    is_usable = places.shape[1] > 1 and np.isfinite(places).all() and (places != places[0]).any()
    return places if is_usable else None
