"""What a source says about each of its nodes, as one array for each attribute."""

from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray


def attribute_columns(nodes: Sequence[Mapping[Any, Any]]) -> dict[str, NDArray[Any]]:
    """Truths, whole numbers or floats where every node has one; otherwise objects, None if unset.

    >>> attribute_columns([{"age": 7, "town": "Ulm"}, {"age": 9}])
    {'age': array([7, 9]), 'town': array(['Ulm', None], dtype=object)}
    """
    names = dict.fromkeys(name for node in nodes for name in node)
    return {str(name): _column([node.get(name) for node in nodes]) for name in names}


def _column(values: list[Any]) -> NDArray[Any]:
    kinds = set(map(type, values))
    if kinds <= {bool, np.bool_}:
        return np.array(values, dtype=bool)
    if all(issubclass(kind, Integral) for kind in kinds):
        if max(map(abs, map(int, values))) < 2**63:
            return np.array(values, dtype=np.int64)
    elif all(issubclass(kind, Real) for kind in kinds):
        return np.array(values, dtype=np.float64)
    return np.fromiter(values, dtype=object, count=len(values))
